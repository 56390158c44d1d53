//! Cutting one landmass into a cell for each slot of its task.

mod cells;
mod krylov;
mod load;
mod pieces;
mod points;
mod relax;
mod search;
mod seating;
mod settle;
mod start;
mod transport;
mod whole;

use std::sync::Arc;

use cvtopt_geometry::Domain;
use cvtopt_geometry::shared::dissolve;
use cvtopt_objectives::Density;
use cvtopt_solve::internal::Monitor;
use geo_types::Polygon;
use load::Load;
use points::Points;
use search::{Cut, Search};

use crate::error::Result;
use crate::plan::Task;
use crate::polygon::inner_point;
use crate::problem::{Balance, Sketch};
use crate::region::{Region, mass_of};

/// What one slot gets.
#[derive(Clone, Default)]
pub(crate) struct Lot {
    pub(crate) polygons: Vec<Polygon>,
    /// Their load, in shares.
    pub(crate) load: f64,
    /// The weight of their points, in the caller's unit.
    pub(crate) weight: f64,
    /// The landmasses whose remainders join it.
    pub(crate) arrivals: Vec<usize>,
}

/// A lot for each slot.
pub(crate) fn cut(region: &Region<'_>, task: &Task, seed: u64, monitor: &mut Monitor<'_>) -> Result<Vec<Lot>> {
    let (outline, land, given) =
        (&region.landmasses[task.landmass], region.loads[task.landmass], &region.points[task.landmass]);
    if task.slots.len() == 1 {
        let (weight, arrivals) =
            (given.iter().map(|point| point.1).sum(), task.arrivals.iter().map(|arrival| arrival.landmass).collect());
        return Ok(vec![Lot { polygons: vec![outline.clone()], load: land, weight, arrivals }]);
    }
    let domain = if region.landmasses.len() == 1 { region.problem.domain.clone() } else { Domain::try_from(outline)? };
    let (points, density) = match &region.problem.balance {
        Balance::Density(density) if land > 0.0 => (None, Some(Arc::clone(density))),
        Balance::Points(_) if land > 0.0 => {
            let (points, density) = Points::new(&domain, given)?;
            (Some(points), Some(Arc::new(density) as Arc<dyn Density>))
        }
        _ => (None, None),
    };
    let mut load = density.map(|density| Load::new(density, land * region.unit / domain.area()));
    if let Some(load) = &mut load
        && let Some(Sketch(sketch)) = &region.problem.sketch
    {
        load.set_sketch(Arc::clone(sketch), mass_of(sketch.as_ref(), &domain, outline)? / domain.area());
    }
    let search = Search { region, task, domain, inland: inner_point(outline), load, points: points.as_ref(), seed };
    Ok(lots(&search.best(monitor)?, region, points.as_ref()))
}

fn lots(Cut { cells, seating, .. }: &Cut<'_>, region: &Region<'_>, points: Option<&Points>) -> Vec<Lot> {
    let mut lots = vec![Lot::default(); cells.count()];
    for (cell, pieces) in cells.diagram.cells().zip(cells.diagram.polygons()) {
        for piece in pieces {
            let polygons = &mut lots[seating.slots[cells.pieces.owner_at(cell, || inner_point(&piece))]].polygons;
            polygons.reserve_exact(1);
            polygons.push(piece);
        }
    }
    let scale = region.loads[seating.task.landmass] / cells.diagram.domain().area();
    let totals = points.map(|points| points.totals(cells));
    for (cell, &slot) in seating.slots.iter().enumerate() {
        let lot = &mut lots[slot];
        if lot.polygons.len() > 1 {
            lot.polygons = dissolve(&lot.polygons).0;
        }
        (lot.weight, lot.load) = totals
            .as_ref()
            .map_or((0.0, cells.held[cell].mass * scale), |totals| (totals[cell], totals[cell] / region.unit));
    }
    for (&host, arrival) in seating.hosts.iter().zip(&seating.task.arrivals) {
        lots[seating.slots[host]].arrivals.push(arrival.landmass);
    }
    lots
}
