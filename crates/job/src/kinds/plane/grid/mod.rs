//! The mesh of a result, with the tables that a model needs.

mod report;
mod tables;

use cvtopt_solve::geometry::{Mesh, MeshCell, Point};
pub(super) use report::summary;

use super::solved::Solved;
use crate::record::Grid;

pub(super) fn build(solved: &Solved, mesh: &Mesh) -> Grid {
    let frame = &solved.setup.frame;
    let centres = Vec::from_iter(mesh.cells().map(MeshCell::centre));
    let mut grid = Grid {
        vertices: mesh.vertices().iter().map(|&vertex| vertex.into()).collect(),
        centres: centres.iter().map(|&centre| centre.into()).collect(),
        rings: mesh.cells().map(|cell| cell.vertices().to_vec()).collect(),
        sites: mesh.cells().map(MeshCell::site_index).collect(),
        areas: mesh.cells().map(MeshCell::area).collect(),
        is_asked: solved.setup.asks_for_mesh(),
        notices: report::changes(solved, mesh),
        modflow_notices: report::modflow_objections(mesh, frame),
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
    tables::fill(&mut grid, mesh, &solved.setup.guides);
    grid
}
