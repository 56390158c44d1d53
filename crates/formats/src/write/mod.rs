//! Writers for cells and meshes, and the care taken over the files that they go to.

mod cells;
mod content;
mod csv;
mod dbf;
mod disk;
mod disv;
mod format;
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
mod kml;
mod netcdf;
mod outputs;
mod paths;
mod shapefile;
mod stored;
mod vtu;

use geo_types::Coord;

pub use self::{cells::Cells, content::Content, format::Format, outputs::Outputs};
use crate::{
    Column, Result,
    output::checks::{check_finite, check_mesh_columns, require},
};

/// An indexed mesh to write, in which each cell is one simple ring.
#[derive(Clone, Copy, Debug)]
pub struct Mesh<'a> {
    vertices: &'a [Coord],
    cells: &'a [MeshCell<'a>],
    columns: &'a [Column<'a>],
    projection: Option<&'a str>,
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
        Self { vertices, cells, columns: &[], projection: None }
    }

    /// Adds cell data to a `.vtu`. Each column has a value for each cell of the mesh.
    #[must_use]
    pub fn columns(self, columns: &'a [Column<'a>]) -> Self {
        Self { columns, ..self }
    }

    /// States in a `.disv` that the coordinates are metres of a projection, given as one line of PROJ's text.
    #[must_use]
    pub fn projection(self, definition: &'a str) -> Self {
        Self { projection: Some(definition), ..self }
    }

    fn check(&self) -> Result<()> {
        require(
            self.projection.is_none_or(|text| !text.contains(char::is_control)),
            "the mesh",
            "the projection is not one line",
        )?;
        let is_ring = |ring: &[usize]| ring.len() >= 3 && ring.iter().all(|&v| v < self.vertices.len());
        require(self.cells.iter().all(|cell| is_ring(cell.ring)), "the mesh", "a cell is not a ring of its vertices")?;
        check_mesh_columns(self.columns, self.cells.len())?;
        let centres = self.cells.iter().map(|cell| cell.centre);
        check_finite(centres.chain(self.vertices.iter().copied()), "the mesh")
    }
}
