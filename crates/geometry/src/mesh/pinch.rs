//! Parting a hole from its shell where cells meet at a pinch of the domain.
//!
//! The coverage check of GEOS looks at each ring alone. Where a hole touches its shell and another cell's
//! boundary edge ends, it takes that edge, which is outside the hole, to be inside the polygon. Drawing the
//! hole back by a rounding error avoids that. The shell keeps the vertex, and no cell shares a hole's edges.

use std::collections::HashSet;

use super::piece::Piece;
use super::ring::{Node, Ring};
use super::snap::{TIP, round_off};
use crate::segment::distance_to_segment;
use crate::{Cell, Vector, VertexKind};

pub(super) fn part_holes_at_pinches(piece: &mut Piece, cell: Cell<'_>) {
    if piece.holes.is_empty() {
        return;
    }
    let on_shell: HashSet<_> = piece.shell.0.iter().collect();
    let mut tolerance = None;
    for hole in &mut piece.holes {
        for k in 0..hole.0.len() {
            if on_shell.contains(&hole.0[k]) {
                let tolerance = *tolerance.get_or_insert_with(|| round_off(cell, &mut Vec::new()));
                if is_shared_pinch(hole.0[k], cell, tolerance) {
                    hole.0[k] = drawn_back(hole, k, tolerance).unwrap_or(hole.0[k]);
                }
            }
        }
    }
}

/// Whether the domain touches itself at the node, and the boundary passes into another cell there.
fn is_shared_pinch(node: Node, cell: Cell<'_>, tolerance: f64) -> bool {
    let (domain, margin) = (cell.diagram().domain(), Vector::new(tolerance, tolerance));
    let near = domain.segments_near(node.point() - margin, node.point() + margin);
    let touching = near.filter(|&segment| distance_to_segment(domain.segment(segment), node.point()) <= tolerance);
    let mut crossings =
        cell.edges().map(|edge| edge.start()).filter(|v| matches!(v.kind(), VertexKind::Boundary { .. }));
    touching.count() > 2 && crossings.any(|vertex| Node::new(vertex.position()).distance(node) <= TIP * tolerance)
}

/// A node just inside the clockwise ring, on the bisector of its corner `k`.
fn drawn_back(hole: &Ring, k: usize, tolerance: f64) -> Option<Node> {
    let (count, corner) = (hole.0.len(), hole.0[k]);
    let unit = |v: Vector| v / v.length();
    let inwards = -unit(unit(corner - hole.0[(k + count - 1) % count]) + unit(hole.0[(k + 1) % count] - corner)).perp();
    let steps = [0.5, 2.0, 8.0].map(|step| corner.point() + inwards * (step * tolerance));
    steps.into_iter().filter(|point| point.is_valid()).map(Node::new).find(|&node| hole.encloses(node) == Some(true))
}
