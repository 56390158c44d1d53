//! A stretch of land that is to be divided, and the load on it.

use std::sync::Arc;

use cvtopt_geometry::{Domain, Point};
use geo_types::{MultiPolygon, Polygon};

use crate::error::Result;
use crate::measure::Measure;
use crate::numbers::greatest;
use crate::plan::Task;
use crate::polygon::inner_point;
use crate::power::Load;
use crate::problem::{Balance, Sketch};
use crate::region::Region;

/// A landmass, or the part of one that some small shares have between them.
pub(super) struct Land<'a> {
    pub(super) region: &'a Region<'a>,
    pub(super) domain: Domain,
    /// A point well inside.
    pub(super) inland: Point,
    /// The problem's own, or the area if that gives this land no load.
    pub(super) measure: Measure<'a>,
    /// By that measure.
    pub(super) load: f64,
    /// The same measure, as power cells need it; `None` unless it is a density.
    pub(super) density: Option<Load>,
}

impl<'a> Land<'a> {
    pub(super) fn of_landmass(region: &'a Region<'a>, task: &Task) -> Result<Self> {
        let shore = &region.landmasses.all[task.landmass];
        let measure = match &region.problem.balance {
            Balance::Area => Measure::Area,
            Balance::Density(density) => Measure::Density(density.as_ref(), &region.problem.domain),
            Balance::Points(_) => Measure::of_points(region.points[task.landmass].clone()),
        };
        Self::new(region, std::slice::from_ref(&shore.polygon), measure)
    }

    /// Some pieces of this land, the largest first.
    pub(super) fn part(&self, pieces: &[Polygon]) -> Result<Self> {
        Self::new(self.region, pieces, self.measure.within(pieces))
    }

    fn new(region: &'a Region<'a>, pieces: &[Polygon], measure: Measure<'a>) -> Result<Self> {
        let domain = Domain::try_from(&MultiPolygon(pieces.to_vec()))?;
        let inland = pieces.first().map(inner_point).unwrap_or_default();
        let load = measure.load(pieces)?;
        if load <= 0.0 {
            return Ok(Self { region, inland, measure: Measure::Area, load: domain.area(), density: None, domain });
        }
        let mut density = None;
        if let Balance::Density(exact) = &region.problem.balance {
            let density = density.insert(Load::new(Arc::clone(exact), load / domain.area()));
            if let Some(Sketch(sketch)) = &region.problem.sketch {
                let sketched = Measure::Density(sketch.as_ref(), &domain).load(pieces)?;
                density.set_sketch(Arc::clone(sketch), sketched / domain.area());
            }
        }
        Ok(Self { region, domain, inland, measure, load, density })
    }

    /// Lightens any point that outweighs the largest cell, given as a fraction of the load. It then fills one cell, and
    /// the other cells share the other points.
    pub(super) fn cap_weights(&mut self, largest_cell: f64) {
        let Measure::Points(points) = &mut self.measure else { return };
        let mut heaviest_first = Vec::from_iter(points.iter().map(|point| point.weight));
        heaviest_first.sort_by(|a, b| b.total_cmp(a));
        let mut cap = f64::INFINITY;
        let mut load_left = self.load;
        let mut fraction_left = 1.0;
        for weight in heaviest_first {
            let cell = largest_cell * load_left / fraction_left;
            if weight <= cell || fraction_left <= largest_cell || weight >= load_left {
                break;
            }
            load_left -= weight;
            fraction_left -= largest_cell;
            cap = largest_cell * load_left / fraction_left;
        }
        if cap >= greatest(points.iter().map(|point| point.weight)) {
            return;
        }
        let cap = self.region.common_weight.map_or(cap, |weight| (cap / weight).ceil() * weight);
        for point in points.iter_mut() {
            point.weight = point.weight.min(cap);
        }
        self.load = points.iter().map(|point| point.weight).sum();
    }
}
