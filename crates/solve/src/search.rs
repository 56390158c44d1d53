//! The whole run: one or several starts, each descended and given its guarantees, and the best kept.

use cvtopt_objectives::Tessellation;

use crate::descent::descend;
use crate::measure::measure;
use crate::relax::{ROUGH, descend_roughly, relax};
use crate::relocate::{fill_vacancies, hop, shake};
use crate::run::Run;
use crate::{Method, Phase, Solution, SolveError, Start, Stop, Tolerance, guarantee, start};

/// The search for a better start costs up to this many cell evaluations, about a fifth of a second, for
/// up to [`FULL_SEARCH_CELLS`] cells. Beyond, starts differ ever less, and the budget shrinks.
const SEARCH_BUDGET: usize = 3_000_000;
const FULL_SEARCH_CELLS: usize = 100;

/// The most starts that the solver tries of its own accord: for each free site, and for an unmet guarantee.
const STARTS_PER_SITE: usize = 8;
const MAX_RETRIES: usize = 60;

/// A given start is shaken by this share of a cell's width; much less, and the run would meet the
/// default tolerance before it had left a saddle.
const SHAKE: f64 = 0.02;

/// A given start that has converged is kept unless the objective falls by this share.
const WORTH_MOVING: f64 = 2e-4;

/// Where one start led.
struct Attempt {
    tessellation: Tessellation,
    stop: Stop,
    value: f64,
    /// Zero if every guarantee holds.
    violation: f64,
    unconstrained_energy: Option<f64>,
    iterations: usize,
}

impl Attempt {
    fn beats(&self, other: &Self) -> bool {
        let rank = |attempt: &Self| (attempt.violation, attempt.stop != Stop::Converged, attempt.value);
        rank(self) < rank(other)
    }
}

pub(crate) fn search(run: &mut Run<'_, '_>) -> Result<Solution, SolveError> {
    let (problem, options) = (run.problem, run.options);
    let explores = options.method == Method::Auto && options.start == Start::Auto;
    // Only G alone is smooth enough to rank before it has converged.
    let polishes = explores && problem.terms.is_empty() && !problem.has_guarantees();
    let tolerance = if polishes { ROUGH } else { options.tolerance };

    let first = start::begin(run)?;
    let given = settled_start(run, &first)?;
    let mut best = attempt(run, first, tolerance)?;
    let (mut extra, mut least_unconstrained) = (options.restarts, best.unconstrained_energy);
    let mut has_last_resort = true;
    while run.limit().is_none() && problem.free_count() > 0 {
        let has_tried_enough = run.work > run.budget / 4 || run.monitor.restart == MAX_RETRIES;
        if best.violation > 0.0
            && has_tried_enough
            && std::mem::take(&mut has_last_resort)
            && let Some((tessellation, value)) = guarantee::serve_from_offshore(run)?
        {
            best = Attempt {
                tessellation,
                stop: Stop::Converged,
                value,
                violation: 0.0,
                iterations: run.monitor.iterations,
                ..best
            };
        }
        if !(explores && is_cheap(run) || best.violation > 0.0 && !run.is_spent() && run.monitor.restart < MAX_RETRIES)
        {
            let Some(fewer) = extra.checked_sub(1) else { break };
            extra = fewer;
        }
        (run.monitor.restart, run.monitor.iterations) = (run.monitor.restart + 1, 0);
        let tessellation = next_start(run, &best)?;
        let next = attempt(run, tessellation, tolerance)?;
        least_unconstrained = least_unconstrained.zip(next.unconstrained_energy).map(|(a, b)| a.min(b));
        tracing::debug!(run.monitor.restart, next.value, next.violation, stop = next.stop.name());
        if next.beats(&best) {
            best = next;
        }
    }
    best.unconstrained_energy = least_unconstrained;
    if polishes {
        run.monitor.iterations = best.iterations;
        best.stop = descend(run, &mut best.tessellation, options.tolerance)?.stop.unwrap_or(Stop::Stalled);
        best.iterations = run.monitor.iterations;
    }
    let is_better = |given: &Solution| {
        best.violation == 0.0 && best.value < given.summary.objective - WORTH_MOVING * best.value.abs()
    };
    let mut solution = match given {
        Some(mut given) if !is_better(&given) => {
            // Meeting the guarantees is not converging: only a whole run can show that it does no better.
            if problem.has_guarantees() && best.stop != Stop::Converged {
                given.summary.stop = run.limit().unwrap_or(Stop::Converged);
            }
            given
        }
        _ => conclude(run, best)?,
    };
    (solution.summary.evaluations, solution.summary.elapsed) = (run.monitor.evaluations, run.monitor.elapsed());
    Ok(solution)
}

/// The caller's own start, if it needs no work: it meets the guarantees, or else the tolerance.
fn settled_start(run: &mut Run<'_, '_>, start: &Tessellation) -> Result<Option<Solution>, SolveError> {
    if run.options.method != Method::Auto || !matches!(run.options.start, Start::Sites(_)) {
        return Ok(None);
    }
    run.monitor.evaluations += 1;
    let mut solution = measure(run.problem, start.clone())?;
    let summary = &mut solution.summary;
    summary.stop = Stop::Converged;
    let settled =
        if run.problem.has_guarantees() { summary.unmet.is_empty() } else { run.options.tolerance.is_met_by(summary) };
    let has_mass = start
        .diagram()
        .cells()
        .skip(run.problem.fixed.len())
        .all(|cell| start.moments_by_cell()[cell.id().index()].mass > 0.0);
    Ok((settled && has_mass).then_some(solution))
}

fn is_cheap(run: &Run<'_, '_>) -> bool {
    let budget = SEARCH_BUDGET * FULL_SEARCH_CELLS / run.problem.cells.max(FULL_SEARCH_CELLS);
    let with_one_more = run.work / (run.monitor.restart + 1) * (run.monitor.restart + 2);
    with_one_more < budget && run.monitor.restart < STARTS_PER_SITE * run.problem.free_count()
}

/// Fresh starts find the right family of patterns, and small changes to the best find its best member.
fn next_start(run: &mut Run<'_, '_>, best: &Attempt) -> Result<Tessellation, SolveError> {
    let is_fresh = match run.options.start {
        Start::Sites(_) => false,
        Start::Random => true,
        _ => run.monitor.restart < 12 || run.monitor.restart.is_multiple_of(3) || run.problem.has_guarantees(),
    };
    if is_fresh {
        return start::begin(run);
    }
    let mut tessellation = best.tessellation.clone();
    if run.monitor.restart.is_multiple_of(2) {
        hop(run, &mut tessellation)?;
    } else {
        shake(run, &mut tessellation, 0.45)?;
    }
    Ok(tessellation)
}

fn attempt(run: &mut Run<'_, '_>, mut tessellation: Tessellation, tolerance: Tolerance) -> Result<Attempt, SolveError> {
    let (problem, options) = (run.problem, run.options);
    run.monitor.phase = Phase::Descent;
    fill_vacancies(run, &mut tessellation)?;
    if options.method == Method::Auto && run.limit().is_none() {
        match options.start {
            Start::Sites(_) => shake(run, &mut tessellation, SHAKE)?,
            Start::Auto if problem.shares.is_none() => relax(run, &mut tessellation)?,
            // The other terms are rough where the cells are, so G goes first, as in the paper.
            _ if !problem.terms.is_empty() => _ = descend_roughly(run, &mut tessellation, None)?,
            _ => {}
        }
    }
    if problem.has_guarantees() {
        let outcome = guarantee::impose(run, &mut tessellation)?;
        let guarantee::Outcome { stop, value, violation, unconstrained_energy } = outcome;
        return Ok(Attempt {
            tessellation,
            stop,
            value,
            violation,
            unconstrained_energy: Some(unconstrained_energy),
            iterations: run.monitor.iterations,
        });
    }
    let descent = descend(run, &mut tessellation, tolerance)?;
    let stop = descent.stop.unwrap_or(Stop::Stalled);
    Ok(Attempt {
        tessellation,
        stop,
        value: descent.value,
        violation: 0.0,
        unconstrained_energy: None,
        iterations: run.monitor.iterations,
    })
}

/// Measures the result afresh, and reports success only if those figures show it.
fn conclude(run: &mut Run<'_, '_>, best: Attempt) -> Result<Solution, SolveError> {
    let mut solution = measure(run.problem, best.tessellation)?;
    let summary = &mut solution.summary;
    (summary.iterations, summary.unconstrained_energy) = (best.iterations, best.unconstrained_energy);
    // The guarantees may have led to a better pattern than the plain descent found; G is then lower
    // still without them.
    if run.problem.terms.is_empty() && best.unconstrained_energy.is_some_and(|plain| plain > summary.energy) {
        summary.unconstrained_energy = Some(descend_roughly(run, &mut solution.tessellation.clone(), None)?);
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
