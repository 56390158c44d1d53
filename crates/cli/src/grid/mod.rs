//! The mesh of a result, with the tables that a model needs.

mod report;
mod tables;

use std::borrow::Cow;

use cvtopt_solve::geometry::{Mesh, MeshCell, Point};

use crate::Outcome;
use crate::record::Grid;

impl Outcome {
    /// Unless it is only for a copy, the mesh is kept, and the summary tells of it from then on.
    pub(crate) fn mesh(&self, is_copy: bool) -> Cow<'_, Mesh> {
        match self.mesh.get() {
            None if is_copy => Cow::Owned(Mesh::new(self.diagram())),
            _ => Cow::Borrowed(self.mesh.get_or_init(|| Mesh::new(self.diagram()))),
        }
    }

    pub(crate) fn grid(&self, mesh: &Mesh) -> Grid {
        let (frame, centres) = (&self.job.frame, Vec::from_iter(mesh.cells().map(MeshCell::centre)));
        let mut grid = Grid {
            vertices: mesh.vertices().iter().map(|&vertex| vertex.into()).collect(),
            centres: centres.iter().map(|&centre| centre.into()).collect(),
            rings: mesh.cells().map(|cell| cell.vertices().to_vec()).collect(),
            sites: mesh.cells().map(MeshCell::site_index).collect(),
            areas: mesh.cells().map(MeshCell::area).collect(),
            is_asked: self.job.asks_for_mesh(),
            notices: self.mesh_notices(mesh),
            modflow_notices: self.modflow_notices(mesh),
            ..Grid::default()
        };
        if let Some(projection) = &frame.projection {
            let middle = projection.centre().x;
            let restore = |&point: &Point| {
                let mut at = frame.restore(point);
                // A ring cannot be cut at the antimeridian, so longitudes run on past it.
                if (at.x - middle).abs() > 180.0 {
                    at.x -= 360.0_f64.copysign(at.x - middle);
                }
                at
            };
            grid.degrees = mesh.vertices().iter().chain(&centres).map(restore).collect();
            grid.projection = Some(projection.to_proj());
        }
        tables::fill(&mut grid, mesh, &self.job.guides);
        grid
    }
}
