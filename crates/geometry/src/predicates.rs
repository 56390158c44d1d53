//! Exact predicates: every decision about topology is made here.
//!
//! Ties are broken by one symbolic perturbation: each site has an infinitesimal power weight, and a
//! site of lower rank has an infinitely larger one. All predicates then describe the same generic
//! diagram, which depends on the sites alone and not on how they got there.

use std::cmp::Ordering;

use crate::Point;
use crate::exact::{self, sign};

/// A site and its place in the caller's order.
#[derive(Clone, Copy)]
pub(crate) struct Ranked {
    pub(crate) point: Point,
    pub(crate) rank: u32,
}

#[inline]
fn coord(p: Point) -> robust::Coord<f64> {
    robust::Coord { x: p.x, y: p.y }
}

/// Positive when a, b, c turn anticlockwise, and zero exactly when they are collinear.
#[inline]
pub(crate) fn orientation(a: Point, b: Point, c: Point) -> f64 {
    let (left, right) = ((a.x - c.x) * (b.y - c.y), (a.y - c.y) * (b.x - c.x));
    // The first filter of `robust`, repeated here because only this part is worth inlining.
    if (left - right).abs() > 2.0 * f64::EPSILON * (left.abs() + right.abs()) {
        return left - right;
    }
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// Whether the fourth point is inside the circle through the first three, which turn anticlockwise.
#[inline]
pub(crate) fn in_circle([a, b, c, d]: [Point; 4], ranks: impl FnOnce() -> [u32; 4]) -> bool {
    // `robust` measures from its last point. About a far guard its filter would lose the sites' digits,
    // so callers put a site first, and that goes last here.
    let determinant = -robust::incircle(coord(b), coord(c), coord(d), coord(a));
    if determinant != 0.0 {
        return determinant > 0.0;
    }
    // No three of four cocircular points are collinear, so the heaviest site decides.
    let ranks = ranks();
    match (0..4).min_by_key(|&k| ranks[k]) {
        Some(0) => orientation(d, b, c) < 0.0,
        Some(1) => orientation(a, d, c) < 0.0,
        Some(2) => orientation(a, b, d) < 0.0,
        _ => orientation(a, b, c) > 0.0,
    }
}

/// |x − own|² − |x − rival|², and a bound on its rounding error.
#[inline]
pub(crate) fn lead(x: Point, own: Point, rival: Point) -> (f64, f64) {
    let (u, d) = (x - own, rival - own);
    let (along_x, along_y, span) = (2.0 * u.x * d.x, 2.0 * u.y * d.y, d.length_squared());
    (along_x + along_y - span, 4.0 * f64::EPSILON * (along_x.abs() + along_y.abs() + span))
}

/// Whether `x` is nearer to `rival` than to `own`.
#[inline]
pub(crate) fn is_nearer(x: Point, own: Ranked, rival: Ranked) -> bool {
    let (value, error) = lead(x, own.point, rival.point);
    if value.abs() > error { value > 0.0 } else { is_nearer_exactly(x, own, rival) }
}

#[cold]
fn is_nearer_exactly(x: Point, own: Ranked, rival: Ranked) -> bool {
    let ([x, site], _) = exact::offsets(own.point, [x, rival.point]);
    match sign(&x.lead_of(&site)) {
        0 => rival.rank < own.rank,
        sign => sign > 0,
    }
}

/// Whether the segment from `p` to `q` crosses the bisector of `own` and `first` before that of `own`
/// and `second`. It must cross both, leaving `own`'s side.
pub(crate) fn crosses_first([p, q]: [Point; 2], own: Ranked, first: Ranked, second: Ranked) -> bool {
    let product = |(a, a_error): (f64, f64), (b, b_error): (f64, f64)| {
        (a * b, 2.0 * (a_error * (b.abs() + b_error) + b_error * a.abs()))
    };
    let (left, left_error) = product(lead(p, own.point, first.point), lead(q, own.point, second.point));
    let (right, right_error) = product(lead(p, own.point, second.point), lead(q, own.point, first.point));
    if (left - right).abs() > left_error + right_error {
        return left > right;
    }
    let ([p, q, a, b], _) = exact::offsets(own.point, [p, q, first.point, second.point]);
    let [pa, qa, pb, qb] = [p.lead_of(&a), q.lead_of(&a), p.lead_of(&b), q.lead_of(&b)];
    let unperturbed = sign(&(&pa * &qb - &pb * &qa));
    if unperturbed != 0 {
        return unperturbed > 0;
    }
    // The segment passes through a Voronoi vertex. These are the determinant's slopes in the weights.
    let mut slopes = [(first.rank, 1), (second.rank, -1), (own.rank, sign(&((qa - pa) - (qb - pb))))];
    slopes.sort_unstable();
    slopes.iter().find(|slope| slope.1 != 0).is_some_and(|slope| slope.1 > 0)
}

/// Orders two segments that cross one line in the same direction, and not each other, from right to left.
pub(crate) fn order_along_line(s: [Point; 2], t: [Point; 2]) -> Ordering {
    let side_of = |[p, q]: [Point; 2], other: [Point; 2]| {
        let [a, b] = other.map(|x| orientation(p, q, x).partial_cmp(&0.0).unwrap_or(Ordering::Equal));
        if a == b.reverse() { Ordering::Equal } else { a.then(b) }
    };
    side_of(t, s).then_with(|| side_of(s, t).reverse())
}
