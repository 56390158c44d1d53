//! The signed distance to a polygon.

use cvtopt_geometry::shared::{SegmentIndex, ring_edges};
use cvtopt_geometry::{Point, Vector};

/// A polygon, in offsets from some origin.
pub(super) struct Zone {
    outline: SegmentIndex,
}

impl Zone {
    pub(super) fn new(rings: &[Vec<Point>], origin: Point) -> Self {
        let edges = rings.iter().flat_map(|ring| ring_edges(ring));
        Self { outline: SegmentIndex::untagged(edges.map(|ends| ends.map(|end| as_point(end - origin)))) }
    }

    /// The distance to the outline, negative inside. It is infinite if there is no outline.
    pub(super) fn signed_distance(&self, offset: Vector) -> f64 {
        let point = as_point(offset);
        let distance = self.outline.distance(point);
        if self.outline.encloses(point) { -distance } else { distance }
    }
}

fn as_point(offset: Vector) -> Point {
    Point::new(offset.x, offset.y)
}
