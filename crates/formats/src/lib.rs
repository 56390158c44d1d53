//! The files of cvtopt: readers, writers, pictures, formulas and a map projection.
//!
//! The crate speaks [`geo_types`] and plain slices, and knows nothing of solvers.
//!
//! ```
//! use cvtopt_formats::{Cells, Content, Outputs, Picture, Region, Sites};
//!
//! let region = Region::parse("POLYGON ((0 0, 4 0, 4 3, 0 3))")?;
//! let sites = Sites::parse("Easting;Northing\n2,0;1,5\n")?;
//!
//! let folder = tempfile::tempdir()?;
//! let paths = ["cells.csv", "cells.svg"].map(|name| folder.path().join(name));
//! let outputs = Outputs::check(&paths, &["basin.shp"])?;
//!
//! // One site's cell is the whole domain.
//! let shapes = [region.polygons];
//! let mut content = Content::default();
//! content.cells = Some(Cells::new(&sites.points, &[12.0], &shapes).crs(&region.crs));
//! content.picture = Some(Picture::new(&sites.points, &shapes));
//! outputs.write(&content)?;
//! assert_eq!(std::fs::read_to_string(&paths[0])?, "x,y,area\n2.0,1.5,12.0\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | read | [`Layer`], [`Region`], [`Sites`], [`Features`], [`read_proportions`], [`Raster`], [`Formula`] |
//! | trace a formula's outline | [`Region::trace`] |
//! | thin a boundary | [`simplify`] |
//! | go from one system to another | [`Layer::reproject`] |
//! | work in longitude and latitude | [`Crs`], [`Projection`] |
//! | write | [`Outputs`], with [`Cells`], a [`Picture`] and a [`Mesh`] |
//! | read and write without a disk | [`Files`], [`Layer::decode`], [`Content::write`] |
//! | write a mesh of the sphere | [`SphereMesh`], and [`Globe`] for its picture |
//!
//! The example `reproject` repairs a surveyor's table and writes it as GeoJSON.
//!
//! Formats that need a large library are behind features, which are off by default: `geopackage`, `geotiff`, `kml`,
//! `xlsx` and `zip`, or `full` for all.

mod antimeridian;
mod attributes;
mod crs;
mod error;
mod files;
mod formula;
#[cfg(feature = "geotiff")]
mod geotiff;
pub mod limits;
mod lonlat;
#[doc(hidden)]
pub mod memory;
mod output;
mod picture;
mod polygons;
mod raster;
mod read;
mod space;
mod sphere;
#[cfg(feature = "geopackage")]
mod sqlite;
mod write;

pub use geo_types;

#[cfg(feature = "geotiff")]
#[doc(hidden)]
pub use self::geotiff::Tile;
#[cfg(feature = "geotiff")]
pub use self::geotiff::{GeoTiff, Grid, Pixels, Window};
#[doc(hidden)]
pub use self::lonlat::{AreaScale, Fidelity};
#[doc(hidden)]
pub use self::read::ShareTable;
pub use self::{
    attributes::{Attribute, Attributes, Value, ValueKind},
    crs::Crs,
    error::{Error, Place, Result, Warning},
    files::{Files, Memory, Source, Store},
    formula::Formula,
    lonlat::Projection,
    output::Column,
    picture::{Fill, Picture},
    polygons::simplify,
    raster::Raster,
    read::{Feature, Features, Layer, Region, Sites, read_proportions, read_proportions_in},
    sphere::{Globe, SphereMesh},
    write::{Cells, Content, Format, Mesh, MeshCell, Outputs},
};
