//! First sites, one for each slot.

use std::ops::ControlFlow;
use std::sync::Arc;

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::PointIndex;
use cvtopt_objectives::Density;
use cvtopt_solve::internal::{Monitor, Random, attempt_once, default_start};
use cvtopt_solve::{Options, Problem, Shares, Tolerance, solve_observed};

use super::land::Land;
use crate::clock::Clock;
use crate::error::Result;
use crate::measure::Measure;
use crate::numbers::least_by;
use crate::plan::{Role, Task};
use crate::points::bisect;

/// The plain tessellation is only a start, so it need not be more converged than this.
const PLAIN_TOLERANCE: f64 = 3e-3;

/// Land with this share of the parts gets the best start that is known. The search for it takes as long for a small
/// island as for the mainland.
const MAJOR: f64 = 0.2;

pub(super) fn sites(land: &Land<'_>, task: &Task, seed: u64, clock: &mut Clock<'_>) -> Result<Vec<Point>> {
    let mut sites = Vec::from_iter(task.slots.iter().map(|slot| slot.centre.unwrap_or_default()));
    let mut free = Vec::from_iter((0..sites.len()).filter(|&slot| task.slots[slot].centre.is_none()));
    if free.is_empty() {
        return Ok(sites);
    }
    let random = &mut Random::new(seed.wrapping_add(clock.monitor.restart as u64));
    if task.is_uneven() {
        // Parts in order of size would settle in layers.
        shuffle(&mut free, random);
    }
    let found = match &land.measure {
        Measure::Points(points) => {
            let centred = (0..sites.len()).filter(|&slot| task.slots[slot].centre.is_some());
            let loads = Vec::from_iter(free.iter().copied().chain(centred).map(|slot| task.slots[slot].capacity));
            without_nearest(bisect(points, &loads, random), task)
        }
        _ => tessellation(land, task, seed, clock)?,
    };
    for (&slot, site) in free.iter().zip(found) {
        sites[slot] = site;
    }

    // The remainder takes the site that is nearest to where it leaves.
    let remainder = free.iter().copied().find(|&slot| task.slots[slot].role == Role::Remainder);
    if let Some((remainder, departure)) = remainder.zip(task.departure) {
        let nearest = least_by(free, |&slot| (sites[slot] - departure.place).length_squared());
        sites.swap(remainder, nearest.unwrap_or(remainder));
    }
    Ok(sites)
}

fn shuffle(items: &mut [usize], random: &mut Random) {
    for last in (1..items.len()).rev() {
        items.swap(last, random.index(last + 1));
    }
}

/// Drops the site that is nearest to each fixed centre.
fn without_nearest(sites: Vec<Point>, task: &Task) -> Vec<Point> {
    let mut remaining = PointIndex::numbered(sites.iter().copied());
    let mut sites = Vec::from_iter(sites.into_iter().map(Some));
    for centre in task.slots.iter().filter_map(|slot| slot.centre) {
        if let Some(nearest) = remaining.take_nearest(centre) {
            sites[nearest] = None;
        }
    }
    sites.into_iter().flatten().collect()
}

/// The free sites of cells with about equal loads. For equal areas, the first start is a plain centroidal tessellation.
fn tessellation(land: &Land<'_>, task: &Task, seed: u64, clock: &mut Clock<'_>) -> Result<Vec<Point>> {
    let mut problem = Problem::new(land.domain.clone(), task.slots.len());
    problem.fixed = task.slots.iter().filter_map(|slot| slot.centre).collect();
    let restart = clock.monitor.restart;
    let mut sites = if let Some(density) = &land.density {
        problem.density = Some(Arc::new(density.clone()) as Arc<dyn Density>);
        problem.shares = Some(Shares::EqualMass);
        // That start does not change with the restart's number.
        default_start(&problem, seed.wrapping_add((restart as u64) << 32), 0)?
    } else if restart > 0 || task.is_uneven() || !clock.may_improve() {
        default_start(&problem, seed, restart)?
    } else {
        let is_major = task.slots.len() as f64 >= MAJOR * land.region.shares.len() as f64;
        plain_tessellation(&problem, is_major, seed, clock)?
    };
    Ok(sites.split_off(problem.fixed.len()))
}

fn plain_tessellation(problem: &Problem, is_major: bool, seed: u64, clock: &mut Clock<'_>) -> Result<Vec<Point>> {
    let mut options = Options::default();
    options.seed = seed;
    options.tolerance = Tolerance::Scaled(PLAIN_TOLERANCE);
    let mut watch = |_: &_| if clock.may_improve() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let solution = if is_major {
        solve_observed(problem, &options, watch)?
    } else {
        attempt_once(problem, &options, &mut Monitor::new(options.max_iterations, None, &mut watch))?
    };
    clock.monitor.evaluations += solution.summary.evaluations;
    Ok(solution.diagram().sites().collect())
}
