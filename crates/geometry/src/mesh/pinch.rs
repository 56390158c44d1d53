//! Parting a hole from its shell where cells meet at a pinch of the domain.
//!
//! The coverage check of GEOS looks at each ring alone. Where a hole touches its shell and another cell's
//! boundary edge ends, it takes that edge, which is outside the hole, to be inside the polygon. Drawing the
//! hole back by a rounding error avoids that. The shell keeps the vertex, and no cell shares a hole's edges.

use std::collections::HashSet;

use super::flaws::TIP;
use super::piece::Piece;
use super::ring::{Node, Ring};
use super::snap::round_off;
use crate::segment::distance_to_segment;
use crate::{Cell, Rect, Vector, VertexKind};

/// How far a corner is drawn back, in tolerances: by the first of these that takes it inside its hole.
const STEPS_BACK: [f64; 3] = [0.5, 2.0, 8.0];

pub(super) fn part_holes_at_pinches(piece: &mut Piece, cell: Cell<'_>) {
    if piece.holes.is_empty() {
        return;
    }
    let on_shell: HashSet<_> = piece.shell.nodes.iter().collect();
    let mut tolerance = None;
    for hole in &mut piece.holes {
        for k in 0..hole.nodes.len() {
            if on_shell.contains(&hole.nodes[k]) {
                let tolerance = *tolerance.get_or_insert_with(|| round_off(cell, &mut Vec::new()));
                if is_shared_pinch(hole.nodes[k], cell, tolerance) {
                    hole.nodes[k] = drawn_back(hole, k, tolerance).unwrap_or(hole.nodes[k]);
                }
            }
        }
    }
}

/// Whether the domain touches itself at the node, and the boundary passes into another cell there.
fn is_shared_pinch(node: Node, cell: Cell<'_>, tolerance: f64) -> bool {
    let domain = cell.diagram().domain();
    let window = Rect::around([node.point()]).widened(tolerance);
    let near = domain.segments_near(window.min, window.max);
    let touching = near.filter(|&segment| distance_to_segment(domain.segment(segment), node.point()) <= tolerance);
    let mut crossings =
        cell.edges().map(|edge| edge.start()).filter(|v| matches!(v.kind(), VertexKind::Boundary { .. }));
    touching.count() > 2 && crossings.any(|vertex| Node::new(vertex.position()).distance(node) <= TIP * tolerance)
}

/// A node just inside the clockwise ring, on the bisector of its corner `k`.
fn drawn_back(hole: &Ring, k: usize, tolerance: f64) -> Option<Node> {
    let count = hole.nodes.len();
    let corner = hole.nodes[k];
    let unit = |v: Vector| v / v.length();
    let arriving = unit(corner - hole.nodes[(k + count - 1) % count]);
    let leaving = unit(hole.nodes[(k + 1) % count] - corner);
    let inwards = -unit(arriving + leaving).perp();
    let steps = STEPS_BACK.map(|step| corner.point() + inwards * (step * tolerance));
    steps.into_iter().filter(|point| point.is_valid()).map(Node::new).find(|&node| hole.encloses(node) == Some(true))
}
