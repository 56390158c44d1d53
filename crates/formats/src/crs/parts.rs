//! A system as its parts, any of which a GeoTIFF may give by a code or by value. Together they make well-known text.

use std::fmt;

use super::{
    conversion::{DEGREE, Quantity, in_degrees},
    datum::{Helmert, WGS_84_INVERSE_FLATTENING, WGS_84_RADIUS},
    node::Node,
};

pub(crate) const UNKNOWN: &str = "unknown";

/// A unit in metres or in radians, or a prime meridian in degrees.
#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub(crate) name: String,
    pub(crate) size: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Ellipsoid {
    pub(crate) name: String,
    pub(crate) radius: f64,
    /// Zero for a sphere.
    pub(crate) inverse_flattening: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Geographic {
    pub(crate) name: String,
    pub(crate) datum: String,
    pub(crate) datum_code: Option<u32>,
    pub(crate) ellipsoid: Ellipsoid,
    pub(crate) shift: Option<Helmert>,
    pub(crate) meridian: Measure,
    pub(crate) unit: Measure,
}

#[derive(Clone, Debug)]
pub(crate) struct Method {
    pub(crate) name: String,
    /// In degrees and metres.
    pub(crate) parameters: Vec<Measure>,
    /// Whether the axes run west and south.
    pub(crate) is_westing: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Projected {
    pub(crate) name: String,
    pub(crate) base: Geographic,
    pub(crate) method: Method,
    pub(crate) unit: Measure,
}

impl Measure {
    pub(crate) fn new(name: &str, size: f64) -> Self {
        Self { name: name.to_owned(), size }
    }

    fn from_node(node: &Node) -> Option<Self> {
        Some(Self::new(node.name(), node.number()?))
    }

    /// Of a unit of angle.
    pub(crate) fn in_degrees(&self) -> f64 {
        in_degrees(self.size)
    }
}

/// What GDAL takes for each part that is not stated.
impl Default for Geographic {
    fn default() -> Self {
        let inverse_flattening = WGS_84_INVERSE_FLATTENING;
        Self {
            name: UNKNOWN.to_owned(),
            datum: UNKNOWN.to_owned(),
            datum_code: None,
            ellipsoid: Ellipsoid { name: UNKNOWN.to_owned(), radius: WGS_84_RADIUS, inverse_flattening },
            shift: None,
            meridian: Measure::new("Greenwich", 0.0),
            unit: Measure::new("Degree", DEGREE),
        }
    }
}

impl Geographic {
    /// From the registry's text of a geographic system.
    pub(super) fn parse(mut text: &str, datum_code: Option<u32>) -> Option<Self> {
        let system = Node::parse(&mut text, 0)?;
        let ellipsoid = system.find(&["SPHEROID"])?;
        Some(Self {
            name: system.name().to_owned(),
            datum: system.child(&["DATUM"])?.name().to_owned(),
            datum_code,
            ellipsoid: Ellipsoid {
                name: ellipsoid.name().to_owned(),
                radius: ellipsoid.number()?,
                inverse_flattening: ellipsoid.number_at(2)?,
            },
            shift: None,
            meridian: Measure::from_node(system.child(&["PRIMEM"])?)?,
            unit: Measure::from_node(system.child(&["UNIT"])?)?,
        })
    }
}

impl Projected {
    /// From the registry's text of a projected system.
    pub(super) fn parse(mut text: &str, base: Geographic, is_westing: bool) -> Option<Self> {
        let system = Node::parse(&mut text, 0)?;
        let unit = Measure::from_node(system.child(&["UNIT"])?)?;
        let mut parameters: Vec<_> = system.children("PARAMETER").map(Measure::from_node).collect::<Option<_>>()?;
        for parameter in &mut parameters {
            parameter.size *= unit_of(&parameter.name, &base, &unit);
        }
        let method = Method { name: system.child(&["PROJECTION"])?.name().to_owned(), parameters, is_westing };
        Some(Self { name: system.name().to_owned(), base, method, unit })
    }
}

/// The degrees or the metres in the unit that a system gives a parameter in.
pub(crate) fn unit_of(parameter: &str, base: &Geographic, length: &Measure) -> f64 {
    match Quantity::of(parameter) {
        Quantity::Length => length.size,
        Quantity::Angle => base.unit.in_degrees(),
        Quantity::Number => 1.0,
    }
}

/// A name in quotes, which nothing in it can end.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace(|c: char| c == '"' || c.is_control(), ""))
}

pub(crate) fn shift_text(shift: &Helmert) -> String {
    format!("TOWGS84[{}]", shift.map(|value| value.to_string()).join(","))
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", quoted(&self.name), self.size)
    }
}

impl fmt::Display for Geographic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Ellipsoid { name, radius, inverse_flattening } = &self.ellipsoid;
        write!(f, "GEOGCS[{},DATUM[{},", quoted(&self.name), quoted(&self.datum))?;
        write!(f, "SPHEROID[{},{radius},{inverse_flattening}]", quoted(name))?;
        if let Some(shift) = &self.shift {
            write!(f, ",{}", shift_text(shift))?;
        }
        if let Some(code) = self.datum_code {
            write!(f, ",AUTHORITY[\"EPSG\",\"{code}\"]")?;
        }
        write!(f, "],PRIMEM[{}],UNIT[{}]]", self.meridian, self.unit)
    }
}

impl fmt::Display for Projected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PROJCS[{},{},PROJECTION[{}]", quoted(&self.name), self.base, quoted(&self.method.name))?;
        for Measure { name, size } in &self.method.parameters {
            write!(f, ",PARAMETER[{},{}]", quoted(name), size / unit_of(name, &self.base, &self.unit))?;
        }
        write!(f, ",UNIT[{}]", self.unit)?;
        if self.method.is_westing {
            f.write_str(",AXIS[\"Westing\",WEST],AXIS[\"Southing\",SOUTH]")?;
        }
        f.write_str("]")
    }
}
