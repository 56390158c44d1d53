//! What a mesh must meet, and where it does not.

use super::corners::{Corner, wide_corners};
use crate::diagram::{Cell, Diagram};

/// A ratio or a cosine must clear its bound by this, so that another program's arithmetic agrees.
const SAFETY: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(crate) edge_ratio: f64,
    /// Whether every dual triangle must be acute.
    pub(crate) is_acute: bool,
}

impl Bounds {
    /// The guarantee, and nothing of the triangles.
    pub(crate) fn on_sides(edge_ratio: f64) -> Self {
        Self { edge_ratio, is_acute: false }
    }

    pub(crate) fn acute(self) -> Self {
        Self { is_acute: true, ..self }
    }

    pub(crate) fn hold(self, diagram: &Diagram) -> bool {
        let bound = (self.edge_ratio + SAFETY).min(1.0 - SAFETY);
        short_cells(diagram, bound).next().is_none() && self.obtuse_corners(diagram).is_empty()
    }

    /// The corners that are too wide, or whose cosines are within a margin of that.
    pub(super) fn corners_within(self, diagram: &Diagram, margin: f64) -> Vec<Corner> {
        if self.is_acute { wide_corners(diagram, margin) } else { Vec::new() }
    }

    pub(super) fn obtuse_corners(self, diagram: &Diagram) -> Vec<Corner> {
        self.corners_within(diagram, SAFETY)
    }
}

/// The cells whose edge ratios are under the bound.
pub(super) fn short_cells(diagram: &Diagram, bound: f64) -> impl Iterator<Item = usize> {
    let keep_if_short = move |cell: &Cell, found: &mut Vec<usize>| {
        if cell.edge_ratio() < bound {
            found.push(cell.index as usize);
        }
    };
    diagram.gather_below(move |_| bound, keep_if_short)
}
