//! What the outputs of any command hold, as plain data.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, LineString, MultiPolygon};
use cvtopt_formats::{Attributes, Column, Crs, Format, SphereMesh};
use serde::{Deserialize, Serialize};

use super::plain;
use crate::Notice;

/// The parts of a [`Record`] that take time to build, and are therefore built only if they are wanted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wants {
    /// The cells' polygons.
    pub shapes: bool,
    /// What a picture shows.
    pub map: bool,
    /// Whether that picture has only dots.
    pub dots: bool,
    /// The mesh.
    pub grid: bool,
    /// Whether this is a copy to keep, of which the result itself should take no note.
    pub is_copy: bool,
}

impl Wants {
    pub(crate) fn of(formats: &[Format], dots: bool) -> Self {
        Self {
            shapes: formats.iter().any(|format| format.is_layer()),
            map: formats.iter().any(|format| format.is_picture()),
            dots,
            grid: formats.iter().any(|format| format.is_mesh()),
            is_copy: false,
        }
    }
}

/// A result's cells, in the input's coordinates. Lists have an entry for each site, in order.
///
/// Python's pickles hold these by the names of their fields, so a field may be added but not renamed.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Record {
    /// The sites.
    #[serde(with = "plain")]
    pub sites: Vec<Coord>,
    /// The cells' areas; in m² for longitude and latitude.
    pub areas: Vec<f64>,
    /// The columns after the area.
    pub table: Table,
    /// Whether a `.csv` has the columns of a layer, and not `x` and `y`.
    pub(crate) is_of_parts: bool,
    /// The coordinate system.
    #[serde(with = "plain")]
    pub crs: Crs,
    #[serde(with = "plain")]
    pub(crate) shapes: Arc<Vec<MultiPolygon>>,
    pub(crate) map: Map,
    /// The mesh of a result in the plane.
    pub grid: Option<Grid>,
    /// The mesh of the sphere.
    pub sphere: Option<Arc<SphereArrays>>,
}

/// The product's own columns, and then the user's.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Table {
    /// Each with its name.
    pub columns: Vec<(String, Numbers)>,
    /// The user's.
    #[serde(with = "plain")]
    pub attributes: Attributes,
    /// More of the product's own, which come last so that they move none that an earlier release wrote.
    pub last_columns: Vec<(String, Numbers)>,
}

/// The values of a column.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub enum Numbers {
    /// NaN is missing.
    Reals(Vec<f64>),
    /// Whole numbers.
    Integers(Vec<Option<i64>>),
}

impl Table {
    pub(crate) fn push_reals(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        self.columns.push((name.to_owned(), Numbers::Reals(values.into_iter().collect())));
    }

    pub(crate) fn push_integers(&mut self, name: &str, values: impl IntoIterator<Item = Option<usize>>) {
        let values = values.into_iter().map(|value| i64::try_from(value?).ok());
        self.columns.push((name.to_owned(), Numbers::Integers(values.collect())));
    }

    /// Every column, in the order in which they are written.
    pub fn all_columns(&self) -> impl Iterator<Item = Column<'_>> {
        self.own_columns()
            .into_iter()
            .chain(self.attributes.columns().iter().map(Column::from))
            .chain(lend(&self.last_columns))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, values)| match values {
            Numbers::Reals(values) => values.len(),
            Numbers::Integers(values) => values.len(),
        })
    }

    pub(crate) fn own_columns(&self) -> Vec<Column<'_>> {
        lend(&self.columns)
    }

    /// Adds another's columns to those of their kind.
    pub(crate) fn append(&mut self, other: &Self) {
        self.columns.extend_from_slice(&other.columns);
        self.attributes = self.attributes.columns().iter().chain(other.attributes.columns()).cloned().collect();
    }
}

pub(super) fn lend(columns: &[(String, Numbers)]) -> Vec<Column<'_>> {
    let columns = columns.iter().map(|(name, values)| match values {
        Numbers::Reals(values) => Column::new(name, values),
        Numbers::Integers(values) => Column::integers(name, values),
    });
    columns.collect()
}

/// What a picture shows, in one plane.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Map {
    #[serde(with = "plain")]
    pub(crate) sites: Vec<Coord>,
    #[serde(with = "plain")]
    pub(crate) shapes: Arc<Vec<MultiPolygon>>,
    /// Opposite corners, unless the picture fits the shapes.
    pub(crate) frame: Option<[[f64; 2]; 2]>,
    #[serde(with = "plain")]
    pub(crate) lines: Vec<LineString>,
    #[serde(with = "plain")]
    pub(crate) marks: Vec<Coord>,
    /// One for each part, or none.
    pub(crate) labels: Vec<String>,
    /// The outlines of the features that were split each by itself.
    #[serde(with = "plain")]
    pub(crate) borders: Vec<LineString>,
    /// Each cell's miss of its share, as a part of that.
    pub(crate) errors: Vec<f64>,
    /// The root of each cell's area.
    pub(crate) widths: Vec<f64>,
    /// Whether the colours show those, unless the user chooses.
    pub(crate) is_graded: bool,
    /// Empty for parts, which have none.
    pub(crate) edge_ratios: Vec<f64>,
    /// The diameter of a stipple's dots.
    pub(crate) dot_size: Option<f64>,
}

/// A mesh for a solver, in the plane where the work was done.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Grid {
    /// The vertices that the rings index.
    #[serde(with = "plain")]
    pub vertices: Vec<Coord>,
    /// Each cell's centre.
    #[serde(with = "plain")]
    pub centres: Vec<Coord>,
    /// Each cell's vertices, anticlockwise.
    pub rings: Vec<Vec<usize>>,
    /// Each cell's site.
    pub sites: Vec<usize>,
    pub(crate) areas: Vec<f64>,
    /// Each cell's zone, from 1, or 0; empty if there are no zones.
    pub zones: Vec<usize>,
    /// For longitude and latitude, the plane as PROJ's text.
    pub projection: Option<String>,
    /// With a projection, the vertices and then the centres in degrees.
    #[serde(with = "plain")]
    pub(crate) degrees: Vec<Coord>,
    /// What the mesh adds to the table of the sites.
    pub of_sites: Table,
    /// Whether the mesh was asked for by the options, so that every table has those columns.
    pub(crate) is_asked: bool,
    /// The cells along each line of `centres_on`.
    pub reaches: Table,
    /// The pairs of cells across each line of `edges_on`.
    pub barriers: Table,
    /// How the mesh differs from the diagram.
    #[serde(with = "plain")]
    pub(crate) notices: Vec<Notice>,
    /// Where MODFLOW may object to it.
    #[serde(with = "plain")]
    pub(crate) modflow_notices: Vec<Notice>,
}

impl Grid {
    /// What the user of the mesh should hear.
    pub fn notices(&self, for_modflow: bool) -> impl Iterator<Item = Notice> {
        self.notices.iter().chain(self.modflow_notices.iter().filter(move |_| for_modflow)).cloned()
    }
}

/// The arrays of a [`cvtopt_sphere::Mesh`].
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
#[allow(missing_docs, reason = "each is the mesh's method of the same name")]
pub struct SphereArrays {
    pub sites: Vec<[f64; 3]>,
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[u32; 3]>,
    pub rings: Vec<u32>,
    pub offsets: Vec<u32>,
    pub radius: f64,
    pub densities: Option<Vec<f64>>,
}

impl SphereArrays {
    pub(crate) fn to_mesh(&self) -> cvtopt_formats::Result<SphereMesh<'_>> {
        let mesh = SphereMesh::new(&self.sites, &self.vertices, &self.triangles, &self.rings, &self.offsets)?;
        let mesh = mesh.radius(self.radius);
        Ok(self.densities.as_deref().map_or(mesh, |densities| mesh.densities(densities)))
    }
}
