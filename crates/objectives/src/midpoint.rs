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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MidpointOffset;

impl CellCriterion for MidpointOffset {
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        let mut cost = 0.0;
        for edge in cell.edges() {
            let Some(neighbour) = edge.neighbour().filter(|neighbour| neighbour.id() > cell.id()) else { continue };
            let apart = neighbour.site() - cell.site();
            let per_square = 1.0 / apart.length_squared();
            // Each end's distance along the edge from the segment between the sites, over d.
            let start = apart.cross(edge.start().offset()) * per_square;
            let end = apart.cross(edge.end().offset()) * per_square;
            let skew = 0.5 * (start + end);
            let (fade, fade_slope) = fade(end - start);
            cost += fade * skew * skew;
            for (vertex, along, lengthening) in [(edge.start(), start, -1.0), (edge.end(), end, 1.0)] {
                let slope = skew * (fade + lengthening * fade_slope * skew);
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

/// How much an edge counts, given its length over the distance between its sites; and the derivative of that.
#[inline]
fn fade(length: f64) -> (f64, f64) {
    let t = (length / FADE).clamp(0.0, 1.0);
    let smoothstep = t * t * (3.0 - 2.0 * t);
    let slope = 6.0 * t * (1.0 - t) / FADE;
    (smoothstep, slope)
}
