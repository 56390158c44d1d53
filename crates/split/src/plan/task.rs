//! What a plan asks of one landmass.

use cvtopt_geometry::Point;

use crate::numbers::greatest;
use crate::water::Landing;

/// Parts within this ratio of each other are laid out as equal ones are.
const UNEVEN: f64 = 1.1;

/// A landmass's slots, to be filled by its own land and by what arrives. Loads are in shares.
#[derive(Clone, Default)]
pub(crate) struct Task {
    pub(crate) landmass: usize,
    pub(crate) slots: Vec<Slot>,
    /// Largest first.
    pub(crate) arrivals: Vec<Arrival>,
    /// Where the remainder leaves for the parent landmass.
    pub(crate) departure: Option<Landing>,
    /// A slot that takes arrivals must have more than this left for the landmass's own land.
    pub(crate) least_room: f64,
}

/// A cell to be made.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// The load of the cell and of its arrivals.
    pub(crate) capacity: f64,
    /// By how much it may miss that load, to spare a broken part or a crumb.
    pub(crate) leeway: f64,
    pub(crate) centre: Option<Point>,
    pub(crate) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// With its arrivals, it makes up this part.
    Part(usize),
    /// With its arrivals, it goes on to the parent landmass.
    Remainder,
    /// It is divided again, among several small parts, and takes no arrivals.
    Bin,
}

/// Another landmass's remainder, which joins one slot whole: its *host*.
#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    pub(crate) landmass: usize,
    pub(crate) load: f64,
    pub(crate) landing: Landing,
    /// A host that has room for it.
    pub(crate) host: usize,
    /// Whether it must keep that host, because it holds the fixed centre of the host's part.
    pub(crate) is_pinned: bool,
}

impl Slot {
    pub(super) fn remainder(capacity: f64, centre: Option<Point>) -> Self {
        Self { capacity, leeway: 0.0, centre, role: Role::Remainder }
    }
}

impl Arrival {
    /// One that has no host yet.
    pub(super) fn new(landmass: usize, load: f64, landing: Landing) -> Self {
        Self { landmass, load, landing, host: 0, is_pinned: false }
    }
}

impl Task {
    /// Whether its parts differ in size by much.
    pub(crate) fn is_uneven(&self) -> bool {
        let parts = || self.slots.iter().filter(|slot| slot.role != Role::Remainder).map(|slot| slot.capacity);
        greatest(parts()) > UNEVEN * parts().fold(f64::INFINITY, f64::min)
    }
}
