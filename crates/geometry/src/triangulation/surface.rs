//! What a triangulation must know of the surface that it lies on.

use crate::weighted::Weighted;
use crate::{Point, predicates};

/// The exact predicates of a surface.
pub trait Surface {
    /// A place on the surface.
    type Point: Copy;

    /// The points that follow the sites and frame them; none if the surface is closed.
    const GUARDS: usize;

    /// Positive when a, b, c turn anticlockwise, and zero exactly when they are in line.
    fn orientation(&self, a: Self::Point, b: Self::Point, c: Self::Point) -> f64;

    /// Whether the fourth vertex is inside the circle through the first three, which turn anticlockwise.
    fn in_circle(&self, quad: [u32; 4], points: &[Self::Point], ranks: &[u32]) -> bool;

    /// Whether two sites are too near to have a cell each.
    fn coincide(&self, a: Self::Point, b: Self::Point) -> bool;

    /// Whether an edge that [`Self::in_circle`] condemns can be flipped. It always can, unless rounding has
    /// left the points off the surface.
    #[inline]
    fn can_flip(&self, _quad: [u32; 4], _points: &[Self::Point]) -> bool {
        true
    }
}

/// The Euclidean plane.
#[derive(Clone, Default)]
pub struct Plane {
    /// Each point's weight; empty if all are equal.
    pub(crate) weights: Vec<f64>,
}

impl Surface for Plane {
    type Point = Point;

    const GUARDS: usize = super::GUARDS;

    #[inline]
    fn orientation(&self, a: Point, b: Point, c: Point) -> f64 {
        predicates::orientation(a, b, c)
    }

    #[inline]
    fn in_circle(&self, quad: [u32; 4], points: &[Point], ranks: &[u32]) -> bool {
        let ranks = || quad.map(|vertex| ranks[vertex as usize]);
        if self.weights.is_empty() {
            return predicates::in_circle(quad.map(|vertex| points[vertex as usize]), ranks);
        }
        let site = |vertex: u32| Weighted { point: points[vertex as usize], weight: self.weights[vertex as usize] };
        predicates::in_power_circle(quad.map(site), ranks)
    }

    #[inline]
    fn coincide(&self, a: Point, b: Point) -> bool {
        a == b
    }
}
