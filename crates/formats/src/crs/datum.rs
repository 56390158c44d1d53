//! A datum: the ellipsoid of a system, its prime meridian, and what is known of its place in the Earth.

use std::ops::RangeInclusive;

use super::{
    conversion::in_degrees,
    node::{Node, plain},
};

/// The equatorial radii, in metres, of every ellipsoid and sphere that stands for the Earth.
pub(super) const EARTH_RADII: RangeInclusive<f64> = 6.35e6..=6.40e6;
/// Of WGS 84's ellipsoid.
pub(crate) const WGS_84_RADIUS: f64 = 6_378_137.0;
pub(crate) const WGS_84_INVERSE_FLATTENING: f64 = 298.257_223_563;
/// In degrees east of Greenwich.
const PARIS: f64 = 2.337_229_166_7;
/// Ellipsoids whose axes agree to this many metres are one, which takes GRS 80 for WGS 84's.
const SAME_AXES: f64 = 0.01;
/// How programs begin the name of a datum of which they know only the ellipsoid.
const NO_NAMES: [&str; 5] = ["unknown", "unnamed", "undefined", "userdefined", "notspecified"];
/// EPSG's datums that are no more than an ellipsoid: GRS 80, WGS 84's, and under two codes that of Hughes, on which
/// sea ice is mapped.
const BARE_ELLIPSOIDS: [u32; 4] = [6019, 6030, 6054, 1359];

/// A shift to WGS 84: three metres, three arc seconds and parts per million, in the position vector convention.
pub(crate) type Helmert = [f64; 7];
pub(super) const NO_SHIFT: Helmert = [0.0; 7];

#[derive(Clone, Debug, Default)]
pub(super) struct Datum {
    /// As [`plain`] spells it.
    pub(super) name: String,
    /// EPSG's codes for the datum and for the one that it realises, if it is registered.
    pub(super) code: Option<u32>,
    pub(super) family: Option<u32>,
    /// The code that the text gives it, which may be false.
    pub(super) claimed_code: Option<u32>,
    /// The ellipsoid's equatorial radius, in metres.
    pub(super) radius: f64,
    pub(super) flattening: f64,
    /// The prime meridian, in degrees east of Greenwich.
    pub(super) meridian: f64,
    /// The shift that the text states.
    pub(super) shift: Option<Helmert>,
    /// Whether its longitudes and latitudes are those of WGS 84 to 2 m, by the text or by the registry.
    pub(super) is_near_wgs_84: bool,
}

/// Whether two systems are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Agreement {
    Different,
    /// Nothing that is known of them differs, but not all is known.
    Unsure,
    Same,
}

impl Datum {
    /// `root` is the whole text, which may bind the system to WGS 84.
    pub(super) fn from_node(system: &Node, root: &Node) -> Self {
        let datum = system.find(&["DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF"]);
        let ellipsoid = system.find(&["SPHEROID", "ELLIPSOID"]);
        let inverse_flattening = ellipsoid.and_then(|ellipsoid| ellipsoid.number_at(2)).filter(|&value| value != 0.0);
        let shift = system.find(&["TOWGS84"]).and_then(listed_shift).or_else(|| bound_shift(root));
        Self {
            name: plain(datum.map_or("", Node::name)).trim_end_matches("ensemble").to_owned(),
            code: None,
            family: None,
            claimed_code: datum.and_then(Node::code),
            radius: ellipsoid.and_then(|node| Some(node.number()? * node.unit().unwrap_or(1.0))).unwrap_or(0.0),
            flattening: inverse_flattening.map_or(0.0, f64::recip),
            meridian: system.find(&["PRIMEM"]).and_then(meridian).unwrap_or(0.0),
            shift,
            is_near_wgs_84: shift == Some(NO_SHIFT),
        }
    }

    pub(super) fn has_ellipsoid_of(&self, other: &Self) -> bool {
        self.has_axes_within(SAME_AXES, other)
    }

    pub(super) fn has_axes_within(&self, metres: f64, other: &Self) -> bool {
        (self.radius - other.radius).abs() < metres && (self.flattening - other.flattening).abs() * self.radius < metres
    }

    /// A registered datum goes by the registry's shifts, whose accuracy is known, and not by its text's.
    pub(super) fn own_shift(&self) -> Option<Helmert> {
        self.shift.filter(|_| self.code.is_none())
    }

    /// Whether nothing places the datum, but custom takes its longitudes and latitudes for those of WGS 84. That is so
    /// of a sphere, as in MODIS and in weather models, and of WGS 84's ellipsoid with no datum named.
    pub(super) fn is_taken_for_wgs_84(&self) -> bool {
        let is_sphere = self.flattening == 0.0 && EARTH_RADII.contains(&self.radius);
        let wgs_84 = Self { radius: WGS_84_RADIUS, flattening: WGS_84_INVERSE_FLATTENING.recip(), ..Self::default() };
        let is_nameless = self.name.is_empty() || NO_NAMES.iter().any(|start| self.name.starts_with(start));
        // ESRI's text has no place for a shift, so PROJ leaves only a trace of it, at the end of the name.
        let lost_shift = self.name.split_once("using").map(|(_, shift)| shift.trim_end_matches('0'));
        let has_lost_shift = lost_shift.is_some_and(|shift| shift != "towgs84" && shift != "nadgridsnull");
        let is_bare = match self.code {
            Some(code) => BARE_ELLIPSOIDS.contains(&code),
            None => is_nameless && self.has_ellipsoid_of(&wgs_84),
        };
        self.own_shift().is_none() && !has_lost_shift && (is_sphere || is_bare)
    }

    pub(super) fn agreement(&self, other: &Self) -> Agreement {
        let known_shift = |datum: &Self| datum.own_shift().or(datum.is_near_wgs_84.then_some(NO_SHIFT));
        let shifts_differ = known_shift(self).zip(known_shift(other)).is_some_and(|(first, second)| first != second);
        match (self.family, other.family) {
            _ if shifts_differ || !self.has_ellipsoid_of(other) => Agreement::Different,
            _ if self.name == other.name => Agreement::Same,
            (Some(first), Some(second)) if first == second => Agreement::Same,
            (Some(_), Some(_)) => Agreement::Different,
            _ => Agreement::Unsure,
        }
    }
}

/// In degrees.
fn meridian(node: &Node) -> Option<f64> {
    // Old texts give Paris in grads or in degrees, and do not say which.
    if plain(node.name()) == "paris" {
        return Some(PARIS);
    }
    Some(node.number()? * node.unit().map_or(1.0, in_degrees))
}

/// A shift of three numbers, or of seven.
pub(crate) fn helmert(numbers: &[f64]) -> Option<Helmert> {
    match *numbers {
        _ if !numbers.iter().all(|number| number.is_finite()) => None,
        [x, y, z] => Some([x, y, z, 0.0, 0.0, 0.0, 0.0]),
        _ => numbers.try_into().ok(),
    }
}

/// `TOWGS84[…]`, in the first version of the text.
fn listed_shift(node: &Node) -> Option<Helmert> {
    let numbers: Option<Vec<f64>> = node.values.iter().map(|value| value.parse().ok()).collect();
    helmert(&numbers?)
}

/// `BOUNDCRS[…]`, in the second. Its units are fixed, and its scale is a ratio.
fn bound_shift(root: &Node) -> Option<Helmert> {
    const NAMES: [&str; 7] = [
        "xaxistranslation",
        "yaxistranslation",
        "zaxistranslation",
        "xaxisrotation",
        "yaxisrotation",
        "zaxisrotation",
        "scaledifference",
    ];
    let target = root.child(&["TARGETCRS"])?.find(&["DATUM", "ENSEMBLE"])?;
    let transformation = root.child(&["ABRIDGEDTRANSFORMATION"])?;
    let method = plain(transformation.child(&["METHOD"])?.name());
    let is_coordinate_frame = method.starts_with("coordinateframe");
    let is_helmert = is_coordinate_frame || method.starts_with("positionvector") || method.starts_with("geocentrictr");
    if !is_helmert || !plain(target.name()).starts_with("worldgeodeticsystem1984") {
        return None;
    }
    let mut shift = NO_SHIFT;
    for parameter in transformation.children("PARAMETER") {
        let name = plain(parameter.name());
        let value = parameter.number()?;
        shift[NAMES.iter().position(|known| *known == name)?] = match name.as_str() {
            "scaledifference" => (value - 1.0) * 1e6,
            _ if is_coordinate_frame && name.ends_with("rotation") => -value,
            _ => value,
        };
    }
    helmert(&shift)
}
