//! Coordinate reference systems: telling them apart, and carrying them from input to output.

mod geographic;
mod prj;

use std::fmt;

use geo_types::Coord;
use serde_json::{Value, json};

use self::prj::Definition;
use crate::{Error, Result, error::Fault};

const WGS_84: u32 = 4326;
/// Exported data overshoots ±180° and ±90° by rounding; this is about a tenth of a millimetre.
pub(crate) const DEGREE_SLACK: f64 = 1e-9;

/// The coordinate system of a layer. The default is an unknown one, which goes with any other.
#[derive(Clone, Debug, Default)]
pub struct Crs {
    epsg: Option<u32>,
    /// The `crs` member of the GeoJSON that this came from.
    member: Option<Value>,
    definition: Option<Definition>,
    implied: bool,
}

impl Crs {
    /// The system that has this EPSG code.
    pub fn from_epsg(code: u32) -> Self {
        Self { epsg: Some(code), ..Self::default() }
    }

    /// The system named by a code such as `EPSG:32718`, by an OGC URN, or by the text of a `.prj`.
    ///
    /// # Errors
    /// If the text is none of these.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_wkt(text).map_err(|fault| fault.named("the coordinate system"))
    }

    /// Whether anything is known of the system.
    pub fn is_known(&self) -> bool {
        self.epsg.is_some() || self.member.is_some() || self.definition.is_some()
    }

    /// Whether coordinates are longitude and latitude, in that order, in degrees.
    pub fn is_lon_lat(&self) -> bool {
        match &self.definition {
            Some(definition) => definition.is_geographic,
            None => self.epsg.is_some_and(geographic::is_geographic),
        }
    }

    /// Whether longitude and latitude were inferred, from GeoJSON with no `crs` whose numbers fit.
    pub fn is_implied(&self) -> bool {
        self.implied
    }

    /// The EPSG code, if it was stated or could be recognised.
    pub fn epsg(&self) -> Option<u32> {
        self.epsg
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
        } else if other.is_known() && self.differs_from(other) {
            Err(Error::CrsMismatch { first: self.to_string(), second: other.to_string() })
        } else {
            Ok(self.clone())
        }
    }

    fn differs_from(&self, other: &Self) -> bool {
        if self.is_lon_lat() != other.is_lon_lat() {
            return true;
        }
        // A file that states no system says nothing of its datum either.
        if self.implied || other.implied {
            return false;
        }
        match (self.epsg, other.epsg, &self.definition, &other.definition) {
            (Some(a), Some(b), ..) => a != b,
            (_, _, Some(a), Some(b)) => !a.agrees_with(b),
            // Had the other layer been in a system that we can write out, we would have known it.
            (Some(code), ..) | (_, Some(code), ..) => prj::text_of(code).is_some(),
            (_, _, None, None) => self.member != other.member,
            _ => false,
        }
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
        if let Some(code) = code_in(text) {
            return Ok(Self::from_epsg(code));
        }
        let definition = Definition::parse(text)?;
        Ok(Self { epsg: definition.epsg, definition: Some(definition), ..Self::default() })
    }

    /// A member that we do not understand is still passed on.
    pub(crate) fn from_geojson(member: Value) -> Result<Self, Fault> {
        let properties = &member["properties"];
        let code = properties["code"].as_u64().and_then(|code| u32::try_from(code).ok());
        let crs = match member.as_str().or(properties["name"].as_str()) {
            Some(name) if name.contains('[') || code_in(name).is_some() => Self::from_wkt(name)?,
            _ => code.map(Self::from_epsg).unwrap_or_default(),
        };
        Ok(Self { member: Some(member), ..crs })
    }

    /// The `crs` member to write. GeoJSON without one is in WGS 84.
    pub(crate) fn to_geojson(&self) -> Option<Value> {
        let name = match (&self.member, self.epsg, &self.definition) {
            (Some(member), ..) => return Some(member.clone()),
            (_, Some(WGS_84), _) | (_, None, None) => return None,
            (_, Some(code), _) => format!("urn:ogc:def:crs:EPSG::{code}"),
            // GDAL reads well-known text in this place.
            (_, None, Some(definition)) => definition.text.clone(),
        };
        Some(json!({ "type": "name", "properties": { "name": name } }))
    }

    pub(crate) fn to_prj(&self) -> Option<String> {
        let given = self.definition.as_ref().map(|definition| definition.text.clone());
        given.or_else(|| prj::text_of(self.epsg?))
    }
}

/// The code in `EPSG:4326`, `urn:ogc:def:crs:EPSG::4326`, `…/def/crs/EPSG/0/4326` or `…:CRS84`.
fn code_in(name: &str) -> Option<u32> {
    let name = name.to_uppercase();
    match name.rsplit([':', '/']).next()? {
        "CRS84" | "CRS84H" | "WGS84" | "WGS 84" => Some(WGS_84),
        "CRS83" => Some(4269),
        "CRS27" => Some(4267),
        last => last.parse().ok().filter(|_| name.contains("EPSG")),
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.epsg, &self.definition, &self.member) {
            _ if self.implied => f.write_str("longitude and latitude (GeoJSON with no \"crs\")"),
            (Some(code), ..) => write!(f, "EPSG:{code}"),
            (_, Some(definition), _) => write!(f, "{:?}", definition.name),
            (_, _, Some(member)) => write!(f, "{member}"),
            _ => f.write_str("an unknown system"),
        }
    }
}
