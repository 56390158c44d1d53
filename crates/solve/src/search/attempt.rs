//! An *attempt* is one start, descended and given its guarantees.

use cvtopt_objectives::Tessellation;

use crate::descent::descend;
use crate::error::SolveError;
use crate::guarantee;
use crate::monitor::{Phase, report_stage};
use crate::options::{Method, Start};
use crate::relax::{ROUGH, descend_roughly, relax};
use crate::relocate::{fill_vacancies, shake};
use crate::run::Run;
use crate::summary::Stop;

/// With more cells than this, the first start alone takes the whole budget of the search for a better one.
const MOST_SEARCHED_CELLS: usize = 2500;

/// A given start is shaken by this share of a cell's width; much less, and the run would meet the
/// default tolerance before it had left a saddle.
const SHAKE: f64 = 0.02;

/// Where one start led.
pub(super) struct Attempt {
    pub(super) tessellation: Tessellation,
    pub(super) stop: Stop,
    /// The objective.
    pub(super) value: f64,
    /// Zero if every guarantee holds.
    pub(super) violation: f64,
    pub(super) unconstrained_energy: Option<f64>,
    pub(super) iterations: usize,
}

impl Attempt {
    /// Descends from a start, and imposes the guarantees.
    pub(super) fn make(run: &mut Run<'_, '_>, mut tessellation: Tessellation) -> Result<Self, SolveError> {
        run.monitor.phase = Phase::Descent;
        fill_vacancies(run, &mut tessellation)?;
        if run.options.method == Method::Auto && run.limit().is_none() {
            prepare(run, &mut tessellation)?;
        }
        if run.problem.has_guarantees() {
            let outcome = guarantee::impose(run, &mut tessellation)?;
            return Ok(Self {
                violation: outcome.violation,
                unconstrained_energy: Some(outcome.unconstrained_energy),
                ..Self::new(run, tessellation, outcome.stop, outcome.value)
            });
        }
        let tolerance = if ranks_roughly(run) { ROUGH } else { run.options.tolerance };
        let descent = descend(run, &mut tessellation, tolerance)?;
        let attempt = Self::new(run, tessellation, descent.stop.unwrap_or(Stop::Stalled), descent.value);
        report_stage!(
            run.monitor,
            stop = attempt.stop.name(),
            tolerance = tolerance.value(),
            objective = attempt.value,
            iterations = attempt.iterations,
            "ended the descent"
        );
        Ok(attempt)
    }

    /// One that breaks no guarantee.
    pub(super) fn new(run: &Run<'_, '_>, tessellation: Tessellation, stop: Stop, value: f64) -> Self {
        let iterations = run.monitor.iterations;
        Self { tessellation, stop, value, violation: 0.0, unconstrained_energy: None, iterations }
    }

    /// Meeting the guarantees counts first, then converging, and then the objective.
    pub(super) fn beats(&self, other: &Self) -> bool {
        let rank = |attempt: &Self| (attempt.violation, attempt.stop != Stop::Converged, attempt.value);
        rank(self) < rank(other)
    }
}

/// What the default method does to a start before the descent.
fn prepare(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    match run.options.start {
        Start::Sites(_) => return shake(run, tessellation, SHAKE),
        Start::Auto if run.problem.shares.is_none() => relax(run, tessellation)?,
        _ => {}
    }
    // The other terms are rough where the cells are, so G goes first, as in the paper.
    if !run.problem.terms.is_empty() {
        descend_roughly(run, tessellation)?;
    }
    Ok(())
}

/// Whether the solver may try more starts than it was asked to.
pub(super) fn explores(run: &Run<'_, '_>) -> bool {
    run.options.method == Method::Auto && run.options.start == Start::Auto
}

/// Whether attempts stop early, and only the best converges. G alone is smooth enough to be ranked so.
pub(super) fn ranks_roughly(run: &Run<'_, '_>) -> bool {
    let may_restart = run.options.restarts > 0 || run.problem.cells <= MOST_SEARCHED_CELLS;
    let is_energy_alone = run.problem.terms.is_empty() && !run.problem.has_guarantees();
    may_restart && explores(run) && is_energy_alone
}
