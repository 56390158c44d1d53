//! Cutting closed rings along the axes.
//!
//! A ring that crosses a line many times stays one ring on each side, joined by edges along the line.
//! Those cancel in signed integrals, so rings need not be convex.

use std::ops::Range;

use cvtopt_geometry::Vector;

/// The axes.
pub(super) const X: usize = 0;
pub(super) const Y: usize = 1;

/// Appends to `points` the part of a ring of them that is below a line (or else above), and returns its
/// place. The line is x = `at.x` if `AXIS` is [`X`], and y = `at.y` if it is [`Y`].
#[inline]
pub(super) fn clip<const AXIS: usize>(
    points: &mut Vec<Vector>,
    ring: Range<usize>,
    at: Vector,
    above: bool,
) -> Range<usize> {
    let first = points.len();
    let sign = if above { 1.0 } else { -1.0 };
    let depth = |point: Vector| sign * if AXIS == X { point.x - at.x } else { point.y - at.y };
    let Some(&(mut from)) = points[ring.clone()].last() else { return first..first };
    for index in ring {
        let to = points[index];
        if (depth(from) > 0.0) != (depth(to) > 0.0) {
            let crossing = from + (to - from) * (depth(from) / (depth(from) - depth(to)));
            points.push(if AXIS == X { Vector::new(at.x, crossing.y) } else { Vector::new(crossing.x, at.y) });
        }
        if depth(to) > 0.0 {
            points.push(to);
        }
        from = to;
    }
    first..points.len()
}

/// The triangles from a ring's first point, as that point and the two sides from it.
#[inline]
pub(super) fn fan(ring: &[Vector]) -> impl Iterator<Item = [Vector; 3]> {
    ring.windows(2).skip(1).map(|pair| [ring[0], pair[0] - ring[0], pair[1] - ring[0]])
}

/// The least and the greatest coordinates. Plain comparisons are faster here than `f64::min`.
#[inline]
pub(super) fn corners_around(points: &[Vector]) -> Option<[Vector; 2]> {
    let less = |a: f64, b: f64| if a < b { a } else { b };
    let more = |a: f64, b: f64| if a > b { a } else { b };
    let (&first, rest) = points.split_first()?;
    let mut low = first;
    let mut high = first;
    for point in rest {
        low = Vector::new(less(low.x, point.x), less(low.y, point.y));
        high = Vector::new(more(high.x, point.x), more(high.y, point.y));
    }
    Some([low, high])
}

/// The area on the left of a ring, which is negative for a hole.
#[inline]
pub(super) fn area(ring: &[Vector]) -> f64 {
    0.5 * fan(ring).map(|[_, v, w]| v.cross(w)).sum::<f64>()
}
