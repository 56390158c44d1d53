//! What every format is read into: features in rows, with their attributes.

use std::path::Path;

use geo_types::{Coord, Geometry, LineString, Polygon};

use super::{Features, Region, Sites, check_coordinates, check_count, geojson, geometry, number::Numbers, source};
use crate::{
    Attribute, Attributes, Crs, Error, Files, Place, Result, Value, Warning,
    crs::Reprojection,
    error::{Fault, quoted},
    limits,
    polygons::{from_rings, rings},
};

/// What errors call a layer that came from no file.
const UNNAMED: &str = "the layer";

/// The features of a file, each with its geometry and its row of attributes.
///
/// Geometry is held as it was given. [`Feature::to_region`] repairs one feature, so that a bad one need
/// not fail the others.
///
/// ```
/// use cvtopt_formats::{Layer, Value};
///
/// let layer = Layer::parse("name,plots,WKT\nEast,3,\"POLYGON ((0 0, 4 0, 0 3))\"\nWest,2,\n")?;
/// assert_eq!(layer.numbers("plots")?, [Some(3.0), Some(2.0)]);
/// assert_eq!(layer.attributes.columns()[0].get(1), Value::Text("West"));
/// let valid: Vec<bool> = layer.features().map(|feature| feature.to_region().is_ok()).collect();
/// assert_eq!(valid, [true, false]);
/// # Ok::<(), cvtopt_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Layer {
    /// What errors call the layer: its path, if it came from a file.
    pub name: String,
    /// A row for each feature. A table's coordinates are not among them.
    pub attributes: Attributes,
    /// The input's coordinate system.
    pub crs: Crs,
    /// What was doubtful, or could not be read.
    pub warnings: Vec<Warning>,
    pub(crate) shapes: Vec<Shape>,
    /// Each feature's place, and its first shape.
    pub(crate) rows: Vec<(Place, usize)>,
    /// A point for each feature, if the features are cells that name their sites.
    pub(crate) sites_of_cells: Option<Vec<Coord>>,
    pub(crate) is_point_table: bool,
    /// Whether this is a table whose header starts as those that we write do.
    pub(crate) is_table_of_cells: bool,
    pub(crate) is_headed_lon_lat: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Point(Coord),
    Line(LineString),
    Polygon(Polygon),
}

/// One row of a [`Layer`]. It may hold any number of points, lines and polygons, or none.
#[derive(Clone, Copy)]
pub struct Feature<'a> {
    layer: &'a Layer,
    row: usize,
}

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
        let layer = source::read(files, path)?.finish(path.display().to_string())?;
        tracing::debug!(path = %path.display(), features = layer.rows.len(), crs = %layer.crs, "read a layer");
        Ok(layer)
    }

    /// Like [`Layer::read`], from the bytes of a file that has one layer. A shapefile must be zipped with its parts.
    ///
    /// # Errors
    /// If the bytes are malformed, ambiguous or past a limit.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        check_count(bytes.len(), limits::FILE_BYTES as usize, "bytes").map_err(|fault| fault.named(UNNAMED))?;
        source::from_bytes(UNNAMED, bytes, None)?.finish(UNNAMED.to_owned())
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

    /// A feature for each geometry, in an unknown system.
    ///
    /// # Errors
    /// If a coordinate is not finite, or collections are nested past [`limits::DEPTH`].
    pub fn from_geometries(geometries: &[Geometry]) -> Result<Self> {
        let mut layer = Self::default();
        for (geometry, number) in geometries.iter().zip(1..) {
            let place = Place::Feature(number);
            layer.add(place, geometry::shapes(geometry).map_err(|fault| fault.placed(place).named(UNNAMED))?);
        }
        layer.finish(UNNAMED.to_owned())
    }

    /// A feature for each point, in an unknown system.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn from_points(points: impl IntoIterator<Item = Coord>) -> Result<Self> {
        let mut layer = Self { is_point_table: true, ..Self::default() };
        for (point, number) in points.into_iter().zip(1..) {
            layer.add(Place::Row(number), [Shape::Point(point)]);
        }
        layer.finish("the points".to_owned())
    }

    /// The features, in order.
    pub fn features(&self) -> impl ExactSizeIterator<Item = Feature<'_>> + Clone {
        (0..self.rows.len()).map(|row| Feature { layer: self, row })
    }

    /// The feature in a row, counted from 0.
    pub fn feature(&self, row: usize) -> Option<Feature<'_>> {
        (row < self.rows.len()).then_some(Feature { layer: self, row })
    }

    /// Every vertex of every feature.
    pub fn vertices(&self) -> impl Iterator<Item = Coord> {
        self.shapes.iter().flat_map(Shape::vertices).chain(self.sites_of_cells.iter().flatten().copied())
    }

    /// Whether the features are cells that name their sites, as this crate's outputs do.
    pub fn is_of_cells(&self) -> bool {
        self.sites_of_cells.is_some()
    }

    /// Whether this is a table whose coordinate columns are headed as longitude and latitude. That alone does not make
    /// its system known.
    #[doc(hidden)]
    pub fn is_headed_lon_lat(&self) -> bool {
        self.is_headed_lon_lat
    }

    /// The column of a name.
    ///
    /// # Errors
    /// If there is none, in which case the message lists those that there are.
    pub fn column(&self, name: &str) -> Result<&Attribute> {
        self.attributes.column(name).ok_or_else(|| {
            let names = Vec::from_iter(self.attributes.columns().iter().take(30).map(|column| quoted(column.name())));
            let others = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            self.error(Fault::new(format!("has no column {}; it has {others}", quoted(name))))
        })
    }

    /// A column as a number for each feature, or `None` where it is missing. Numbers kept as text count.
    ///
    /// # Errors
    /// If there is no such [column](Self::column), or a value is no number.
    pub fn numbers(&self, column: &str) -> Result<Vec<Option<f64>>> {
        let attribute = self.column(column)?;
        let in_column = |fault: Fault| self.error(fault.within(&format!("column {}", quoted(attribute.name()))));
        let (mut numbers, mut texts, mut text_rows) = (Vec::new(), Numbers::default(), Vec::new());
        for (row, &(place, _)) in self.rows.iter().enumerate() {
            let value = attribute.get(row);
            numbers.push(value.as_f64());
            if matches!(value, Value::Text(_) | Value::Boolean(_)) && !value.to_string().trim().is_empty() {
                texts.push(value.to_string().trim(), place).map_err(in_column)?;
                text_rows.push(row);
            }
        }
        for (row, number) in text_rows.into_iter().zip(texts.finish(false).map_err(in_column)?) {
            numbers[row] = Some(number);
        }
        Ok(numbers)
    }

    /// The layer in another system, and the accuracy in metres of the change of datum, which is 0 if there is none.
    ///
    /// Edges are straight in the system that they come from, so long ones gain vertices.
    ///
    /// # Errors
    /// If either system is not understood, a point is outside the range of either, or the change of datum is not
    /// good to 2 m.
    pub fn reproject(mut self, to: &Crs) -> Result<(Self, f64)> {
        let way = Reprojection::new(&self.crs, to, self.vertices()).map_err(|fault| self.error(fault))?;
        if !way.is_identity {
            self.map(|line| way.line(line)).map_err(|fault| self.error(fault))?;
        }
        self.crs = to.clone();
        Ok((self, way.accuracy))
    }

    /// The union of all the polygons, as [`Region::read`] gives it.
    ///
    /// # Errors
    /// If they enclose no area.
    pub fn into_region(self) -> Result<Region> {
        let name = self.name.clone();
        Region::from_layer(self).map_err(|fault| fault.named(name))
    }

    /// The points, as [`Sites::read`] gives them.
    ///
    /// # Errors
    /// If there are none, or too many, or there are other geometries.
    pub fn into_sites(self) -> Result<Sites> {
        let name = self.name.clone();
        Sites::from_layer(self).map_err(|fault| fault.named(name))
    }

    /// The points, lines and outlines, as [`Features::read`] gives them.
    ///
    /// # Errors
    /// If there are none.
    pub fn into_features(self) -> Result<Features> {
        let name = self.name.clone();
        Features::from_layer(self).map_err(|fault| fault.named(name))
    }

    /// The layer's warnings, and one that names the features which have no geometry, if there are any.
    pub fn all_warnings(&self) -> Vec<Warning> {
        let mut empty = self.features().filter(|feature| feature.shapes().is_empty()).map(Feature::place);
        let places = Vec::from_iter(empty.by_ref().take(10));
        let count = places.len() + empty.count();
        self.warnings.iter().cloned().chain((count > 0).then_some(Warning::NoGeometry { places, count })).collect()
    }

    pub(crate) fn parse_as(text: &str, name: &str) -> Result<Self> {
        source::parse(text, None).map_err(|fault| fault.named(name))?.finish(name.to_owned())
    }

    /// For callers that take any system but longitude and latitude for planar.
    pub(super) fn in_degrees_or_lengths(self) -> Result<Self> {
        self.crs.check_degrees().map_err(|fault| self.error(fault))?;
        Ok(self)
    }

    /// Adds a feature. Shapes that are pushed later belong to it too.
    pub(crate) fn add(&mut self, place: Place, shapes: impl IntoIterator<Item = Shape>) {
        self.rows.push((place, self.shapes.len()));
        self.shapes.extend(shapes);
    }

    /// `None` stands for attributes that passed a limit.
    pub(crate) fn set_attributes(&mut self, attributes: Option<Attributes>) {
        self.warnings.extend(attributes.is_none().then(|| Warning::Attributes {
            cause: format!(
                "the attributes were left out, as they pass the limit of {} columns or {} values",
                limits::COLUMNS,
                limits::VALUES
            ),
        }));
        self.attributes = attributes.unwrap_or_default();
        self.sites_of_cells = self.sites_of_cells.take().or_else(|| self.named_sites());
    }

    /// Takes every shape through a map of lines, which may add vertices. A point is a line of one vertex.
    pub(crate) fn map(&mut self, mut map: impl FnMut(&[Coord]) -> Result<Vec<Coord>, Fault>) -> Result<(), Fault> {
        for (row, &(place, first)) in self.rows.iter().enumerate() {
            let end = self.rows.get(row + 1).map_or(self.shapes.len(), |next| next.1);
            let mut map = |line: &[Coord]| map(line).map_err(|fault| fault.placed(place));
            for shape in &mut self.shapes[first..end] {
                *shape = match shape {
                    Shape::Point(point) => Shape::Point(map(&[*point])?[0]),
                    Shape::Line(line) => Shape::Line(map(&line.0)?.into()),
                    Shape::Polygon(polygon) => Shape::Polygon(from_rings(
                        rings(polygon).map(|ring| map(&ring.0)).collect::<Result<Vec<_>, _>>()?,
                    )),
                };
            }
            if let Some(sites) = &mut self.sites_of_cells {
                sites[row] = map(&[sites[row]])?[0];
            }
        }
        Ok(())
    }

    /// Removes the shapes that fail a test, and counts them. Every row stays.
    pub(crate) fn retain_shapes(&mut self, keep: impl Fn(&Shape) -> bool) -> usize {
        let is_kept = Vec::from_iter(self.shapes.iter().map(keep));
        let (mut seen, mut removed) = (0, 0);
        for (_, first) in &mut self.rows {
            removed += is_kept[seen..*first].iter().filter(|&&is_kept| !is_kept).count();
            (seen, *first) = (*first, *first - removed);
        }
        let mut verdicts = is_kept.iter();
        self.shapes.retain(|_| verdicts.next() == Some(&true));
        is_kept.len() - self.shapes.len()
    }

    /// Each shape, with the place of its feature.
    pub(crate) fn into_shapes(self) -> impl Iterator<Item = (Place, Shape)> {
        let mut row = 0;
        self.shapes.into_iter().enumerate().map(move |(index, shape)| {
            while self.rows.get(row + 1).is_some_and(|next| next.1 <= index) {
                row += 1;
            }
            (self.rows[row].0, shape)
        })
    }

    pub(crate) fn finish(mut self, name: String) -> Result<Self> {
        self.name = name;
        for feature in self.features() {
            let site = self.sites_of_cells.as_ref().map(|sites| sites[feature.row]);
            let vertices = feature.shapes().iter().flat_map(Shape::vertices).chain(site);
            check_coordinates(vertices).map_err(|fault| self.error(fault.placed(feature.place())))?;
        }
        Ok(self)
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        fault.named(&self.name)
    }

    /// The columns `site_x` and `site_y`, if the features are cells and all have them.
    fn named_sites(&self) -> Option<Vec<Coord>> {
        let (x, y) = (self.attributes.column("site_x")?, self.attributes.column("site_y")?);
        self.shapes.iter().all(|shape| matches!(shape, Shape::Polygon(_))).then_some(())?;
        (0..self.rows.len()).map(|row| Some(Coord { x: x.get(row).as_f64()?, y: y.get(row).as_f64()? })).collect()
    }
}

impl<'a> Feature<'a> {
    /// The feature's row in the layer and in its attributes, from 0.
    pub fn row(self) -> usize {
        self.row
    }

    /// Where the feature stands in its file, for messages.
    pub fn place(self) -> Place {
        self.layer.rows[self.row].0
    }

    /// Its points.
    pub fn points(self) -> impl Iterator<Item = Coord> + 'a {
        self.shapes().iter().filter_map(|shape| if let Shape::Point(point) = shape { Some(*point) } else { None })
    }

    /// Its lines, which may have repeated vertices, or only one.
    pub fn lines(self) -> impl Iterator<Item = &'a LineString> {
        self.shapes().iter().filter_map(|shape| if let Shape::Line(line) = shape { Some(line) } else { None })
    }

    /// Its polygons as they were given, which may be invalid.
    pub fn polygons(self) -> impl Iterator<Item = &'a Polygon> {
        self.shapes().iter().filter_map(|shape| if let Shape::Polygon(polygon) = shape { Some(polygon) } else { None })
    }

    /// Its polygons, repaired and united. Errors and warnings name the feature.
    ///
    /// # Errors
    /// If it has no polygon, or they enclose no area or cannot be repaired.
    pub fn to_region(self) -> Result<Region> {
        let mut alone = Layer { crs: self.layer.crs.clone(), ..Layer::default() };
        alone.add(self.place(), self.shapes().iter().cloned());
        Region::from_layer(alone).map_err(|fault| self.layer.error(fault.placed(self.place())))
    }

    pub(crate) fn shapes(self) -> &'a [Shape] {
        let Layer { shapes, rows, .. } = self.layer;
        &shapes[rows[self.row].1..rows.get(self.row + 1).map_or(shapes.len(), |next| next.1)]
    }
}

impl std::fmt::Debug for Feature<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Feature").field("row", &self.row).field("shapes", &self.shapes()).finish()
    }
}

impl Shape {
    pub(crate) fn vertices(&self) -> impl Iterator<Item = Coord> {
        let (first, holes): (&[Coord], &[LineString]) = match self {
            Self::Point(point) => (std::slice::from_ref(point), &[]),
            Self::Line(line) => (&line.0, &[]),
            Self::Polygon(polygon) => (&polygon.exterior().0, polygon.interiors()),
        };
        first.iter().chain(holes.iter().flatten()).copied()
    }
}
