//! The *finish*: from nearly meeting the guarantees to meeting them.
//!
//! The tuning values here were set by trial on real outlines, for the most successes within the budget of work.

use cvtopt_geometry::Cell;
use cvtopt_objectives::Tessellation;

use super::nearest_miss::NearestMiss;
use crate::cell::neighbours;
use crate::constraints::Constraints;
use crate::constraints::local_search::mend_short_edges;
use crate::constraints::projection::NoEmptyCell;
use crate::error::SolveError;
use crate::monitor::Phase;
use crate::numerics::order::sorted_by;
use crate::numerics::random::Interval;
use crate::numerics::schedule::STUBBORN;
use crate::run::Run;
use crate::water::{self, Effort};

/// The most steps in one projection.
const PROJECTION_STEPS: usize = 100;

/// Local searches and projections take turns until this many in a row fail to cut the misfit to this share.
const EDGE_PATIENCE: usize = 4;
const EDGE_GAIN: f64 = 0.8;

/// Likewise for changes at a place where area fails to pass.
const SHARE_PATIENCE: usize = 4;
const SHARE_GAIN: f64 = 0.9;

/// A scatter is centred on one of this many worst places, and moves up to this many sites.
const SCATTER_PLACES: usize = 3;
const SCATTER_SITES: usize = 5;

/// How far it moves them, in widths: from a nudge to a whole one.
const SCATTER_DISTANCE: Interval = Interval { start: 0.2, length: 0.8 };

/// Returns whether the guarantees now hold. If not, the sites are left at the nearest miss.
pub(super) fn finish(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
) -> Result<bool, SolveError> {
    water::cross(run, tessellation, constraints, Effort::First)?;
    let mut nearest = NearestMiss::new();
    let mut idle_tries = 0;
    while !project(run, tessellation, constraints)? {
        // Somewhere, too little area can pass. Change that place, and keep what helps.
        let misfit = constraints.misfit(tessellation);
        idle_tries = if misfit.squares < SHARE_GAIN * nearest.misfit() { 0 } else { idle_tries + 1 };
        let is_nearest = nearest.offer(tessellation, misfit.squares);
        if !is_nearest {
            run.return_to(tessellation, nearest.sites())?;
        }
        // Short edges that no local search has mended would only be met again, unless water caused them.
        let can_mend = constraints.targets.is_some()
            && (misfit.short_cells == 0 || water::is_in_the_way(tessellation, constraints));
        if idle_tries == SHARE_PATIENCE || !can_mend || run.is_spent() {
            return Ok(false);
        }
        // New crossings and scatters take turns.
        let has_crossed = idle_tries % 2 == 0 && water::cross(run, tessellation, constraints, Effort::AfterFailure)?;
        if !has_crossed {
            scatter_at_bottleneck(run, tessellation, constraints)?;
        }
    }
    Ok(true)
}

/// Scatters a few sites where area is failing to pass: a projection that has stalled leaves equal
/// misses on each side of such a place, and a step between them.
fn scatter_at_bottleneck(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
) -> Result<(), SolveError> {
    let diagram = tessellation.diagram();
    let miss = |cell: Cell<'_>| constraints.share_miss(tessellation, cell);
    let largest_step = |cell: Cell<'_>| {
        let steps = neighbours(cell).map(|other| (miss(other) - miss(cell)).abs());
        steps.reduce(f64::max).unwrap_or(miss(cell).abs())
    };
    let free: Vec<_> = constraints.movable.cells(diagram).collect();
    let steepest = sorted_by(&free, |&cell| -largest_step(cell));
    let choice = run.random.index(steepest.len().min(SCATTER_PLACES));
    let Some(&centre) = steepest.get(choice) else { return Ok(()) };

    let distance = constraints.width(tessellation, centre) * run.random.within(SCATTER_DISTANCE);
    let count = 1 + run.random.index(SCATTER_SITES);
    let nearest = sorted_by(&free, |cell| (cell.site() - centre.site()).length());
    let mut sites = diagram.sites_by_cell().to_vec();
    for cell in nearest.into_iter().take(count) {
        sites[cell.id().index()] = cell.site() + run.random.offset() * distance;
    }
    run.try_move_to(tessellation, &sites)?.or_stay();
    Ok(())
}

/// Projects, with local searches where short edges remain. Returns whether the guarantees hold.
fn project(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
) -> Result<bool, SolveError> {
    if !water::project_with_care(run, tessellation, constraints, PROJECTION_STEPS)? {
        return Ok(false);
    }
    // At first, a ratio that is nearly right is left to the projection.
    let mut leeway = STUBBORN;
    let mut least_misfit = f64::INFINITY;
    let mut idle_passes = 0;
    loop {
        run.monitor.phase = Phase::LocalSearch;
        if let Some(bound) = run.problem.min_edge {
            mend_short_edges(run, tessellation, constraints, bound - leeway)?;
        }
        run.monitor.phase = Phase::Projection;
        let Some(misfit) = constraints.project(run, tessellation, &NoEmptyCell, PROJECTION_STEPS)? else {
            return Ok(true);
        };
        idle_passes = if misfit.squares < EDGE_GAIN * least_misfit { 0 } else { idle_passes + 1 };
        if misfit.short_cells == 0 || idle_passes == EDGE_PATIENCE || run.is_spent() {
            return Ok(false);
        }
        least_misfit = least_misfit.min(misfit.squares);
        leeway = 0.0;
    }
}
