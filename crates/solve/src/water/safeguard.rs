//! Keeping the crossings during a projection.
//!
//! A cell *spans* if it shares edges on two parts of the domain or more. The other cells form connected *components*,
//! which only spanning cells join.

use cvtopt_geometry::{Across, Cell, CellId, Diagram};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::{EdgeMoments, Pullback};

use super::anchor::Anchor;
use super::remote::{for_each_ring, islet_anchors};
use crate::cell::neighbours;
use crate::constraints::projection::{NoEmptyCell, Safeguard, position};
use crate::error::SolveError;
use crate::measure::Targets;
use crate::numerics::active_set::{ActiveSet, BINDING_MARGIN, MAX_MOVE};

/// A piece's *depth* is the root of its area, in widths. Below this, no step may take any more of it.
const SHALLOW: f64 = 0.08;

/// No step may take more than this share of a deeper one's.
const MOST_LOSS: f64 = 0.5;

pub(super) struct KeepCrossings<'a> {
    targets: &'a Targets,
    islet_anchors: Vec<Anchor>,
    /// Each cell's component, or `None` if it spans; empty if there is only one.
    ///
    /// Each one's total is a constraint of its own. That is redundant at the solution, but on the way it makes
    /// losing a crossing costly, where the cells' own misses would spread the loss thinly.
    components: Vec<Option<usize>>,
}

impl<'a> KeepCrossings<'a> {
    pub(super) fn new(targets: &'a Targets, tessellation: &Tessellation) -> Self {
        let diagram = tessellation.diagram();
        let anchors = islet_anchors(targets, tessellation).into_iter();
        let islet_anchors = anchors.map(|anchor| anchor.loosened(diagram)).collect();
        Self { targets, islet_anchors, components: components(diagram) }
    }

    /// The surplus of each component, in mean cells.
    fn surpluses(&self, tessellation: &Tessellation) -> Vec<f64> {
        let mut surpluses = Vec::new();
        for (cell, &component) in tessellation.diagram().cells_as_stored().zip(&self.components) {
            if let Some(component) = component {
                surpluses.resize(surpluses.len().max(component + 1), 0.0);
                surpluses[component] += self.targets.surplus(tessellation, cell);
            }
        }
        surpluses
    }

    /// Adds a row for each of a spanning cell's pieces, to limit what a step takes from it.
    fn watch_pieces(&self, tessellation: &Tessellation, cell: Cell<'_>, rows: &mut ActiveSet) {
        let width = self.targets.width(tessellation, cell);
        let position = position(cell.diagram(), cell.site());
        for_each_ring(cell.edges(), |ring, moments| {
            let depth = moments.mass.max(0.0).sqrt() / width;
            let depth_per_area = 0.5 / (depth * width * width);
            let mut terms = Vec::new();
            for edge in ring {
                terms.add_flux(edge, EdgeMoments::uniform(edge), depth_per_area);
            }
            if depth > 0.0 && !terms.is_empty() {
                let least_change = (SHALLOW - depth).clamp(-MOST_LOSS * depth, 0.0);
                rows.push(&mut terms, least_change, false, position);
            }
        });
    }
}

impl Safeguard for KeepCrossings<'_> {
    fn squares(&self, tessellation: &Tessellation) -> f64 {
        let breaches = self.islet_anchors.iter().flat_map(|anchor| anchor.breaches(tessellation.diagram(), 0.0));
        let misses = self.surpluses(tessellation).into_iter().chain(breaches.map(|breach| breach.depth));
        misses.map(|miss| miss * miss).sum()
    }

    fn linearise(&self, tessellation: &Tessellation, rows: &mut ActiveSet) -> Result<(), SolveError> {
        let diagram = tessellation.diagram();
        for breach in self.islet_anchors.iter().flat_map(|anchor| anchor.breaches(diagram, MAX_MOVE)) {
            let [(rival, _), _] = breach.slopes;
            let position = position(diagram, diagram.cell(rival).site());
            let mut terms = breach.slopes.map(|(cell, slope)| (cell, -slope)).to_vec();
            rows.push(&mut terms, breach.depth + BINDING_MARGIN, breach.depth > 0.0, position);
        }

        let surpluses = self.surpluses(tessellation);
        let per_mean = 1.0 / self.targets.mean(tessellation);
        let mut totals = vec![Vec::new(); surpluses.len()];
        for (cell, &component) in diagram.cells_as_stored().zip(&self.components) {
            let Some(component) = component else {
                self.watch_pieces(tessellation, cell, rows);
                continue;
            };
            let is_elsewhere = |other: Cell<'_>| self.components[other.id().index()] != Some(component);
            for edge in cell.edges().filter(|edge| edge.neighbour().is_some_and(is_elsewhere)) {
                totals[component].add_flux(edge, self.targets.edge_moments(tessellation, edge)?, per_mean);
            }
        }
        for (mut terms, surplus) in totals.into_iter().zip(surpluses) {
            // These rows reach far, so they go last, where they widen the band of no other.
            rows.push(&mut terms, -surplus, true, f64::MAX);
        }
        Ok(())
    }

    fn vital_pieces(&self, cell: Cell<'_>) -> usize {
        if self.components.is_empty() {
            return NoEmptyCell.vital_pieces(cell);
        }
        let spans = self.components[cell.id().index()].is_none();
        if spans { joined_parts(cell) } else { joined_parts(cell).min(1) }
    }
}

fn components(diagram: &Diagram) -> Vec<Option<usize>> {
    let mut is_waiting: Vec<_> = diagram.cells_as_stored().map(|cell| joined_parts(cell) < 2).collect();
    let mut components = vec![None; diagram.cell_count()];
    let mut count = 0;
    for first in 0..diagram.cell_count() {
        if !is_waiting[first] {
            continue;
        }
        let mut pending = vec![CellId::from_index(first)];
        while let Some(cell) = pending.pop() {
            if is_waiting[cell.index()] {
                is_waiting[cell.index()] = false;
                components[cell.index()] = Some(count);
                pending.extend(neighbours(diagram.cell(cell)).map(Cell::id));
            }
        }
        count += 1;
    }
    if count > 1 { components } else { Vec::new() }
}

/// The number of the domain's parts on which the cell shares an edge; 1 for a cell alone with its land.
fn joined_parts(cell: Cell<'_>) -> usize {
    if cell.is_interior() {
        return 1;
    }
    let mut parts = Vec::new();
    // What is known so far of the current ring.
    let mut part = None;
    let mut is_shared = false;
    for edge in cell.edges() {
        match edge.across() {
            Across::Boundary(segment) => part = Some(cell.diagram().domain().part_of_segment(segment)),
            Across::Cell(_) => is_shared = true,
        }
        if edge.closes_ring() {
            if let Some(part) = part
                && is_shared
                && !parts.contains(&part)
            {
                parts.push(part);
            }
            part = None;
            is_shared = false;
        }
    }
    if cell.area() > 0.0 { parts.len().max(1) } else { parts.len() }
}
