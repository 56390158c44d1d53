//! The largest inputs accepted. Each is checked before the work that it bounds.

use geo_types::Coord;

use crate::error::Fault;

/// Bytes in one input file.
pub const FILE_BYTES: u64 = 1 << 30;
/// Bytes unpacked from one archive or workbook.
pub const UNPACKED_BYTES: u64 = 1 << 30;
/// Sites in a file, and lines in a table.
pub const SITES: usize = 10_000_000;
/// Vertices in one layer.
pub const VERTICES: usize = 20_000_000;
/// Points where one polygon crosses itself, beyond which it is not repaired.
pub const SELF_INTERSECTIONS: usize = 100_000;
/// Pixels in an image, and in the part of a GeoTIFF that is read.
pub const PIXELS: u64 = 100_000_000;
/// Characters in a formula.
pub const FORMULA_LENGTH: usize = 10_000;
/// Levels of nesting in a formula, in a geometry, and in XML.
pub const DEPTH: usize = 100;
/// The magnitude of a coordinate. Products of two stay finite.
pub const COORDINATE: f64 = 1e100;
/// Attribute columns in one layer. A layer with more is read without them, and with a warning.
pub const COLUMNS: usize = 1900;
/// Attribute values in one layer, missing ones included; as for [`COLUMNS`].
pub const VALUES: usize = 100_000_000;

pub(crate) fn check_coordinates(mut points: impl Iterator<Item = Coord>) -> Result<(), Fault> {
    match points.find(|p| !(p.x.abs() <= COORDINATE && p.y.abs() <= COORDINATE)) {
        Some(Coord { x, y }) => {
            Err(Fault::new(format!("the point ({x:?}, {y:?}) is not finite, or beyond {COORDINATE:e}")))
        }
        None => Ok(()),
    }
}

pub(crate) fn check_count(count: usize, limit: usize, what: &str) -> Result<(), Fault> {
    if count > limit {
        return Err(Fault::new(format!("holds more than the limit of {limit} {what}")));
    }
    Ok(())
}
