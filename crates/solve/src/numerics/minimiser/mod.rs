//! Limited-memory BFGS for a [`Function`] of many sites.
//!
//! The function may have *kinks*: places where it, or its gradient, jumps. One site pressed against a kink
//! would cut every step short for all the others. So it is *held* still until they have converged, and then
//! let go again.

mod function;
mod history;
mod line_search;
mod preconditioner;
mod stall;
#[cfg(test)]
mod tests;
mod vectors;

pub use function::{Ending, Function, Minimum, Move, Reading, Settings, Slopes};
use history::{MEMORY_MATTERS, Model, PAIRS, Products, preconditioned_pairs};
use line_search::{LineSearch, Trial};
pub(crate) use stall::StallTest;
use vectors::Vectors;

/// The most times that held sites are let go, and the relative fall in value that makes another time worthwhile.
const MAX_RELEASES: usize = 8;
const WORTHWHILE_FALL: f64 = 1e-6;

/// A residual found in single precision must still meet the tolerance in double, so it gets this margin.
const SAFETY: f64 = 1.0 - 1e-5;

/// Fewer sites than this converge as soon without a preconditioner.
const LEAST_PRECONDITIONED: usize = 2500;

/// The preconditioner is first built after this many evaluations, when the cells are even, and again whenever
/// their count has grown by this factor. A build takes as long as ten plain ones.
const FIRST_BUILD: usize = 5;
const REBUILD: usize = 16;

/// Its long waves can sweep a site out of the domain. It is then dropped, until the count has grown by this factor.
const RETRY: usize = 4;

/// A count of evaluations that is never reached.
const NEVER: usize = usize::MAX;

/// The method's storage, which can serve many minimisations of as many sites.
pub struct Minimiser<const D: usize> {
    model: Model,
    vectors: Vectors<D>,
    /// In ascending order.
    held: Vec<usize>,
    /// The sites at the kink that cut the last line search short.
    caught: Vec<usize>,
    evaluations: usize,
    is_preconditioned: bool,
    /// Whether the last line search tried a step that could not be evaluated, or that added a defect.
    has_overshot: bool,
}

impl<const D: usize> Minimiser<D> {
    /// Storage for this many sites.
    pub fn new(sites: usize) -> Self {
        Self {
            model: Model::new(PAIRS),
            vectors: Vectors::new(sites),
            held: Vec::new(),
            caught: Vec::new(),
            evaluations: 0,
            is_preconditioned: false,
            has_overshot: false,
        }
    }

    /// Steps from the function's sites towards a minimum.
    ///
    /// # Errors
    /// The function's own.
    pub fn minimise<F: Function<D>>(&mut self, function: &mut F, settings: &Settings) -> Result<Minimum, F::Error> {
        self.evaluations = 0;
        if self.is_preconditioned {
            let sites = self.sites();
            // The old storage goes before the new comes.
            self.vectors = Vectors::new(0);
            *self = Self::new(sites);
        }
        let mut value = f64::INFINITY;
        for _ in 0..MAX_RELEASES {
            self.held.clear();
            let (ending, reached) = self.descend(function, settings)?;
            if self.held.is_empty() || !matches!(ending, Ending::Converged | Ending::Stalled) {
                return Ok(Minimum { ending, value: reached, evaluations: self.evaluations });
            }
            let fall = value - reached;
            value = reached;
            if fall < WORTHWHILE_FALL * reached.abs() {
                break;
            }
        }
        Ok(Minimum { ending: Ending::Stalled, value, evaluations: self.evaluations })
    }

    fn sites(&self) -> usize {
        self.vectors.motion.len()
    }

    /// Descends, holding every site that is caught at a kink. Returns the ending and the value.
    fn descend<F: Function<D>>(&mut self, function: &mut F, settings: &Settings) -> Result<(Ending, f64), F::Error> {
        self.evaluations += 1;
        let mut latest = self.begin(function)?;
        let mut stall = StallTest::new();
        let mut is_stuck = false;
        let wants_preconditioner = settings.is_elastic && self.sites() >= LEAST_PRECONDITIONED;
        let mut next_build = if wants_preconditioner { FIRST_BUILD } else { NEVER };
        loop {
            let has_time_to_gain = self.evaluations < settings.max_evaluations / 2;
            if self.evaluations >= next_build && has_time_to_gain {
                // A large run keeps its first build.
                next_build = if self.sites() < MEMORY_MATTERS { REBUILD * self.evaluations } else { NEVER };
                self.build_preconditioner(function);
                latest = self.begin(function)?;
            }
            let Some(current @ Reading { value, residual, .. }) = latest else {
                return Ok((Ending::NotFinite, f64::NAN));
            };
            if is_stuck {
                return Ok((Ending::Stalled, value));
            } else if residual <= settings.tolerance * SAFETY {
                return Ok((Ending::Converged, value));
            } else if function.is_halted() {
                return Ok((Ending::Halted, value));
            } else if self.evaluations >= settings.max_evaluations {
                return Ok((Ending::OutOfEvaluations, value));
            } else if stall.has_stalled(value, settings.noise(value), residual) {
                return Ok((Ending::Stalled, value));
            }

            let slope = self.aim();
            let was_steepest = self.model.is_empty();
            function.set_base();
            latest = self.search_line(function, settings, &current, slope)?;
            match &latest {
                Some(reading) => function.record_step(reading),
                None => self.move_by(function, 0.0)?.or_stay(),
            }

            let has_failed = latest.is_none();
            let has_caught = !self.caught.is_empty();
            let drops_preconditioner = self.has_overshot && self.vectors.has_preconditioner();
            is_stuck = has_failed && was_steepest && !has_caught && !drops_preconditioner;
            if drops_preconditioner {
                self.vectors.drop_preconditioner();
                next_build = RETRY * self.evaluations;
            }
            if has_failed || has_caught || drops_preconditioner {
                self.hold_caught_sites();
                latest = self.begin(function)?;
            }
        }
    }

    fn build_preconditioner(&mut self, function: &impl Function<D>) {
        let pairs = preconditioned_pairs(self.sites());
        self.vectors.precondition(function, pairs);
        self.model = Model::new(pairs);
        self.is_preconditioned = true;
    }

    fn hold_caught_sites(&mut self) {
        self.held.append(&mut self.caught);
        self.held.sort_unstable();
        self.held.dedup();
    }

    /// Starts afresh from the function's sites.
    fn begin<F: Function<D>>(&mut self, function: &mut F) -> Result<Option<Reading>, F::Error> {
        self.model.forget();
        let Some((reading, products)) = self.evaluate(function)? else { return Ok(None) };
        self.model.restart_at(products);
        self.model.scale = function.first_step(&reading);
        Ok(Some(reading))
    }

    /// `None` if the value or the gradient is not finite.
    fn evaluate<F: Function<D>>(&mut self, function: &mut F) -> Result<Option<(Reading, Products)>, F::Error> {
        let reading = function.evaluate(self.vectors.slopes(&self.held))?;
        let products = self.vectors.absorb(&self.model, &self.held);
        if !reading.value.is_finite() || !products.is_finite() {
            return Ok(None);
        }
        Ok(Some((reading, products)))
    }

    fn move_by<F: Function<D>>(&mut self, function: &mut F, step: f64) -> Result<Move, F::Error> {
        self.evaluations += 1;
        function.move_along(&self.vectors.motion, step)
    }

    /// Sets the motion along the model's direction, or the steepest if that leads uphill. Returns the slope.
    fn aim(&mut self) -> f64 {
        let mut combination = self.model.combination();
        if combination.slope >= 0.0 || combination.slope.is_nan() {
            self.model.forget();
            combination = self.model.combination();
        }
        self.vectors.aim(&self.model, &combination);
        combination.slope
    }

    /// Leaves the sites at an acceptable step, and learns from it; `None` if there is none.
    fn search_line<F: Function<D>>(
        &mut self,
        function: &mut F,
        settings: &Settings,
        from: &Reading,
        first_slope: f64,
    ) -> Result<Option<Reading>, F::Error> {
        let sites = self.sites() as f64;
        let noise = sites * (settings.noise(from.value) + settings.jump);
        let mut search = LineSearch::new(first_slope, noise);
        self.has_overshot = false;
        while let Some(step) = search.step() {
            let found = match self.move_by(function, step)? {
                Move::Made => self.evaluate(function)?.filter(|(reading, _)| reading.defects <= from.defects),
                Move::Refused => None,
            };
            self.has_overshot |= found.is_none();
            let trial = found.map(|(reading, products)| Trial {
                rise: sites * (reading.value - from.value),
                slope: self.model.slope(&products),
            });
            if settings.has_kinks && trial.is_some_and(|trial| search.has_met_kink(trial, !self.model.is_empty())) {
                self.caught = self.vectors.most_changed();
            }
            if search.accepts(trial)
                && let Some((reading, products)) = found
            {
                self.model.learn(step, first_slope, products);
                return Ok(Some(reading));
            }
        }
        Ok(None)
    }
}
