//! Lines and polygons in longitude and latitude, as the sphere has them.

use cvtopt_geometry::shared::{Segment, SegmentIndex, crossing_at_y, ring_edges};
use cvtopt_geometry::{Point, Rect, Vector};
use rstar::primitives::Line;

use crate::short_way::ShortWay;
use crate::vector::Vector3;

/// An edge is followed in arcs of at most this many degrees of longitude or latitude.
const LONGEST_ARC: f64 = 2.0;

/// An arc may stray from its edge by this share of the cells' width there.
const STRAY: f64 = 0.02;

/// A latitude beyond any that an outline has.
const PAST_THE_POLE: f64 = 91.0;

/// The chords of arcs that follow a line, or a polygon's ring, for cells of this width.
pub(super) fn chords(line: &[Point], is_ring: bool, width: f64) -> impl Iterator<Item = Line<[f64; 3]>> {
    // A lone point is an edge of no length.
    let is_closed = is_ring || line.len() == 1;
    let edge_count = if is_closed { line.len() } else { line.len().saturating_sub(1) };
    ring_edges(line).take(edge_count).flat_map(move |[from, to]| {
        let along = if is_ring { to - from } else { short_way(from, to) };
        chords_of_edge(from, along, width)
    })
}

/// The step in degrees along an edge of a line.
fn short_way(from: Point, to: Point) -> Vector {
    let rule = ShortWay { keeps_half_turn: false, whole_turn_slack: 1e-9 };
    let along = to - from;
    Vector::new(along.x - rule.excess(along), along.y)
}

/// The chords of arcs that follow an edge that is straight in degrees. For a point there is one, of no length.
fn chords_of_edge(from: Point, along: Vector, width: f64) -> impl Iterator<Item = Line<[f64; 3]>> {
    let span = along.x.abs().max(along.y.abs());
    // A part strays by under an eighth of its length times the longitude that it spans.
    let for_straying = (along.length().to_radians() * along.x.abs().to_radians() / (8.0 * STRAY * width)).sqrt();
    let parts = (span / LONGEST_ARC).max(for_straying).ceil().max(1.0);
    let place = move |part: usize| Vector3::from_degrees(from + along * (part as f64 / parts)).into();
    (0..parts as usize).map(move |part| Line::new(place(part), place(part + 1)))
}

/// The inside of a polygon as it lies on the map, by the even-odd rule.
pub(super) struct Zone {
    pub(super) bounds: Rect,
    edges: SegmentIndex,
}

impl Zone {
    pub(super) fn new(rings: &[Vec<Point>]) -> Self {
        Self {
            bounds: Rect::around(rings.iter().flatten().copied()),
            edges: SegmentIndex::untagged(rings.iter().flat_map(|ring| ring_edges(ring))),
        }
    }

    /// Counts the edges that cross the meridian to the north. One through the point counts, so a polygon whose edge
    /// runs along the north pole holds that pole.
    pub(super) fn contains(&self, point: Point) -> bool {
        let crosses = |edge: Segment| {
            let transposed = edge.map(|end| [end.y, end.x]);
            crossing_at_y(transposed, point.x).is_some_and(|latitude| latitude >= point.y)
        };
        let northward = Rect { min: point, max: Point::new(point.x, PAST_THE_POLE) };
        self.edges.in_box(northward).filter(|&(edge, ())| crosses(edge)).count() % 2 == 1
    }
}
