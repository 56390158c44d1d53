//! The stages of dividing some land, and the choice among several starts.

use cvtopt_geometry::Diagram;
use cvtopt_solve::Phase;
use cvtopt_solve::internal::Random;
use geo_types::Polygon;

use super::effort::Effort;
use super::hosts::Hosts;
use super::land::Land;
use super::start;
use crate::clock::Clock;
use crate::error::Result;
use crate::layout::Layout;
use crate::measure::Measure;
use crate::plan::Task;
use crate::points::PointCells;
use crate::power::PowerCells;
use crate::recut::{Division, Rank};
use crate::tiling::Tiling;

/// While the sites move, no load is under this share of the mean: a smaller cell would vanish at every step.
const LEAST_LOAD: f64 = 0.1;

/// Arrivals choose their hosts anew this many times while the sites move, and as often afterwards if they are
/// too far from them.
const HOSTINGS: usize = 3;

/// A result with a broken cell, a missed load or too long a crossing is worth this many more starts, even of a large job.
const EXTRA_STARTS: usize = 2;

/// Land in cells.
pub(super) struct Divided {
    /// By slot.
    pub(super) cells: Vec<Vec<Polygon>>,
    /// By arrival, the slot that it joins.
    pub(super) hosts: Vec<usize>,
    rank: Rank,
}

pub(super) fn best(land: &Land<'_>, task: &Task, seed: u64, clock: &mut Clock<'_>) -> Result<Divided> {
    let effort = Effort::new(land, task);
    clock.monitor.restart = 0;
    let mut best = attempt(land, task, &effort, seed, clock)?;
    for restart in 1.. {
        let allowed_starts = if best.rank.is_sound() { effort.starts } else { effort.starts + EXTRA_STARTS };
        if restart >= allowed_starts || !clock.may_improve() {
            break;
        }
        clock.monitor.restart = restart;
        let divided = attempt(land, task, &effort, seed, clock)?;
        if divided.rank < best.rank {
            best = divided;
        }
    }
    Ok(best)
}

fn attempt(land: &Land<'_>, task: &Task, effort: &Effort, seed: u64, clock: &mut Clock<'_>) -> Result<Divided> {
    let start = clock.monitor.restart;
    let random = || Random::new(seed.wrapping_add(start as u64));
    let accuracy = land.region.problem.balance.accuracy();
    clock.monitor.phase = Phase::Start;
    let sites = start::sites(land, task, seed, clock)?;
    let (diagram, mut hosts) = if let Measure::Points(points) = &land.measure {
        lay_out(PointCells::new(&land.domain, points, &sites, random())?, land, task, effort, clock)?
    } else {
        let goals = Hosts::planned(task).goals(land, LEAST_LOAD);
        let cells = PowerCells::new(&land.domain, &sites, &goals, land.density.clone(), land.inland)?;
        drop((goals, sites));
        lay_out(cells.with(accuracy, land.density.is_some() || task.is_uneven()), land, task, effort, clock)?
    };

    let mut cells = Vec::from_iter(diagram.polygons().map(|pieces| pieces.0));
    drop(diagram);
    let mut hostings = 0;
    loop {
        let goals = hosts.goals(land, 0.0);
        let division = Division::new(Tiling::new(cells), &goals, &land.measure)?;
        let division = division.mended(effort.cuts, &mut random(), clock)?;
        let rank = division.rank();
        cells = division.into_cells();
        hostings += 1;
        if hostings == HOSTINGS || !clock.may_improve() || !hosts.follow_shore(&cells) {
            tracing::debug!(landmass = task.landmass, start, ?rank, "divided land");
            return Ok(Divided { cells, hosts: hosts.slots, rank });
        }
    }
}

/// Moves the sites and chooses the hosts by turns, and then meets the goals.
fn lay_out<'t>(
    mut layout: impl Layout,
    land: &Land<'_>,
    task: &'t Task,
    effort: &Effort,
    clock: &mut Clock<'_>,
) -> Result<(Diagram, Hosts<'t>)> {
    clock.monitor.phase = Phase::Descent;
    let hostings = if task.arrivals.is_empty() { 1 } else { HOSTINGS };
    for _ in 0..hostings {
        if !clock.may_improve() {
            break;
        }
        layout.aim(&Hosts::nearest(task, layout.diagram()).goals(land, LEAST_LOAD), clock)?;
        layout.relax(effort.steps / hostings, clock)?;
    }
    clock.monitor.phase = Phase::Projection;
    let hosts = Hosts::nearest(task, layout.diagram());
    layout.aim(&hosts.goals(land, 0.0), clock)?;
    Ok((layout.finish(clock)?, hosts))
}
