//! What the method asks of its caller.

use cvtopt_geometry::{CellId, Point, Vector};

/// Cells in one parallel task. No result depends on it.
pub(crate) const GROUP: usize = 256;

/// What draws a site. All is zero if the site is fixed, or its cell has no mass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pull {
    /// From the site to its centroid.
    pub(crate) offset: Vector,
    /// The cell's area.
    pub(crate) area: f64,
    /// The square of the longest offset at which the site has settled.
    pub(crate) slack: f64,
}

/// Sites and their cells. Every list of cells is in ascending order, and `pulls` has a place for each cell.
pub(crate) trait Space: Sync {
    /// Why measuring or moving can fail for good.
    type Error;

    /// The number of cells.
    fn count(&self) -> usize;

    /// Whether a cell's site may move.
    fn is_free(&self, cell: CellId) -> bool;

    /// Visits the cells around one.
    fn neighbours(&self, cell: CellId, visit: impl FnMut(CellId));

    /// Estimates the pulls of some cells, after this many steps.
    fn estimate(&mut self, cells: &[CellId], steps: usize, pulls: &mut [Pull]) -> Result<(), Self::Error>;

    /// Finds the true pulls of some cells.
    fn confirm(&mut self, cells: &[CellId], steps: usize, pulls: &mut [Pull]) -> Result<(), Self::Error>;

    /// Where a displacement takes a cell's site.
    fn displaced(&self, cell: CellId, by: Vector) -> Point;

    /// Moves some sites, and returns the cells that may have changed; or refuses, and returns `None`.
    fn move_sites(&mut self, cells: &[CellId], sites: &[Point]) -> Result<Option<&[CellId]>, Self::Error>;

    /// Hears of each step, and of the residual before it.
    fn record_step(&mut self, residual: f64);

    /// Whether a limit of the caller's forbids another step.
    fn is_halted(&self) -> bool;
}

/// How long to go on, and with how much momentum.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// The steps for which momentum builds up from nothing, before it is set to suit the cells. Without them it
    /// is the same throughout.
    pub(crate) warm_up: Option<usize>,
    /// After those, it gives up once the sites have moved this many times each, and the residual has not halved.
    pub(crate) patience: f64,
    pub(crate) max_steps: usize,
}
