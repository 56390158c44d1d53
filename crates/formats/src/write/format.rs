//! The formats that are written, and the names of their files.

use std::path::{Path, PathBuf};

use crate::{Error, read::extension};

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
            _ => return None,
        })
    }

    /// Whether it holds the cells' polygons.
    pub fn is_layer(self) -> bool {
        match self {
            Self::GeoJson | Self::Shapefile => true,
            #[cfg(feature = "geopackage")]
            Self::GeoPackage => true,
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

/// The file, and the layer that follows `.gpkg#`.
pub(super) fn split_output(path: &Path) -> (&Path, Option<&str>) {
    const MARK: &str = ".gpkg#";
    let split = path.to_str().and_then(|text| {
        let (file, layer) = text.split_at(text.to_ascii_lowercase().find(MARK)? + MARK.len());
        Some((Path::new(&file[..file.len() - 1]), Some(layer))).filter(|(file, _)| !file.is_dir())
    });
    split.unwrap_or((path, None))
}

/// A new part of a shapefile, in the case of the `.shp`.
pub(super) fn new_part(shapefile: &Path, part: &str) -> PathBuf {
    let is_upper = shapefile.extension().is_some_and(|extension| extension == "SHP");
    shapefile.with_extension(if is_upper { part.to_uppercase() } else { part.to_owned() })
}

pub(super) fn refuse(path: &Path, cause: &str) -> Error {
    Error::Output { path: path.to_owned(), cause: cause.to_owned() }
}
