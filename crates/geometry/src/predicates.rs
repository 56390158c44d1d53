//! Exact predicates: every decision about topology is made here.
//!
//! Ties are broken by one symbolic perturbation: each site's weight grows infinitesimally, and a
//! site of lower rank gains infinitely more. All predicates then describe the same generic
//! diagram, which depends on the sites alone and not on how they got there.

use std::cmp::Ordering;

use crate::exact::{self, sign};
use crate::weighted::Weighted;
use crate::{Point, Vector};

/// A site and its place in the caller's order.
#[derive(Clone, Copy)]
pub(crate) struct Ranked {
    pub(crate) site: Weighted,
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
    break_tie([a, b, c, d], ranks())
}

/// As [`in_circle`] for sites with weights: whether the fourth has less power than the first three at the point
/// where theirs are equal.
#[inline]
pub(crate) fn in_power_circle(sites: [Weighted; 4], ranks: impl FnOnce() -> [u32; 4]) -> bool {
    let lifted = |site: Weighted| {
        let (offset, excess) = (site.point - sites[0].point, site.weight - sites[0].weight);
        (offset, offset.length_squared() - excess, offset.length_squared() + excess.abs())
    };
    let [b, c, d] = [lifted(sites[1]), lifted(sites[2]), lifted(sites[3])];
    let (mut determinant, mut permanent) = (0.0, 0.0);
    for ((_, lift, size), (u, ..), (v, ..)) in [(b, c, d), (c, d, b), (d, b, c)] {
        determinant -= lift * u.cross(v);
        permanent += size * ((u.x * v.y).abs() + (u.y * v.x).abs());
    }
    // Each term has been rounded at most 12 times, by half an epsilon each.
    if determinant.abs() > 8.0 * f64::EPSILON * permanent {
        return determinant > 0.0;
    }
    match exact::power_test(sites) {
        0 => break_tie(sites.map(|site| site.point), ranks()),
        sign => sign > 0,
    }
}

/// The power test's determinant is linear in the weights, so the first site, by rank, in whose weight it has a
/// slope decides. It has one in the fourth's, as the other three make a triangle.
fn break_tie([a, b, c, d]: [Point; 4], ranks: [u32; 4]) -> bool {
    let slope = |k: usize| match k {
        0 => -orientation(d, b, c),
        1 => -orientation(a, d, c),
        2 => -orientation(a, b, d),
        _ => orientation(a, b, c),
    };
    let mut order = [0, 1, 2, 3];
    order.sort_unstable_by_key(|&k| ranks[k]);
    order.into_iter().map(slope).find(|&slope| slope != 0.0).is_some_and(|slope| slope > 0.0)
}

/// The line on which one site's power equals a rival's, as seen from the first.
#[derive(Clone, Copy)]
pub(crate) struct Bisector {
    /// Twice the offset of the rival.
    normal: Vector,
    level: f64,
    /// The size of what `level` was summed from.
    size: f64,
}

impl Bisector {
    #[inline]
    pub(crate) fn new(own: Weighted, rival: Weighted) -> Self {
        let (offset, excess) = (rival.point - own.point, rival.weight - own.weight);
        let span = offset.length_squared();
        Self { normal: offset * 2.0, level: span - excess, size: span + excess.abs() }
    }

    /// The site's power less the rival's at an offset from the site, and a bound on its rounding error.
    #[inline]
    pub(crate) fn lead(self, offset: Vector) -> (f64, f64) {
        let (along_x, along_y) = (offset.x * self.normal.x, offset.y * self.normal.y);
        let size = along_x.abs() + along_y.abs() + self.size;
        (along_x + along_y - self.level, 4.0 * f64::EPSILON * size)
    }
}

/// The power of `own` at `x` less that of `rival`, and a bound on its rounding error.
#[inline]
pub(crate) fn lead(x: Point, own: Weighted, rival: Weighted) -> (f64, f64) {
    Bisector::new(own, rival).lead(x - own.point)
}

/// Whether `x` is nearer to `rival` than to `own`, by their powers.
#[inline]
pub(crate) fn is_nearer(x: Point, own: Ranked, rival: Ranked) -> bool {
    let (value, error) = lead(x, own.site, rival.site);
    if value.abs() > error { value > 0.0 } else { is_nearer_exactly(x, own, rival) }
}

#[cold]
fn is_nearer_exactly(x: Point, own: Ranked, rival: Ranked) -> bool {
    let ([x, site], _) = exact::offsets(own.site, [x.into(), rival.site]);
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
    let (left, left_error) = product(lead(p, own.site, first.site), lead(q, own.site, second.site));
    let (right, right_error) = product(lead(p, own.site, second.site), lead(q, own.site, first.site));
    if (left - right).abs() > left_error + right_error {
        return left > right;
    }
    let ([p, q, a, b], _) = exact::offsets(own.site, [p.into(), q.into(), first.site, second.site]);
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
