//! Outlines that step over the antimeridian, as those made from TopoJSON do.

use geo_types::{Coord, Line, LineString, Polygon};

use super::seam::Seam;
use crate::{Crs, crs::DEGREE_SLACK, polygons::rings};

/// No edge of such a ring is longer than this the short way, in degrees. A box round the world has longer ones.
const DETAIL: f64 = 10.0;

/// The change of longitude, within ±180°. A step from 180° to −180° is none: it only crosses the seam.
fn wrapped_dx(edge: Line) -> f64 {
    edge.dx() - 360.0 * (edge.dx() / 360.0).round()
}

/// Where the ring first steps over.
fn step(ring: &LineString) -> Option<Coord> {
    // A step of exactly 360° may be the side of a band or of a polar cap, but not of an island that lies beside 180°.
    let nearest_to_greenwich = ring.0.iter().map(|point| point.x.abs()).fold(180.0, f64::min);
    let is_island = (90.0..180.0 - DEGREE_SLACK).contains(&nearest_to_greenwich);
    let is_short = |edge: Line| Crs::fits_lon_lat(edge.start) && wrapped_dx(edge).abs().max(edge.dy().abs()) <= DETAIL;
    let edge =
        ring.lines().find(|&edge| edge.dx().abs() > 180.0 && (is_island || wrapped_dx(edge).abs() > DEGREE_SLACK))?;
    ring.lines().all(is_short).then_some(edge.start)
}

/// Where the polygon first steps over the antimeridian, if it does.
pub(crate) fn first_step(polygon: &Polygon) -> Option<Coord> {
    rings(polygon).find_map(step)
}

/// In square degrees, and positive if the smaller side, or that of the nearer pole, is on the left.
fn signed_area(ring: &LineString) -> f64 {
    let pole = 90f64.copysign(ring.0.iter().map(|point| point.y).sum());
    ring.lines().map(|edge| (pole - (edge.start.y + edge.end.y) / 2.0) * wrapped_dx(edge)).sum()
}

/// The ring with only the ends of each run along the antimeridian, where it may double back or stand still.
fn straightened(ring: &LineString, seam: &Seam) -> Vec<Coord> {
    let points = &ring.0[..ring.0.len().saturating_sub(1)];
    let is_on_seam = |index: usize| seam.holds(points[index % points.len()]);
    let is_within_run = |index: usize| (0..3).all(|offset| is_on_seam(index + points.len() + offset - 1));
    let mut kept: Vec<_> = (0..points.len()).filter(|&index| !is_within_run(index)).map(|i| points[i]).collect();
    kept.extend(kept.first().copied());
    kept.dedup_by(|a, b| a.y == b.y && wrapped_dx(Line::new(*a, *b)) == 0.0);
    kept
}

/// The polygon's pieces on each side. Its largest ring is its shell, since round a pole either may come first.
pub(crate) fn cut(polygon: &Polygon) -> Vec<Polygon> {
    let seam = Seam::antimeridian();
    let mut by_size: Vec<_> = rings(polygon).map(|ring| (signed_area(ring), straightened(ring, &seam))).collect();
    by_size.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let oriented = by_size.into_iter().enumerate().map(|(index, (area, mut ring))| {
        if (area < 0.0) == (index == 0) {
            ring.reverse();
        }
        ring
    });
    seam.polygons(oriented)
}
