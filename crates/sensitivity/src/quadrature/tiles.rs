//! Cutting a cell into convex quadrilaterals that stay within it.

use cvtopt_geometry::{Cell, Vector};

use super::patch::Patch;
use super::trapezoids;

/// Visits patches that tile the cell.
#[inline]
pub(super) fn cover(cell: Cell<'_>, visit: impl FnMut(Patch)) {
    if cell.is_interior() || is_convex(cell) {
        fan(cell, visit)
    } else {
        trapezoids::cover(cell.edges().map(|edge| [edge.start().offset(), edge.end().offset()]), visit)
    }
}

/// Whether the cell is one ring that turns left at every vertex. An edge of no length could hide a turn
/// to the right, so the directions are those of the bisectors and the boundary.
fn is_convex(cell: Cell<'_>) -> bool {
    let tangents = cell.edges().map(|edge| edge.tangent());
    let turns_left = |(from, to): (Vector, Vector)| from.cross(to) > 0.0 || from == to;
    let is_one_ring = cell.edges().filter(|edge| edge.closes_ring()).count() == 1;
    is_one_ring && tangents.clone().zip(tangents.cycle().skip(1)).all(turns_left)
}

/// Quadrilaterals from the first corner. If a triangle is left over, its last corner counts twice.
#[inline]
fn fan(cell: Cell<'_>, mut visit: impl FnMut(Patch)) {
    let mut corners = cell.edges().map(|edge| edge.start().offset());
    let Some(hub) = corners.next() else { return };
    let Some(mut first) = corners.next() else { return };
    while let Some(second) = corners.next() {
        let third = corners.next().unwrap_or(second);
        visit(Patch { corners: [hub, first, second, third] });
        first = third;
    }
}
