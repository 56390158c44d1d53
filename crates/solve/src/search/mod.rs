//! The whole run, as stages: a first attempt, further ones, a polish of the best, and the report.

mod attempt;
mod restarts;

use cvtopt_objectives::Tessellation;

use crate::descent::descend;
use crate::error::SolveError;
use crate::measure::measure;
use crate::options::{Method, Start};
use crate::relax::descend_roughly;
use crate::run::Run;
use crate::start;
use crate::summary::{Solution, Stop};
use attempt::{Attempt, ranks_roughly};

/// A given start that has converged is kept unless the objective falls by this share.
const WORTH_MOVING: f64 = 2e-4;

pub(crate) fn search(run: &mut Run<'_, '_>) -> Result<Solution, SolveError> {
    let Run { problem, options, .. } = *run;
    tracing::debug!(
        cells = problem.cells,
        fixed_sites = problem.fixed.len(),
        method = ?options.method,
        seed = options.seed,
        "solving"
    );
    let start = start::begin(run)?;
    let given = settled_start(run, &start)?;
    let first = Attempt::make(run, start)?;
    let mut best = restarts::try_further(run, first)?;
    if ranks_roughly(run) {
        polish(run, &mut best)?;
    }
    let mut solution = match given {
        Some(given) if !is_clearly_better(&best, &given) => keep_given(run, given, best.stop),
        _ => conclude(run, best)?,
    };
    let summary = &mut solution.summary;
    summary.evaluations = run.monitor.evaluations;
    summary.elapsed = run.monitor.elapsed();
    tracing::debug!(
        stop = summary.stop.name(),
        objective = summary.objective,
        energy = summary.energy,
        evaluations = summary.evaluations,
        "finished solving"
    );
    Ok(solution)
}

/// One attempt and no more.
pub(crate) fn search_once(run: &mut Run<'_, '_>) -> Result<Solution, SolveError> {
    let start = start::begin(run)?;
    let only = Attempt::make(run, start)?;
    conclude(run, only)
}

/// The caller's own start, if it needs no work: it meets the guarantees, or else the tolerance.
fn settled_start(run: &mut Run<'_, '_>, start: &Tessellation) -> Result<Option<Solution>, SolveError> {
    if run.options.method != Method::Auto || !matches!(run.options.start, Start::Sites(_)) {
        return Ok(None);
    }
    run.monitor.evaluations += 1;
    let mut solution = measure(run.problem, start.clone())?;
    let summary = &solution.summary;
    let has_settled =
        if run.problem.has_guarantees() { summary.unmet.is_empty() } else { run.options.tolerance.is_met_by(summary) };
    let mut free = run.problem.movable().cells(start.diagram());
    let all_have_mass = free.all(|cell| start.moments_by_cell()[cell.id().index()].mass > 0.0);
    if !has_settled || !all_have_mass {
        return Ok(None);
    }
    solution.summary.stop = Stop::Converged;
    Ok(Some(solution))
}

/// Takes an attempt that stopped early on to the tolerance.
fn polish(run: &mut Run<'_, '_>, best: &mut Attempt) -> Result<(), SolveError> {
    run.monitor.iterations = best.iterations;
    let descent = descend(run, &mut best.tessellation, run.options.tolerance)?;
    best.stop = descent.stop.unwrap_or(Stop::Stalled);
    best.iterations = run.monitor.iterations;
    tracing::debug!(objective = descent.value, iterations = best.iterations, "polished the best result");
    Ok(())
}

fn is_clearly_better(best: &Attempt, given: &Solution) -> bool {
    best.violation == 0.0 && best.value < given.summary.objective - WORTH_MOVING * best.value.abs()
}

/// Returns the caller's start, since the search, which ended with `stop`, found nothing better.
///
/// Meeting the guarantees is not converging: only a search that converged shows that the start is a minimum.
fn keep_given(run: &Run<'_, '_>, mut given: Solution, stop: Stop) -> Solution {
    tracing::debug!("kept the given sites, as nothing clearly better was found");
    if run.problem.has_guarantees() && stop != Stop::Converged {
        // The start meets the guarantees, even if the search did not.
        let stop = if stop == Stop::GuaranteeUnmet { Stop::Stalled } else { stop };
        given.summary.stop = run.limit().unwrap_or(stop);
    }
    given
}

/// Measures the result afresh, and reports success only if those figures show it.
fn conclude(run: &mut Run<'_, '_>, best: Attempt) -> Result<Solution, SolveError> {
    let mut solution = measure(run.problem, best.tessellation)?;
    let summary = &mut solution.summary;
    summary.iterations = best.iterations;
    summary.unconstrained_energy = best.unconstrained_energy;
    // The guarantees may have led to a better pattern than the plain descent found; G is then lower
    // still without them.
    if run.problem.terms.is_empty() && best.unconstrained_energy.is_some_and(|plain| plain > summary.energy) {
        let mut freed = solution.tessellation.clone();
        descend_roughly(run, &mut freed)?;
        summary.unconstrained_energy = Some(run.values(&freed)?.energy.min(summary.energy));
    }
    summary.stop = match best.stop {
        Stop::Converged | Stop::Stalled | Stop::GuaranteeUnmet if !summary.unmet.is_empty() => {
            run.limit().unwrap_or(Stop::GuaranteeUnmet)
        }
        Stop::Converged if !run.problem.has_guarantees() && !run.options.tolerance.is_met_by(summary) => Stop::Stalled,
        stop => stop,
    };
    Ok(solution)
}
