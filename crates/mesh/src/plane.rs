//! Small constructions in the plane.

use cvtopt_geometry::shared::{Segment, nearest_on_segment, ring_edges};
use cvtopt_geometry::{Moments, Point, Vector};

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (b - a).length()
}

pub(crate) fn unit(vector: Vector) -> Vector {
    vector / vector.length().max(f64::MIN_POSITIVE)
}

/// The distance of a point from a segment's line, positive on the left.
pub(crate) fn height([from, to]: Segment, point: Point) -> f64 {
    unit(to - from).cross(point - from)
}

/// The image of a point in a segment's line.
pub(crate) fn mirror(segment @ [from, to]: Segment, point: Point) -> Point {
    point - unit(to - from).perp() * (2.0 * height(segment, point))
}

/// A vector turned anticlockwise.
pub(crate) fn turned(vector: Vector, angle: f64) -> Vector {
    let (sine, cosine) = libm::sincos(angle);
    vector * cosine + vector.perp() * sine
}

/// What rounding can do to a point that was constructed near this one.
pub(crate) fn rounding(point: Point) -> f64 {
    32.0 * f64::EPSILON * (point.x.abs() + point.y.abs())
}

/// Points are the same if these are.
pub(crate) fn key(point: Point) -> [u64; 2] {
    [point.x + 0.0, point.y + 0.0].map(f64::to_bits)
}

/// The segments of an open line.
pub(crate) fn steps(line: &[Point]) -> impl Iterator<Item = Segment> + Clone {
    line.windows(2).map(|ends| [ends[0], ends[1]])
}

/// Positive for an anticlockwise ring.
pub(crate) fn area(ring: &[Point]) -> f64 {
    Moments::of_ring(ring_edges(ring).map(|edge| edge.map(|end| end - ring[0]))).mass
}

/// The part of a segment that is in a convex anticlockwise ring, as fractions of the segment.
pub(crate) fn clip_to_convex(segment: Segment, ring: &[Point]) -> Option<[f64; 2]> {
    let [mut first, mut last] = [0.0_f64, 1.0_f64];
    for [from, to] in ring_edges(ring) {
        let [start, end] = segment.map(|point| (to - from).cross(point - from));
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => first = first.max(start / (start - end)),
            (false, true) => last = last.min(start / (start - end)),
            (false, false) => {}
        }
    }
    (first < last).then_some([first, last])
}

/// The places in a line of the vertices that Douglas and Peucker's method keeps, ends included.
pub(crate) fn simplify(line: &[Point], tolerance: impl Fn(usize) -> f64) -> Vec<usize> {
    let (mut kept, mut pending) = (vec![0], vec![[0, line.len() - 1]]);
    while let Some([first, last]) = pending.pop() {
        let miss = |k: usize| distance(line[k], nearest_on_segment([line[first], line[last]], line[k]));
        let misses = (first + 1..last).map(|k| (k, miss(k))).filter(|&(k, miss)| miss > tolerance(k));
        match misses.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, _)) => pending.extend([[farthest, last], [first, farthest]]),
            None => kept.push(last),
        }
    }
    kept
}
