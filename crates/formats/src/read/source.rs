//! Choosing the reader for a file or a text.

use std::{
    io::Read,
    path::{Path, PathBuf},
};

#[cfg(feature = "zip")]
use super::archive::Archive;
#[cfg(feature = "xlsx")]
use super::workbook;
use super::{
    Layer, check_count,
    choice::split_layer,
    file::{decode, extension, is_legacy, read_bytes, sidecar},
    geojson, shapefile, table, wkt,
};
use crate::{Crs, Files, Result, Warning, error::Fault, limits};

const SQLITE: &[u8; 13] = b"SQLite format";
const ZIP: &[u8; 4] = b"PK\x03\x04";

pub(super) fn read(files: Files<'_>, path: &Path) -> Result<Layer> {
    let (path, wanted) = split_layer(files, path);
    let name = path.display().to_string();
    let named = |fault: Fault| fault.named(&name);
    if matches!(files, Files::Disk) && is_database(path) {
        return geopackage(path, wanted).map_err(named);
    }
    let bytes = read_bytes(files, path)?;
    let read_part = |path: PathBuf| Ok((path.display().to_string(), read_bytes(files, &path)?));
    match extension(path).as_str() {
        "shp" => {
            refuse_layer(wanted).map_err(named)?;
            shapefile::read(&name, &bytes, |part| sidecar(files, path, part).map(read_part).transpose())
        }
        "shx" | "dbf" | "prj" => Err(named(Fault::new("is a part of a shapefile: name its .shp instead"))),
        "csv" if !bytes.starts_with(ZIP) => {
            let mut layer = from_member(&bytes, wanted).map_err(named)?;
            // QGIS states a table's system so. Beside a shapefile, the `.prj` is the shapefile's.
            let is_bare = !layer.crs.is_known() && sidecar(files, path, "shp").is_none();
            if let Some(prj) = sidecar(files, path, "prj").filter(|_| is_bare) {
                let crs = decode(&read_bytes(files, &prj)?).and_then(|text| Crs::from_wkt(&text));
                layer.crs = crs.map_err(|fault| fault.named(prj.display()))?;
            }
            Ok(layer)
        }
        _ => from_bytes(&name, &bytes, wanted),
    }
}

/// A file that needs no other beside it.
pub(super) fn from_bytes(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Layer> {
    if bytes.starts_with(ZIP) {
        return archive(name, bytes, wanted);
    }
    from_member(bytes, wanted).map_err(|fault| fault.named(name))
}

/// The text of a file, or of a workbook's sheet.
pub(super) fn read_text(files: Files<'_>, path: &Path) -> Result<String> {
    let (path, wanted) = split_layer(files, path);
    let bytes = read_bytes(files, path)?;
    let text = match bytes.starts_with(ZIP) {
        #[cfg(feature = "xlsx")]
        true => Archive::open(&bytes).and_then(|mut archive| workbook::sheet(&mut archive, wanted)),
        _ => refuse_layer(wanted).and_then(|()| Ok(decode(&bytes)?.into_owned())),
    };
    text.map_err(|fault| fault.named(path.display()))
}

/// What may be a member of an archive, other than a shapefile.
pub(super) fn from_member(bytes: &[u8], wanted: Option<&str>) -> Result<Layer, Fault> {
    if bytes.starts_with(SQLITE) { geopackage_of(bytes, wanted) } else { from_text(bytes, wanted) }
}

fn from_text(bytes: &[u8], wanted: Option<&str>) -> Result<Layer, Fault> {
    let mut layer = parse(&decode(bytes)?, wanted)?;
    if is_legacy(bytes) && !layer.attributes.is_ascii() {
        let cause =
            "its text is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8".to_owned();
        layer.warnings.push(Warning::Attributes { cause });
    }
    Ok(layer)
}

/// Text formats are told apart by their content, since extensions such as `.txt` say little.
pub(super) fn parse(text: &str, wanted: Option<&str>) -> Result<Layer, Fault> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    check_count(text.len(), limits::FILE_BYTES as usize, "bytes")?;
    if text.trim_start().starts_with('<') {
        return kml(text, wanted);
    }
    refuse_layer(wanted)?;
    match text.trim_start().chars().next() {
        None => Err(Fault::new("is empty")),
        Some('{' | geojson::RECORD_SEPARATOR) => geojson::parse(text),
        Some('[') if text.trim_end().ends_with(']') => {
            Err(Fault::new("is a JSON array, not a GeoJSON geometry, feature or collection"))
        }
        _ if wkt::is_wkt(text) => wkt::parse(text),
        _ => table::layer(text, None),
    }
}

fn refuse_layer(wanted: Option<&str>) -> Result<(), Fault> {
    wanted.map_or(Ok(()), |wanted| Err(Fault::new(format!("is a single layer: leave out #{wanted}"))))
}

/// A pipe is not looked into, since that would use up its start.
fn is_database(path: &Path) -> bool {
    let mut start = [0; SQLITE.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SQLITE
}

#[cfg(feature = "geopackage")]
use super::geopackage::{decode as geopackage_of, read as geopackage};
#[cfg(feature = "kml")]
use super::kml::parse as kml;

#[cfg(feature = "zip")]
fn archive(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Layer> {
    let mut archive = Archive::open(bytes).map_err(|fault| fault.named(name))?;
    #[cfg(feature = "xlsx")]
    if workbook::is_workbook(&archive) {
        let layer = workbook::sheet(&mut archive, wanted).and_then(|text| table::layer(&text, Some(b',')));
        return layer.map_err(|fault| fault.named(name));
    }
    if archive.find("mimetype").is_some() {
        return Err(Fault::new("is an OpenDocument file, which is not read: save it as .xlsx or CSV").named(name));
    }
    archive.layer(name, wanted)
}

#[cfg(not(feature = "zip"))]
fn archive(name: &str, _: &[u8], _: Option<&str>) -> Result<Layer> {
    Err(Fault::new("is a zip archive or a workbook, which needs the feature \"zip\" or \"xlsx\"").named(name))
}

#[cfg(not(feature = "geopackage"))]
fn geopackage(_: &Path, wanted: Option<&str>) -> Result<Layer, Fault> {
    geopackage_of(&[], wanted)
}

#[cfg(not(feature = "geopackage"))]
fn geopackage_of(_: &[u8], _: Option<&str>) -> Result<Layer, Fault> {
    Err(Fault::new("is a GeoPackage, which needs the feature \"geopackage\""))
}

#[cfg(not(feature = "kml"))]
fn kml(_: &str, _: Option<&str>) -> Result<Layer, Fault> {
    Err(Fault::new("is XML, and KML needs the feature \"kml\""))
}
