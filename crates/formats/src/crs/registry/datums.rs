//! The table of datums, with their shifts to WGS 84.

use std::sync::LazyLock;

use geo_types::Coord;

use super::{
    systems::System,
    table::{Row, Table},
};
use crate::crs::{
    datum::{Datum, Helmert, NO_SHIFT},
    definition::Definition,
};

static DATUMS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("datums.tsv")));

// The columns after the code.
const FAMILY: usize = 1;
const NAMES: usize = 2;
const FIRST_SHIFT: usize = 3;

pub(crate) const WGS_84_DATUM: u32 = 6326;
/// Texts round an ellipsoid's axes by less than this many metres. One that is further off is another datum's.
const ROUNDED_AXES: f64 = 1.0;

/// A Helmert transformation from a datum to WGS 84.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shift {
    /// In metres.
    pub(crate) accuracy: f64,
    /// West, south, east and north, in degrees.
    area: [f64; 4],
    pub(crate) parameters: Helmert,
}

impl Shift {
    /// One that defines a datum, and so is exact everywhere.
    pub(crate) fn exact(parameters: Helmert) -> Self {
        Self { accuracy: 0.0, area: [-180.0, -90.0, 180.0, 90.0], parameters }
    }

    fn parse(field: &str) -> Option<Self> {
        let numbers: Vec<f64> = field.split(' ').map(|number| number.parse().ok()).collect::<Option<_>>()?;
        let (&[accuracy, west, south, east, north], parameters) = numbers.split_first_chunk()?;
        Some(Self { accuracy, area: [west, south, east, north], parameters: parameters.try_into().ok()? })
    }

    pub(crate) fn covers(&self, lon_lat: Coord) -> bool {
        let [west, south, east, north] = self.area;
        let width = if east < west { east - west + 360.0 } else { east - west };
        (lon_lat.x - west).rem_euclid(360.0) <= width && (south..=north).contains(&lon_lat.y)
    }

    pub(crate) fn is_null(&self) -> bool {
        self.parameters == NO_SHIFT
    }
}

/// A datum's shifts that are good to 2 m, the most accurate first.
pub(crate) fn shifts(datum: u32) -> Vec<Shift> {
    let fields = DATUMS.find(datum).into_iter().flat_map(|row| row.text.split('\t').skip(FIRST_SHIFT));
    fields.filter_map(Shift::parse).collect()
}

/// Adds what is registered under a code.
pub(super) fn register(datum: &mut Datum, code: u32) {
    let Some(family) = DATUMS.find(code).and_then(|row| row.number(FAMILY)) else { return };
    let has_null_shift = |code| shifts(code).iter().any(Shift::is_null);
    datum.code = Some(code);
    datum.family = Some(family);
    datum.is_near_wgs_84 |= family == WGS_84_DATUM || has_null_shift(code) || has_null_shift(family);
}

/// Registers a datum that is known by its name and its ellipsoid. Of several that fit, it is the one that its text
/// claims to be, or else one that is not deprecated.
pub(in crate::crs) fn recognise(datum: &mut Datum) {
    let has_name = |row: &&Row| row.field(NAMES).split(' ').any(|name| name == datum.name);
    let fitting = DATUMS.rows().iter().filter(has_name).filter_map(|row| {
        let code = row.code()?;
        let system = System::geographic_on(code);
        let known = system.and_then(System::base).and_then(Definition::parse);
        let is_other = |known: Definition| datum.radius != 0.0 && !known.datum.has_axes_within(ROUNDED_AXES, datum);
        if known.is_some_and(is_other) {
            return None;
        }
        let preference = (datum.claimed_code != Some(code), system.is_none(), system.map(System::rank));
        Some((preference, code))
    });
    if let Some((_, code)) = fitting.min() {
        register(datum, code);
    }
}
