//! The formats that are written, and the names of their files.

use std::path::{Path, PathBuf};

use crate::{Error, read::extension};

/// What errors, the parts of a shapefile and a GeoPackage's layer call an output that has no name.
pub(super) const UNNAMED: &str = "cells";

/// SQLite and the GeoPackage standard keep these starts of names for their own tables.
pub(super) const RESERVED: [&str; 4] = ["gpkg_", "gpkgext_", "sqlite_", "rtree_"];

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.csv`: a row for each site.
    Csv,
    /// `.geojson` or `.json`: a feature for each site.
    GeoJson,
    /// `.shp`, with its `.shx`, `.dbf` and `.prj`.
    Shapefile,
    /// `.svg`: a picture.
    Svg,
    /// `.png`: a picture.
    Png,
    /// `.vtu`: a mesh for VTK.
    Vtu,
    /// `.disv`: a mesh for MODFLOW 6.
    Disv,
    /// `.gpkg`, or `.gpkg#LAYER`: a layer of a GeoPackage, whose other layers are kept.
    #[cfg(feature = "geopackage")]
    GeoPackage,
    /// `.nc`: a mesh of the sphere for MPAS-Tools.
    NetCdf,
    /// `.kml`: a placemark for each site, in WGS 84.
    Kml,
    /// `.kmz`: the same, zipped.
    #[cfg(feature = "zip")]
    Kmz,
}

impl Format {
    /// The format that a path's extension names, in either case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        Some(match extension(split_output(path.as_ref()).0).as_str() {
            "csv" => Self::Csv,
            "geojson" | "json" => Self::GeoJson,
            "shp" => Self::Shapefile,
            #[cfg(feature = "geopackage")]
            "gpkg" => Self::GeoPackage,
            "svg" => Self::Svg,
            "png" => Self::Png,
            "vtu" => Self::Vtu,
            "disv" => Self::Disv,
            "nc" => Self::NetCdf,
            "kml" => Self::Kml,
            #[cfg(feature = "zip")]
            "kmz" => Self::Kmz,
            _ => return None,
        })
    }

    /// Whether it holds the cells' polygons.
    pub fn is_layer(self) -> bool {
        match self {
            Self::GeoJson | Self::Shapefile => true,
            #[cfg(feature = "geopackage")]
            Self::GeoPackage => true,
            _ => self.is_in_wgs_84(),
        }
    }

    /// Whether it holds longitude and latitude, whatever the cells' system is.
    pub(super) fn is_in_wgs_84(self) -> bool {
        match self {
            Self::Kml => true,
            #[cfg(feature = "zip")]
            Self::Kmz => true,
            _ => false,
        }
    }

    /// Whether it is SVG or PNG.
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Svg | Self::Png)
    }

    /// Whether it can hold a mesh of the plane.
    pub fn is_mesh(self) -> bool {
        matches!(self, Self::Vtu | Self::Disv)
    }
}

/// An output as it was named, with any `#LAYER`.
#[derive(Clone, Debug)]
pub(super) struct Output {
    pub(super) path: PathBuf,
    pub(super) format: Format,
}

impl Output {
    pub(super) fn file(&self) -> &Path {
        split_output(&self.path).0
    }

    /// The name of its layer, if it is in a GeoPackage.
    pub(super) fn layer(&self) -> Option<String> {
        (extension(self.file()) == "gpkg").then(|| layer_name(&self.path))
    }

    /// Whether the two are different layers, which may share a file.
    pub(super) fn is_beside(&self, other: &Self) -> bool {
        self.layer().zip(other.layer()).is_some_and(|(ours, theirs)| !ours.eq_ignore_ascii_case(&theirs))
    }

    /// The refusal of an output of which one `part` is a file that the job reads.
    pub(super) fn overwrites(&self, part: &Path, input: &Path) -> Error {
        let subject = if part == self.file() { "it" } else { "a part of it" };
        let hint = if self.layer().is_some() { "; name a new layer, as in FILE#LAYER" } else { "" };
        refuse(&self.path, &format!("{subject} is the input {}{hint}", input.display()))
    }
}

/// The file, and the layer that follows `.gpkg#`.
pub(super) fn split_output(path: &Path) -> (&Path, Option<&str>) {
    const MARK: &str = ".gpkg#";
    let text = path.to_str().unwrap_or_default();
    let Some(mark) = text.to_ascii_lowercase().find(MARK) else { return (path, None) };
    let (file, layer) = text.split_at(mark + MARK.len());
    let file = Path::new(file.trim_end_matches('#'));
    if file.is_dir() { (path, None) } else { (file, Some(layer)) }
}

/// The layer of a GeoPackage that an output names, or else its file's stem, if that may name a layer.
pub(super) fn layer_name(output: &Path) -> String {
    let (file, named) = split_output(output);
    if let Some(layer) = named {
        return layer.to_owned();
    }
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    if is_reserved(&stem) { UNNAMED.to_owned() } else { stem.into_owned() }
}

pub(super) fn is_reserved(layer: &str) -> bool {
    layer.is_empty() || layer.contains('\0') || RESERVED.iter().any(|start| layer.to_lowercase().starts_with(start))
}

/// A new part of a shapefile, in the case of the `.shp`.
pub(super) fn new_part(shapefile: &Path, part: &str) -> PathBuf {
    let is_upper = shapefile.extension().is_some_and(|extension| extension == "SHP");
    shapefile.with_extension(if is_upper { part.to_uppercase() } else { part.to_owned() })
}

pub(super) fn refuse(path: &Path, cause: &str) -> Error {
    Error::Output { path: path.to_owned(), cause: cause.to_owned() }
}
