//! Sliding a cluster's sites along their spokes until each has its area.
//!
//! A *spoke* is the line from the hub through a site, and a *wedge* is the site's cell. A site that slides out
//! loses land to its neighbours and gains none, as when a weight falls in a power diagram.
//! So this is semi-discrete optimal transport, and damped Newton steps converge from any start
//! with no empty cell (Kitagawa, Mérigot and Thibert, 2019). That needs connected land, so the water between
//! the islands counts for something at first, and then for less and less (Meyron, 2019).

use std::collections::BTreeMap;

use cvtopt_geometry::{Cell, CellId, Diagram, Domain, Point, Vector};
use cvtopt_sensitivity::Pullback;

use super::arcs::Layout;
use super::clusters::{Cluster, Partition};
use super::elimination;
use crate::run::Run;

/// The water's area beside the land's falls by this factor from stage to stage, from 1 to about 10⁻¹³.
const WATER_FALL: f64 = 0.2;
const STAGES: usize = 20;

/// The most Newton steps in a stage, and halvings of a step.
const STEPS: usize = 200;
const HALVINGS: usize = 30;

/// A Newton step is first tried at this many times the share that the last one took, up to the whole.
const STEP_GROWTH: f64 = 4.0;

/// A step must leave every site this share of the least that any had or wants.
const LEAST_KEPT: f64 = 0.1;

/// A whole step must lower the shortfalls by this share, and a part of one in proportion.
const SUFFICIENT_DECREASE: f64 = 0.1;

/// A stage brings the shortfalls under this share of the smallest area wanted. The host's counts as at least this
/// many cells.
const SHARE_OF_SMALLEST: f64 = 0.3;
const LEAST_HOST_AREA: f64 = 1e-6;

/// No stage aims for shortfalls below this many cells.
const FINEST_GOAL: f64 = 1e-12;

/// The box that holds the water is this many of the cluster's radii wider on each side than its land.
const SEA_MARGIN: f64 = 0.1;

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

/// Gives every site at sea its area, and returns whether it could. Clusters go in order, as each needs its host's
/// final place.
pub(super) fn settle(run: &mut Run<'_, '_>, partition: &Partition, layout: &mut Layout) -> bool {
    let width = partition.width;
    for (arc, cluster) in layout.arcs.iter().zip(&partition.clusters).filter(|(arc, _)| !arc.sites.is_empty()) {
        let host = layout.sites[arc.host].point;
        let sites = &mut layout.sites[arc.sites.clone()];
        let spokes = sites.iter().map(|site| site.point - arc.hub).map(|spoke| spoke / spoke.length()).collect();
        let wanted = sites.iter().map(|site| (1.0 - site.load) * width * width).collect();
        let Some(mut wedges) = Wedges::new(cluster, arc.hub, host, spokes, wanted) else { return false };
        if !wedges.solve(run, width * width) {
            tracing::trace!(near = %arc.hub, sites = sites.len(), "found no equal wedges for a cluster of islands");
            return false;
        }
        for (site, point) in sites.iter_mut().zip(wedges.land.sites().skip(1)) {
            site.point = point;
        }
    }
    true
}

impl Wedges {
    /// On one circle about the hub, every site has a sector of the box.
    fn new(cluster: &Cluster, hub: Point, host: Point, spokes: Vec<Vector>, wanted: Vec<f64>) -> Option<Self> {
        let on_circle = spokes.iter().map(|&spoke| hub + spoke * (host - hub).length());
        let sites: Vec<_> = std::iter::once(host).chain(on_circle).collect();
        let bounds = cluster.land.bounds();
        let margin = Vector::new(SEA_MARGIN, SEA_MARGIN) * cluster.radius();
        let around = Domain::rectangle(bounds.min - margin, bounds.max + margin).ok()?;
        let land = Diagram::new(&cluster.land, &sites).ok()?;
        let sea = Diagram::new(&around, &sites).ok()?;
        Some(Self { land, sea, spokes, wanted, water_weight: 1.0 })
    }

    fn sea_weight(&self) -> f64 {
        self.water_weight * self.land.domain().area() / self.sea.domain().area()
    }

    /// What each site has, the host first.
    fn amounts(&self) -> Vec<f64> {
        let amount = |(land, sea): (Cell<'_>, Cell<'_>)| {
            (land.area() + self.sea_weight() * sea.area()) / (1.0 + self.water_weight)
        };
        self.land.cells().zip(self.sea.cells()).map(amount).collect()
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

    /// Returns whether the sites could go there.
    fn move_to(&mut self, run: &mut Run<'_, '_>, sites: &[Point]) -> bool {
        run.monitor.evaluations += 1;
        run.budget.spend((SITE_WORK * sites.len() + self.land.domain().segments().len()) as u64);
        self.land.move_sites(sites).is_ok() && self.sea.move_sites(sites).is_ok()
    }

    /// Takes a share of Newton's step that lowers the shortfalls and empties no cell, if there is one. Returns that
    /// share, which is at most `longest`.
    fn step(&mut self, run: &mut Run<'_, '_>, longest: f64) -> Option<f64> {
        let base: Vec<_> = self.land.sites().collect();
        let least_amount =
            LEAST_KEPT * self.amounts().iter().chain(&self.wanted).copied().fold(f64::INFINITY, f64::min);
        let shortfalls = self.shortfalls();
        let error = norm(&shortfalls);
        let slides = elimination::solve(self.jacobian(), shortfalls);
        let mut share = longest;
        for _ in 0..HALVINGS {
            let mut sites = base.clone();
            for ((site, &spoke), slide) in sites[1..].iter_mut().zip(&self.spokes).zip(&slides) {
                *site = *site + spoke * (share * slide);
            }
            let has_moved = self.move_to(run, &sites);
            if has_moved
                && norm(&self.shortfalls()) < (1.0 - SUFFICIENT_DECREASE * share) * error
                && self.amounts().iter().all(|&amount| amount > least_amount)
            {
                return Some(share);
            }
            share *= 0.5;
        }
        self.move_to(run, &base);
        None
    }

    /// Takes steps until the norm of the shortfalls is below the `goal`, or no more can be taken.
    fn approach(&mut self, run: &mut Run<'_, '_>, goal: f64) {
        let mut longest = 1.0;
        for _ in 0..STEPS {
            if norm(&self.shortfalls()) < goal || !run.keeps_going() {
                return;
            }
            let Some(share) = self.step(run, longest) else { return };
            longest = (STEP_GROWTH * share).min(1.0);
        }
    }

    /// Returns whether every site has its area at the end.
    fn solve(&mut self, run: &mut Run<'_, '_>, cell_area: f64) -> bool {
        let host_area = self.land.domain().area() - self.wanted.iter().sum::<f64>();
        let smallest = self.wanted.iter().copied().fold(host_area.max(LEAST_HOST_AREA * cell_area), f64::min);
        for _ in 0..STAGES {
            let goal = (SHARE_OF_SMALLEST * smallest).min(self.water_weight * cell_area).max(FINEST_GOAL * cell_area);
            self.approach(run, goal);
            if norm(&self.shortfalls()) > goal.max(ROUNDING * cell_area) {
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
