//! Choosing the reader for a file by its content, since extensions such as `.txt` say little.

use std::path::Path;

#[cfg(feature = "geopackage")]
use super::geopackage::decode as decode_geopackage;
#[cfg(feature = "geopackage")]
pub(super) use super::geopackage::read as read_geopackage;
#[cfg(feature = "kml")]
use super::kml::parse as parse_kml;
use super::{
    file::extension,
    geojson::{self, RECORD_SEPARATOR},
    layer::Layer,
    table, text, wkt,
};
use crate::{
    Warning,
    error::Fault,
    limits::{self, check_count},
};

pub(super) const SQLITE: &[u8; 13] = b"SQLite format";
pub(super) const ZIP: &[u8; 4] = b"PK\x03\x04";

/// Any file that is neither a shapefile nor an archive.
pub(super) fn decode(bytes: &[u8], wanted: Option<&str>) -> Result<Layer, Fault> {
    if bytes.starts_with(SQLITE) {
        return decode_geopackage(bytes, wanted);
    }
    let mut layer = parse(&text::decode(bytes)?, wanted)?;
    layer.warn_if_guessed(bytes);
    Ok(layer)
}

impl Layer {
    /// For a layer that was read from the text in these bytes.
    pub(super) fn warn_if_guessed(&mut self, bytes: &[u8]) {
        if text::is_guessed(bytes) && !self.attributes.is_ascii() {
            let cause = "its text is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8";
            self.warnings.push(Warning::Attributes { cause: cause.to_owned() });
        }
    }
}

pub(super) fn parse(text: &str, wanted: Option<&str>) -> Result<Layer, Fault> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    check_count(text.len(), limits::FILE_BYTES as usize, "bytes")?;
    if text.trim_start().starts_with('<') {
        return parse_kml(text, wanted);
    }
    refuse_layer(wanted)?;
    match text.trim_start().chars().next() {
        None => Err(Fault::new("is empty")),
        Some('{' | RECORD_SEPARATOR) => geojson::parse(text),
        // A comment or a fence of Markdown above GeoJSON, whose parser names the fault.
        Some('/' | '`') if text.contains("\"coordinates\"") => geojson::parse(text),
        Some('[') if text.trim_end().ends_with(']') => {
            Err(Fault::new("is a JSON array, not a GeoJSON geometry, feature or collection"))
        }
        _ if wkt::is_wkt(text) => wkt::parse(text),
        _ => table::layer(&table::Table::parse(text)?),
    }
}

/// Whether a file that is no archive is in a format made for layers, and so is no plain table or list.
pub(super) fn has_own_geometry(path: &Path, bytes: &[u8]) -> bool {
    let starts_as_layer =
        |text: &str| text.trim_start_matches('\u{feff}').trim_start().starts_with(['<', '{', RECORD_SEPARATOR]);
    extension(path) == "shp"
        || bytes.starts_with(SQLITE)
        || text::decode(bytes).is_ok_and(|text| starts_as_layer(&text))
}

pub(super) fn refuse_layer(wanted: Option<&str>) -> Result<(), Fault> {
    wanted.map_or(Ok(()), |wanted| Err(Fault::new(format!("is a single layer: leave out #{wanted}"))))
}

/// Whether a `.prj` beside a file states its system, as QGIS writes one for a table. That does not hold beside a
/// shapefile of the same name, whose `.prj` it is.
pub(super) fn may_have_prj(path: &Path, layer: &Layer) -> bool {
    extension(path) == "csv" && !layer.crs.is_known()
}

#[cfg(not(feature = "geopackage"))]
pub(super) fn read_geopackage(_: &Path, wanted: Option<&str>) -> Result<Layer, Fault> {
    decode_geopackage(&[], wanted)
}

#[cfg(not(feature = "geopackage"))]
fn decode_geopackage(_: &[u8], _: Option<&str>) -> Result<Layer, Fault> {
    Err(Fault::new("is a GeoPackage, which needs the feature \"geopackage\""))
}

#[cfg(not(feature = "kml"))]
fn parse_kml(_: &str, _: Option<&str>) -> Result<Layer, Fault> {
    Err(Fault::new("is XML, and KML needs the feature \"kml\""))
}
