//! Choosing among layouts of the fans.

use cvtopt_objectives::Tessellation;

use super::fans;
use super::groups::{Groups, Link};
use super::islands::Plan;
use crate::constraints::Constraints;
use crate::error::SolveError;
use crate::run::Run;

/// The layouts to choose among, and the work of fitting one span beside one other.
const LAYOUTS: usize = 24;
const LAYOUT_WORK: u64 = 500;

/// Spans that were added on the way are dropped after this many layouts.
const LAYOUTS_PER_PLAN: usize = 4;

/// If no layout has room for every span, each further one keeps this share of them.
const KEPT: f64 = 0.8;

/// Lays out fans over the water that area must still cross. Returns whether any site moved.
pub(super) fn span_seas(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    link: Link,
) -> Result<bool, SolveError> {
    let Some(plan) = Plan::new(constraints, tessellation, link) else { return Ok(false) };
    let (mut planned, before) = (Vec::new(), tessellation.diagram().clone());
    plan.add_spans(tessellation, &mut planned);
    // Layouts are cheap beside a projection, so the one that starts nearest the targets is taken.
    let (mut best, mut spans) = (None, planned.clone());
    for attempt in 0.. {
        if planned.is_empty() || (attempt >= LAYOUTS && best.is_some()) || !run.monitor.keeps_going() || run.is_spent()
        {
            break;
        }
        // If they cannot all be laid out at once, some can, and the rest in a later pass.
        if attempt >= LAYOUTS {
            planned.retain(|_| run.random.fraction() < KEPT);
        }
        if attempt % LAYOUTS_PER_PLAN == 0 || attempt >= LAYOUTS {
            spans.clone_from(&planned);
        }
        let span_count = spans.len() as u64;
        run.budget.spend(span_count * (LAYOUT_WORK * span_count + run.problem.cells as u64));
        let Some(sites) = fans::lay_out(&before, &spans, constraints.movable, &mut run.random) else { continue };
        if run.try_move_to(tessellation, &sites)?.is_made() {
            let groups = Groups::new(plan.targets, tessellation, Link::Any).members.len();
            let score = (groups, constraints.misfit(tessellation).squares);
            best = best.filter(|(best, _)| *best < score).or(Some((score, sites)));
            // A fan may take in a cell that was a link to another island; that link then needs a span too.
            if let Some(plan) = Plan::new(constraints, tessellation, Link::Any) {
                plan.add_spans(tessellation, &mut spans);
            }
        }
    }
    let Some((_, sites)) = best else { return Ok(false) };
    run.return_to(tessellation, &sites)?;
    Ok(true)
}
