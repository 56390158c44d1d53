//! What a coordinate system is: its datum, its projection and its unit.

use super::{
    conversion::{Context, Conversion, DEGREE, in_degrees},
    node::{Node, plain},
};

#[derive(Clone, Debug, Default)]
pub(super) struct Definition {
    pub(super) name: String,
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

#[derive(Clone, Debug, Default)]
pub(super) struct Datum {
    /// As [`plain`] spells it.
    pub(super) name: String,
    /// EPSG's codes for the datum and for the one that it realises, if it is registered.
    pub(super) code: Option<u32>,
    pub(super) family: Option<u32>,
    /// The ellipsoid's equatorial radius, in metres.
    pub(super) radius: f64,
    pub(super) flattening: f64,
    /// The prime meridian, in degrees east of Greenwich.
    pub(super) meridian: f64,
    /// Whether the text says that the shift to WGS 84 is zero.
    pub(super) is_wgs_84: bool,
}

/// Whether two systems are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    Different,
    /// Nothing that is known of them differs, but not all is known.
    Unsure,
    Same,
}

impl Definition {
    /// The horizontal part of a system, in either version of well-known text, and the code that it claims.
    pub(super) fn parse(text: &str) -> Option<(Self, Option<u32>)> {
        let root = Node::parse(&mut &*text, 0)?;
        // A bound system's target is WGS 84, whatever its source is.
        let root = root.child(&["SOURCECRS"]).unwrap_or(&root);
        let projected = root.find(&["PROJCS", "PROJCRS", "PROJECTEDCRS"]);
        let local = root.find(&["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"]);
        let geographic = root.find(&["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS"]);
        let system = projected.or(local).or(geographic).or(root.find(&["GEOCCS", "VERT_CS", "VERTCS", "VERTCRS"]))?;
        let is_cartesian = system.child(&["CS"]).is_some_and(|axes| axes.name().eq_ignore_ascii_case("cartesian"));
        let (datum, mut unit) = (Datum::from_node(system), system.unit().unwrap_or(1.0));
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
        let authority = system.child(&["AUTHORITY", "ID"]).filter(|id| ["epsg", "esri"].contains(&&*plain(id.name())));
        let code = authority.and_then(|id| id.values.get(1)?.parse().ok());
        Some((Self { name: system.name().to_owned(), kind, datum, unit }, code))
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
        is_same_kind && self.has_measures_of(other) && (self.datum.meridian - other.datum.meridian).abs() < 1e-7
    }

    /// Whether the unit and the ellipsoid are the same. The two kinds of foot differ by 2 in a million.
    pub(super) fn has_measures_of(&self, other: &Self) -> bool {
        (self.unit - other.unit).abs() <= 1e-8 * self.unit && self.datum.has_ellipsoid_of(&other.datum)
    }
}

impl Datum {
    fn from_node(system: &Node) -> Self {
        let name = plain(system.find(&["DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF"]).map_or("", Node::name));
        let ellipsoid = system.find(&["SPHEROID", "ELLIPSOID"]);
        let inverse_flattening = ellipsoid.and_then(|ellipsoid| ellipsoid.number_at(2)).filter(|&value| value != 0.0);
        let meridian = system.find(&["PRIMEM"]).and_then(|meridian| {
            // Old texts give Paris in grads or in degrees, and do not say which.
            let is_paris = plain(meridian.name()) == "paris";
            Some(if is_paris { 2.337_229_166_7 } else { meridian.number()? * meridian.unit().map_or(1.0, in_degrees) })
        });
        let is_zero = |shift: &Node| shift.values.iter().all(|value| value.parse() == Ok(0.0));
        Self {
            name: name.trim_end_matches("ensemble").to_owned(),
            code: None,
            family: None,
            radius: ellipsoid.and_then(|node| Some(node.number()? * node.unit().unwrap_or(1.0))).unwrap_or(0.0),
            flattening: inverse_flattening.map_or(0.0, f64::recip),
            meridian: meridian.unwrap_or(0.0),
            is_wgs_84: system.find(&["TOWGS84"]).is_some_and(is_zero),
        }
    }

    /// To a centimetre, which takes GRS 80 for WGS 84's.
    pub(super) fn has_ellipsoid_of(&self, other: &Self) -> bool {
        (self.radius - other.radius).abs() < 0.01 && (self.flattening - other.flattening).abs() * self.radius < 0.01
    }

    pub(super) fn agreement(&self, other: &Self) -> Agreement {
        match (self.family, other.family) {
            _ if !self.has_ellipsoid_of(other) => Agreement::Different,
            _ if self.name == other.name => Agreement::Same,
            (Some(first), Some(second)) if first == second => Agreement::Same,
            (Some(_), Some(_)) => Agreement::Different,
            _ => Agreement::Unsure,
        }
    }
}
