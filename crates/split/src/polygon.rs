//! Measuring polygons, and finding points in them.

use cvtopt_geometry::shared::{Segment, crossing_at_y, encloses};
use cvtopt_geometry::{Moments, Point, Rect, Vector};
use geo_types::{LineString, Polygon};

use crate::numbers::{greatest, least_by};

/// Rounding may move a vertex by this share of the largest coordinate.
const ROUNDING: f64 = 1e-12;

/// How many horizontal lines are searched for a point inside a polygon whose centroid is outside.
const SCAN_LINES: u32 = 16;

/// A point found that way keeps this share of its line's span between itself and the outline.
const CLEARANCE: f64 = 0.25;

/// Adds `factor` times the moments of a region, whose own origin lies at `shift` from that of `sum`.
pub(crate) fn add_moments(sum: &mut Moments, other: Moments, shift: Vector, factor: f64) {
    sum.mass += factor * other.mass;
    sum.moment += (other.moment + shift * other.mass) * factor;
    sum.energy += factor * (other.energy + 2.0 * other.moment.dot(shift) + other.mass * shift.length_squared());
}

/// The second moment about the centroid.
pub(crate) fn spread(moments: Moments) -> f64 {
    if moments.mass > 0.0 { moments.energy - moments.moment.length_squared() / moments.mass } else { 0.0 }
}

pub(crate) fn rings(polygon: &Polygon) -> impl Iterator<Item = &LineString> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors())
}

/// The ends of a ring's edges, as offsets from `origin`.
pub(crate) fn ring_edges(ring: &LineString, origin: Point) -> impl Iterator<Item = [Vector; 2]> {
    ring.lines().map(move |line| [Point::from(line.start) - origin, Point::from(line.end) - origin])
}

pub(crate) fn edges(polygon: &Polygon, origin: Point) -> impl Iterator<Item = [Vector; 2]> {
    rings(polygon).flat_map(move |ring| ring_edges(ring, origin))
}

pub(crate) fn segments(polygon: &Polygon) -> impl Iterator<Item = Segment> {
    rings(polygon).flat_map(LineString::lines).map(|line| [line.start.into(), line.end.into()])
}

pub(crate) fn vertices(polygon: &Polygon) -> impl Iterator<Item = Point> {
    segments(polygon).map(|[start, _]| start)
}

pub(crate) fn perimeter(polygon: &Polygon) -> f64 {
    segments(polygon).map(|[start, end]| (end - start).length()).sum()
}

pub(crate) fn contains(polygon: &Polygon, point: Point) -> bool {
    let origin = corner(polygon);
    encloses(edges(polygon, origin), point - origin)
}

/// The first vertex: an origin about which the polygon's integrals keep their digits.
pub(crate) fn corner(polygon: &Polygon) -> Point {
    polygon.exterior().0.first().map_or_else(Point::default, |&first| first.into())
}

/// The moments about [`corner`], for ρ ≡ 1, of a polygon that lies on the left of its rings.
pub(crate) fn area_moments(polygon: &Polygon) -> Moments {
    moments_about(std::slice::from_ref(polygon), corner(polygon))
}

/// The same for several polygons, about a point that is near to them.
pub(crate) fn moments_about(polygons: &[Polygon], origin: Point) -> Moments {
    let mut sum = Moments::default();
    for ring in polygons.iter().flat_map(rings) {
        add_moments(&mut sum, Moments::of_ring(ring_edges(ring, origin)), Vector::ZERO, 1.0);
    }
    sum
}

pub(crate) fn area(polygons: &[Polygon]) -> f64 {
    polygons.iter().map(|polygon| area_moments(polygon).mass).sum()
}

/// The centroid if that is inside the polygon, and otherwise a point inside that is near to it.
pub(crate) fn inner_point(polygon: &Polygon) -> Point {
    let origin = corner(polygon);
    let moments = area_moments(polygon);
    let centroid = if moments.mass > 0.0 { moments.moment / moments.mass } else { Vector::ZERO };
    if encloses(edges(polygon, origin), centroid) {
        return origin + centroid;
    }
    let bounds = Rect::around(vertices(polygon));
    let candidates = (0..SCAN_LINES).flat_map(|line| {
        let y = bounds.min.y - origin.y + bounds.size().y * (f64::from(line) + 0.5) / f64::from(SCAN_LINES);
        let mut ends: Vec<_> = edges(polygon, origin).filter_map(|edge| crossing_at_y(edge, y)).collect();
        ends.sort_by(f64::total_cmp);
        let within = |&[left, right]: &[f64; 2]| {
            let margin = CLEARANCE * (right - left);
            Vector::new(centroid.x.max(left + margin).min(right - margin), y)
        };
        ends.as_chunks().0.iter().map(within).collect::<Vec<_>>()
    });
    origin + least_by(candidates, |&point| (point - centroid).length_squared()).unwrap_or_default()
}

/// A point's identity, for a hash table.
pub(crate) fn key(point: Point) -> [u64; 2] {
    // Adding zero turns −0 into 0.
    [point.x, point.y].map(|coordinate| (coordinate + 0.0).to_bits())
}

/// How far rounding may leave a polygon within these bounds from where it should be.
pub(crate) fn rounding_within(bounds: Rect) -> f64 {
    let coordinates = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y];
    ROUNDING * greatest(coordinates.map(f64::abs))
}
