//! What a plan asks of one landmass.

use cvtopt_geometry::Point;

/// A landmass's slots, to be filled by its own land and by what arrives.
#[derive(Clone, Default)]
pub(crate) struct Task {
    pub(crate) landmass: usize,
    pub(crate) slots: Vec<Slot>,
    /// Largest first.
    pub(crate) arrivals: Vec<Arrival>,
}

/// A cell to be made, which fills a part or is the landmass's remainder.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// The load of the cell and of its arrivals, in shares.
    pub(crate) capacity: f64,
    pub(crate) fixed: Option<Point>,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Part(usize),
    /// It leaves the landmass at this point, and arrives on another.
    Remainder(Point),
}

/// Another landmass's remainder, which joins one slot whole.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub(crate) landmass: usize,
    /// In shares.
    pub(crate) load: f64,
    pub(crate) landing: Point,
    /// A slot that has room for it.
    pub(crate) slot: usize,
    /// Whether it must keep that slot, because it holds the fixed centre of the slot's part.
    pub(crate) is_pinned: bool,
}
