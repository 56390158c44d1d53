//! The mesh of a result, and what making it changed.

use cvtopt_formats::geo_types::Coord;
use cvtopt_solve::geometry::{Mesh, MeshCell, MeshReport, Point};
use cvtopt_solve::{Guarantee, Shares};
use serde_json::{Value, json};

use crate::report::guarantee_name;
use crate::{Notice, Observer, Outcome, Result};

/// The relative miss that the guarantees on areas allow.
const AREA_TOLERANCE: f64 = 1e-9;

/// A mesh in the input's coordinates.
pub struct Grid<'a> {
    mesh: &'a Mesh,
    vertices: Vec<Coord>,
    centres: Vec<Coord>,
}

impl<'a> Grid<'a> {
    /// The vertices that the cells' rings index.
    pub fn vertices(&self) -> &[Coord] {
        &self.vertices
    }

    /// Each cell, with its centre.
    pub fn cells(&self) -> impl Iterator<Item = (MeshCell<'a>, Coord)> {
        self.mesh.cells().zip(self.centres.iter().copied())
    }
}

impl Outcome {
    /// The mesh that a `.disv` output holds. The observer hears how it differs from the diagram.
    ///
    /// # Errors
    /// If the machine fails.
    pub fn grid(&self, observer: &mut dyn Observer) -> Result<Grid<'_>> {
        let grid = self.on_threads(|| Ok(self.build_grid()))?;
        self.report_mesh(true, observer);
        Ok(grid)
    }

    pub(crate) fn build_grid(&self) -> Grid<'_> {
        let (mesh, frame) = (self.mesh.get_or_init(|| Mesh::new(self.diagram())), &self.job.frame);
        let middle = frame.projection.as_ref().map(|projection| projection.centre().x);
        let restore = |point: Point| {
            let mut at = frame.restore(point);
            // A ring cannot be cut at the antimeridian, so longitudes run on past it.
            if let Some(apart) = middle.map(|middle| at.x - middle).filter(|apart| apart.abs() > 180.0) {
                at.x -= 360.0_f64.copysign(apart);
            }
            at
        };
        let vertices = mesh.vertices().iter().copied().map(restore).collect();
        Grid { mesh, vertices, centres: mesh.cells().map(|cell| restore(cell.centre())).collect() }
    }

    /// Tells how the mesh, once built, differs from the diagram, and where MODFLOW may object to it.
    pub(crate) fn report_mesh(&self, for_modflow: bool, observer: &mut dyn Observer) {
        let Some(mesh) = self.mesh.get() else { return };
        let report = mesh.report();
        let changes = [
            ("stray pieces joined to a neighbour", report.pieces_joined),
            ("pieces made cells of their own", report.islands),
            ("cells split around holes", report.cells_split),
            ("centres that are not their site", report.centres_moved),
            ("sites with no cell", report.empty_sites.len()),
        ];
        let changes = changes.iter().filter(|change| change.1 > 0).map(|(what, count)| format!("; {what}: {count}"));
        let (cells, vertices) = (mesh.cells().len(), mesh.vertices().len());
        let changes: String = changes.collect();
        if !changes.is_empty() {
            observer.notice(Notice::Note(format!("the mesh has {cells} cells and {vertices} vertices{changes}")));
        }
        let mut warn = |message| observer.notice(Notice::Warning(message));
        for (guarantee, how) in self.broken_by(report) {
            warn(format!("the mesh breaks the guarantee on {}: {how}", guarantee_name(guarantee).replace('_', " ")));
        }
        if !for_modflow {
            return;
        }
        if let Some(first) = report.many_faced_cells.first() {
            warn(format!(
                "DISV cells with over {} faces, which particle tracking in MODFLOW 6 refuses: {} (the first is \
                 number {}); --simplify thins the boundary",
                MeshReport::MAX_FACES,
                report.many_faced_cells.len(),
                first + 1,
            ));
        }
        if let Some([first, second]) = report.repeated_neighbours.first() {
            warn(format!(
                "pairs of DISV cells that share more than one segment, of which MODFLOW 6 counts only the first: {} \
                 (such as numbers {} and {})",
                report.repeated_neighbours.len(),
                first + 1,
                second + 1,
            ));
        }
        if self.job.frame.is_lon_lat() {
            warn("the DISV grid is in degrees, but MODFLOW 6 needs lengths: give a projected domain".to_owned());
        }
    }

    /// The guarantees that hold for the diagram but not for its mesh, and how each fails.
    fn broken_by(&self, report: &MeshReport) -> Vec<(Guarantee, String)> {
        let (problem, mut broken) = (&self.job.problem, Vec::new());
        match problem.shares {
            _ if report.pieces_joined == 0 => {}
            Some(Shares::EqualMass) => broken.push((Guarantee::Mass, "joined pieces took their mass along".to_owned())),
            Some(_) => {
                let worst = self.area_errors(&report.site_areas).into_iter().map(f64::abs).fold(0.0, f64::max);
                let how = format!("after pieces were joined, a site's area misses its target by {worst:.2e}");
                broken.extend((worst > AREA_TOLERANCE).then_some((Guarantee::Area, how)));
            }
            None => {}
        }
        if let Some((ratio, asked)) = report.changed_edge_ratio.zip(problem.min_edge).filter(|pair| pair.0 < pair.1) {
            let how = format!("a changed cell's edge ratio is {ratio:.6}, under the {asked} asked");
            broken.push((Guarantee::MinEdge, how));
        }
        broken.retain(|(guarantee, _)| self.solution.summary.unmet.iter().all(|unmet| unmet.guarantee != *guarantee));
        broken
    }

    /// The summary's `mesh` member, if a mesh was built.
    pub(crate) fn mesh_summary(&self) -> Option<Value> {
        let mesh = self.mesh.get()?;
        let report = mesh.report();
        let broken: Vec<_> =
            self.broken_by(report).into_iter().map(|(guarantee, _)| guarantee_name(guarantee)).collect();
        Some(json!({
            "cells": mesh.cells().len(),
            "vertices": mesh.vertices().len(),
            "pieces_joined": report.pieces_joined,
            "islands": report.islands,
            "cells_split": report.cells_split,
            "centres_moved": report.centres_moved,
            "changed_sites": report.changed_sites.len(),
            "empty_sites": report.empty_sites.len(),
            "many_faced_cells": report.many_faced_cells.len(),
            "repeated_neighbours": report.repeated_neighbours.len(),
            "broken_guarantees": broken,
        }))
    }
}
