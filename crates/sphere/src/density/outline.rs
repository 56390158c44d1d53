//! Lines and polygons in longitude and latitude, as the sphere has them.

use cvtopt_geometry::{Point, Vector};
use rstar::primitives::Line;
use rstar::{AABB, RTree};

use crate::short_way::ShortWay;
use crate::vector::Vector3;

/// An edge is followed in arcs of at most this many degrees of longitude or latitude.
const LONGEST_ARC: f64 = 2.0;

/// An arc may stray from its edge by this share of the cells' width there.
const STRAY: f64 = 0.02;

/// The step in degrees along an edge of a line.
pub(super) fn short_way(from: Point, to: Point) -> Vector {
    let rule = ShortWay { keeps_half_turn: false, whole_turn_slack: 1e-9 };
    let along = to - from;
    Vector::new(along.x - rule.excess(along), along.y)
}

/// The chords of arcs that follow an edge that is straight in degrees. For a point there is one, of no length.
pub(super) fn chords(from: Point, along: Vector, width: f64) -> impl Iterator<Item = Line<[f64; 3]>> {
    let span = along.x.abs().max(along.y.abs());
    // A part strays by under an eighth of its length times the longitude that it spans.
    let for_straying = (along.length().to_radians() * along.x.abs().to_radians() / (8.0 * STRAY * width)).sqrt();
    let parts = (span / LONGEST_ARC).max(for_straying).ceil().max(1.0);
    let place = move |part: usize| Vector3::from_degrees(from + along * (part as f64 / parts)).into();
    (0..parts as usize).map(move |part| Line::new(place(part), place(part + 1)))
}

/// The inside of a polygon as it lies on the map, by the even-odd rule.
pub(super) struct Zone {
    edges: RTree<Line<[f64; 2]>>,
}

impl Zone {
    pub(super) fn new(edges: impl Iterator<Item = (Point, Point)>) -> Self {
        Self { edges: RTree::bulk_load(edges.map(|(from, to)| Line::new(from.into(), to.into())).collect()) }
    }

    pub(super) fn bounds(&self) -> AABB<[f64; 2]> {
        self.edges.root().envelope()
    }

    pub(super) fn contains(&self, Point { x, y }: Point) -> bool {
        let crosses = |&&Line { from: [x0, y0], to: [x1, y1] }: &&Line<[f64; 2]>| {
            (x0 <= x) != (x1 <= x) && y0 + (y1 - y0) * ((x - x0) / (x1 - x0)) >= y
        };
        let northward = AABB::from_corners([x, y], [x, 91.0]);
        self.edges.locate_in_envelope_intersecting(northward).filter(crosses).count() % 2 == 1
    }
}
