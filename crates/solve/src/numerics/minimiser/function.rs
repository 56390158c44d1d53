//! What the minimiser asks of its caller, and what it answers.

/// A function of sites that have `D` coordinates each. It owns the sites; the minimiser only steers them.
///
/// The value is a *mean* over the sites, and the gradient is that of the *sum*. Gradients and motions
/// are in single precision, so their unit of length should be about the distance between sites.
pub trait Function<const D: usize>: Sync {
    /// Why a move or an evaluation can fail for good.
    type Error;

    /// Evaluates at the sites as they are, and fills in the slopes.
    fn evaluate(&mut self, slopes: Slopes<'_, D>) -> Result<Reading, Self::Error>;

    /// Remembers the sites as they are, as the *base* of the moves that follow.
    fn set_base(&mut self);

    /// Moves each site to its base plus `step` times its motion. A step of 0 must restore the base exactly.
    fn move_along(&mut self, motion: &[[f32; D]], step: f64) -> Result<Move, Self::Error>;

    /// Hears of each accepted step. The sites are then where they were last evaluated.
    fn record_step(&mut self, reading: &Reading);

    /// Whether a limit of the caller's forbids another step.
    fn is_halted(&self) -> bool;

    /// The first step is this times the gradient over the mass. The default is Lloyd's step, for a
    /// gradient of 2 × mass × (site − centroid).
    fn first_step(&self, _reading: &Reading) -> f64 {
        0.5
    }

    /// Visits the sites whose cells touch that of `site`, and returns whether it also touches a
    /// boundary. The preconditioner is built from these.
    fn neighbours(&self, _site: usize, _visit: impl FnMut(usize)) -> bool {
        false
    }
}

/// Whether the sites went where they were sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "after a refused move, the sites are where they were"]
pub enum Move {
    /// They did.
    Made,
    /// None moved, because two would have met or one would have left the space.
    Refused,
}

impl Move {
    /// Whether the sites moved.
    pub fn is_made(self) -> bool {
        self == Self::Made
    }

    /// For a move that was only a suggestion, so that staying put will do as well.
    pub fn or_stay(self) {}
}

/// What an evaluation fills in, by site.
pub struct Slopes<'a, const D: usize> {
    /// The gradient of the sum.
    pub gradient: &'a mut [[f32; D]],
    /// Each cell's mass over the mean, which is about half the Hessian's diagonal. It must be positive.
    /// A site of infinite mass never moves.
    pub masses: &'a mut [f32],
    /// Sites that the minimiser holds still, in ascending order, and that the residual must leave out.
    /// There are none unless [`Settings::has_kinks`].
    pub held: &'a [usize],
}

/// What an evaluation finds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    /// The mean over the sites. A step to where it is not finite is too long.
    pub value: f64,
    /// The figure that the tolerance bounds.
    pub residual: f64,
    /// A count of anything that must not grow, such as empty cells: a step that raises it is too long.
    pub defects: usize,
}

/// When to stop, and how far to trust the values.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The residual to reach.
    pub tolerance: f64,
    /// No step begins after this many evaluations.
    pub max_evaluations: usize,
    /// The relative error of a value, from rounding or quadrature.
    pub accuracy: f64,
    /// A rise of the value up to this is put down to its jumps, and the step is judged by its slope.
    pub jump: f64,
    /// Whether single sites can be caught at a kink or a jump, and should then be held while the others go on.
    pub has_kinks: bool,
    /// Whether the function is like a CVT's energy, and so gains by a preconditioner from [`Function::neighbours`].
    pub is_elastic: bool,
}

impl Settings {
    /// For a smooth function that is right to rounding, with no limit on evaluations.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, max_evaluations: usize::MAX, accuracy: 0.0, jump: 0.0, has_kinks: false, is_elastic: false }
    }

    /// The change in a value that rounding and quadrature can explain.
    pub(crate) fn noise(&self, value: f64) -> f64 {
        // A sum of many terms in double precision is good to about this.
        const ROUNDING: f64 = 1e-14;
        value.abs() * self.accuracy.max(ROUNDING)
    }
}

/// Why a minimisation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The residual meets the tolerance.
    Converged,
    /// No step helps any more.
    Stalled,
    /// [`Settings::max_evaluations`] was reached.
    OutOfEvaluations,
    /// [`Function::is_halted`] said so.
    Halted,
    /// The value or the gradient is not finite at the start.
    NotFinite,
}

/// How a minimisation ended. The sites are left at the last accepted step.
#[derive(Clone, Copy, Debug)]
pub struct Minimum {
    /// Why.
    pub ending: Ending,
    /// The value there.
    pub value: f64,
    /// One for each start and each move.
    pub evaluations: usize,
}
