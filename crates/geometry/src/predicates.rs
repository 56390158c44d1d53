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
    let left = (a.x - c.x) * (b.y - c.y);
    let right = (a.y - c.y) * (b.x - c.x);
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

/// A site on the lifting paraboloid, as seen from another.
#[derive(Clone, Copy)]
struct Lifted {
    offset: Vector,
    height: f64,
    /// The size of what `height` was summed from.
    size: f64,
}

impl Lifted {
    #[inline]
    fn new(origin: Weighted, site: Weighted) -> Self {
        let offset = site.point - origin.point;
        let square = offset.length_squared();
        let excess = site.weight - origin.weight;
        Self { offset, height: square - excess, size: square + excess.abs() }
    }
}

/// As [`in_circle`] for sites with weights: whether the fourth has less power than the first three at the point
/// where theirs are equal.
#[inline]
pub(crate) fn in_power_circle(sites: [Weighted; 4], ranks: impl FnOnce() -> [u32; 4]) -> bool {
    let b = Lifted::new(sites[0], sites[1]);
    let c = Lifted::new(sites[0], sites[2]);
    let d = Lifted::new(sites[0], sites[3]);
    let mut determinant = 0.0;
    let mut permanent = 0.0;
    for (lifted, u, v) in [(b, c.offset, d.offset), (c, d.offset, b.offset), (d, b.offset, c.offset)] {
        determinant -= lifted.height * u.cross(v);
        permanent += lifted.size * ((u.x * v.y).abs() + (u.y * v.x).abs());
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

/// A value in floating point, and a bound on its rounding error.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl Estimate {
    #[inline]
    fn times(self, other: Self) -> Self {
        let error = 2.0 * (self.error * (other.value.abs() + other.error) + other.error * self.value.abs());
        Self { value: self.value * other.value, error }
    }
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
        let Lifted { offset, height, size } = Lifted::new(own, rival);
        Self { normal: offset * 2.0, level: height, size }
    }

    /// The site's power less the rival's at an offset from the site.
    #[inline]
    pub(crate) fn lead(self, offset: Vector) -> Estimate {
        let along_x = offset.x * self.normal.x;
        let along_y = offset.y * self.normal.y;
        let size = along_x.abs() + along_y.abs() + self.size;
        Estimate { value: along_x + along_y - self.level, error: 4.0 * f64::EPSILON * size }
    }
}

/// The power of `own` at `x` less that of `rival`.
#[inline]
pub(crate) fn lead(x: Point, own: Weighted, rival: Weighted) -> Estimate {
    Bisector::new(own, rival).lead(x - own.point)
}

/// Whether `x` is nearer to `rival` than to `own`, by their powers.
#[inline]
pub(crate) fn is_nearer(x: Point, own: Ranked, rival: Ranked) -> bool {
    let Estimate { value, error } = lead(x, own.site, rival.site);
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
    let left = lead(p, own.site, first.site).times(lead(q, own.site, second.site));
    let right = lead(p, own.site, second.site).times(lead(q, own.site, first.site));
    if (left.value - right.value).abs() > left.error + right.error {
        return left.value > right.value;
    }
    let ([p, q, a, b], _) = exact::offsets(own.site, [p.into(), q.into(), first.site, second.site]);
    let pa = p.lead_of(&a);
    let qa = q.lead_of(&a);
    let pb = p.lead_of(&b);
    let qb = q.lead_of(&b);
    let unperturbed = sign(&(&pa * &qb - &pb * &qa));
    if unperturbed != 0 {
        return unperturbed > 0;
    }
    // The segment passes through a Voronoi vertex. These are the determinant's slopes in the weights.
    let mut slopes = [(first.rank, 1), (second.rank, -1), (own.rank, sign(&((qa - pa) - (qb - pb))))];
    slopes.sort_unstable();
    slopes.into_iter().map(|(_, slope)| slope).find(|&slope| slope != 0).is_some_and(|slope| slope > 0)
}

/// Orders two segments that cross one line in the same direction, and not each other, from right to left.
pub(crate) fn order_along_line(s: [Point; 2], t: [Point; 2]) -> Ordering {
    let side_of = |[p, q]: [Point; 2], other: [Point; 2]| {
        let [a, b] = other.map(|x| orientation(p, q, x).partial_cmp(&0.0).unwrap_or(Ordering::Equal));
        if a == b.reverse() { Ordering::Equal } else { a.then(b) }
    };
    side_of(t, s).then_with(|| side_of(s, t).reverse())
}
