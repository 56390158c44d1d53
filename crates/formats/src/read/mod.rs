//! Readers for domains, sites, features and lists of numbers.

mod arc;
#[cfg(feature = "zip")]
mod archive;
mod choice;
mod dbf;
mod file;
mod geojson;
mod geometry;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "kml")]
mod kml;
mod layer;
mod number;
mod properties;
mod region;
mod shapefile;
mod source;
mod table;
#[cfg(feature = "geopackage")]
mod wkb;
mod wkt;
#[cfg(feature = "xlsx")]
mod workbook;
#[cfg(any(feature = "geotiff", feature = "kml", feature = "xlsx"))]
pub(crate) mod xml;

use std::path::Path;

use geo_types::{Coord, LineString};

#[cfg(feature = "geopackage")]
pub(crate) use self::geopackage::tables_read;
pub(crate) use self::{
    choice::split_layer,
    file::{extension, read_bytes, sidecar},
    layer::Shape,
};
pub use self::{
    layer::{Feature, Layer},
    region::Region,
};
use crate::{Attributes, Crs, Files, Place, Result, ValueKind, Warning, error::Fault, limits, polygons};

/// The columns that this crate writes for a cell. They describe the old cell, and do not go with its site.
const COLUMNS_OF_CELLS: [&str; 6] = ["id", "site_x", "site_y", "area", "mass", "mesh_cell"];

/// Sites, in the order of their input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sites {
    /// The coordinates, all finite. Repeats are not removed.
    pub points: Vec<Coord>,
    /// Where each site stands in the input, for messages.
    pub places: Vec<Place>,
    /// The input's coordinate system.
    pub crs: Crs,
    /// A row for each site.
    pub attributes: Attributes,
    /// What was doubtful or left out.
    pub warnings: Vec<Warning>,
    is_of_cells: bool,
}

/// Points and lines near which a mesh is to be refined.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Features {
    /// The points.
    pub points: Vec<Coord>,
    /// The lines and the rings of polygons, each of two vertices or more.
    pub lines: Vec<LineString>,
    /// The input's coordinate system.
    pub crs: Crs,
}

impl Sites {
    /// Reads the points of a file in any format. Polygons with the
    /// attributes `site_x` and `site_y`, such as the cells that this crate writes, count as points.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous or past a limit, or holds other geometries.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Layer::read(path)?.in_degrees_or_lengths()?.into_sites()
    }

    /// Like [`Sites::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a limit, or holds other geometries.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse_as(text, "the sites")?.in_degrees_or_lengths()?.into_sites()
    }

    /// Whether the input held cells that name their sites, as this crate's outputs do.
    pub fn is_of_cells(&self) -> bool {
        self.is_of_cells
    }

    fn from_layer(mut layer: Layer) -> Result<Self, Fault> {
        let count = layer.sites_of_cells.as_ref().map_or(layer.shapes.len(), Vec::len);
        if count == 0 {
            return Err(Fault::new("holds no points"));
        }
        check_count(count, limits::SITES, "sites")?;
        let mut sites = Self {
            points: Vec::new(),
            places: Vec::with_capacity(count),
            crs: layer.crs.clone(),
            attributes: std::mem::take(&mut layer.attributes),
            warnings: layer.warnings.clone(),
            is_of_cells: layer.sites_of_cells.is_some(),
        };
        if let Some(points) = layer.sites_of_cells.take() {
            sites.points = points;
            sites.places.extend(layer.features().map(Feature::place));
        } else {
            sites.take_points(&layer)?;
        }
        // Our areas always have a decimal point, which tells them from most columns of that name.
        let has_real_areas = sites.attributes.column("area").is_some_and(|column| column.kind() == ValueKind::Real);
        let names_sites = sites.is_of_cells && sites.attributes.column("site_x").is_some();
        if names_sites || (layer.is_table_of_cells && has_real_areas) {
            // Users have columns called `zone` too, but ours comes only with `mesh_cell`.
            let has_mesh = sites.attributes.column("mesh_cell").is_some();
            sites
                .attributes
                .retain(|column| !(COLUMNS_OF_CELLS.contains(&column.name()) || has_mesh && column.name() == "zone"));
        }
        Ok(sites)
    }

    fn take_points(&mut self, layer: &Layer) -> Result<(), Fault> {
        self.points.reserve_exact(layer.shapes.len());
        for feature in layer.features() {
            let place = feature.place();
            for (shape, point) in feature.shapes().iter().zip(1..) {
                let &Shape::Point(site) = shape else {
                    return Err(Fault::at(place, "a site must be a point, not a line or a polygon"));
                };
                let among_others = Place::Point { feature: place.number(), point };
                self.points.push(site);
                self.places.push(if feature.shapes().len() == 1 { place } else { among_others });
            }
        }
        if layer.features().any(|feature| feature.shapes().len() != 1) {
            let rows = layer.features().flat_map(|feature| feature.points().map(move |_| Some(feature.row())));
            self.attributes = self.attributes.select(rows);
            self.warnings = layer.all_warnings();
        }
        Ok(())
    }
}

impl Features {
    /// Reads the points, lines and polygons' outlines of a file in any format.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous, past a limit or without geometry.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Layer::read(path)?.in_degrees_or_lengths()?.into_features()
    }

    /// Like [`Features::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a limit or without geometry.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse_as(text, "the features")?.in_degrees_or_lengths()?.into_features()
    }

    fn from_layer(layer: Layer) -> Result<Self, Fault> {
        let (mut points, mut lines) = (Vec::new(), Vec::new());
        for shape in layer.shapes {
            match shape {
                Shape::Point(point) => points.push(point),
                Shape::Line(line) => lines.push(line),
                Shape::Polygon(polygon) => lines.extend(polygons::rings(&polygon).cloned()),
            }
        }
        points.extend(lines.extract_if(.., |line| line.0.len() < 2).flatten());
        if points.is_empty() && lines.is_empty() {
            return Err(Fault::new("holds no points, lines or polygons"));
        }
        Ok(Self { points, lines, crs: layer.crs })
    }
}

/// Reads a list of positive numbers, such as the proportions of the cells' areas: one column, one
/// row, a JSON array, or the column of a table that is headed `area`, `weight` or the like.
///
/// # Errors
/// If the file is missing, malformed, ambiguous or past a limit, or a number is not positive.
pub fn read_proportions(path: impl AsRef<Path>) -> Result<Vec<f64>> {
    read_proportions_in(Files::Disk, path.as_ref())
}

/// Like [`read_proportions`], among any files.
///
/// # Errors
/// As [`read_proportions`].
pub fn read_proportions_in(files: Files<'_>, path: &Path) -> Result<Vec<f64>> {
    table::proportions(&source::read_text(files, path)?).map_err(|fault| fault.named(path.display()))
}

pub(crate) fn check_coordinates(mut points: impl Iterator<Item = Coord>) -> Result<(), Fault> {
    let limit = limits::COORDINATE;
    match points.find(|p| !(p.x.abs() <= limit && p.y.abs() <= limit)) {
        Some(Coord { x, y }) => Err(Fault::new(format!("the point ({x:?}, {y:?}) is not finite, or beyond {limit:e}"))),
        None => Ok(()),
    }
}

pub(crate) fn check_count(count: usize, limit: usize, what: &str) -> Result<(), Fault> {
    if count > limit {
        return Err(Fault::new(format!("holds more than the limit of {limit} {what}")));
    }
    Ok(())
}

/// Counts a byte at the speed of memory, so that a limit is refused before any parsing.
fn count_byte(text: &str, wanted: u8) -> usize {
    let in_chunk = |chunk: &[u8]| chunk.iter().fold(0u8, |n, &b| n.wrapping_add(u8::from(b == wanted)));
    text.as_bytes().chunks(128).map(|chunk| usize::from(in_chunk(chunk))).sum()
}
