//! How the penalties of an augmented Lagrangian stiffen, and the one for short sides, in any geometry.
//!
//! A *round* is a short descent under fixed penalties, after which their multipliers are updated. Stiffness
//! doubles with each *level*. It starts low, so that cells can still rearrange. The values here were tuned on
//! the square and on real outlines, for the least energy at the end.

/// The most rounds from one start.
pub const MAX_ROUNDS: usize = 40;

/// Evaluations in a round.
pub const ROUND_LENGTH: usize = 80;

/// The rounds may end once past the first of these levels, and must once past the second.
const LEAST_LEVEL: i32 = 3;
const LAST_LEVEL: i32 = 8;

/// Beyond this level, and this stiffness of the shares, a descent slows to a crawl.
const STIFFEST_LEVEL: i32 = 7;
const STIFFEST_SHARES: f64 = 100.0;

/// The first weight of a side's squared shortfall, beside its cell's energy of about 0.16.
const FIRST_EDGE_STIFFNESS: f64 = 0.2;

/// A cell is *stubborn* if its edge ratio is this far under the bound; a projection mends anything less.
pub const STUBBORN: f64 = 0.02;

/// Stubborn cells are few if at most one in this many. For few, the edge level rises no further than this.
const FEW: usize = 50;
const EDGE_LEVEL_FOR_FEW: i32 = 5;

/// The objective is steady if a round changes it by under this many times the tolerance.
const STEADY: f64 = 3.0;

/// Sides are pushed this far past the ratio asked, so that the projection has little left to do.
const EDGE_MARGIN: f64 = 0.01;

/// The most that one cell's edge ratio is overshot to overcome its neighbours.
const MAX_EDGE_SHIFT: f64 = 0.15;

/// A line search overlooks jumps of the edge penalty up to this stiffness; larger rises would undo its work.
const MAX_JUMP_STIFFNESS: f64 = 5.0;

/// The levels of the penalties, from round to round.
#[derive(Clone, Debug)]
pub struct Schedule {
    tolerance: f64,
    level: i32,
    /// This rises only while some cell is stubborn, since stiffness costs energy.
    edge_level: i32,
    last_objective: f64,
}

impl Schedule {
    /// The first round, of a run with this tolerance on the scaled gradient.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, level: 0, edge_level: 0, last_objective: f64::INFINITY }
    }

    /// The weight of a cell's squared relative miss of its share.
    pub fn share_stiffness(&self) -> f64 {
        growth(self.level).min(STIFFEST_SHARES)
    }

    /// The weight of a side's squared shortfall.
    pub fn edge_stiffness(&self) -> f64 {
        FIRST_EDGE_STIFFNESS * growth(self.edge_level)
    }

    /// Moves on from a round that left this `objective`, without penalties, and this many [`STUBBORN`]
    /// cells. Returns whether it is time to project.
    pub fn end_round(&mut self, objective: f64, stubborn: usize, cells: usize) -> bool {
        let change = objective - self.last_objective;
        self.last_objective = objective;
        let is_steady = change.abs() < STEADY * self.tolerance * objective.abs();
        let are_few = stubborn * FEW <= cells;
        self.level += 1;
        if stubborn > 0 && (!are_few || self.edge_level < EDGE_LEVEL_FOR_FEW) {
            self.edge_level += 1;
        }
        (is_steady && are_few && self.level > LEAST_LEVEL) || self.level > LAST_LEVEL
    }

    /// Goes back to a soft level, after sites have jumped.
    pub fn soften(&mut self) {
        self.level = self.level.min(LEAST_LEVEL);
    }
}

/// The stiffness at a level, over that at the first.
fn growth(level: i32) -> f64 {
    f64::from(1 << level.min(STIFFEST_LEVEL))
}

/// The edge ratio at which each cell's penalty begins: the bound, shifted by a multiplier.
#[derive(Clone, Debug)]
pub struct EdgeAims {
    required: f64,
    shifts: Vec<f64>,
}

impl EdgeAims {
    /// Aims just past `required`, for each of the cells.
    pub fn new(required: f64, cells: usize) -> Self {
        Self { required, shifts: vec![0.0; cells] }
    }

    /// One cell's aim.
    #[inline]
    pub fn of(&self, cell: usize) -> f64 {
        self.required + EDGE_MARGIN + self.shifts[cell]
    }

    /// Updates the multipliers after a round, from each cell's edge ratio.
    pub fn update(&mut self, ratios: impl Iterator<Item = f64>) {
        for (shift, ratio) in self.shifts.iter_mut().zip(ratios) {
            *shift = (*shift + self.required + EDGE_MARGIN - ratio).clamp(0.0, MAX_EDGE_SHIFT);
        }
    }

    /// The rise in the mean penalty that a line search should overlook: that of a new side of no length.
    pub fn jump(&self, stiffness: f64) -> f64 {
        stiffness.min(MAX_JUMP_STIFFNESS) * self.required * self.required / self.shifts.len() as f64
    }
}
