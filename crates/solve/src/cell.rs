//! Figures of one cell that the solver needs of every cell, even an empty one.

use cvtopt_geometry::{Cell, Point};

/// The cell across each shared edge. One that shares two edges comes twice.
#[inline]
pub(crate) fn neighbours(cell: Cell<'_>) -> impl Iterator<Item = Cell<'_>> {
    cell.edges().filter_map(|edge| edge.neighbour())
}

/// The centroid, or the site if the cell is empty.
#[inline]
pub(crate) fn centre(cell: Cell<'_>) -> Point {
    cell.centroid().unwrap_or(cell.site())
}

/// The edge ratio, or 1 if the cell has no side.
#[inline]
pub(crate) fn edge_ratio(cell: Cell<'_>) -> f64 {
    cell.edge_ratio().unwrap_or(1.0)
}
