//! The data that options take.

use std::path::{Path, PathBuf};

use cvtopt_formats::geo_types::Geometry;
use cvtopt_formats::{GeoTiff, Raster};
use serde::{Deserialize, Serialize};

/// A layer of features. Its serde form is a path, or an object with one member such as `{"points": [[0, 1]]}`.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Input {
    /// A feature for each geometry, in no stated system.
    Geometries(#[serde(with = "super::geometries")] Vec<Geometry>),
    /// Points in no stated system. As a domain, they are its outline.
    Points(Vec<[f64; 2]>),
    /// A GeoJSON document, which may have attributes and a system.
    GeoJson(serde_json::Value),
    /// The content of a file in any format that is read. A shapefile must be zipped with its parts.
    Bytes(Vec<u8>),
    /// One of the [host's files](crate::Host::files). `FILE#LAYER` names one layer of several.
    #[serde(untagged)]
    File(PathBuf),
}

impl Input {
    /// One of the host's files.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::File(path.into())
    }

    /// A layer of one feature.
    pub fn geometry(geometry: impl Into<Geometry>) -> Self {
        Self::Geometries(vec![geometry.into()])
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

/// The density ρ.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Density {
    /// A formula in `x` and `y`.
    Formula(String),
    /// One of the [host's files](crate::Host::files): a GeoTIFF, or a PNG or a JPEG in which dark is dense.
    File(PathBuf),
    /// Values that are stretched over the box around the domain.
    Pixels {
        /// The number of columns.
        width: usize,
        /// The number of rows.
        height: usize,
        /// Row by row from the top.
        values: Vec<f64>,
    },
}

impl Density {
    pub(crate) fn is_raster(&self) -> bool {
        !matches!(self, Self::Formula(_))
    }
}

/// The name of an image, by its extension; or else a formula.
impl From<&str> for Density {
    fn from(text: &str) -> Self {
        if Raster::is_image_path(text) || GeoTiff::is_path(text) {
            Self::File(text.into())
        } else {
            Self::Formula(text.to_owned())
        }
    }
}

/// A layer that grades the cells, and that a mesh may have to follow.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Guide {
    /// The features.
    pub layer: Input,
    /// The width of the cells at them.
    pub width: Width,
}

impl Guide {
    /// `width` is a number, or the name of a column.
    pub fn new(layer: Input, width: impl Into<Width>) -> Self {
        Self { layer, width: width.into() }
    }
}

/// The width of a [`Guide`]'s cells.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Width {
    /// The same at every feature.
    Of(f64),
    /// Each feature's own, from the column of this name.
    FromColumn(String),
}

impl From<f64> for Width {
    fn from(width: f64) -> Self {
        Self::Of(width)
    }
}

/// A number, or else the name of a column.
impl From<&str> for Width {
    fn from(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::FromColumn(text.to_owned()), Self::Of)
    }
}

/// Counts to balance, such as people.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Counts {
    /// Polygons, points, or the file of a GeoTIFF.
    pub layer: Input,
    /// The column that has each feature's count. Without one, each point counts once.
    pub column: Option<String>,
}

impl Counts {
    /// The counts in a layer's column.
    pub fn new(layer: Input, column: Option<&str>) -> Self {
        Self { layer, column: column.map(str::to_owned) }
    }

    pub(crate) fn raster_path(&self) -> Option<&Path> {
        self.layer.path().filter(|path| GeoTiff::is_path(path))
    }
}

/// Numbers of which only the ratios matter. They are positive, except that a part may have a share of 0.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Proportions {
    /// The numbers themselves.
    List(Vec<f64>),
    /// One of the [host's files](crate::Host::files) that lists them.
    File(PathBuf),
    /// A column of a table or a layer, whose rows need no geometry.
    Column(Counts),
}

impl Proportions {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::List(_) => None,
            Self::File(path) => Some(path),
            Self::Column(column) => column.layer.path(),
        }
    }
}
