//! Making polygons valid, and keeping them so.

mod contacts;
mod nest;
mod repair;
mod simplify;
mod trace;
mod validity;

use std::cmp::Ordering;

use geo_types::{Coord, LineString, Polygon};

pub use self::simplify::simplify;
pub(crate) use self::{
    nest::nest,
    repair::{Union, union},
    trace::Tracer,
    validity::is_valid,
};

/// `Greater` if `c` is to the left of the line from `a` to `b`, `Less` if to its right. Exact.
pub(crate) fn side(a: Coord, b: Coord, c: Coord) -> Ordering {
    let convert = |p: Coord| robust::Coord { x: p.x, y: p.y };
    // Adding zero makes −0 into 0.
    (robust::orient2d(convert(a), convert(b), convert(c)) + 0.0).total_cmp(&0.0)
}

/// Where two edges cross, if each passes through the other's interior. The test is exact.
fn crossing(first: [Coord; 2], second: [Coord; 2]) -> Option<Coord> {
    let straddles = |[a, b]: [Coord; 2], [p, q]: [Coord; 2]| {
        let start = side(a, b, p);
        start.is_ne() && start == side(a, b, q).reverse()
    };
    if !(straddles(first, second) && straddles(second, first)) {
        return None;
    }
    let u = first[1] - first[0];
    let v = second[1] - second[0];
    let along = cross(second[0] - first[0], v) / cross(u, v);
    let along = if along.is_finite() { along.clamp(0.0, 1.0) } else { 0.5 };
    Some(first[0] + u * along)
}

/// Orders points by x, then y. The two zeros are equal.
pub(crate) fn by_position(a: Coord, b: Coord) -> Ordering {
    (a.x + 0.0).total_cmp(&(b.x + 0.0)).then_with(|| (a.y + 0.0).total_cmp(&(b.y + 0.0)))
}

/// An edge's ends in an order that does not depend on its direction, so that rounding does not.
pub(crate) fn in_order(a: Coord, b: Coord) -> (Coord, Coord) {
    if by_position(a, b).is_le() { (a, b) } else { (b, a) }
}

/// A key that is equal for equal points.
pub(crate) fn key(p: Coord) -> [u64; 2] {
    [(p.x + 0.0).to_bits(), (p.y + 0.0).to_bits()]
}

fn cross(a: Coord, b: Coord) -> f64 {
    a.x * b.y - a.y * b.x
}

pub(crate) fn dot(a: Coord, b: Coord) -> f64 {
    a.x * b.x + a.y * b.y
}

pub(crate) fn length(a: Coord) -> f64 {
    dot(a, a).sqrt()
}

pub(crate) fn distance_to_segment(p: Coord, a: Coord, b: Coord) -> f64 {
    let edge = b - a;
    let offset = p - a;
    let along = if a == b { 0.0 } else { (dot(offset, edge) / dot(edge, edge)).clamp(0.0, 1.0) };
    length(offset - edge * along)
}

/// Positive for an anticlockwise ring. Summed about the first vertex, as coordinates may be large.
pub(crate) fn signed_area(ring: &[Coord]) -> f64 {
    ring.windows(2).map(|edge| cross(edge[0] - ring[0], edge[1] - ring[0])).sum::<f64>() / 2.0
}

pub(crate) fn area(polygon: &Polygon) -> f64 {
    let size = |ring: &LineString| signed_area(&ring.0).abs();
    size(polygon.exterior()) - polygon.interiors().iter().map(size).sum::<f64>()
}

/// The shell, then the holes.
pub(crate) fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

pub(crate) fn vertices(polygons: &[Polygon]) -> impl Iterator<Item = Coord> {
    polygons.iter().flat_map(rings).flat_map(|ring| ring.0.iter().copied())
}

/// A polygon from its shell followed by its holes.
pub(crate) fn from_rings<R: Into<LineString>>(rings: impl IntoIterator<Item = R>) -> Polygon {
    let mut rings = rings.into_iter().map(Into::into);
    Polygon::new(rings.next().unwrap_or(LineString(Vec::new())), rings.collect())
}

/// The polygon with each ring replaced.
pub(crate) fn try_map_rings<E>(
    polygon: &Polygon,
    mut replace: impl FnMut(&[Coord]) -> Result<Vec<Coord>, E>,
) -> Result<Polygon, E> {
    rings(polygon).map(|ring| replace(&ring.0)).collect::<Result<Vec<_>, E>>().map(from_rings)
}

/// The vertices of each ring, in the order that has the polygon on their left.
pub(crate) fn oriented_rings(
    polygon: &Polygon,
) -> impl Iterator<Item = impl DoubleEndedIterator<Item = Coord> + ExactSizeIterator + Clone> {
    rings(polygon).enumerate().map(|(index, LineString(ring))| {
        let is_shell = index == 0;
        let is_reversed = (signed_area(ring) < 0.0) == is_shell;
        (0..ring.len()).map(move |i| ring[if is_reversed { ring.len() - 1 - i } else { i }])
    })
}

/// A ring's vertices without repeats, the closing one included.
pub(crate) fn corners(ring: &LineString) -> Vec<Coord> {
    let mut corners = ring.0.clone();
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    corners
}

/// The lowest and the highest corner of the box around some points; inverted if there are none.
pub(crate) fn bounds(points: impl IntoIterator<Item = Coord>) -> [Coord; 2] {
    let far = Coord { x: f64::INFINITY, y: f64::INFINITY };
    points.into_iter().fold([far, -far], |[low, high], p| {
        [(low.x.min(p.x), low.y.min(p.y)).into(), (high.x.max(p.x), high.y.max(p.y)).into()]
    })
}
