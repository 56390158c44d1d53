//! Cells as the rows of a table or the features of a layer.

use geo_types::{Coord, MultiPolygon};
use serde::Serialize;

use super::geojson;
use crate::{
    Attributes, Column, Crs, Result,
    output::{
        checks::{check_finite, check_names, require},
        column::{Names, Values},
        text::to_string,
    },
    polygons,
};

/// The columns of a tessellation in a table or a layer. No attribute takes these names, in any format.
const STANDARD_NAMES: [&str; 6] = ["id", "x", "y", "site_x", "site_y", "area"];

/// A tessellation to write, with one entry for each site in every slice.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    count: usize,
    /// The sites and the areas, unless `columns` are all that there is.
    standard: Option<(&'a [Coord], &'a [f64])>,
    pub(super) shapes: &'a [MultiPolygon],
    columns: &'a [Column<'a>],
    attributes: Option<&'a Attributes>,
    last_columns: &'a [Column<'a>],
    pub(super) crs: Option<&'a Crs>,
}

impl<'a> Cells<'a> {
    /// Rings may have either winding, and an empty cell has no polygons. CSV needs no `shapes`,
    /// so that slice may be empty when nothing else is written.
    pub fn new(sites: &'a [Coord], areas: &'a [f64], shapes: &'a [MultiPolygon]) -> Self {
        Self {
            count: sites.len(),
            standard: Some((sites, areas)),
            shapes,
            columns: &[],
            attributes: None,
            last_columns: &[],
            crs: None,
        }
    }

    /// Cells that have just these columns, in every format, and no others before them.
    pub fn from_columns(columns: &'a [Column<'a>], shapes: &'a [MultiPolygon]) -> Self {
        let count = columns.iter().find_map(Column::len).unwrap_or(shapes.len());
        Self { count, standard: None, shapes, columns, attributes: None, last_columns: &[], crs: None }
    }

    /// Adds columns after the area.
    #[must_use]
    pub fn columns(self, columns: &'a [Column<'a>]) -> Self {
        Self { columns, ..self }
    }

    /// Adds the user's attributes, with a row for each cell, after all other columns. One whose name is
    /// taken gains `_1`, or a later number.
    #[must_use]
    pub fn attributes(self, attributes: &'a Attributes) -> Self {
        Self { attributes: Some(attributes), ..self }
    }

    /// Adds columns after the attributes, where they move none that an earlier release wrote. For the project's own
    /// crates.
    #[doc(hidden)]
    #[must_use]
    pub fn last_columns(self, last_columns: &'a [Column<'a>]) -> Self {
        Self { last_columns, ..self }
    }

    /// Sets the coordinate system that the layers state.
    #[must_use]
    pub fn crs(self, crs: &'a Crs) -> Self {
        Self { crs: Some(crs), ..self }
    }

    /// The text of a `.geojson` file.
    ///
    /// # Errors
    /// If the slices differ in length, or a coordinate is not finite.
    pub fn to_geojson(&self) -> Result<String> {
        self.check(true)?;
        Ok(to_string(|out| geojson::write(out, self)))
    }

    /// What [`Self::to_geojson`] writes, for any serializer.
    ///
    /// # Errors
    /// As [`Self::to_geojson`].
    pub fn as_geojson(&self) -> Result<impl Serialize> {
        self.check(true)?;
        Ok(geojson::Collection(self))
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// The columns of a table, each with the name that it is written under.
    pub(super) fn table_columns(&self) -> Vec<(String, Column<'a>)> {
        let columns =
            |(sites, areas)| [("x", Values::X(sites)), ("y", Values::Y(sites)), ("area", Values::Reals(areas))];
        self.columns_after(self.standard.into_iter().flat_map(columns))
    }

    /// The same for a layer.
    pub(super) fn layer_columns(&self) -> Vec<(String, Column<'a>)> {
        self.columns_after(self.standard.into_iter().flat_map(|(sites, areas)| {
            [
                ("id", Values::Rows),
                ("site_x", Values::X(sites)),
                ("site_y", Values::Y(sites)),
                ("area", Values::Reals(areas)),
            ]
        }))
    }

    fn columns_after(&self, leading: impl Iterator<Item = (&'a str, Values<'a>)>) -> Vec<(String, Column<'a>)> {
        let own = leading.map(|(name, values)| Column { name, values }).chain(self.columns.iter().copied());
        let own_names = self.columns.iter().chain(self.last_columns).map(Column::name);
        let mut names = Names::reserving(STANDARD_NAMES.into_iter().chain(own_names));
        let attributes = self.attributes.map_or(&[][..], Attributes::columns).iter().map(Column::from);
        let renamed = attributes.map(|column| (names.unique(column.name, usize::MAX), column));
        let named = |column: Column<'a>| (column.name.to_owned(), column);
        own.map(named).chain(renamed).chain(self.last_columns.iter().copied().map(named)).collect()
    }

    pub(super) fn check(&self, with_shapes: bool) -> Result<()> {
        let shapes = if with_shapes { self.shapes } else { &[] };
        let columns = self
            .columns
            .iter()
            .chain(self.last_columns)
            .filter_map(Column::len)
            .chain(self.standard.map(|(_, areas)| areas.len()));
        let mut lengths = columns.chain(with_shapes.then_some(shapes.len()));
        require(lengths.all(|length| length == self.count), "the cells", "not one entry for each site")?;
        check_names(self.columns, if self.standard.is_some() { &STANDARD_NAMES } else { &[] })?;
        let vertices = shapes.iter().flat_map(|shape| polygons::vertices(&shape.0));
        check_finite(vertices.chain(self.standard.iter().flat_map(|(sites, _)| sites.iter().copied())), "the cells")
    }
}
