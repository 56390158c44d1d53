//! Making the rounded cells valid, without parting neighbours.
//!
//! The diagram's topology is exact, so rounding can spoil a cell only where one of its vertices is within
//! rounding of another, or of an edge. The first are welded, and the second bend the edge through the
//! vertex. Both changes are looked up by position, so every cell makes them alike; spikes and slivers
//! then consist of opposite links, which cancel. A change can bring other features close, hence rounds.

use rayon::prelude::*;

use super::flaws::{Flaw, Inspection};
use super::piece::{Piece, assemble, cancel};
use super::ring::{Link, Node};
use super::round::{Round, anchors_of};
use crate::construct::{CONSTRUCTION_ERROR, STORAGE_ERROR};
use crate::{Cell, CellId, Diagram, Point, Vector, VertexKind};

/// A stack of slivers takes about one round for each; other degenerate input takes two or three.
const MAX_ROUNDS: usize = 64;

/// The fewest cells in one parallel task.
const INSPECTED_TOGETHER: usize = 1024;

/// A diagram's cells with rounded vertices.
pub(super) struct Snapped<'d> {
    diagram: &'d Diagram,
    rounds: Vec<Round>,
    /// By cell, the farthest that a round has moved its outline, if any has touched it.
    shifts: Vec<Option<f64>>,
}

impl<'d> Snapped<'d> {
    pub(super) fn new(diagram: &'d Diagram) -> Self {
        let mut snapped = Self { diagram, rounds: Vec::new(), shifts: vec![None; diagram.cell_count()] };
        let mut anchors = None;
        loop {
            let flaws = snapped.inspect();
            if flaws.is_empty() {
                return snapped;
            }
            if snapped.rounds.len() == MAX_ROUNDS {
                tracing::warn!(flaws = flaws.len(), "some cells still have features as small as rounding");
                return snapped;
            }
            snapped.rounds.push(Round::mending(flaws, anchors.get_or_insert_with(|| anchors_of(diagram))));
        }
    }

    pub(super) fn diagram(&self) -> &'d Diagram {
        self.diagram
    }

    /// The cell's pieces, largest first.
    pub(super) fn pieces(&self, cell: Cell<'_>) -> Vec<Piece> {
        assemble(self.links(cell))
    }

    pub(super) fn links(&self, cell: Cell<'_>) -> Vec<Link> {
        let mut links = Vec::with_capacity(8);
        round_off(cell, &mut links);
        if self.shifts[cell.id().index()].is_some() {
            for round in &self.rounds {
                round.apply(&mut links);
            }
        }
        links
    }

    /// Whether the cell is known to be one convex ring.
    pub(super) fn is_plain(&self, cell: Cell<'_>) -> bool {
        cell.is_interior() && self.shifts[cell.id().index()].is_none()
    }

    /// The flaws of the cells that the last round changed, or at first of all cells.
    fn inspect(&mut self) -> Vec<Flaw> {
        let diagram = self.diagram;
        let rounds = &self.rounds;
        let welded = |node: Node| rounds.iter().fold(node, |node, round| round.welded(node));
        let cells = self.shifts.par_iter_mut().enumerate().with_min_len(INSPECTED_TOGETHER);
        let flaws = cells.map_init(Vec::new, |links, (index, shift)| {
            let cell = diagram.cell(CellId::from_index(index));
            let tolerance = round_off(cell, links);
            if let Some((last, earlier)) = rounds.split_last() {
                if shift.is_some() {
                    for round in earlier {
                        round.apply(links);
                    }
                }
                let last_shift = last.apply(links)?;
                *shift = Some(last_shift.max(shift.unwrap_or(0.0)));
            }
            // A coarser neighbour may have moved a vertex by more than this cell's own tolerance.
            let tolerance = tolerance.max(2.0 * shift.unwrap_or(0.0));
            let mut inspection = Inspection { tolerance, flaws: Vec::new() };
            inspection.own_nodes(links);
            if !cell.is_interior() || shift.is_some() {
                inspection.domain_vertices(links, diagram.domain(), welded);
            }
            if !cell.is_interior() && rounds.is_empty() {
                inspection.tips(cell);
            }
            Some(inspection.flaws)
        });
        flaws.flatten_iter().flatten_iter().collect()
    }
}

/// Fills `links` with the cell's rounded edges, and returns the distance that rounding makes doubtful.
pub(super) fn round_off(cell: Cell<'_>, links: &mut Vec<Link>) -> f64 {
    let domain = cell.diagram().domain();
    let norm = |v: Vector| v.x.abs() + v.y.abs();
    // The longest length that a vertex was computed from, and the largest number that was rounded.
    let mut reach = cell.area().sqrt();
    let mut magnitude = 0.0_f64;
    let mut first = 0;
    links.clear();
    for edge in cell.edges() {
        let vertex = edge.start();
        let node = Node::new(vertex.position());
        let source = match vertex.kind() {
            VertexKind::Interior { .. } => norm(vertex.offset()),
            VertexKind::Boundary { segment, .. } => norm(domain.segment(segment)[1] - domain.segment(segment)[0]),
            VertexKind::Domain { .. } => 0.0,
        };
        // A power cell's vertices come from sites that may be far from them all.
        let rival = edge.neighbour().filter(|_| cell.diagram().is_weighted());
        let source = rival.map_or(source, |rival| source.max(norm(rival.site() - cell.site())));
        reach = reach.max(source);
        magnitude = magnitude.max(source.max(norm(node.point() - Point::default())));
        if let Some(previous) = links[first..].last_mut() {
            previous[1] = node;
        }
        // The link closes its ring, until another vertex follows.
        let ring_start = links.get(first).map_or(node, |&[start, _]| start);
        links.push([node, ring_start]);
        if edge.closes_ring() {
            first = links.len();
        }
    }
    cancel(links);
    CONSTRUCTION_ERROR * reach.min(norm(domain.bounds().size())) + STORAGE_ERROR * magnitude
}
