//! The finite-volume criterion from the paper's conclusion.

use cvtopt_geometry::Cell;
use cvtopt_sensitivity::Pullback;

use crate::CellCriterion;

/// An edge shorter than this share of the distance between its sites counts for less.
const FADE: f64 = 0.1;

/// (1/n) Σ (s / d)² over the shared edges, where d is the distance between an edge's two sites and s is
/// that from the edge's midpoint to the segment between them.
///
/// A two-point flux is taken where that segment meets the edge, and is second-order accurate when
/// s = 0. An edge's term fades out smoothly as its length falls from d/10 to zero, so that the value and
/// the gradient stay continuous when an edge flips.
#[derive(Clone, Copy, Debug, Default)]
pub struct MidpointOffset;

impl CellCriterion for MidpointOffset {
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        let mut cost = 0.0;
        for edge in cell.edges() {
            let Some(neighbour) = edge.neighbour().filter(|neighbour| neighbour.id() > cell.id()) else { continue };
            let apart = neighbour.site() - cell.site();
            let per_square = 1.0 / apart.length_squared();
            // Each end's distance along the edge from the segment between the sites, over d.
            let ends = [edge.start(), edge.end()];
            let [start, end] = ends.map(|vertex| apart.cross(vertex.offset()) * per_square);
            let (skew, length) = (0.5 * (start + end), ((end - start) / FADE).clamp(0.0, 1.0));
            let (fade, fade_slope) = (length * length * (3.0 - 2.0 * length), 6.0 * length * (1.0 - length) / FADE);
            cost += fade * skew * skew;
            let slopes = [-1.0, 1.0].map(|sign| skew * (fade + sign * fade_slope * skew));
            for ((vertex, along), slope) in ends.into_iter().zip([start, end]).zip(slopes) {
                let by_offset = apart.perp() * (slope * per_square);
                let by_apart = (vertex.offset().perp() + apart * (2.0 * along)) * (-slope * per_square);
                derivative.add_vertex(vertex, by_offset);
                derivative.add_site(neighbour.id(), by_apart);
                derivative.add_site(cell.id(), -(by_offset + by_apart));
            }
        }
        cost
    }
}
