//! Readers for domains, sites, features and lists of numbers.

mod file;
mod geojson;
mod number;
mod region;
mod shapefile;
mod table;
mod wkt;

use std::path::Path;

use geo_types::{Coord, LineString, Polygon};

pub(crate) use self::file::{extension, read_bytes, sidecar};
pub use self::region::Region;
use crate::{Crs, Place, Result, error::Fault, limits, polygons};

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
}

/// Points and lines near which a mesh is to be refined.
#[derive(Clone, Debug)]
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
    /// Reads the points of a table, GeoJSON, WKT or a shapefile. GeoJSON features with the
    /// properties `site_x` and `site_y`, such as the cells that this crate writes, count as points.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous or past a limit, or holds other geometries.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        read_file(path.as_ref(), Self::from_layer)
    }

    /// Like [`Sites::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous or past a limit, or holds other geometries.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse(text).and_then(Self::from_layer).map_err(|fault| fault.named("the sites"))
    }

    fn from_layer(layer: Layer) -> Result<Self, Fault> {
        let items = layer.sites_of_cells.unwrap_or(layer.items);
        if items.is_empty() {
            return Err(Fault::new("holds no points"));
        }
        check_count(items.len(), limits::SITES, "sites")?;
        let mut sites = Self { points: Vec::new(), places: Vec::new(), crs: layer.crs };
        for group in items.chunk_by(|a, b| a.0 == b.0) {
            for (&(place, ref shape), point) in group.iter().zip(1..) {
                let &Shape::Point(site) = shape else {
                    return Err(Fault::at(place, "a site must be a point, not a line or a polygon"));
                };
                let among_others = Place::Point { feature: place.number(), point };
                sites.points.push(site);
                sites.places.push(if group.len() == 1 { place } else { among_others });
            }
        }
        Ok(sites)
    }
}

impl Features {
    /// Reads the points, lines and polygons' outlines of GeoJSON, a shapefile, WKT or a table.
    ///
    /// # Errors
    /// If the file is missing, malformed, ambiguous, past a limit or without geometry.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        read_file(path.as_ref(), Self::from_layer)
    }

    /// Like [`Features::read`], from the text of a file.
    ///
    /// # Errors
    /// If the text is malformed, ambiguous, past a limit or without geometry.
    pub fn parse(text: &str) -> Result<Self> {
        Layer::parse(text).and_then(Self::from_layer).map_err(|fault| fault.named("the features"))
    }

    fn from_layer(layer: Layer) -> Result<Self, Fault> {
        let (mut points, mut lines) = (Vec::new(), Vec::new());
        for (_, shape) in layer.items {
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
    let path = path.as_ref();
    let numbers = file::decode(&read_bytes(path)?).and_then(|text| table::proportions(&text));
    numbers.map_err(|fault| fault.named(path.display()))
}

/// What every format is read into.
#[derive(Default)]
struct Layer {
    items: Vec<(Place, Shape)>,
    /// A point for each feature, if the features are cells that name their sites.
    sites_of_cells: Option<Vec<(Place, Shape)>>,
    is_point_table: bool,
    crs: Crs,
}

enum Shape {
    Point(Coord),
    Line(LineString),
    Polygon(Polygon),
}

impl Layer {
    /// Text formats are told apart by their content, since extensions such as `.txt` say little.
    fn parse(text: &str) -> Result<Self, Fault> {
        let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
        check_count(text.len(), limits::FILE_BYTES as usize, "bytes")?;
        let layer = match text.trim_start().chars().next() {
            None => Err(Fault::new("is empty")),
            Some('{') => geojson::parse(text),
            Some('[') if text.trim_end().ends_with(']') => {
                Err(Fault::new("is a JSON array, not a GeoJSON geometry, feature or collection"))
            }
            Some('<') => Err(Fault::new("is XML, which is not read: convert it to GeoJSON")),
            _ if wkt::is_wkt(text) => wkt::parse(text),
            _ => table::layer(text),
        };
        layer?.checked()
    }

    fn checked(self) -> Result<Self, Fault> {
        for (place, shape) in self.items.iter().chain(self.sites_of_cells.iter().flatten()) {
            check_coordinates(shape.vertices()).map_err(|fault| fault.placed(*place))?;
        }
        Ok(self)
    }
}

impl Shape {
    fn vertices(&self) -> impl Iterator<Item = Coord> {
        let (first, holes): (&[Coord], &[LineString]) = match self {
            Self::Point(point) => (std::slice::from_ref(point), &[]),
            Self::Line(line) => (&line.0, &[]),
            Self::Polygon(polygon) => (&polygon.exterior().0, polygon.interiors()),
        };
        first.iter().chain(holes.iter().flatten()).copied()
    }
}

fn read_file<T>(path: &Path, convert: fn(Layer) -> Result<T, Fault>) -> Result<T> {
    let bytes = read_bytes(path)?;
    let layer = match extension(path).as_str() {
        "shp" => shapefile::read(path, &bytes)?.checked(),
        "shx" | "dbf" | "prj" => Err(Fault::new("is a part of a shapefile: name its .shp instead")),
        _ => file::decode(&bytes).and_then(|text| Layer::parse(&text)),
    };
    drop(bytes);
    tracing::debug!(path = %path.display(), "read a layer");
    layer.and_then(convert).map_err(|fault| fault.named(path.display()))
}

pub(crate) fn check_coordinates(mut points: impl Iterator<Item = Coord>) -> Result<(), Fault> {
    let limit = limits::COORDINATE;
    match points.find(|p| !(p.x.abs() <= limit && p.y.abs() <= limit)) {
        Some(Coord { x, y }) => Err(Fault::new(format!("the point ({x:?}, {y:?}) is not finite, or beyond {limit:e}"))),
        None => Ok(()),
    }
}

fn check_count(count: usize, limit: usize, what: &str) -> Result<(), Fault> {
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
