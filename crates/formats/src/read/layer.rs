//! What every format is read into: features in rows, with their attributes.

use geo_types::{Coord, LineString, Polygon};

use super::number::{Habit, Numbers};
use crate::{
    Attribute, Attributes, Crs, Error, Place, Result, Value, Warning,
    crs::Reprojection,
    error::{Fault, quoted},
    limits::{self, check_coordinates},
    polygons::try_map_rings,
};

/// What errors call a layer that came from no file.
pub(super) const UNNAMED: &str = "the layer";
/// A message lists at most this many columns, and this many features.
const LISTED_COLUMNS: usize = 30;
const LISTED_FEATURES: usize = 10;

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
    pub(crate) rows: Vec<Row>,
    /// A point for each feature, if the features are cells that name their sites.
    pub(crate) sites_of_cells: Option<Vec<Coord>>,
    pub(crate) is_point_table: bool,
    /// Whether this is a table whose header starts as those that we write do.
    pub(crate) is_table_of_cells: bool,
    /// Whether it starts as those of a split do.
    pub(crate) is_table_of_parts: bool,
    pub(crate) is_headed_lon_lat: bool,
    /// How a table writes its numbers, for those that were kept as text.
    pub(crate) habit: Habit,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub(crate) place: Place,
    /// Its shapes run from here to the next row's first.
    pub(crate) first_shape: usize,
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
    pub(super) layer: &'a Layer,
    row: usize,
}

impl Layer {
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
            let listed = self.attributes.columns().iter().take(LISTED_COLUMNS);
            let names = Vec::from_iter(listed.map(|column| quoted(column.name())));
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
        let mut numbers = Vec::new();
        let mut texts = Numbers::default();
        let mut text_rows = Vec::new();
        for (row, &Row { place, .. }) in self.rows.iter().enumerate() {
            let value = attribute.get(row);
            numbers.push(value.as_f64());
            if matches!(value, Value::Text(_) | Value::Boolean(_)) && !value.to_string().trim().is_empty() {
                texts.push(value.to_string().trim(), place).map_err(in_column)?;
                text_rows.push(row);
            }
        }
        for (row, number) in text_rows.into_iter().zip(texts.finish(self.habit).map_err(in_column)?.values) {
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
    pub fn reproject(self, to: &Crs) -> Result<(Self, f64)> {
        self.reproject_closely(to, None)
    }

    /// Like [`Layer::reproject`], where edges may stray by at most a `share` of the square root of the polygons' area.
    #[doc(hidden)]
    pub fn reproject_closely(mut self, to: &Crs, share: Option<f64>) -> Result<(Self, f64)> {
        let mut way = Reprojection::new(&self.crs, to, self.vertices()).map_err(|fault| self.error(fault))?;
        if let Some(share) = share {
            let area: f64 = self.features().flat_map(Feature::polygons).map(crate::polygons::area).sum();
            way.follow_within(share * area.abs().sqrt());
        }
        if !way.is_identity {
            self.map(|line| way.line(line)).map_err(|fault| self.error(fault))?;
        }
        self.crs = to.clone();
        Ok((self, way.accuracy))
    }

    /// The layer's warnings, and one that names the features which have no geometry, if there are any.
    pub fn all_warnings(&self) -> Vec<Warning> {
        let mut empty = self.features().filter(|feature| feature.shapes().is_empty()).map(Feature::place);
        let places = Vec::from_iter(empty.by_ref().take(LISTED_FEATURES));
        let count = places.len() + empty.count();
        let mut warnings = self.warnings.clone();
        if count > 0 {
            warnings.push(Warning::NoGeometry { places, count });
        }
        warnings
    }

    /// For callers that take any system but longitude and latitude for planar.
    pub(super) fn in_degrees_or_lengths(self) -> Result<Self> {
        self.crs.check_degrees().map_err(|fault| self.error(fault))?;
        Ok(self)
    }

    /// Adds a feature. Shapes that are pushed later belong to it too.
    pub(crate) fn add(&mut self, place: Place, shapes: impl IntoIterator<Item = Shape>) {
        self.rows.push(Row { place, first_shape: self.shapes.len() });
        self.shapes.extend(shapes);
    }

    /// `None` stands for attributes that passed a limit.
    pub(crate) fn set_attributes(&mut self, attributes: Option<Attributes>) {
        if attributes.is_none() {
            let cause = format!(
                "the attributes were left out, as they pass the limit of {} columns or {} values",
                limits::COLUMNS,
                limits::VALUES
            );
            self.warnings.push(Warning::Attributes { cause });
        }
        self.attributes = attributes.unwrap_or_default();
        self.sites_of_cells = self.sites_of_cells.take().or_else(|| self.named_sites());
    }

    /// Takes every shape through a map of lines, which may add vertices. A point is a line of one vertex.
    pub(crate) fn map(&mut self, mut map: impl FnMut(&[Coord]) -> Result<Vec<Coord>, Fault>) -> Result<(), Fault> {
        for (row, &Row { place, first_shape }) in self.rows.iter().enumerate() {
            let end = self.rows.get(row + 1).map_or(self.shapes.len(), |next| next.first_shape);
            let mut map = |line: &[Coord]| map(line).map_err(|fault| fault.placed(place));
            for shape in &mut self.shapes[first_shape..end] {
                *shape = match shape {
                    Shape::Point(point) => Shape::Point(map(&[*point])?[0]),
                    Shape::Line(line) => Shape::Line(map(&line.0)?.into()),
                    Shape::Polygon(polygon) => Shape::Polygon(try_map_rings(polygon, &mut map)?),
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
        let mut seen = 0;
        let mut removed = 0;
        for row in &mut self.rows {
            removed += is_kept[seen..row.first_shape].iter().filter(|&&is_kept| !is_kept).count();
            seen = row.first_shape;
            row.first_shape -= removed;
        }
        let mut verdicts = is_kept.iter();
        self.shapes.retain(|_| verdicts.next() == Some(&true));
        is_kept.len() - self.shapes.len()
    }

    /// Each shape, with the place of its feature.
    pub(crate) fn into_shapes(self) -> impl Iterator<Item = (Place, Shape)> {
        let mut row = 0;
        self.shapes.into_iter().enumerate().map(move |(index, shape)| {
            while self.rows.get(row + 1).is_some_and(|next| next.first_shape <= index) {
                row += 1;
            }
            (self.rows[row].place, shape)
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
        let x = self.attributes.column("site_x")?;
        let y = self.attributes.column("site_y")?;
        if !self.shapes.iter().all(|shape| matches!(shape, Shape::Polygon(_))) {
            return None;
        }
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
        self.layer.rows[self.row].place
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

    pub(crate) fn shapes(self) -> &'a [Shape] {
        let Layer { shapes, rows, .. } = self.layer;
        let end = rows.get(self.row + 1).map_or(shapes.len(), |next| next.first_shape);
        &shapes[rows[self.row].first_shape..end]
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
