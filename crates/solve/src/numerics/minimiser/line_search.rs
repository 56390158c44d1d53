//! Choosing the length of a step, from values and slopes along one direction.
//!
//! A step is accepted if it meets the weak Wolfe conditions, *sufficient decrease* and *curvature* (Nocedal
//! and Wright, Numerical Optimization, section 3.1). Where the fall in value is lost in noise, the
//! *approximate Wolfe* test on the slope takes the place of sufficient decrease (Hager and Zhang, 2005).
//! Once a step has been shortened, curvature is waived: the model then skips a pair that it cannot use.

/// The most steps tried. Shortening by [`BACKTRACK`] each time, the last is 10⁻⁹ of the first.
const MAX_TRIALS: usize = 16;

/// Nocedal and Wright's c₁ and c₂ for quasi-Newton methods.
const SUFFICIENT_DECREASE: f64 = 1e-4;
const CURVATURE: f64 = 0.9;

/// Hager and Zhang's 1 − 2δ, with their δ = 0.1.
const APPROXIMATE_WOLFE: f64 = 0.8;

/// A step that is too short grows by this factor, and one that could not be evaluated shrinks by that.
const EXPANSION: f64 = 3.0;
const BACKTRACK: f64 = 0.25;

/// The usual safeguards on interpolation: a step shrinks to a share of itself between these.
const SHORTEST_SHARE: f64 = 0.1;
const LONGEST_SHARE: f64 = 0.6;

/// A smooth function accepts a step far longer than this, so one that fails here may have met a kink.
const KINK_STEP: f64 = 0.01;

/// A rise of this many times what the slopes explain is a jump.
const JUMP: f64 = 10.0;

/// The function at the end of a step.
#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// The value less that at the start.
    pub(super) rise: f64,
    pub(super) slope: f64,
}

pub(super) struct LineSearch {
    first_slope: f64,
    /// A change in value that means nothing.
    noise: f64,
    step: f64,
    trials: usize,
    has_shortened: bool,
    /// A step that lowered the value, before a longer one was tried; else zero.
    fallback: f64,
}

impl LineSearch {
    pub(super) fn new(first_slope: f64, noise: f64) -> Self {
        Self { first_slope, noise, step: 1.0, trials: 0, has_shortened: false, fallback: 0.0 }
    }

    /// The step to try, unless the search has failed.
    pub(super) fn step(&self) -> Option<f64> {
        (self.trials < MAX_TRIALS).then_some(self.step)
    }

    /// Judges the step, and chooses the next if it will not do. `None` is a step that could not be evaluated.
    pub(super) fn accepts(&mut self, trial: Option<Trial>) -> bool {
        self.trials += 1;
        let may_lengthen = !self.has_shortened && self.trials <= MAX_TRIALS / 2;
        match trial {
            Some(trial) if !self.has_decreased(trial) => self.shorten(self.interpolate(trial)),
            Some(trial) if self.meets_curvature(trial) || !may_lengthen => return true,
            Some(_) => self.lengthen(),
            None => self.shorten(BACKTRACK),
        }
        false
    }

    /// Whether a very short step has failed: at a jump, or anywhere if the direction `is_informed` by curvature.
    pub(super) fn has_met_kink(&self, trial: Trial, is_informed: bool) -> bool {
        let is_jump = trial.rise > JUMP * self.step * trial.slope.abs().max(-self.first_slope);
        self.step < KINK_STEP && !self.has_decreased(trial) && (is_jump || is_informed)
    }

    fn has_decreased(&self, Trial { rise, slope }: Trial) -> bool {
        let is_sufficient = rise <= SUFFICIENT_DECREASE * self.step * self.first_slope - self.noise;
        is_sufficient || (rise <= self.noise && slope <= -APPROXIMATE_WOLFE * self.first_slope)
    }

    fn meets_curvature(&self, trial: Trial) -> bool {
        trial.slope >= CURVATURE * self.first_slope
    }

    /// The share of the step at which a parabola is least: through the values if they can be trusted,
    /// else through the slopes.
    fn interpolate(&self, Trial { rise, slope }: Trial) -> f64 {
        let curvature =
            if rise > self.noise { 2.0 * (rise / self.step - self.first_slope) } else { slope - self.first_slope };
        (-self.first_slope / curvature).clamp(SHORTEST_SHARE, LONGEST_SHARE)
    }

    fn lengthen(&mut self) {
        self.fallback = self.step;
        self.step *= EXPANSION;
    }

    fn shorten(&mut self, factor: f64) {
        self.step = (self.step * factor).max(self.fallback);
        self.fallback = 0.0;
        self.has_shortened = true;
    }
}
