//! Positions of Voronoi vertices, accurate however close or nearly collinear the sites are.

use crate::predicates::lead;
use crate::weighted::Weighted;
use crate::{Point, Vector, exact};

/// Two sides u, v of a triangle with u × v > this × (|u|² + |v|²) give its circumcentre to a relative
/// error of 2⁻³⁹ at worst: each of about 16 roundings is amplified by at most the inverse of this.
pub const WELL_SHAPED: f64 = 1.0 / 1024.0;

/// For an edge from v to w facing the site at d, d × (w − v) is off by less than 2⁻³⁶ (|v|² + |w|²) when
/// both triangles are [`WELL_SHAPED`], since |d| ≤ 2|v|. Above this, 2⁻³², the edge is surely Delaunay.
/// With weights d has no such bound, and |d|² joins the sum.
pub const SURELY_POSITIVE: f64 = 1.0 / 4_294_967_296.0;

/// The error of a constructed vertex, relative to the lengths that it was computed from.
pub(crate) const CONSTRUCTION_ERROR: f64 = 1e-12;

/// The error of storing a vertex, relative to its coordinates.
pub(crate) const STORAGE_ERROR: f64 = 4.0 * f64::EPSILON;

/// A crossing is found in floating point if that is right to this fraction of its segment, and otherwise exactly.
const CROSSING_ERROR: f64 = 1e-12;

/// The point of equal power to the origin and the sites at `u` and `v`, for a well-shaped triangle. `excess` is
/// their weights less the origin's; with none, this is the circumcentre.
#[inline(always)]
pub(crate) fn power_centre_of_sides(u: Vector, v: Vector, excess: [f64; 2]) -> Vector {
    let uu = u.length_squared() - excess[0];
    let vv = v.length_squared() - excess[1];
    let scale = 0.5 / u.cross(v);
    Vector::new((uu * v.y - vv * u.y) * scale, (vv * u.x - uu * v.x) * scale)
}

/// The point of equal power to three sites that are not collinear, as an offset from the first.
#[inline]
pub(crate) fn power_centre(a: Weighted, b: Weighted, c: Weighted) -> Vector {
    let u = b.point - a.point;
    let v = c.point - a.point;
    // As |u|² + |v|² ≥ 2|u||v|, the search below would stop at this corner too.
    if u.cross(v).abs() > 2.0 * WELL_SHAPED * (u.length_squared() + v.length_squared()) {
        return power_centre_of_sides(u, v, [b.weight - a.weight, c.weight - a.weight]);
    }
    power_centre_of_thin_triangle(a, b, c)
}

#[cold]
fn power_centre_of_thin_triangle(a: Weighted, b: Weighted, c: Weighted) -> Vector {
    // The formula is accurate about any corner whose angle is far from flat and from zero.
    for [apex, left, right] in [[a, b, c], [b, c, a], [c, a, b]] {
        let u = left.point - apex.point;
        let v = right.point - apex.point;
        if u.cross(v).abs() > 2.0 * WELL_SHAPED * (u.length_squared() * v.length_squared()).sqrt() {
            let excess = [left.weight - apex.weight, right.weight - apex.weight];
            return (apex.point - a.point) + power_centre_of_sides(u, v, excess);
        }
    }
    exact::power_centre(a, b, c)
}

/// How far along the segment from `p` to `q`, from 0 to 1, it crosses the bisector of `own` and `rival`.
#[inline]
pub(crate) fn crossing_fraction([p, q]: [Point; 2], own: Weighted, rival: Weighted) -> f64 {
    let at_p = lead(p, own, rival);
    let at_q = lead(q, own, rival);
    let fraction = if at_p.error + at_q.error < CROSSING_ERROR * (at_q.value - at_p.value) {
        at_p.value / (at_p.value - at_q.value)
    } else {
        let ([p, q, site], _) = exact::offsets(own, [p.into(), q.into(), rival]);
        let at_p = p.lead_of(&site);
        exact::quotient(&at_p, &(&at_p - q.lead_of(&site)), 0)
    };
    fraction.clamp(0.0, 1.0)
}

/// The point `fraction` of the way from `p` to `q`, as an offset from `origin`. It is measured from the
/// nearer end, so that both ends come out exactly.
#[inline]
pub(crate) fn offset_along([p, q]: [Point; 2], fraction: f64, origin: Point) -> Vector {
    if fraction <= 0.5 { (p - origin) + (q - p) * fraction } else { (q - origin) + (p - q) * (1.0 - fraction) }
}
