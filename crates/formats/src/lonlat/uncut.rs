//! Outlines that step over the antimeridian, as those made from TopoJSON do.

use geo_types::{Coord, Line, LineString, Polygon};

use super::seam::Seam;
use crate::{Crs, polygons::rings};

/// No edge of such a ring is longer than this the short way, in degrees. A box round the world has longer ones.
const DETAIL: f64 = 10.0;

fn short_way(edge: Line) -> f64 {
    edge.dx() - 360.0 * (edge.dx() / 360.0).round()
}

/// Where the ring first steps over. A step of exactly 360° alone may be the side of a band or of a polar cap.
fn step(ring: &LineString) -> Option<Coord> {
    let is_short = |edge: Line| Crs::fits_lon_lat(edge.start) && short_way(edge).abs().max(edge.dy().abs()) <= DETAIL;
    let edge = ring.lines().find(|&edge| edge.dx().abs() > 180.0 && short_way(edge).abs() > 1e-6)?;
    ring.lines().all(is_short).then_some(edge.start)
}

/// Where the polygon first steps over the antimeridian, if it does.
pub(crate) fn first_step(polygon: &Polygon) -> Option<Coord> {
    rings(polygon).find_map(step)
}

/// In square degrees, and positive if the smaller side, or that of the nearer pole, is on the left.
fn signed_area(ring: &LineString) -> f64 {
    let pole = 90f64.copysign(ring.0.iter().map(|point| point.y).sum());
    ring.lines().map(|edge| (pole - (edge.start.y + edge.end.y) / 2.0) * short_way(edge)).sum()
}

/// The polygon's pieces on each side. Its largest ring is its shell, since round a pole either may come first.
pub(crate) fn cut(polygon: &Polygon) -> Vec<Polygon> {
    let mut by_size: Vec<_> = rings(polygon).map(|ring| (signed_area(ring), ring.0.clone())).collect();
    by_size.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let oriented = by_size.into_iter().enumerate().map(|(index, (area, mut ring))| {
        if (area < 0.0) == (index == 0) {
            ring.reverse();
        }
        ring
    });
    Seam::antimeridian().polygons(oriented)
}
