//! Damped least-norm Gauss-Newton steps onto constraints, in any geometry.
//!
//! The *misfit* is the sum of the squared violations. The damping is a multiple of the worst violation, which keeps
//! the convergence quadratic (Fan and Yuan, 2005). That multiple falls after a step that is kept, and rises after one
//! that is undone.

use cvtopt_geometry::Vector;

use super::active_set::ActiveSet;

/// The multiple of the worst violation that damps the first step.
const FIRST_MULTIPLE: f64 = 0.1;

/// Sites under constraints. It owns the sites; [`GaussNewton::project`] only steers them.
pub trait Constrained {
    /// Why linearising or moving can fail for good.
    type Error;

    /// Whether the constraints hold, or a limit of the caller's forbids another step. `last` is `None` at first.
    fn is_over(&self, last: Option<Verdict>) -> bool;

    /// Linearises the constraints at the sites as they are, and remembers those as the *base* of the next step.
    fn linearise(&mut self) -> Result<ActiveSet, Self::Error>;

    /// The relative residual that a linear solve must reach, given the worst violation.
    fn accuracy(&self, worst: f64) -> f64;

    /// Hears of the work of a linear solve, as [`ActiveSet::solve`] tells it, and says whether that may go on.
    fn spend(&mut self, work: usize) -> bool;

    /// Shifts each site from its base. Returns the misfit there, or `None` if the step will not do whatever its misfit.
    fn try_step(&mut self, shifts: &[Vector]) -> Result<Option<f64>, Self::Error>;

    /// Hears that the step is kept, of the misfit after it, and of the worst violation before it.
    fn keep_step(&mut self, misfit: f64, worst: f64);

    /// Puts the sites back at their base.
    fn undo_step(&mut self) -> Result<(), Self::Error>;
}

/// What became of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It was kept, and cut the misfit to less than [`GaussNewton::good_fall`] of what it was.
    Good,
    /// It was kept, but lowered the misfit by less.
    Slight,
    /// It did not lower the misfit, or did harm.
    Undone,
}

/// The method's settings.
#[derive(Clone, Copy, Debug)]
pub struct GaussNewton {
    /// The most steps.
    pub max_steps: usize,
    /// A step is *idle* unless it cuts the misfit to less than this share.
    pub good_fall: f64,
    /// The projection ends after this many idle steps in a row.
    pub max_idle_steps: usize,
    /// The multiple that gives the damping falls or rises by this factor after each step.
    pub damping_factor: f64,
    /// It falls no lower than this.
    pub least_multiple: f64,
    /// It rises no higher than this.
    pub most_multiple: f64,
    /// The least damping after an undone step; less would only repeat that step.
    pub least_retry_damping: f64,
}

impl GaussNewton {
    /// Takes steps that each lower the `misfit`, and leaves the sites after the last that did.
    ///
    /// # Errors
    /// The sites' own.
    pub fn project<C: Constrained>(&self, sites: &mut C, mut misfit: f64) -> Result<(), C::Error> {
        let mut multiple = FIRST_MULTIPLE;
        let mut idle_steps = 0;
        let mut last = None;
        for _ in 0..self.max_steps {
            if idle_steps == self.max_idle_steps || sites.is_over(last) {
                break;
            }
            let rows = sites.linearise()?;
            let worst = rows.worst();
            let damping = multiple * worst;
            let shifts = rows.solve(damping, sites.accuracy(worst), &mut |work| sites.spend(work));
            let verdict = match sites.try_step(&shifts)? {
                Some(next) if next < misfit => {
                    let verdict = if next < self.good_fall * misfit { Verdict::Good } else { Verdict::Slight };
                    misfit = next;
                    multiple = (multiple / self.damping_factor).max(self.least_multiple);
                    sites.keep_step(misfit, worst);
                    verdict
                }
                _ => {
                    sites.undo_step()?;
                    let raised = (multiple * self.damping_factor).max(self.least_retry_damping / worst);
                    multiple = raised.min(self.most_multiple);
                    Verdict::Undone
                }
            };
            tracing::trace!(?verdict, misfit, worst_violation = worst, damping, "tried a Gauss-Newton step");
            idle_steps = if verdict == Verdict::Good { 0 } else { idle_steps + 1 };
            last = Some(verdict);
        }
        Ok(())
    }
}
