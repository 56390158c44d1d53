//! The *finish*: from nearly meeting the guarantees to meeting them.
//!
//! The tuning values here were set by trial on real outlines, for the most successes within the budget of work.

use cvtopt_geometry::Cell;
use cvtopt_objectives::Tessellation;

use crate::constraints::Constraints;
use crate::constraints::local_search::mend_short_edges;
use crate::constraints::projection::NoEmptyCell;
use crate::error::SolveError;
use crate::monitor::Phase;
use crate::numerics::order::sorted_by;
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

/// Returns whether the guarantees now hold. If not, the sites are left at the nearest miss.
pub(super) fn finish(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
) -> Result<bool, SolveError> {
    water::cross(run, tessellation, constraints, Effort::First)?;
    if project(run, tessellation, constraints)? {
        return Ok(true);
    }
    // Somewhere, too little area can pass. Change that place, and keep what helps.
    let (mut best, mut idle) = ((f64::INFINITY, Vec::new()), 0);
    loop {
        let misfit = constraints.misfit(tessellation);
        idle = if misfit.squares < SHARE_GAIN * best.0 { 0 } else { idle + 1 };
        if best.1.is_empty() || misfit.squares < best.0 {
            best = (misfit.squares, tessellation.diagram().sites_by_cell().to_vec());
        } else {
            run.return_to(tessellation, &best.1)?;
        }
        // Short edges that no local search has mended would only be met again, unless water caused them.
        let can_mend = constraints.targets.is_some()
            && (misfit.short_cells == 0 || water::is_in_the_way(tessellation, constraints));
        if idle == SHARE_PATIENCE || !can_mend || run.is_spent() {
            return Ok(false);
        }
        if idle % 2 == 1 || !water::cross(run, tessellation, constraints, Effort::AfterFailure)? {
            scatter_at_bottleneck(run, tessellation, constraints)?;
        }
        if project(run, tessellation, constraints)? {
            return Ok(true);
        }
    }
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
    let step = |cell: &Cell<'_>| {
        let others = cell.edges().filter_map(|edge| edge.neighbour()).map(miss);
        others.map(|other| (other - miss(*cell)).abs()).reduce(f64::max).unwrap_or(miss(*cell).abs())
    };
    let free: Vec<_> = constraints.movable.cells(diagram).collect();
    let steepest = sorted_by(&free, |cell| -step(cell));
    let Some(&centre) = steepest.get(run.random.index(steepest.len().min(SCATTER_PLACES))) else { return Ok(()) };
    let (mut sites, width) = (diagram.sites_by_cell().to_vec(), constraints.width(tessellation, centre));
    // From a nudge to a whole width.
    let amount = width * (0.2 + 0.8 * run.random.fraction());
    let nearest = sorted_by(&free, |cell| (cell.site() - centre.site()).length());
    for cell in nearest.into_iter().take(1 + run.random.index(SCATTER_SITES)) {
        sites[cell.id().index()] = cell.site() + run.random.offset() * amount;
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
    let (mut least, mut idle) = (f64::INFINITY, 0);
    for pass in 0.. {
        run.monitor.phase = Phase::LocalSearch;
        if let Some(bound) = run.problem.min_edge {
            // At first, a ratio that is nearly right is left to the projection.
            mend_short_edges(run, tessellation, constraints, bound - if pass == 0 { STUBBORN } else { 0.0 })?;
        }
        run.monitor.phase = Phase::Projection;
        let Some(misfit) = constraints.project(run, tessellation, &NoEmptyCell, PROJECTION_STEPS)? else {
            return Ok(true);
        };
        idle = if misfit.squares < EDGE_GAIN * least { 0 } else { idle + 1 };
        least = least.min(misfit.squares);
        if misfit.short_cells == 0 || idle == EDGE_PATIENCE || run.is_spent() {
            break;
        }
    }
    Ok(false)
}
