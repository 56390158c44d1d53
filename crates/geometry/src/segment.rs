//! Where a point is in relation to a segment, or to rings of segments.
//!
//! These work in floating point. [`Domain::contains`](crate::Domain::contains) is the exact test.
//! Where a function is generic, it takes points, or their offsets from one origin.

use std::ops::Sub;

use crate::{Point, Vector};

/// The start and the end of a straight line.
pub type Segment = [Point; 2];

/// The edges of a ring that does not repeat its start.
#[inline]
pub fn ring_edges<P: Copy>(ring: &[P]) -> impl Iterator<Item = [P; 2]> + Clone {
    let ends = ring.iter().skip(1).chain(ring.first());
    ring.iter().zip(ends).map(|(&from, &to)| [from, to])
}

/// The point a fraction of the way along a segment; exactly its ends at 0 and 1.
#[inline]
pub fn along([from, to]: Segment, fraction: f64) -> Point {
    if fraction == 1.0 { to } else { from + (to - from) * fraction }
}

/// How far along a segment's line the foot of a point is, as a fraction of the segment; 0 if that has no length.
#[inline]
pub fn foot<P: Copy + Sub<Output = Vector>>([from, to]: [P; 2], point: P) -> f64 {
    let span = to - from;
    (point - from).dot(span) / span.length_squared().max(f64::MIN_POSITIVE)
}

/// The point of a segment that is nearest to another.
#[inline]
pub fn nearest_on_segment(segment: Segment, point: Point) -> Point {
    along(segment, foot(segment, point).clamp(0.0, 1.0))
}

/// The distance from a point to a segment. It works on offsets from the segment's start, so it keeps digits that
/// [`nearest_on_segment`] loses far from the origin.
#[inline]
pub fn distance_to_segment<P: Copy + Sub<Output = Vector>>(segment @ [from, to]: [P; 2], point: P) -> f64 {
    let fraction = foot(segment, point).clamp(0.0, 1.0);
    ((point - from) - (to - from) * fraction).length()
}

/// The x at which a segment crosses the horizontal line at `y`. An end on the line counts as below it, so a closed
/// ring crosses an even number of times.
#[inline]
pub fn crossing_at_y(segment: [impl Into<[f64; 2]>; 2], y: f64) -> Option<f64> {
    let [[from_x, from_y], [to_x, to_y]] = segment.map(Into::into);
    if (from_y <= y) == (to_y <= y) {
        return None;
    }
    Some(from_x + (to_x - from_x) * ((y - from_y) / (to_y - from_y)))
}

/// Whether the edges of closed rings go round a point an odd number of times.
#[inline]
pub fn encloses<P: Into<[f64; 2]>>(edges: impl IntoIterator<Item = [P; 2]>, point: P) -> bool {
    let [x, y] = point.into();
    let crossings = edges.into_iter().filter_map(|edge| crossing_at_y(edge, y));
    crossings.filter(|&crossing| crossing > x).count() % 2 == 1
}

/// As [`encloses`], for a ring of a tiling. Each edge is tested from its lower end, so of two rings that share it,
/// just one holds each of its points.
#[inline]
pub fn tile_encloses(ring: &[Point], point: Point) -> bool {
    let passes_on_right = |&[from, to]: &Segment| {
        let [low, high] = if from.y < to.y { [from, to] } else { [to, from] };
        (low.y..high.y).contains(&point.y) && (high - low).cross(point - low) > 0.0
    };
    ring_edges(ring).filter(passes_on_right).count() % 2 == 1
}

/// Where the lines of two segments meet, as a fraction of each, unless they are parallel.
#[inline]
pub fn meeting([a, b]: Segment, [c, d]: Segment) -> Option<[f64; 2]> {
    let turn = (b - a).cross(d - c);
    (turn != 0.0).then(|| [(c - a).cross(d - c) / turn, (c - a).cross(b - a) / turn])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_point_is_the_foot_or_an_end() {
        let segment = [Point::new(1.0, 1.0), Point::new(5.0, 1.0)];
        let cases = [([2.0, 4.0], [2.0, 1.0], 3.0), ([-2.0, 5.0], [1.0, 1.0], 5.0), ([8.0, -3.0], [5.0, 1.0], 5.0)];
        for (point, nearest, distance) in cases {
            assert_eq!(nearest_on_segment(segment, point.into()), nearest.into());
            assert_eq!(distance_to_segment(segment, point.into()), distance);
        }
        assert_eq!(distance_to_segment([segment[0]; 2], Point::new(4.0, 5.0)), 5.0);
    }

    #[test]
    fn a_ray_through_a_vertex_counts_it_once() {
        let diamond = [[0.0, -1.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]].map(Point::from);
        for (point, is_inside) in [([0.0, 0.0], true), ([-2.0, 0.0], false), ([-2.0, 1.0], false)] {
            assert_eq!(encloses(ring_edges(&diamond), point.into()), is_inside);
            assert_eq!(tile_encloses(&diamond, point.into()), is_inside);
        }
    }

    #[test]
    fn just_one_tile_holds_each_point_of_a_shared_edge() {
        let shared @ [low, high] = [Point::new(0.1, 0.3), Point::new(0.7, 1.9)];
        let left = [low, high, Point::new(-1.0, 1.0)];
        let right = [high, low, Point::new(2.0, 1.0)];
        for step in 1..100 {
            let point = along(shared, f64::from(step) / 100.0);
            assert_ne!(tile_encloses(&left, point), tile_encloses(&right, point));
        }
    }
}
