//! Calling PROJ's formulas, and measuring what they give.

use geo_types::Coord;
use proj4rs::Proj;

use super::conversion::DEGREE;
use crate::{error::Fault, polygons::length};

/// Along the equator.
pub(super) const METRES_PER_DEGREE: f64 = 111_320.0;

pub(super) fn parse(text: &str) -> Result<Proj, Fault> {
    Proj::from_proj_string(text).map_err(|error| Fault::new(format!("a system's definition is not valid: {error}")))
}

/// An ellipsoid's part of a PROJ string.
pub(super) fn ellipsoid(radius: f64, flattening: f64) -> String {
    format!("+a={radius} +b={}", radius * (1.0 - flattening))
}

/// Angles are in radians.
pub(super) fn apply(from: &Proj, to: &Proj, point: Coord) -> Option<Coord> {
    let mut point = (point.x, point.y, 0.0);
    proj4rs::transform::transform(from, to, &mut point).ok()?;
    let (x, y, _) = point;
    (x.is_finite() && y.is_finite()).then_some(Coord { x, y })
}

/// For two places near each other, in degrees.
pub(super) fn metres_apart(a: Coord, b: Coord) -> f64 {
    let east = ((a.x - b.x + 180.0).rem_euclid(360.0) - 180.0) * libm::cos(a.y * DEGREE);
    length(Coord { x: east, y: a.y - b.y }) * METRES_PER_DEGREE
}
