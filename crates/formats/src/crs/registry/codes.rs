//! The parts of a system, by EPSG's codes for them.

use std::sync::LazyLock;

use super::{
    systems::System,
    table::{Row, Table},
};
use crate::crs::parts::{Ellipsoid, Geographic, Measure, Method, Projected};

static UNITS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("units.tsv")));
static ELLIPSOIDS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("ellipsoids.tsv")));
static MERIDIANS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("meridians.tsv")));
static CONVERSIONS: LazyLock<Table> = LazyLock::new(|| Table::new(include_str!("conversions.tsv")));

// The columns after the code, of units, ellipsoids and meridians.
const NAME: usize = 1;
const SIZE: usize = 2;
const UNIT_KIND: usize = 3;
const INVERSE_FLATTENING: usize = 3;
/// That of conversions.
const SYSTEM: usize = 1;

fn measure(row: Row) -> Option<Measure> {
    Some(Measure::new(row.field(NAME), row.number(SIZE)?))
}

pub(crate) fn length_unit(code: u32) -> Option<Measure> {
    measure(UNITS.find(code).filter(|row| row.field(UNIT_KIND) == "length")?)
}

pub(crate) fn angle_unit(code: u32) -> Option<Measure> {
    measure(UNITS.find(code).filter(|row| row.field(UNIT_KIND) == "angle")?)
}

pub(crate) fn meridian(code: u32) -> Option<Measure> {
    measure(MERIDIANS.find(code)?)
}

pub(crate) fn ellipsoid(code: u32) -> Option<Ellipsoid> {
    let row = ELLIPSOIDS.find(code)?;
    let name = row.field(NAME).to_owned();
    Some(Ellipsoid { name, radius: row.number(SIZE)?, inverse_flattening: row.number(INVERSE_FLATTENING)? })
}

/// A geographic system on a datum.
pub(crate) fn datum(code: u32) -> Option<Geographic> {
    base(System::geographic_on(code)?)
}

pub(crate) fn geographic(code: u32) -> Option<Geographic> {
    base(System::find(code).filter(|system| !system.is_projected())?)
}

pub(crate) fn projected(code: u32) -> Option<Projected> {
    let system = System::find(code)?;
    Projected::parse(&system.text()?, base(system)?, system.is_westing())
}

/// A projection with its parameters, such as a zone of UTM.
pub(crate) fn conversion(code: u32) -> Option<Method> {
    Some(projected(CONVERSIONS.find(code)?.number(SYSTEM)?)?.method)
}

fn base(system: System) -> Option<Geographic> {
    Geographic::parse(system.base()?, system.datum())
}
