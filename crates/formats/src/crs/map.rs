//! One system, and its way to and from degrees from Greenwich on its own datum.

use std::sync::Arc;

use geo_types::Coord;
use proj4rs::Proj;

use super::{
    Crs, EARTH_RADII,
    conversion::{Conversion, DEGREE, PLATE_CARREE, WEB_MERCATOR},
    definition::{Definition, Kind},
    proj::{self, METRES_PER_DEGREE, apply, metres_apart},
};
use crate::{error::Fault, polygons::length};

/// How far a point may be from where it was after a round trip, in metres. Far from its centre a projection's series
/// give numbers that are merely wrong, and this finds them out.
const ROUND_TRIP: f64 = 0.25;
/// A round trip that misses by less than this many metres does so by rounding.
const ROUNDING: f64 = 2e-8;

/// A point this far outside a map, in its unit, is on its rim.
const RIM: f64 = 1e-4;

const CYLINDRICAL: [&str; 4] = ["merc", WEB_MERCATOR, "cea", PLATE_CARREE];
const EQUAL_AREA: [&str; 6] = ["aea", "cea", "eqearth", "laea", "moll", "sinu"];

impl Crs {
    /// Whether the system is known to be a map of the Earth.
    #[doc(hidden)]
    pub fn is_projected(&self) -> bool {
        let definition = self.definition.as_deref();
        definition.is_some_and(|it| it.conversion().is_some() && EARTH_RADII.contains(&it.datum.radius))
    }

    pub(crate) fn is_equal_area(&self) -> bool {
        let conversion = self.definition.as_deref().and_then(Definition::conversion);
        conversion.is_some_and(|conversion| EQUAL_AREA.contains(&conversion.method.as_str()))
    }
}

/// A geographic or a projected system, ready to convert points.
pub(crate) struct Map {
    name: String,
    pub(super) definition: Arc<Definition>,
    projection: Option<Formulas>,
}

/// A projected system, and the geographic one under it.
struct Formulas {
    projected: Proj,
    geographic: Proj,
}

impl Map {
    pub(crate) fn new(crs: &Crs) -> Result<Self, Fault> {
        let Some(definition) = crs.definition.clone() else {
            return Err(Fault::new(format!("{crs} is not a system that is known")));
        };
        let projection = match &definition.kind {
            Kind::Geographic => None,
            Kind::Projected(conversion) => {
                let unsupported = || Fault::new(format!("the projection of {crs} is not supported"));
                Some(Formulas::new(&definition, conversion).ok_or_else(unsupported)?)
            }
            Kind::Local | Kind::NotHorizontal => return Err(Fault::new(format!("{crs} is not a map of the Earth"))),
        };
        Ok(Self { name: crs.to_string(), definition, projection })
    }

    /// Like [`Self::new`], if every program puts the map's points in the same places.
    pub(super) fn agreed(crs: &Crs) -> Result<Self, Fault> {
        let map = Self::new(crs)?;
        if map.definition.conversion().is_some_and(|conversion| conversion.method == PLATE_CARREE) {
            return Err(Fault::new(format!("the projection of {crs} is not supported, as programs differ on it")));
        }
        Ok(map)
    }

    pub(super) fn is_projected(&self) -> bool {
        self.projection.is_some()
    }

    /// The length of a unit, at most.
    pub(crate) fn metres(&self) -> f64 {
        if self.is_projected() { self.definition.unit } else { self.definition.unit * METRES_PER_DEGREE }
    }

    pub(crate) fn to_degrees(&self, point: Coord) -> Result<Coord, Fault> {
        let unit = self.definition.unit;
        let degrees = match &self.projection {
            None => Some(point * unit).filter(|&at| Crs::is_on_globe(at)),
            Some(formulas) => {
                let comes_back = |back: Coord| length(back - point) * unit < ROUND_TRIP;
                let radians = formulas.inverse(point).filter(|&at| formulas.forward(at).is_some_and(comes_back));
                radians.map(|radians| radians / DEGREE)
            }
        };
        let degrees = degrees.ok_or_else(|| self.outside(point))?;
        Ok(Coord { x: degrees.x + self.definition.datum.meridian, y: degrees.y.clamp(-90.0, 90.0) })
    }

    /// Like [`Self::to_degrees`], but the inverse of [`Self::to_coordinates`] all but exactly, as a series is not.
    pub(crate) fn to_degrees_closely(&self, point: Coord) -> Result<Coord, Fault> {
        let rough = self.to_degrees(point)?;
        let miss = self.to_coordinates(rough).map_or(Coord::zero(), |back| point - back);
        if length(miss) * self.metres() < ROUNDING {
            return Ok(rough);
        }
        Ok(self.to_degrees(point + miss).unwrap_or(rough))
    }

    /// Whether x is proportional to the longitude, and y depends on the latitude alone.
    pub(crate) fn is_cylindrical(&self) -> bool {
        self.definition.conversion().is_some_and(|conversion| CYLINDRICAL.contains(&conversion.method.as_str()))
    }

    pub(crate) fn to_coordinates(&self, degrees: Coord) -> Option<Coord> {
        let degrees = Coord { x: degrees.x - self.definition.datum.meridian, y: degrees.y };
        let Some(formulas) = &self.projection else { return Some(degrees / self.definition.unit) };
        let point = formulas.forward(degrees * DEGREE)?;
        let back = formulas.inverse(point)? / DEGREE;
        (metres_apart(back, degrees) < ROUND_TRIP).then_some(point)
    }

    pub(crate) fn outside(&self, Coord { x, y }: Coord) -> Fault {
        Fault::new(format!("the point ({x}, {y}) lies outside the range of {}", self.name))
    }
}

impl Formulas {
    fn new(Definition { datum, unit, .. }: &Definition, conversion: &Conversion) -> Option<Self> {
        let flattening = if conversion.method == WEB_MERCATOR { 0.0 } else { datum.flattening };
        let ellipsoid = proj::ellipsoid(datum.radius, flattening);
        let projected = proj::parse(&format!("{} {ellipsoid} +to_meter={unit}", conversion.to_proj()?)).ok()?;
        let geographic = proj::parse(&format!("+proj=longlat {ellipsoid}")).ok()?;
        Some(Self { projected, geographic })
    }

    fn forward(&self, radians: Coord) -> Option<Coord> {
        apply(&self.geographic, &self.projected, radians)
    }

    fn inverse(&self, point: Coord) -> Option<Coord> {
        // Rounding can put a point of a world map's rim just outside it.
        let nudged = |by: f64| apply(&self.projected, &self.geographic, Coord { x: point.x + by, y: point.y });
        apply(&self.projected, &self.geographic, point).or_else(|| nudged(RIM)).or_else(|| nudged(-RIM))
    }
}
