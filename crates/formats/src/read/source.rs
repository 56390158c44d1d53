//! Layers from a path, from bytes or from text.

use std::{
    io::Read,
    path::{Path, PathBuf},
};

#[cfg(feature = "zip")]
use super::zipped::layer as zipped_layer;
use super::{
    choice::split_layer,
    content::{self, SQLITE, ZIP, refuse_layer},
    file::{extension, read_bytes, sidecar},
    geojson,
    layer::{Layer, UNNAMED},
    shapefile::{self, Part},
};
use crate::{
    Files, Result,
    error::Fault,
    limits::{self, check_count},
};

impl Layer {
    /// Reads a file in any format. `FILE#LAYER` names one layer of a file that holds several.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous or past a limit.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_in(Files::Disk, path.as_ref())
    }

    /// Like [`Layer::read`], among any files.
    ///
    /// # Errors
    /// As [`Layer::read`].
    pub fn read_in(files: Files<'_>, path: &Path) -> Result<Self> {
        let layer = read_layer(files, path)?.finish(path.display().to_string())?;
        tracing::debug!(path = %path.display(), features = layer.rows.len(), crs = %layer.crs, "read a layer");
        Ok(layer)
    }

    /// Like [`Layer::read`], from the bytes of a file that has one layer. A shapefile must be zipped with its parts.
    ///
    /// # Errors
    /// If the bytes are malformed, ambiguous or past a limit.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        check_count(bytes.len(), limits::FILE_BYTES as usize, "bytes").map_err(|fault| fault.named(UNNAMED))?;
        decode_layer(UNNAMED, bytes, None)?.finish(UNNAMED.to_owned())
    }

    /// Like [`Layer::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a limit.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_as(text, UNNAMED)
    }

    /// Like [`Layer::parse`], from GeoJSON that is parsed already.
    ///
    /// # Errors
    /// If the document is no GeoJSON, or is past a limit.
    pub fn from_geojson(document: &serde_json::Value) -> Result<Self> {
        geojson::convert(document).map_err(|fault| fault.named(UNNAMED))?.finish(UNNAMED.to_owned())
    }

    pub(crate) fn parse_as(text: &str, name: &str) -> Result<Self> {
        content::parse(text, None).map_err(|fault| fault.named(name))?.finish(name.to_owned())
    }
}

fn read_layer(files: Files<'_>, path: &Path) -> Result<Layer> {
    let (path, wanted) = split_layer(files, path);
    let name = path.display().to_string();
    let named = |fault: Fault| fault.named(&name);
    if matches!(files, Files::Disk) && is_database(path) {
        return content::read_geopackage(path, wanted).map_err(named);
    }
    let bytes = read_bytes(files, path)?;
    let read_part = |path: PathBuf| Ok(Part { name: path.display().to_string(), bytes: read_bytes(files, &path)? });
    let beside = |extension: &str| sidecar(files, path, extension).map(read_part).transpose();
    match extension(path).as_str() {
        "shp" => {
            refuse_layer(wanted).map_err(named)?;
            shapefile::read(&name, &bytes, beside)
        }
        "shx" | "dbf" | "prj" => Err(named(Fault::new("is a part of a shapefile: name its .shp instead"))),
        _ => {
            let mut layer = decode_layer(&name, &bytes, wanted)?;
            if content::may_have_prj(path, &layer)
                && sidecar(files, path, "shp").is_none()
                && let Some(prj) = beside("prj")?
            {
                layer.crs = prj.to_crs()?;
            }
            Ok(layer)
        }
    }
}

/// A file that needs no other beside it.
fn decode_layer(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Layer> {
    if bytes.starts_with(ZIP) {
        return zipped_layer(name, bytes, wanted);
    }
    content::decode(bytes, wanted).map_err(|fault| fault.named(name))
}

/// A pipe is not looked into, since that would use up its start.
fn is_database(path: &Path) -> bool {
    #[cfg(feature = "geopackage")]
    if extension(path) == "gpkg" {
        return crate::sqlite::is_database(path);
    }
    let mut start = [0; SQLITE.len()];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SQLITE
}

#[cfg(not(feature = "zip"))]
pub(super) const NEEDS_ZIP: &str = "is a zip archive or a workbook, which needs the feature \"zip\" or \"xlsx\"";

#[cfg(not(feature = "zip"))]
fn zipped_layer(name: &str, _: &[u8], _: Option<&str>) -> Result<Layer> {
    Err(Fault::new(NEEDS_ZIP).named(name))
}
