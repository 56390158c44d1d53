//! Keeping the crossings during a projection.
//!
//! A *foothold* is a cell's piece of one part of the domain, where it shares an edge. A spanning cell has two or
//! more. The other cells form *land masses*, which only spanning cells join.

use cvtopt_geometry::{Across, Cell, CellId, Diagram};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::{EdgeMoments, Pullback};

use super::anchor::Anchor;
use super::remote::{self, for_each_ring};
use crate::constraints::projection::{Safeguard, position};
use crate::error::SolveError;
use crate::measure::Targets;
use crate::numerics::active_set::{ActiveSet, BINDING_MARGIN, MAX_MOVE};

/// A piece's *depth* is the root of its area, in widths. Below this, no step may take any more of it.
const SHALLOW: f64 = 0.08;

pub(super) struct Footholds<'a> {
    targets: &'a Targets,
    tethers: Vec<Anchor>,
    /// Each cell's land mass, or `None` if it spans; empty if there is only one.
    ///
    /// Each one's total is a constraint of its own. That is redundant at the solution, but on the way it makes
    /// losing a foothold costly, where the cells' own misses would spread the loss thinly.
    land_masses: Vec<Option<usize>>,
}

impl<'a> Footholds<'a> {
    pub(super) fn new(targets: &'a Targets, tessellation: &Tessellation) -> Self {
        let diagram = tessellation.diagram();
        let tethers = remote::tethers(diagram, |cell| targets.width(tessellation, cell)).into_iter();
        let tethers = tethers.map(|tether| tether.holding_with(-tether.gap(diagram) * tether.width)).collect();
        Self { targets, tethers, land_masses: land_masses(diagram) }
    }

    /// The surplus of each land mass, in mean cells.
    fn surpluses(&self, tessellation: &Tessellation) -> Vec<f64> {
        let mut surpluses = Vec::new();
        for (cell, &land) in tessellation.diagram().cells_as_stored().zip(&self.land_masses) {
            if let Some(land) = land {
                surpluses.resize(surpluses.len().max(land + 1), 0.0);
                surpluses[land] += self.targets.surplus(tessellation, cell);
            }
        }
        surpluses
    }

    /// Lets no step take more than half the depth of a spanning cell's piece, nor any of a shallow one.
    fn watch_pieces(&self, tessellation: &Tessellation, cell: Cell<'_>, rows: &mut ActiveSet) {
        let (width, position) = (self.targets.width(tessellation, cell), position(cell.diagram(), cell.site()));
        for_each_ring(cell.edges(), |ring, moments| {
            let (depth, mut terms) = (moments.mass.max(0.0).sqrt() / width, Vec::new());
            ring.for_each(|edge| terms.add_flux(edge, EdgeMoments::uniform(edge), 0.5 / (depth * width * width)));
            if depth > 0.0 && !terms.is_empty() {
                rows.push(&mut terms, (SHALLOW - depth).clamp(-0.5 * depth, 0.0), false, position);
            }
        });
    }
}

impl Safeguard for Footholds<'_> {
    fn squares(&self, tessellation: &Tessellation) -> f64 {
        let breaches = self.tethers.iter().flat_map(|tether| tether.breaches(tessellation.diagram(), 0.0));
        let misses = self.surpluses(tessellation).into_iter().chain(breaches.map(|breach| breach.depth));
        misses.map(|miss| miss * miss).sum()
    }

    fn linearise(&self, tessellation: &Tessellation, rows: &mut ActiveSet) -> Result<(), SolveError> {
        let (diagram, targets) = (tessellation.diagram(), self.targets);
        for breach in self.tethers.iter().flat_map(|tether| tether.breaches(diagram, MAX_MOVE)) {
            let mut terms = breach.slopes.map(|(cell, slope)| (cell, -slope)).to_vec();
            let position = position(diagram, diagram.cell(breach.slopes[0].0).site());
            rows.push(&mut terms, breach.depth + BINDING_MARGIN, breach.depth > 0.0, position);
        }
        let surpluses = self.surpluses(tessellation);
        let mut totals = vec![Vec::new(); surpluses.len()];
        for (cell, &land) in diagram.cells_as_stored().zip(&self.land_masses) {
            let Some(land) = land else {
                self.watch_pieces(tessellation, cell, rows);
                continue;
            };
            let is_elsewhere = |other: Cell<'_>| self.land_masses[other.id().index()] != Some(land);
            for edge in cell.edges().filter(|edge| edge.neighbour().is_some_and(is_elsewhere)) {
                totals[land].add_flux(
                    edge,
                    targets.edge_moments(tessellation, edge)?,
                    1.0 / targets.mean(tessellation),
                );
            }
        }
        for (mut terms, surplus) in totals.into_iter().zip(surpluses) {
            // These rows reach far, so they go last, where they widen the band of no other.
            rows.push(&mut terms, -surplus, true, f64::MAX);
        }
        Ok(())
    }

    fn vital_pieces(&self, cell: Cell<'_>) -> usize {
        match self.land_masses.get(cell.id().index()) {
            None => usize::from(cell.area() > 0.0),
            Some(None) => footholds(cell),
            Some(Some(_)) => footholds(cell).min(1),
        }
    }
}

fn land_masses(diagram: &Diagram) -> Vec<Option<usize>> {
    let mut open: Vec<_> = diagram.cells_as_stored().map(|cell| footholds(cell) < 2).collect();
    let (mut masses, mut count) = (vec![None; open.len()], 0);
    for first in 0..open.len() {
        let mut pending = vec![CellId::from_index(first)];
        count += usize::from(open[first]);
        while let Some(cell) = pending.pop() {
            if std::mem::take(&mut open[cell.index()]) {
                masses[cell.index()] = Some(count - 1);
                pending.extend(diagram.cell(cell).edges().filter_map(|edge| edge.neighbour()).map(Cell::id));
            }
        }
    }
    if count > 1 { masses } else { Vec::new() }
}

/// The number of the domain's parts on which the cell shares an edge; 1 for a cell alone with its land.
fn footholds(cell: Cell<'_>) -> usize {
    if cell.is_interior() {
        return 1;
    }
    let (mut parts, mut part, mut is_shared) = (Vec::new(), None, false);
    for edge in cell.edges() {
        match edge.across() {
            Across::Boundary(segment) => part = Some(cell.diagram().domain().part_of_segment(segment)),
            Across::Cell(_) => is_shared = true,
        }
        if edge.closes_ring() {
            let (part, is_shared) = (part.take(), std::mem::take(&mut is_shared));
            parts.extend(part.filter(|part| is_shared && !parts.contains(part)));
        }
    }
    parts.len().max(usize::from(cell.area() > 0.0))
}
