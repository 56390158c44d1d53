//! Sliding a cluster's sites along their spokes until each has its area.
//!
//! A *spoke* is the line from the hub through a site, and a *wedge* is the site's cell. A site that slides out
//! loses land to its neighbours and gains none, as when a weight falls in a power diagram.
//! So this is semi-discrete optimal transport, and damped Newton steps converge from any start
//! with no empty cell (Kitagawa, Mérigot and Thibert, 2019). That needs connected land, so the water between
//! the islands counts for something at first, and then for less and less (Meyron, 2019).

use std::collections::BTreeMap;

use cvtopt_geometry::{CellId, Diagram, Domain, Point, Vector};
use cvtopt_sensitivity::Pullback;

use super::arcs::Layout;
use super::clusters::{Chart, Cluster};
use super::elimination;
use crate::error::SolveError;
use crate::run::Run;

/// The water's area beside the land's falls by this factor from stage to stage, from 1 to about 10⁻¹³.
const WATER_FALL: f64 = 0.2;
const STAGES: usize = 20;

/// The most Newton steps in a stage, and halvings of a step.
const STEPS: usize = 200;
const HALVINGS: usize = 30;

/// A stage that cannot get its misses below this, in cells, has failed for more than rounding.
const ROUNDING: f64 = 1e-8;

/// The work of a site in one evaluation, with its share of the linear solve; cocircular sites are slow.
const SITE_WORK: usize = 40;

/// One cluster's sites, after its host.
struct Wedges {
    land: Diagram,
    /// The same sites in a box round the cluster.
    sea: Diagram,
    spokes: Vec<Vector>,
    /// The area of the land that each site must have.
    wanted: Vec<f64>,
    /// The weight of the box's area beside the land's.
    water_weight: f64,
}

/// Gives every site at sea its area. Clusters go in order, as each needs its host's final place.
pub(super) fn settle(run: &mut Run<'_, '_>, chart: &Chart, layout: &mut Layout) -> Result<bool, SolveError> {
    for (arc, cluster) in layout.arcs.iter().zip(&chart.clusters).filter(|(arc, _)| !arc.stations.is_empty()) {
        let host = layout.stations[arc.host].point;
        let stations = &mut layout.stations[arc.stations.clone()];
        let spokes = stations.iter().map(|station| station.point - arc.hub).map(|spoke| spoke / spoke.length());
        let wanted = stations.iter().map(|station| (1.0 - station.load) * chart.width * chart.width);
        let Some(mut wedges) = Wedges::new(cluster, arc.hub, host, spokes.collect(), wanted.collect()) else {
            return Ok(false);
        };
        if !wedges.solve(run, chart.width * chart.width) {
            tracing::debug!(hub = %arc.hub, sites = stations.len(), wedges.water_weight, "wedges failed");
            return Ok(false);
        }
        stations.iter_mut().zip(wedges.land.sites().skip(1)).for_each(|(station, site)| station.point = site);
    }
    Ok(true)
}

impl Wedges {
    /// On one circle about the hub, every site has a sector of the box.
    fn new(cluster: &Cluster, hub: Point, host: Point, spokes: Vec<Vector>, wanted: Vec<f64>) -> Option<Self> {
        let on_circle = spokes.iter().map(|&spoke| hub + spoke * (host - hub).length());
        let sites: Vec<_> = std::iter::once(host).chain(on_circle).collect();
        let (bounds, margin) = (cluster.land.bounds(), Vector::new(0.1, 0.1) * cluster.radius());
        let sea = Domain::rectangle(bounds.min - margin, bounds.max + margin).ok()?;
        let (land, sea) = (Diagram::new(&cluster.land, &sites).ok()?, Diagram::new(&sea, &sites).ok()?);
        Some(Self { land, sea, spokes, wanted, water_weight: 1.0 })
    }

    fn sea_weight(&self) -> f64 {
        self.water_weight * self.land.domain().area() / self.sea.domain().area()
    }

    /// What each site has, the host first.
    fn amounts(&self) -> Vec<f64> {
        let amount = |(land, sea): (f64, f64)| (land + self.sea_weight() * sea) / (1.0 + self.water_weight);
        self.land.cells().zip(self.sea.cells()).map(|cells| amount((cells.0.area(), cells.1.area()))).collect()
    }

    fn shortfalls(&self) -> Vec<f64> {
        self.wanted.iter().zip(&self.amounts()[1..]).map(|(wanted, amount)| wanted - amount).collect()
    }

    /// The derivatives of the amounts with respect to the slides, by rows.
    fn jacobian(&self) -> Vec<BTreeMap<usize, f64>> {
        let mut rows = vec![BTreeMap::new(); self.spokes.len()];
        let mut terms: Vec<(CellId, Vector)> = Vec::new();
        for (diagram, weight) in [(&self.land, 1.0), (&self.sea, self.sea_weight())] {
            for (row, cell) in rows.iter_mut().zip(diagram.cells().skip(1)) {
                terms.add_area(cell, weight / (1.0 + self.water_weight));
                for (other, slope) in terms.drain(..) {
                    if let Some(column) = diagram.cell(other).site_index().checked_sub(1) {
                        *row.entry(column).or_insert(0.0) += slope.dot(self.spokes[column]);
                    }
                }
            }
        }
        rows
    }

    fn move_to(&mut self, run: &mut Run<'_, '_>, sites: &[Point]) -> bool {
        run.monitor.evaluations += 1;
        run.budget.spend((SITE_WORK * sites.len() + self.land.domain().segments().len()) as u64);
        self.land.move_sites(sites).is_ok() && self.sea.move_sites(sites).is_ok()
    }

    /// One step that lowers the shortfalls and empties no cell, if there is one.
    fn step(&mut self, run: &mut Run<'_, '_>, size: &mut f64) -> bool {
        let (base, before, shortfalls) = (self.land.sites().collect::<Vec<_>>(), self.amounts(), self.shortfalls());
        let least = 0.1 * before.iter().chain(&self.wanted).copied().fold(f64::INFINITY, f64::min);
        let error = norm(&shortfalls);
        let slides = elimination::solve(self.jacobian(), shortfalls);
        *size = (4.0 * *size).min(1.0);
        for _ in 0..HALVINGS {
            let mut sites = base.clone();
            sites[1..]
                .iter_mut()
                .zip(&self.spokes)
                .zip(&slides)
                .for_each(|((site, &spoke), slide)| *site = *site + spoke * (*size * slide));
            if self.move_to(run, &sites)
                && norm(&self.shortfalls()) < (1.0 - 0.1 * *size) * error
                && self.amounts().iter().all(|&amount| amount > least)
            {
                return true;
            }
            *size *= 0.5;
        }
        self.move_to(run, &base);
        false
    }

    fn solve(&mut self, run: &mut Run<'_, '_>, cell: f64) -> bool {
        let left_over = self.land.domain().area() - self.wanted.iter().sum::<f64>();
        let smallest = self.wanted.iter().copied().fold(left_over.max(1e-6 * cell), f64::min);
        for _ in 0..STAGES {
            let (goal, mut size) = ((0.3 * smallest).min(self.water_weight * cell).max(1e-12 * cell), 1.0);
            for _ in 0..STEPS {
                if norm(&self.shortfalls()) < goal
                    || !run.monitor.keeps_going()
                    || run.is_spent()
                    || !self.step(run, &mut size)
                {
                    break;
                }
            }
            if norm(&self.shortfalls()) > goal.max(ROUNDING * cell) {
                return false;
            }
            self.water_weight *= WATER_FALL;
        }
        true
    }
}

fn norm(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}
