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
//! | thin a boundary | [`simplify`] |
//! | work in longitude and latitude | [`Crs`], [`Projection`] |
//! | write | [`Outputs`], with [`Cells`], a [`Picture`] and a [`Mesh`] |

mod attributes;
mod crs;
mod error;
mod formula;
pub mod limits;
mod lonlat;
mod picture;
mod polygons;
mod raster;
mod read;
mod write;

pub use geo_types;

pub use self::{
    attributes::{Attribute, Attributes, Value, ValueKind},
    crs::Crs,
    error::{Error, Place, Result, Warning},
    formula::Formula,
    lonlat::Projection,
    picture::{Fill, Picture},
    polygons::simplify,
    raster::Raster,
    read::{Feature, Features, Layer, Region, Sites, read_proportions},
    write::{Cells, Column, Content, Format, Mesh, MeshCell, Outputs},
};
