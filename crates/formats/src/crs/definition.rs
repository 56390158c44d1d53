//! What a coordinate system is: its datum, its projection and its unit.

use super::{
    conversion::{Context, Conversion, DEGREE, SAME_ANGLE, in_degrees},
    datum::{Agreement, Datum},
    node::Node,
};

/// Units that agree to this share are one. The two kinds of foot differ by 2 in a million.
const SAME_UNIT: f64 = 1e-8;
/// Keywords around a system that leave its horizontal coordinates as they are.
const WRAPPERS: [&str; 4] = ["COMPD_CS", "COMPOUNDCRS", "SOURCECRS", "COORDINATEMETADATA"];

#[derive(Clone, Debug, Default)]
pub(super) struct Definition {
    pub(super) name: String,
    /// The code that the text gives it, which may be false.
    pub(super) claimed_code: Option<u32>,
    pub(super) kind: Kind,
    pub(super) datum: Datum,
    /// In degrees for a geographic system, and otherwise in metres.
    pub(super) unit: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) enum Kind {
    Geographic,
    Projected(Conversion),
    /// A plane that is not tied to the Earth.
    Local,
    /// Heights alone, or three axes through the Earth's centre.
    #[default]
    NotHorizontal,
}

impl Definition {
    /// The horizontal part of a system, in either version of well-known text.
    pub(super) fn parse(mut text: &str) -> Option<Self> {
        let root = Node::parse(&mut text, 0)?;
        // A bound system's target is WGS 84, whatever its source is.
        let source = root.child(&["SOURCECRS"]).unwrap_or(&root);
        let projected = source.find(&["PROJCS", "PROJCRS", "PROJECTEDCRS"]);
        let local = source.find(&["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"]);
        let geographic = source.find(&["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS"]);
        let other = source.find(&["GEOCCS", "VERT_CS", "VERTCS", "VERTCRS"]);
        let system = projected.or(local).or(geographic).or(other)?;
        // Any other whole is only derived from the system inside it.
        if source.keyword != system.keyword && !WRAPPERS.contains(&source.keyword.as_str()) {
            return None;
        }
        // So is one in degrees about another pole.
        if let Some(conversion) = system.child(&["DERIVINGCONVERSION"]) {
            return Some(Self::opaque(system.name(), &format!("derived {}", conversion.name())));
        }
        let is_cartesian = system.child(&["CS"]).is_some_and(|axes| axes.name().eq_ignore_ascii_case("cartesian"));
        let datum = Datum::from_node(system, &root);
        let mut unit = system.unit().unwrap_or(1.0);
        if unit <= 0.0 {
            return None;
        }
        let kind = if projected.is_some() {
            let angle_unit = geographic.and_then(Node::unit).unwrap_or(DEGREE);
            let eccentricity_squared = datum.flattening * (2.0 - datum.flattening);
            let context = Context { angle_unit, length_unit: unit, eccentricity_squared };
            Kind::Projected(Conversion::from_node(system, &context))
        } else if local.is_some() {
            Kind::Local
        } else if geographic.is_some() && !is_cartesian {
            unit = system.unit().map_or(1.0, in_degrees);
            Kind::Geographic
        } else {
            Kind::NotHorizontal
        };
        Some(Self { name: system.name().to_owned(), claimed_code: system.code(), kind, datum, unit })
    }

    /// A projected system of which only the name is understood.
    pub(super) fn opaque(name: &str, method: &str) -> Self {
        Self { name: name.to_owned(), kind: Kind::Projected(Conversion::opaque(method)), unit: 1.0, ..Self::default() }
    }

    pub(super) fn conversion(&self) -> Option<&Conversion> {
        if let Kind::Projected(conversion) = &self.kind { Some(conversion) } else { None }
    }

    pub(super) fn agreement(&self, other: &Self) -> Agreement {
        let is_westing = |definition: &Self| definition.conversion().is_some_and(|conversion| conversion.is_westing);
        if self.has_grid_of(other) && is_westing(self) == is_westing(other) {
            self.datum.agreement(&other.datum)
        } else {
            Agreement::Different
        }
    }

    /// Whether all is the same but for the datum's name and the axes' directions, which not every text states.
    pub(super) fn has_grid_of(&self, other: &Self) -> bool {
        let is_same_kind = match (&self.kind, &other.kind) {
            (Kind::Projected(first), Kind::Projected(second)) => first.is_same(second),
            (Kind::Geographic, Kind::Geographic) | (Kind::Local, Kind::Local) => true,
            _ => false,
        };
        is_same_kind && self.has_measures_of(other) && (self.datum.meridian - other.datum.meridian).abs() < SAME_ANGLE
    }

    /// Whether the unit and the ellipsoid are the same.
    pub(super) fn has_measures_of(&self, other: &Self) -> bool {
        (self.unit - other.unit).abs() <= SAME_UNIT * self.unit && self.datum.has_ellipsoid_of(&other.datum)
    }
}
