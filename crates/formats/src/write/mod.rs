//! Writers for cells and meshes, and the care taken over the files that they go to.

mod csv;
mod disv;
mod geojson;
mod outputs;
mod shapefile;
mod text;
mod vtu;

use geo_types::{Coord, MultiPolygon};

pub use self::outputs::{Content, Format, Outputs};
pub(crate) use self::text::to_string;
use crate::{Crs, Result, error::Fault, polygons};

/// A named number for each site, written beside its area.
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    name: &'a str,
    values: &'a [f64],
}

impl<'a> Column<'a> {
    /// A shapefile keeps ten bytes of the name. A value that is not finite is written as missing.
    pub fn new(name: &'a str, values: &'a [f64]) -> Self {
        Self { name, values }
    }
}

/// A tessellation to write, with one entry for each site in every slice.
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    sites: &'a [Coord],
    areas: &'a [f64],
    shapes: &'a [MultiPolygon],
    columns: &'a [Column<'a>],
    crs: Option<&'a Crs>,
}

impl<'a> Cells<'a> {
    /// Rings may have either winding, and an empty cell has no polygons. CSV needs no `shapes`,
    /// so that slice may be empty when nothing else is written.
    pub fn new(sites: &'a [Coord], areas: &'a [f64], shapes: &'a [MultiPolygon]) -> Self {
        Self { sites, areas, shapes, columns: &[], crs: None }
    }

    /// Adds columns after the area.
    #[must_use]
    pub fn columns(self, columns: &'a [Column<'a>]) -> Self {
        Self { columns, ..self }
    }

    /// Sets the coordinate system that GeoJSON and shapefiles state.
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

    fn check(&self, with_shapes: bool) -> Result<()> {
        let shapes = if with_shapes { self.shapes } else { &[] };
        let columns = self.columns.iter().map(|column| column.values.len());
        let mut lengths = columns.chain([self.areas.len()]).chain(with_shapes.then_some(shapes.len()));
        require(lengths.all(|length| length == self.sites.len()), "the cells", "not one entry for each site")?;
        check_names(self.columns, &["id", "x", "y", "site_x", "site_y", "area"])?;
        let vertices = shapes.iter().flat_map(|shape| polygons::vertices(&shape.0));
        check_finite(vertices.chain(self.sites.iter().copied()), "the cells")
    }
}

/// An indexed mesh to write, in which each cell is one simple ring.
#[derive(Clone, Copy, Debug)]
pub struct Mesh<'a> {
    vertices: &'a [Coord],
    cells: &'a [MeshCell<'a>],
    columns: &'a [Column<'a>],
}

/// One cell of a [`Mesh`].
#[derive(Clone, Copy, Debug)]
pub struct MeshCell<'a> {
    ring: &'a [usize],
    centre: Coord,
    site: usize,
}

impl<'a> MeshCell<'a> {
    /// `ring` lists vertex indices anticlockwise, without repeating the first. `centre` lies
    /// inside the ring, and `site` is the index of the site that the cell belongs to.
    pub fn new(ring: &'a [usize], centre: Coord, site: usize) -> Self {
        Self { ring, centre, site }
    }
}

impl<'a> Mesh<'a> {
    /// A mesh of these cells, whose rings index `vertices` from 0.
    pub fn new(vertices: &'a [Coord], cells: &'a [MeshCell<'a>]) -> Self {
        Self { vertices, cells, columns: &[] }
    }

    /// Adds cell data to a `.vtu`. Each column has a value for each cell of the mesh.
    #[must_use]
    pub fn columns(self, columns: &'a [Column<'a>]) -> Self {
        Self { columns, ..self }
    }

    fn check(&self) -> Result<()> {
        let is_ring = |ring: &[usize]| ring.len() >= 3 && ring.iter().all(|&v| v < self.vertices.len());
        require(self.cells.iter().all(|cell| is_ring(cell.ring)), "the mesh", "a cell is not a ring of its vertices")?;
        let complete = self.columns.iter().all(|column| column.values.len() == self.cells.len());
        require(complete, "the mesh", "a column has not one value for each cell")?;
        check_names(self.columns, &["site", "centre"])?;
        let centres = self.cells.iter().map(|cell| cell.centre);
        check_finite(centres.chain(self.vertices.iter().copied()), "the mesh")
    }
}

pub(crate) fn require(holds: bool, name: &str, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Fault::new(cause).named(name)) }
}

pub(crate) fn check_finite(points: impl Iterator<Item = Coord>, name: &str) -> Result<()> {
    crate::read::check_coordinates(points).map_err(|fault| fault.named(name))
}

fn check_names(columns: &[Column], taken: &[&str]) -> Result<()> {
    let mut names = std::collections::HashSet::<&str>::from_iter(taken.iter().copied());
    let distinct = columns.iter().all(|column| !column.name.is_empty() && names.insert(column.name));
    require(distinct, "the columns", "a name is empty or already in use")
}
