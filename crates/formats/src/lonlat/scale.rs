//! How much a map enlarges areas.

use std::f64::consts::TAU;

use geo_types::Coord;

use super::{
    azimuthal::{RADIUS, on_sphere},
    chart::Chart,
};
use crate::{
    Crs, polygons,
    space::{cross, less, norm},
};

/// The scale is measured on this many spokes, which run from the middle of the points to their convex hull.
const SPOKES: u32 = 32;
/// A map's scale has one trough at most, and it is broad, so few steps along a spoke find it.
const STEPS: u32 = 8;
/// The side of the square that is measured, in metres: far above a projection's rounding, and far below its bending.
const PROBE: f64 = 10.0;

/// The range of the area on a map over the area on the ground.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AreaScale {
    /// The least ratio.
    pub least: f64,
    /// The greatest ratio.
    pub most: f64,
}

impl AreaScale {
    /// The scale of a projected system within the convex hull of some points. It is `None` for any other system, for
    /// an equal-area one, and if no point is on the map.
    ///
    /// # Errors
    /// If the system's projection is not supported.
    pub fn of(crs: &Crs, points: impl Iterator<Item = Coord>) -> crate::Result<Option<Self>> {
        if !crs.is_projected() || crs.is_equal_area() {
            return Ok(None);
        }
        let chart = Chart::of(crs).map_err(|fault| fault.named("the coordinate system"))?;
        let ends = farthest_along_spokes(points);
        let middle = ends.iter().fold(Coord::zero(), |sum, &end| sum + end) / ends.len() as f64;
        let spoke =
            |&end: &Coord| (0..=STEPS).map(move |step| end + (middle - end) * (f64::from(step) / f64::from(STEPS)));
        let scales = ends.iter().flat_map(spoke).filter_map(|point| scale_at(&chart, point));
        Ok(scales.map(|scale| Self { least: scale, most: scale }).reduce(Self::join))
    }

    /// The largest relative change of an area.
    pub fn distortion(self) -> f64 {
        (self.most - 1.0).max(1.0 - self.least)
    }

    fn join(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

/// The point that lies farthest in the direction of each spoke.
fn farthest_along_spokes(mut points: impl Iterator<Item = Coord>) -> Vec<Coord> {
    let direction = |spoke: u32| {
        let (y, x) = libm::sincos(TAU * f64::from(spoke) / f64::from(SPOKES));
        Coord { x, y }
    };
    let directions = Vec::from_iter((0..SPOKES).map(direction));
    let mut ends = points.next().map_or_else(Vec::new, |first| vec![first; directions.len()]);
    for point in points {
        for (end, &direction) in ends.iter_mut().zip(&directions) {
            if polygons::dot(point - *end, direction) > 0.0 {
                *end = point;
            }
        }
    }
    ends
}

fn scale_at(chart: &Chart, point: Coord) -> Option<f64> {
    let side = PROBE / chart.metres()?;
    let place = |x: f64, y: f64| chart.to_degrees(point + Coord { x, y }).ok().map(on_sphere);
    let corner = place(0.0, 0.0)?;
    let normal = cross(less(place(side, 0.0)?, corner), less(place(0.0, side)?, corner));
    let on_ground = norm(normal) * RADIUS * RADIUS;
    Some(PROBE * PROBE / on_ground).filter(|scale| scale.is_finite())
}
