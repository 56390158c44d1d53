//! The coordinates that a domain comes in, and in which its edges are straight.

use std::sync::Arc;

use geo_types::{Coord, MultiPolygon};

use crate::{
    Crs,
    crs::Map,
    error::Fault,
    polygons::{bounds, vertices},
};

/// A domain that spans all longitudes but for this many degrees, about 10 cm, has had its map's edges rounded.
const ROUNDED_EDGES: f64 = 1e-6;

#[derive(Clone)]
pub(super) enum Chart {
    Degrees,
    Cylinder(Cylinder),
    /// Any other map. A domain does not reach across the edge of one.
    Map(Arc<Map>),
}

/// A map such as Mercator's, where x is proportional to the longitude. A domain may be cut at its edge, or run past it.
#[derive(Clone)]
pub(super) struct Cylinder {
    map: Arc<Map>,
    /// One meridian, on which latitudes are converted.
    longitude: f64,
    x: f64,
    x_per_degree: f64,
}

impl Chart {
    pub(super) fn of(crs: &Crs) -> Result<Self, Fault> {
        if !crs.is_projected() {
            return Ok(Self::Degrees);
        }
        let map = Arc::new(Map::new(crs)?);
        Ok(Cylinder::new(&map).map_or(Self::Map(map), Self::Cylinder))
    }

    /// Makes the two sides of a domain meet, if it is cut at the map's edge.
    pub(super) fn close_around(&mut self, domain: &MultiPolygon) {
        let Self::Cylinder(cylinder) = self else { return };
        let [low, high] = bounds(vertices(&domain.0));
        if ((high.x - low.x) / cylinder.x_per_degree - 360.0).abs() < ROUNDED_EDGES {
            cylinder.x_per_degree = (high.x - low.x) / 360.0;
        }
    }

    pub(super) fn is_degrees(&self) -> bool {
        matches!(self, Self::Degrees)
    }

    /// Whether longitudes mean something in it, so that shapes must be cut where they wrap.
    pub(super) fn has_seam(&self) -> bool {
        !matches!(self, Self::Map(_))
    }

    /// The length of a unit in metres, if it is a map's.
    pub(super) fn metres(&self) -> Option<f64> {
        match self {
            Self::Degrees => None,
            Self::Cylinder(Cylinder { map, .. }) | Self::Map(map) => Some(map.metres()),
        }
    }

    pub(super) fn to_degrees(&self, point: Coord) -> Result<Coord, Fault> {
        let Coord { x, y } = point;
        match self {
            Self::Degrees if Crs::is_on_globe(point) => Ok(point),
            Self::Degrees => Err(Fault::new(format!("({x}, {y}) is not a longitude and a latitude in degrees"))),
            Self::Cylinder(cylinder) => cylinder.to_degrees(point).ok_or_else(|| cylinder.map.outside(point)),
            Self::Map(map) => map.to_degrees_closely(point),
        }
    }

    /// `None` for a place that the map does not show.
    pub(super) fn to_coordinates(&self, degrees: Coord) -> Option<Coord> {
        match self {
            Self::Degrees => Some(degrees),
            Self::Cylinder(cylinder) => cylinder.to_coordinates(degrees),
            Self::Map(map) => map.to_coordinates(degrees),
        }
    }

    /// The middle of the edge between two places, all in degrees.
    pub(super) fn middle(&self, a: Coord, b: Coord) -> Option<Coord> {
        let middle = (self.to_coordinates(a)? + self.to_coordinates(b)?) / 2.0;
        if self.is_degrees() { Some(middle) } else { self.to_degrees(middle).ok() }
    }
}

impl Cylinder {
    fn new(map: &Arc<Map>) -> Option<Self> {
        if !map.is_cylindrical() {
            return None;
        }
        let x_at = |longitude: f64| map.to_coordinates(Coord { x: longitude, y: 0.0 }).map(|point| point.x);
        // The map's edge may lie in one of two quarters of the equator, and x then falls along it.
        [0.0, -90.0].into_iter().find_map(|longitude| {
            let x = x_at(longitude)?;
            let x_per_degree = (x_at(longitude + 90.0)? - x) / 90.0;
            (x_per_degree > 0.0).then(|| Self { map: Arc::clone(map), longitude, x, x_per_degree })
        })
    }

    fn to_degrees(&self, point: Coord) -> Option<Coord> {
        let longitude = self.longitude + (point.x - self.x) / self.x_per_degree;
        let latitude = self.map.to_degrees_closely(Coord { x: self.x, y: point.y }).ok()?.y;
        // Two turns admit any edge of the map, and a domain that runs past it.
        (longitude.abs() <= 720.0).then_some(Coord { x: longitude, y: latitude })
    }

    fn to_coordinates(&self, degrees: Coord) -> Option<Coord> {
        let y = self.map.to_coordinates(Coord { x: self.longitude, y: degrees.y })?.y;
        Some(Coord { x: self.x + (degrees.x - self.longitude) * self.x_per_degree, y })
    }
}

impl std::fmt::Debug for Chart {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Degrees => "Degrees",
            Self::Cylinder(_) => "Cylinder",
            Self::Map(_) => "Map",
        })
    }
}
