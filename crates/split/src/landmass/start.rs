//! First sites and weights, with which every cell has some land.

use std::ops::ControlFlow;
use std::sync::Arc;

use cvtopt_geometry::{Domain, Point};
use cvtopt_objectives::Density;
use cvtopt_solve::internal::{Monitor, attempt_once, default_start};
use cvtopt_solve::{Options, Problem, Shares, Tolerance, solve_observed};

use super::cells::Cells;
use super::load::Load;
use crate::error::Result;
use crate::plan::{Role, Task};
use crate::polygon::least_by;

/// The plain tessellation is only a start, so it need not be more converged than this.
const PLAIN_TOLERANCE: f64 = 3e-3;

/// A site for each slot. The first start by area is a plain centroidal tessellation, which is cheap to find.
pub(super) fn sites(
    domain: &Domain,
    load: Option<&Load>,
    task: &Task,
    is_major: bool,
    seed: u64,
    monitor: &mut Monitor<'_>,
) -> Result<Vec<Point>> {
    let (fixed, free): (Vec<_>, Vec<_>) = (0..task.slots.len()).partition(|&slot| task.slots[slot].fixed.is_some());
    let mut sites: Vec<_> = task.slots.iter().map(|slot| slot.fixed.unwrap_or_default()).collect();
    if free.is_empty() {
        return Ok(sites);
    }
    let mut problem = Problem::new(domain.clone(), sites.len());
    problem.fixed = fixed.iter().map(|&slot| sites[slot]).collect();
    let is_part = |&slot: &usize| matches!(task.slots[slot].role, Role::Part(_));
    let shares: Vec<_> = free.iter().copied().filter(is_part).map(|slot| task.slots[slot].capacity).collect();
    if let Some(load) = load {
        problem.density = Some(Arc::new(load.clone()) as Arc<dyn Density>);
        problem.shares = Some(Shares::EqualMass);
    } else if shares.iter().any(|&share| share != shares[0]) {
        problem.shares =
            Some(Shares::Areas(fixed.iter().chain(&free).map(|&slot| task.slots[slot].capacity).collect()));
    }
    let found = if monitor.restart == 0 && problem.shares.is_none() {
        let mut options = Options::default();
        (options.seed, options.tolerance) = (seed, Tolerance::Scaled(PLAIN_TOLERANCE));
        let mut watch = |_: &_| if monitor.keeps_going() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        // The search among many starts takes as long for a small island as for the mainland.
        let solution = match is_major {
            true => solve_observed(&problem, &options, watch)?,
            false => attempt_once(&problem, &options, &mut Monitor::new(options.max_iterations, None, &mut watch))?,
        };
        monitor.evaluations += solution.summary.evaluations;
        solution.diagram().sites().collect()
    } else {
        default_start(&problem, seed, monitor.restart)?
    };
    free.iter().zip(&found[fixed.len()..]).for_each(|(&slot, &site)| sites[slot] = site);

    // The remainder takes the site nearest to its ferry, and a pinned arrival has a fixed one already.
    if let Some((&last, Role::Remainder(departure))) = free.last().map(|last| (last, task.slots[*last].role)) {
        let nearest = least_by(free.iter().copied(), |&slot| (sites[slot] - departure).length_squared());
        sites.swap(last, nearest.unwrap_or(last));
    }
    Ok(sites)
}

/// Finds weights with which no cell is empty, wherever the sites are.
///
/// The weights (1 − s)|a − c|² give the Voronoi diagram of the sites shrunk by s about c. If c is on land and s is
/// small enough, every shrunken site is on land too.
pub(super) fn weigh(cells: &mut Cells, inland: Point) -> Result<()> {
    let (layout, mut scale) = (cells.layout(), 1.0_f64);
    while scale > f64::EPSILON {
        let shrunk = |index: usize| (layout[index].0, (1.0 - scale) * (layout[index].0 - inland).length_squared());
        if cells.place_alive(shrunk)? {
            break;
        }
        scale *= 0.5;
    }
    Ok(())
}
