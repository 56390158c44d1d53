//! Coordinate reference systems: telling them apart, going from one to another, and carrying them to the outputs.

mod arcinfo;
mod conversion;
mod datum;
mod definition;
mod map;
mod node;
#[cfg(feature = "geotiff")]
pub(crate) mod parts;
mod proj;
mod registry;
mod reprojection;
mod shift;

use std::{fmt, ops::RangeInclusive, sync::Arc};

use geo_types::Coord;
use serde_json::{Value, json};

#[cfg(feature = "geotiff")]
pub(crate) use self::{datum::helmert, registry::codes};
use self::{
    datum::{Agreement, EARTH_RADII},
    definition::{Definition, Kind},
};
pub(crate) use self::{map::Map, reprojection::Reprojection};
use crate::{Error, Result, error::Fault};

pub(crate) const WGS_84: u32 = 4326;
/// Exported data overshoots ±180° and ±90° by rounding; this is about a tenth of a millimetre.
pub(crate) const DEGREE_SLACK: f64 = 1e-9;
/// ESRI numbers its own systems here, past EPSG's.
const ESRI_CODES: RangeInclusive<u32> = 37_000..=199_999;
/// In degrees, give or take a text's rounding.
const GRAD: RangeInclusive<f64> = 0.899_999..=0.900_001;

/// The coordinate system of a layer. The default is an unknown one, which goes with any other.
///
/// Only the horizontal part of a system counts: a height component is ignored.
#[derive(Clone, Debug, Default)]
pub struct Crs {
    /// EPSG's or ESRI's.
    code: Option<u32>,
    /// The `crs` member of the GeoJSON that this came from.
    member: Option<Value>,
    /// The well-known text that this came from.
    text: Option<Arc<str>>,
    definition: Option<Arc<Definition>>,
    implied: bool,
}

impl Crs {
    /// The system that has this EPSG code.
    pub fn from_epsg(code: u32) -> Self {
        Self { code: Some(code), definition: registry::definition(code).map(Arc::new), ..Self::default() }
    }

    /// The system named by a code such as `EPSG:32718` or `ESRI:54009`, by an OGC URN, or by the text of a `.prj`.
    ///
    /// # Errors
    /// If the text is none of these, or the system's angles are not in degrees.
    pub fn parse(text: &str) -> Result<Self> {
        let crs = Self::from_wkt(text).and_then(|crs| crs.check_degrees().map(|()| crs));
        crs.map_err(|fault| fault.named("the coordinate system"))
    }

    /// Whether anything is known of the system.
    pub fn is_known(&self) -> bool {
        self.code.is_some() || self.member.is_some() || self.definition.is_some()
    }

    /// Whether it is known what the system is, and not only what it is called.
    pub fn is_defined(&self) -> bool {
        self.definition.is_some()
    }

    /// Whether coordinates are longitude and latitude, in that order, in degrees.
    pub fn is_lon_lat(&self) -> bool {
        self.geographic().is_some_and(|definition| definition.unit == 1.0)
    }

    /// Whether longitude and latitude were inferred, from GeoJSON with no `crs` whose numbers fit.
    pub fn is_implied(&self) -> bool {
        self.implied
    }

    /// The length of a unit in metres, if the system is known to be a plane's: 0.3048 for one in feet.
    pub fn metres_per_unit(&self) -> Option<f64> {
        let definition = self.definition.as_deref()?;
        // A projection with no ellipsoid is known only by its name.
        let is_projected = definition.conversion().is_some() && definition.datum.radius > 0.0;
        (is_projected || matches!(definition.kind, Kind::Local)).then_some(definition.unit)
    }

    /// The EPSG code, if it was stated or could be recognised.
    pub fn epsg(&self) -> Option<u32> {
        let is_epsg = |code: &u32| !ESRI_CODES.contains(code);
        self.code.filter(is_epsg).or_else(|| self.code.map(registry::horizontal).filter(is_epsg))
    }

    /// The system's well-known text, as a `.prj` holds it.
    pub fn to_wkt(&self) -> Option<String> {
        // Not every program reads the second version of the text, or a system with heights.
        let is_simple = |text: &&str| text.starts_with("PROJCS") || text.starts_with("GEOGCS");
        let given = self.text.as_deref();
        if let Some(simple) = given.filter(is_simple) {
            return Some(simple.to_owned());
        }
        self.code.and_then(registry::text).or(given.map(str::to_owned))
    }

    /// The system as the file states it: an implied one becomes unknown. Use this when the user
    /// says that coordinates are planar.
    #[must_use]
    pub fn declared(&self) -> Self {
        if self.implied { Self::default() } else { self.clone() }
    }

    /// The system that two layers share: this one, unless it is unknown and the other states one.
    /// Call it on the domain's, since small numbers in a file of sites do not make the domain
    /// longitude and latitude.
    ///
    /// # Errors
    /// [`Error::CrsMismatch`] if they are known to differ.
    pub fn unify(&self, other: &Self) -> Result<Self> {
        if !self.is_known() {
            Ok(other.declared())
        } else if other.is_known() && self.agreement(other) == Agreement::Different {
            Err(Error::CrsMismatch { first: self.to_string(), second: other.to_string() })
        } else {
            Ok(self.clone())
        }
    }

    /// Whether both are known, and [`Crs::unify`] takes them for one system only because too little is known of them.
    #[doc(hidden)]
    pub fn is_unsure_of(&self, other: &Self) -> bool {
        self.is_known() && other.is_known() && self.agreement(other) == Agreement::Unsure
    }

    /// What a reprojection between two systems takes for granted, if anything.
    #[doc(hidden)]
    pub fn assumption(&self, other: &Self) -> Option<String> {
        let first = &self.definition.as_deref()?.datum;
        let second = &other.definition.as_deref()?.datum;
        let unplaced = match (first.is_taken_for_wgs_84(), second.is_taken_for_wgs_84()) {
            _ if first.agreement(second) == Agreement::Same => return None,
            (true, _) => self,
            (_, true) => other,
            _ => return None,
        };
        Some(format!("{unplaced} states only an ellipsoid or a sphere, so its degrees are taken for those of WGS 84"))
    }

    /// Why the system's numbers are neither lengths in a plane nor degrees on the Earth, if they are not.
    #[doc(hidden)]
    pub fn obstacle(&self) -> Option<String> {
        if matches!(self.definition.as_deref()?.kind, Kind::NotHorizontal) {
            return Some(format!("{self} is vertical or geocentric, and not the system of a map"));
        }
        let Definition { datum, unit, .. } = self.geographic()?;
        if datum.radius != 0.0 && !EARTH_RADII.contains(&datum.radius) {
            let radius = datum.radius / 1000.0;
            return Some(format!("{self} is on an ellipsoid of radius {radius:.0} km, which is not the Earth's"));
        }
        let name = if GRAD.contains(unit) { " (grads)" } else { "" };
        (*unit != 1.0).then(|| format!("{self} gives angles in a unit other than degrees{name}"))
    }

    /// For callers that would take any system but longitude and latitude for planar.
    pub(crate) fn check_degrees(&self) -> Result<(), Fault> {
        let is_angular = self.geographic().is_some() && !self.is_lon_lat();
        self.obstacle().filter(|_| is_angular).map_or(Ok(()), |cause| Err(Fault::new(cause)))
    }

    /// Whether a well-known text differs from this system in nothing that is known.
    #[cfg(feature = "geotiff")]
    pub(crate) fn is_defined_by(&self, text: &str) -> bool {
        let Some(known) = &self.definition else { return false };
        let Some(mut given) = Definition::parse(text) else { return false };
        registry::recognise(&mut given.datum);
        known.has_grid_of(&given) && known.datum.agreement(&given.datum) != Agreement::Different
    }

    fn geographic(&self) -> Option<&Definition> {
        self.definition.as_deref().filter(|definition| matches!(definition.kind, Kind::Geographic))
    }

    fn agreement(&self, other: &Self) -> Agreement {
        let same_if = |is_same| if is_same { Agreement::Same } else { Agreement::Different };
        let is_registered = |crs: &Self| crs.code.is_some() && crs.is_defined();
        let codes = self.code.map(registry::horizontal).zip(other.code.map(registry::horizontal));
        match (codes, &self.definition, &other.definition) {
            _ if self.implied || other.implied => self.agreement_with_implied(other),
            (Some((first, second)), ..) if first == second => Agreement::Same,
            (_, Some(first), Some(second)) => first.agreement(second),
            (Some(_), ..) => Agreement::Different,
            (None, None, None) => same_if(self.member == other.member),
            _ if is_registered(self) || is_registered(other) => Agreement::Different,
            _ => Agreement::Unsure,
        }
    }

    /// Where either is only implied. A file that states no system says nothing of its datum either.
    fn agreement_with_implied(&self, other: &Self) -> Agreement {
        let datums = [self, other].map(|crs| crs.geographic().filter(|_| crs.is_lon_lat()).map(|it| &it.datum));
        match datums {
            [Some(first), Some(second)] if first.meridian == 0.0 && second.meridian == 0.0 => {
                if first.is_near_wgs_84 && second.is_near_wgs_84 { Agreement::Same } else { Agreement::Unsure }
            }
            _ => Agreement::Different,
        }
    }

    /// Whether a point is a longitude, counted either way up to a whole turn, and a latitude.
    pub(crate) fn is_on_globe(point: Coord) -> bool {
        point.x.abs() <= 360.0 + DEGREE_SLACK && point.y.abs() <= 90.0 + DEGREE_SLACK
    }

    pub(crate) fn fits_lon_lat(point: Coord) -> bool {
        point.x.abs() <= 180.0 + DEGREE_SLACK && point.y.abs() <= 90.0 + DEGREE_SLACK
    }

    pub(crate) fn implied_lon_lat() -> Self {
        Self { implied: true, ..Self::from_epsg(WGS_84) }
    }

    pub(crate) fn from_wkt(text: &str) -> Result<Self, Fault> {
        let text = text.trim();
        if text.is_empty() {
            return Ok(Self::default());
        }
        let is_arcinfo = arcinfo::is_arcinfo(text);
        if let Some(code) = if is_arcinfo { arcinfo::code(text) } else { code_in(text) } {
            return Ok(Self::from_epsg(code));
        }
        let mut definition = match arcinfo::value(text, "PROJECTION").filter(|_| is_arcinfo) {
            Some(name) if name == "GEOGRAPHIC" && arcinfo::value(text, "UNITS").is_none_or(|unit| unit == "DD") => {
                Definition { name, kind: Kind::Geographic, unit: 1.0, ..Definition::default() }
            }
            Some(name) => Definition::opaque(&name, &node::plain(text)),
            None => Definition::parse(text).ok_or_else(|| {
                Fault::new("is not the well-known text of a coordinate system, nor a code such as EPSG:32718")
            })?,
        };
        let code = registry::identify(&mut definition);
        let definition = code.and_then(registry::definition).unwrap_or(definition);
        Ok(Self { code, text: Some(text.into()), definition: Some(Arc::new(definition)), ..Self::default() })
    }

    /// A member that we do not understand is still passed on.
    pub(crate) fn from_geojson(member: Value) -> Result<Self, Fault> {
        let properties = &member["properties"];
        let code = properties["code"].as_u64().or_else(|| properties["code"].as_str()?.parse().ok());
        let crs = match member.as_str().or(properties["name"].as_str()) {
            Some(name) if name.contains('[') || code_in(name).is_some() => Self::from_wkt(name)?,
            _ => code.and_then(|code| u32::try_from(code).ok()).map(Self::from_epsg).unwrap_or_default(),
        };
        Ok(Self { member: Some(member), ..crs })
    }

    /// The authority and the code of the horizontal system.
    pub(crate) fn identifier(&self) -> Option<(&'static str, u32)> {
        let code = registry::horizontal(self.code?);
        Some((authority(code), code))
    }

    /// The `crs` member to write. GeoJSON without one is in WGS 84.
    pub(crate) fn to_geojson(&self) -> Option<Value> {
        let name = match (&self.member, self.identifier()) {
            (Some(member), _) => return Some(member.clone()),
            (_, Some((_, WGS_84))) => return None,
            (_, Some((authority, code))) => format!("urn:ogc:def:crs:{authority}::{code}"),
            // GDAL reads well-known text in this place.
            (_, None) => self.text.as_deref()?.to_owned(),
        };
        Some(json!({ "type": "name", "properties": { "name": name } }))
    }
}

fn authority(code: u32) -> &'static str {
    if ESRI_CODES.contains(&code) { "ESRI" } else { "EPSG" }
}

/// The code in `EPSG:4326`, `urn:ogc:def:crs:EPSG::4326`, `…/def/crs/EPSG/0/4326` or `…:CRS84`. Of a compound
/// system, such as `EPSG:32633+5773` or `urn:ogc:def:crs,crs:EPSG::32633,crs:EPSG::5773`, it is the first.
fn code_in(name: &str) -> Option<u32> {
    if name.contains(['[', '(']) {
        return None;
    }
    let name = name.to_uppercase();
    let first = name.split([',', '+', '&']).find(|part| !part.ends_with(":CRS") && !part.is_empty())?.trim();
    match first.rsplit([':', '/', '#']).next()?.trim() {
        "CRS84" | "CRS84H" | "WGS84" | "WGS 84" => Some(WGS_84),
        "CRS83" => Some(4269),
        "CRS27" => Some(4267),
        last => last.parse().ok().filter(|_| last == name || first.contains("EPSG") || first.contains("ESRI")),
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.code, &self.definition, &self.member) {
            _ if self.implied => f.write_str("longitude and latitude (GeoJSON with no \"crs\")"),
            (Some(code), ..) => write!(f, "{}:{code}", authority(code)),
            (_, Some(definition), _) => write!(f, "{:?}", definition.name),
            (_, _, Some(member)) => write!(f, "{}", member.pointer("/properties/name").unwrap_or(member)),
            _ => f.write_str("an unknown system"),
        }
    }
}
