//! Which further starts are tried, and for how long.

use cvtopt_objectives::Tessellation;

use super::attempt::{Attempt, explores, ranks_roughly};
use super::search;
use crate::error::SolveError;
use crate::options::Start;
use crate::relax::keep_good_hops;
use crate::relocate::{CRYSTALLINE, hop, shake};
use crate::run::Run;
use crate::summary::Stop;
use crate::{start, water};

/// The search for a better start costs up to this many cell evaluations, about a fifth of a second, for
/// up to [`FULL_SEARCH_CELLS`] cells. Beyond, starts differ ever less, and the budget shrinks.
const SEARCH_BUDGET: u64 = 3_000_000;
const FULL_SEARCH_CELLS: u64 = 100;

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

/// Why another start is tried.
#[derive(Clone, Copy, PartialEq)]
enum Reason {
    GuaranteeUnmet,
    Cheap,
    Asked,
}

/// Makes more attempts while a guarantee is unmet, while they are cheap, and as often as asked. Returns the best.
pub(super) fn try_further(run: &mut Run<'_, '_>, mut best: Attempt) -> Result<Attempt, SolveError> {
    let mut asked_left = run.options.restarts;
    let mut least_unconstrained = best.unconstrained_energy;
    let mut has_tried_last_resort = false;
    while run.limit().is_none() && run.problem.free_count() > 0 {
        if best.violation > 0.0 && has_retried_enough(run) && !has_tried_last_resort {
            has_tried_last_resort = true;
            if let Some(tessellation) = water::last_resort(run, search)? {
                let value = run.values(&tessellation)?.objective;
                best = Attempt::new(run, tessellation, Stop::Converged, value);
            }
        }
        let Some(reason) = reason_to_restart(run, &best, asked_left) else { break };
        if reason == Reason::Asked {
            asked_left -= 1;
        }
        let next = restart(run, &best, reason)?;
        least_unconstrained = least_unconstrained.zip(next.unconstrained_energy).map(|(a, b)| a.min(b));
        if next.beats(&best) {
            best = next;
        }
    }
    if run.monitor.restart > 0 {
        tracing::debug!(starts = run.monitor.restart + 1, objective = best.value, "kept the best of the starts");
    }
    Ok(Attempt { unconstrained_energy: least_unconstrained, ..best })
}

fn has_retried_enough(run: &Run<'_, '_>) -> bool {
    run.budget.used() > run.budget.allowed() / RETRIES_SHARE || run.monitor.restart == MAX_RETRIES
}

fn reason_to_restart(run: &Run<'_, '_>, best: &Attempt, asked_left: usize) -> Option<Reason> {
    if best.violation > 0.0 && !run.is_spent() && run.monitor.restart < MAX_RETRIES {
        Some(Reason::GuaranteeUnmet)
    } else if explores(run) && is_another_start_cheap(run) {
        Some(Reason::Cheap)
    } else if asked_left > 0 {
        Some(Reason::Asked)
    } else {
        None
    }
}

fn is_another_start_cheap(run: &Run<'_, '_>) -> bool {
    let budget = SEARCH_BUDGET * FULL_SEARCH_CELLS / FULL_SEARCH_CELLS.max(run.problem.cells as u64);
    let starts = run.monitor.restart as u64 + 1;
    let work_per_start = run.budget.used() / starts;
    work_per_start * (starts + 1) < budget && run.monitor.restart < STARTS_PER_SITE * run.problem.free_count()
}

/// Makes the next attempt.
fn restart(run: &mut Run<'_, '_>, best: &Attempt, reason: Reason) -> Result<Attempt, SolveError> {
    run.monitor.restart += 1;
    run.monitor.iterations = 0;
    let mut tessellation = next_start(run, best)?;
    if reason == Reason::Asked && ranks_roughly(run) && run.problem.cells >= CRYSTALLINE {
        keep_good_hops(run, &mut tessellation)?;
    }
    let next = Attempt::make(run, tessellation)?;

    let restart = run.monitor.restart;
    let stop = next.stop.name();
    let objective = next.value;
    match reason {
        Reason::GuaranteeUnmet => tracing::debug!(restart, stop, objective, "restarted, as a guarantee was unmet"),
        Reason::Asked => tracing::debug!(restart, stop, objective, "restarted, as asked"),
        // There may be hundreds of these.
        Reason::Cheap => tracing::trace!(restart, stop, objective, "restarted, as that was cheap"),
    }
    Ok(next)
}

/// Fresh starts find the right family of patterns, and small changes to the best find its best member.
fn next_start(run: &mut Run<'_, '_>, best: &Attempt) -> Result<Tessellation, SolveError> {
    let restart = run.monitor.restart;
    let is_fresh = match run.options.start {
        Start::Sites(_) => false,
        Start::Random => true,
        Start::Auto => restart < FRESH_FIRST || restart.is_multiple_of(FRESH_EVERY) || run.problem.has_guarantees(),
    };
    if is_fresh {
        return start::begin(run);
    }
    let mut tessellation = best.tessellation.clone();
    if restart.is_multiple_of(2) {
        hop(run, &mut tessellation)?;
    } else {
        shake(run, &mut tessellation, RESTART_SHAKE)?;
    }
    Ok(tessellation)
}
