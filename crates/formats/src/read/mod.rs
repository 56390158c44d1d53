//! Readers for domains, sites, features and lists of numbers.
//!
//! Every format is read into a [`Layer`]. `content` tells formats apart, `zipped` finds a layer in an archive, and
//! `source` starts from a path. A [`Region`], [`Sites`] and [`Features`] are made from layers.

mod arc;
#[cfg(feature = "zip")]
mod archive;
mod charset;
mod choice;
mod content;
mod dbf;
mod features;
mod file;
mod geojson;
mod geometry;
#[cfg(feature = "geopackage")]
mod geopackage;
mod ids;
#[cfg(feature = "kml")]
mod kml;
mod layer;
mod number;
mod proportions;
mod region;
mod shapefile;
mod sites;
mod source;
mod table;
mod text;
#[cfg(feature = "geopackage")]
mod wkb;
mod wkt;
#[cfg(feature = "xlsx")]
mod workbook;
#[cfg(any(feature = "geotiff", feature = "kml", feature = "xlsx"))]
pub(crate) mod xml;
#[cfg(feature = "zip")]
mod zipped;

#[cfg(feature = "geopackage")]
pub(crate) use self::geopackage::tables_read;
#[cfg(feature = "geotiff")]
pub(crate) use self::layer::Shape;
pub(crate) use self::{
    choice::split_layer,
    file::{extension, read_bytes, sidecar},
};
pub use self::{
    features::Features,
    layer::{Feature, Layer},
    proportions::{ShareTable, read_proportions, read_proportions_in},
    region::Region,
    sites::Sites,
};
