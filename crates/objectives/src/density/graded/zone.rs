//! The signed distance to a polygon.

use cvtopt_geometry::{Point, Vector};
use rstar::primitives::Line;
use rstar::{AABB, PointDistance, RTree};

/// A polygon's segments, relative to some origin.
pub(super) struct Zone(RTree<Line<[f64; 2]>>);

impl Zone {
    pub(super) fn new(rings: &[Vec<Point>], origin: Point) -> Self {
        let ends = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let offset = |point: &Point| [point.x - origin.x, point.y - origin.y];
        let lines = ends.map(|(from, to)| Line::new(offset(from), offset(to)));
        Self(RTree::bulk_load(lines.filter(|line| line.length_2() > 0.0).collect()))
    }

    /// The distance to the outline, negative inside. It is infinite if there is no outline.
    pub(super) fn signed_distance(&self, Vector { x, y }: Vector) -> f64 {
        let distance = self.0.nearest_neighbor([x, y]).map_or(f64::INFINITY, |line| line.distance_2(&[x, y]).sqrt());
        let crosses = |&&Line { from: [x0, y0], to: [x1, y1] }: &&Line<[f64; 2]>| {
            (y0 <= y) != (y1 <= y) && x < x0 + (x1 - x0) * ((y - y0) / (y1 - y0))
        };
        let near_ray = self.0.locate_in_envelope_intersecting(AABB::from_corners([x, y], [f64::MAX, y]));
        if near_ray.filter(crosses).count() % 2 == 1 { -distance } else { distance }
    }
}
