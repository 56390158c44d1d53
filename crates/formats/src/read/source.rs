//! Choosing the reader for a file or a text.

use std::path::Path;

use super::{
    Layer, check_count,
    file::{decode, extension, read_bytes, sidecar},
    geojson, shapefile, table, wkt,
};
use crate::{Result, error::Fault, limits};

pub(super) fn read(path: &Path) -> Result<Layer> {
    let bytes = read_bytes(path)?;
    let layer = match extension(path).as_str() {
        "shp" => {
            let part = |part: &str| {
                sidecar(path, part).map(|path| Ok((path.display().to_string(), read_bytes(&path)?))).transpose()
            };
            return shapefile::read(&path.display().to_string(), &bytes, part);
        }
        "shx" | "dbf" | "prj" => Err(Fault::new("is a part of a shapefile: name its .shp instead")),
        _ => decode(&bytes).and_then(|text| parse(&text)),
    };
    layer.map_err(|fault| fault.named(path.display()))
}

/// Text formats are told apart by their content, since extensions such as `.txt` say little.
pub(super) fn parse(text: &str) -> Result<Layer, Fault> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    check_count(text.len(), limits::FILE_BYTES as usize, "bytes")?;
    match text.trim_start().chars().next() {
        None => Err(Fault::new("is empty")),
        Some('{' | geojson::RECORD_SEPARATOR) => geojson::parse(text),
        Some('[') if text.trim_end().ends_with(']') => {
            Err(Fault::new("is a JSON array, not a GeoJSON geometry, feature or collection"))
        }
        Some('<') => Err(Fault::new("is XML, which is not read: convert it to GeoJSON")),
        _ if wkt::is_wkt(text) => wkt::parse(text),
        _ => table::layer(text),
    }
}
