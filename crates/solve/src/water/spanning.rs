//! Choosing among layouts of the fans.

use cvtopt_geometry::Point;
use cvtopt_objectives::Tessellation;

use super::fans;
use super::groups::{Groups, Link};
use super::plan::Plan;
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

struct Layout {
    /// By cell.
    sites: Vec<Point>,
    score: Score,
}

/// Less is better, and the first field counts most.
#[derive(PartialEq, PartialOrd)]
struct Score {
    groups: usize,
    misfit: f64,
}

/// Lays out fans over the water that area must still cross. Returns whether any site moved.
///
/// Layouts are cheap beside a projection, so many are drawn, and the one that starts nearest the targets is taken.
pub(super) fn span_seas(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    link: Link,
) -> Result<bool, SolveError> {
    let Some(plan) = Plan::new(constraints, tessellation, link) else { return Ok(false) };
    let before = tessellation.diagram().clone();
    let mut planned = Vec::new();
    plan.add_spans(tessellation, &mut planned);
    let mut spans = planned.clone();
    let mut best: Option<Layout> = None;
    for attempt in 0.. {
        let is_extra = attempt >= LAYOUTS;
        let is_done = planned.is_empty() || (is_extra && best.is_some());
        if is_done || !run.keeps_going() {
            break;
        }
        // If they cannot all be laid out at once, some can, and the rest in a later pass.
        if is_extra {
            planned.retain(|_| run.random.chance(KEPT));
        }
        if is_extra || attempt % LAYOUTS_PER_PLAN == 0 {
            spans.clone_from(&planned);
        }
        let span_count = spans.len() as u64;
        run.budget.spend(span_count * (LAYOUT_WORK * span_count + run.problem.cells as u64));
        let Some(sites) = fans::lay_out(&before, &spans, constraints.movable, &mut run.random) else { continue };
        if !run.try_move_to(tessellation, &sites)?.is_made() {
            continue;
        }
        let score = Score {
            groups: Groups::new(plan.targets, tessellation, Link::Any).members.len(),
            misfit: constraints.misfit(tessellation).squares,
        };
        let is_beaten = best.as_ref().is_some_and(|best| best.score < score);
        if !is_beaten {
            best = Some(Layout { sites, score });
        }
        // A fan may take in a cell that was a link to another island; that link then needs a span too.
        if let Some(plan) = Plan::new(constraints, tessellation, Link::Any) {
            plan.add_spans(tessellation, &mut spans);
        }
    }
    let Some(best) = best else { return Ok(false) };
    run.return_to(tessellation, &best.sites)?;
    Ok(true)
}
