//! Sharing out points, each of which belongs to one cell.
//!
//! The cells are first balanced with each point's weight spread over its own Voronoi cell. An auction then mends
//! the totals: cells with too much lower their weights until enough points have left, and after that, cells with too
//! little raise theirs. No cell in the second phase can get too much, since it stops within one point of its goal.

use cvtopt_geometry::{Cell, CellId, Diagram, Domain, Point};
use rayon::prelude::*;

use super::cells::Cells;
use crate::census::CensusDensity;
use crate::error::Result;

/// Points in one task of location.
const CHUNK: usize = 4096;

/// A bid goes this share of the way from the last point that must change hands to the first that must not.
const OVERBID: f64 = 0.7;

/// A landmass's points, along a space-filling curve, with their weights in the caller's unit.
pub(super) struct Points(Vec<(Point, f64)>);

/// The total that a cell should have, and by how much it may miss.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) total: f64,
    pub(super) allowance: f64,
}

impl Points {
    /// The points, and the density that spreads them.
    pub(super) fn new(domain: &Domain, points: &[(Point, f64)]) -> Result<(Self, CensusDensity)> {
        let diagram = Diagram::new(domain, &points.iter().map(|point| point.0).collect::<Vec<_>>())?;
        let counts = diagram.polygons().zip(points.iter().map(|point| point.1));
        let density = CensusDensity::new(counts.filter(|count| !count.0.0.is_empty()))?;
        Ok((Self(diagram.cells_as_stored().map(|cell| points[cell.site_index()]).collect()), density))
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    /// Each point's cell and owner.
    fn locate(&self, cells: &Cells) -> Vec<(CellId, usize)> {
        let of_chunk = |points: &[(Point, f64)]| {
            let mut cell = cells.cell(0);
            let found = points.iter().map(|&(point, _)| {
                cell = cells.diagram.locate(point, Some(cell.id())).unwrap_or(cell);
                (cell.id(), cells.pieces.owner_at(cell, || point))
            });
            found.collect::<Vec<_>>()
        };
        self.0.par_chunks(CHUNK).flat_map_iter(of_chunk).collect()
    }

    fn add_up(&self, cells: &Cells, places: &[(CellId, usize)]) -> Vec<f64> {
        let mut totals = vec![0.0; cells.count()];
        places.iter().zip(&self.0).for_each(|(place, point)| totals[place.1] += point.1);
        totals
    }

    pub(super) fn totals(&self, cells: &Cells) -> Vec<f64> {
        self.add_up(cells, &self.locate(cells))
    }

    /// Holds up to `rounds` rounds of bids, and returns by how much each cell is still beyond its allowance.
    pub(super) fn auction(&self, cells: &mut Cells, goals: &[Goal], mut rounds: usize) -> Result<Vec<f64>> {
        loop {
            let places = self.locate(cells);
            let misses = self
                .add_up(cells, &places)
                .into_iter()
                .zip(goals)
                .map(|(total, goal)| (total - goal.total, goal.allowance));
            let excesses: Vec<_> = misses.map(|(miss, allowance)| miss - miss.clamp(-allowance, allowance)).collect();
            if rounds == 0 || excesses.iter().all(|&excess| excess == 0.0) {
                return Ok(excesses);
            }
            rounds -= 1;
            let sign = if excesses.iter().any(|&excess| excess > 0.0) { 1.0 } else { -1.0 };
            let (before, mut layout) = (cells.layout(), cells.layout());
            for (index, offers) in
                self.offers(cells, &places, |cell| sign * excesses[cell] > 0.0, sign).into_iter().enumerate()
            {
                layout[index].1 -= sign * bid(offers, excesses[index].abs());
            }
            if layout == before || !cells.place_alive(|index| layout[index])? {
                return cells.restore(&before).map(|()| excesses);
            }
        }
    }

    /// For each bidder, the points that it could shed (for a `sign` of 1) or win (for −1), each as the change of weight
    /// that this takes and the point's own weight.
    fn offers(
        &self,
        cells: &Cells,
        places: &[(CellId, usize)],
        bids: impl Fn(usize) -> bool,
        sign: f64,
    ) -> Vec<Vec<(f64, f64)>> {
        let rivals: Vec<Vec<_>> = cells
            .diagram
            .cells_as_stored()
            .map(|cell| {
                let own = cell.id().index();
                let is_at_stake = |rival: &Cell<'_>| bids(if sign > 0.0 { own } else { rival.id().index() });
                let mut rivals: Vec<_> = cell.edges().filter_map(|edge| edge.neighbour()).filter(is_at_stake).collect();
                rivals.sort_by_key(|rival| rival.id());
                rivals.dedup_by_key(|rival| rival.id());
                rivals
            })
            .collect();
        let mut offers = vec![Vec::new(); cells.count()];
        for (&(point, weight), &(cell, owner)) in self.0.iter().zip(places) {
            let power = |cell: Cell<'_>| (point - cell.site()).length_squared() - cell.weight();
            let margins = rivals[cell.index()]
                .iter()
                .map(|&rival| (rival.id().index(), power(rival) - power(cells.diagram.cell(cell))));
            if sign < 0.0 {
                margins
                    .filter(|margin| margin.0 != owner)
                    .for_each(|(rival, margin)| offers[rival].push((margin, weight)));
            } else if owner == cell.index() {
                offers[owner].extend(margins.map(|margin| margin.1).reduce(f64::min).map(|margin| (margin, weight)));
            }
        }
        offers
    }
}

/// The change of weight that moves at least `wanted` of the points on offer.
fn bid(mut offers: Vec<(f64, f64)>, mut wanted: f64) -> f64 {
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_enough = |offer: &(f64, f64)| {
        wanted -= offer.1;
        wanted <= 0.0
    };
    let Some(last) = offers.iter().position(is_enough).or(offers.len().checked_sub(1)) else { return 0.0 };
    let price = offers[last].0.max(0.0);
    let next = offers[last..].iter().map(|offer| offer.0).find(|&margin| margin > price).unwrap_or(1.1 * price);
    price + OVERBID * (next - price)
}
