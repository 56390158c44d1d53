//! The whole run, as stages: a first attempt, further ones, a polish of the best, and the report.
//!
//! An *attempt* is one start, descended and given its guarantees.

use cvtopt_objectives::Tessellation;

use crate::descent::descend;
use crate::error::SolveError;
use crate::measure::measure;
use crate::monitor::Phase;
use crate::options::{Method, Start};
use crate::relax::{ROUGH, descend_roughly, relax, trade_sites};
use crate::relocate::{CRYSTALLINE, fill_vacancies, hop, shake};
use crate::run::Run;
use crate::summary::{Solution, Stop};
use crate::{guarantee, start, water};

/// The search for a better start costs up to this many cell evaluations, about a fifth of a second, for
/// up to [`FULL_SEARCH_CELLS`] cells. Beyond, starts differ ever less, and the budget shrinks.
const SEARCH_BUDGET: usize = 3_000_000;
const FULL_SEARCH_CELLS: usize = 100;

/// With more cells than this, the first start alone takes that budget.
const MOST_SEARCHED_CELLS: usize = 2500;

/// The most starts that the solver tries of its own accord: for each free site, and for an unmet guarantee.
const STARTS_PER_SITE: usize = 8;
const MAX_RETRIES: usize = 60;

/// Ordinary retries get the budget of work divided by this, before the last resort for islands has its turn.
const RETRIES_SHARE: u64 = 4;

/// The first attempts all start afresh, and then one in this many. The others change the best so far, by a hop or
/// by a shake of this many cell widths, which is about the least that leaves a minimum.
const FRESH_FIRST: usize = 12;
const FRESH_EVERY: usize = 3;
const RESTART_SHAKE: f64 = 0.45;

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
    /// One that breaks no guarantee.
    fn new(run: &Run<'_, '_>, tessellation: Tessellation, stop: Stop, value: f64) -> Self {
        Self {
            tessellation,
            stop,
            value,
            violation: 0.0,
            unconstrained_energy: None,
            iterations: run.monitor.iterations,
        }
    }

    fn is_worth_leaving(&self, given: &Solution) -> bool {
        self.violation == 0.0 && self.value < given.summary.objective - WORTH_MOVING * self.value.abs()
    }

    fn beats(&self, other: &Self) -> bool {
        let rank = |attempt: &Self| (attempt.violation, attempt.stop != Stop::Converged, attempt.value);
        rank(self) < rank(other)
    }
}

pub(crate) fn search(run: &mut Run<'_, '_>) -> Result<Solution, SolveError> {
    let first = start::begin(run)?;
    let given = settled_start(run, &first)?;
    let first = attempt(run, first)?;
    let mut best = try_further(run, first)?;
    if ranks_roughly(run) {
        polish(run, &mut best)?;
    }
    let mut solution = match given {
        Some(given) if !best.is_worth_leaving(&given) => keep_given(run, given, best.stop),
        _ => conclude(run, best)?,
    };
    (solution.summary.evaluations, solution.summary.elapsed) = (run.monitor.evaluations, run.monitor.elapsed());
    Ok(solution)
}

/// One attempt and no more.
pub(crate) fn search_once(run: &mut Run<'_, '_>) -> Result<Solution, SolveError> {
    let start = start::begin(run)?;
    let only = attempt(run, start)?;
    conclude(run, only)
}

/// Whether the solver may try more starts than it was asked to.
fn explores(run: &Run<'_, '_>) -> bool {
    run.options.method == Method::Auto && run.options.start == Start::Auto
}

/// Whether attempts stop early, and only the best converges. G alone is smooth enough to be ranked so.
fn ranks_roughly(run: &Run<'_, '_>) -> bool {
    let may_have_rivals = run.options.restarts > 0 || run.problem.cells <= MOST_SEARCHED_CELLS;
    may_have_rivals && explores(run) && run.problem.terms.is_empty() && !run.problem.has_guarantees()
}

/// Makes more attempts while they are cheap, while a guarantee is unmet, and as often as asked. Returns the best.
fn try_further(run: &mut Run<'_, '_>, mut best: Attempt) -> Result<Attempt, SolveError> {
    let (mut asked, mut least_unconstrained) = (run.options.restarts, best.unconstrained_energy);
    let mut has_last_resort = true;
    while run.limit().is_none() && run.problem.free_count() > 0 {
        let has_tried_enough =
            run.budget.used() > run.budget.allowed() / RETRIES_SHARE || run.monitor.restart == MAX_RETRIES;
        if best.violation > 0.0
            && has_tried_enough
            && std::mem::take(&mut has_last_resort)
            && let Some(tessellation) = water::last_resort(run, search)?
        {
            let value = run.energy_and_objective(&tessellation)?.1;
            best = Attempt::new(run, tessellation, Stop::Converged, value);
        }
        let must_retry = best.violation > 0.0 && !run.is_spent() && run.monitor.restart < MAX_RETRIES;
        let is_asked = !(must_retry || explores(run) && is_cheap(run));
        if is_asked {
            let Some(fewer) = asked.checked_sub(1) else { break };
            asked = fewer;
        }
        (run.monitor.restart, run.monitor.iterations) = (run.monitor.restart + 1, 0);
        let mut tessellation = next_start(run, &best)?;
        if is_asked && ranks_roughly(run) && run.problem.cells >= CRYSTALLINE {
            trade_sites(run, &mut tessellation)?;
        }
        let next = attempt(run, tessellation)?;
        least_unconstrained = least_unconstrained.zip(next.unconstrained_energy).map(|(a, b)| a.min(b));
        tracing::debug!(run.monitor.restart, next.value, next.violation, stop = next.stop.name());
        if next.beats(&best) {
            best = next;
        }
    }
    Ok(Attempt { unconstrained_energy: least_unconstrained, ..best })
}

fn polish(run: &mut Run<'_, '_>, best: &mut Attempt) -> Result<(), SolveError> {
    run.monitor.iterations = best.iterations;
    best.stop = descend(run, &mut best.tessellation, run.options.tolerance)?.stop.unwrap_or(Stop::Stalled);
    best.iterations = run.monitor.iterations;
    Ok(())
}

/// Returns the caller's start, since the search, which ended with `stop`, found nothing better.
///
/// Meeting the guarantees is not converging: only a search that converged shows that the start is a minimum.
fn keep_given(run: &Run<'_, '_>, mut given: Solution, stop: Stop) -> Solution {
    if run.problem.has_guarantees() && stop != Stop::Converged {
        given.summary.stop = run.limit().unwrap_or(if stop == Stop::GuaranteeUnmet { Stop::Stalled } else { stop });
    }
    given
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
    let mut free = run.problem.movable().cells(start.diagram());
    let has_mass = free.all(|cell| start.moments_by_cell()[cell.id().index()].mass > 0.0);
    Ok((settled && has_mass).then_some(solution))
}

fn is_cheap(run: &Run<'_, '_>) -> bool {
    let budget = SEARCH_BUDGET * FULL_SEARCH_CELLS / run.problem.cells.max(FULL_SEARCH_CELLS);
    let starts = run.monitor.restart as u64 + 1;
    let with_one_more = run.budget.used() / starts * (starts + 1);
    with_one_more < budget as u64 && run.monitor.restart < STARTS_PER_SITE * run.problem.free_count()
}

/// Fresh starts find the right family of patterns, and small changes to the best find its best member.
fn next_start(run: &mut Run<'_, '_>, best: &Attempt) -> Result<Tessellation, SolveError> {
    let is_fresh = match run.options.start {
        Start::Sites(_) => false,
        Start::Random => true,
        _ => {
            run.monitor.restart < FRESH_FIRST
                || run.monitor.restart.is_multiple_of(FRESH_EVERY)
                || run.problem.has_guarantees()
        }
    };
    if is_fresh {
        return start::begin(run);
    }
    let mut tessellation = best.tessellation.clone();
    if run.monitor.restart.is_multiple_of(2) {
        hop(run, &mut tessellation)?;
    } else {
        shake(run, &mut tessellation, RESTART_SHAKE)?;
    }
    Ok(tessellation)
}

fn attempt(run: &mut Run<'_, '_>, mut tessellation: Tessellation) -> Result<Attempt, SolveError> {
    let (problem, options) = (run.problem, run.options);
    run.monitor.phase = Phase::Descent;
    fill_vacancies(run, &mut tessellation)?;
    if options.method == Method::Auto && run.limit().is_none() {
        match options.start {
            Start::Sites(_) => shake(run, &mut tessellation, SHAKE)?,
            Start::Auto if problem.shares.is_none() => relax(run, &mut tessellation)?,
            _ => {}
        }
        // The other terms are rough where the cells are, so G goes first, as in the paper.
        if !problem.terms.is_empty() && !matches!(options.start, Start::Sites(_)) {
            descend_roughly(run, &mut tessellation)?;
        }
    }
    if problem.has_guarantees() {
        let guarantee::Outcome { stop, value, violation, unconstrained_energy } =
            guarantee::impose(run, &mut tessellation)?;
        let unconstrained_energy = Some(unconstrained_energy);
        return Ok(Attempt { violation, unconstrained_energy, ..Attempt::new(run, tessellation, stop, value) });
    }
    let tolerance = if ranks_roughly(run) { ROUGH } else { options.tolerance };
    let descent = descend(run, &mut tessellation, tolerance)?;
    Ok(Attempt::new(run, tessellation, descent.stop.unwrap_or(Stop::Stalled), descent.value))
}

/// Measures the result afresh, and reports success only if those figures show it.
fn conclude(run: &mut Run<'_, '_>, best: Attempt) -> Result<Solution, SolveError> {
    let mut solution = measure(run.problem, best.tessellation)?;
    let summary = &mut solution.summary;
    (summary.iterations, summary.unconstrained_energy) = (best.iterations, best.unconstrained_energy);
    // The guarantees may have led to a better pattern than the plain descent found; G is then lower
    // still without them.
    if run.problem.terms.is_empty() && best.unconstrained_energy.is_some_and(|plain| plain > summary.energy) {
        let mut freed = solution.tessellation.clone();
        descend_roughly(run, &mut freed)?;
        summary.unconstrained_energy = Some(run.energy_and_objective(&freed)?.0.min(summary.energy));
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
