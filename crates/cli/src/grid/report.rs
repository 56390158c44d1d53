//! What making a mesh changed, and where MODFLOW may object to it.

use cvtopt_solve::geometry::{Mesh, MeshCell, MeshReport, Moments};
use cvtopt_solve::{Guarantee, Shares};
use serde_json::{Value, json};

use crate::report::guarantee_name;
use crate::{Notice, Outcome};

/// The relative miss that the guarantees on areas allow.
const AREA_TOLERANCE: f64 = 1e-9;

/// The cells that some edge turns its back on, as seen from their centroids. A particle tracker cuts a cell into
/// triangles about that point, and never leaves one of these.
fn not_star_shaped(mesh: &Mesh) -> Vec<usize> {
    let is_bad = |cell: &MeshCell<'_>| {
        let ring = || cell.vertices().iter().map(|&vertex| mesh.vertices()[vertex] - cell.centre());
        let edges = || ring().zip(ring().cycle().skip(1)).map(<[_; 2]>::from);
        let Moments { mass, moment, .. } = Moments::of_ring(edges());
        edges().any(|[from, to]| (from - moment / mass).cross(to - from) <= 0.0)
    };
    mesh.cells().filter(is_bad).map(MeshCell::index).collect()
}

impl Outcome {
    /// How the mesh differs from the diagram.
    pub(super) fn mesh_notices(&self, mesh: &Mesh) -> Vec<Notice> {
        let (report, mut notices) = (mesh.report(), Vec::new());
        let changes = [
            ("stray pieces joined to a neighbour", report.pieces_joined),
            ("pieces made cells of their own", report.islands),
            ("cells split around holes", report.cells_split),
            ("centres that are not their site", report.centres_moved),
            ("sites with no cell", report.empty_sites.len()),
        ];
        let changes = changes.iter().filter(|change| change.1 > 0).map(|(what, count)| format!("; {what}: {count}"));
        let (cells, vertices, changes) = (mesh.cells().len(), mesh.vertices().len(), String::from_iter(changes));
        if !changes.is_empty() {
            notices.push(Notice::Note(format!("the mesh has {cells} cells and {vertices} vertices{changes}")));
        }
        if let Some(&first) = report.empty_sites.first().filter(|&&site| site < self.job.sites.len()) {
            notices.push(Notice::Warning(format!(
                "{}: the site has no cell, so later cells are not numbered as their sites are; the column mesh_cell of \
                 a table gives each site's cell",
                self.job.sites.place(first)
            )));
        }
        for (guarantee, how) in self.broken_by(report) {
            let name = guarantee_name(guarantee).replace('_', " ");
            notices.push(Notice::Warning(format!("the mesh breaks the guarantee on {name}: {how}")));
        }
        notices
    }

    pub(super) fn modflow_notices(&self, mesh: &Mesh) -> Vec<Notice> {
        let (report, mut notices) = (mesh.report(), Vec::new());
        let mut warn = |message| notices.push(Notice::Warning(message));
        let bent = not_star_shaped(mesh);
        if let Some(first) = bent.first() {
            warn(format!(
                "DISV cells that are not star-shaped about their centroid, in which particle tracking in MODFLOW 6 may never \
                 end: {} (the first is number {}); --convex makes every cell convex",
                bent.len(),
                first + 1,
            ));
        }
        if let Some(first) = report.many_faced_cells.first() {
            warn(format!(
                "DISV cells with over {} faces, which particle tracking in MODFLOW 6 refuses: {} (the first is \
                 number {}); --simplify thins the boundary, and --convex leaves at most 12",
                MeshReport::MAX_FACES,
                report.many_faced_cells.len(),
                first + 1,
            ));
        }
        if let Some([first, second]) = report.repeated_neighbours.first() {
            warn(format!(
                "pairs of DISV cells that share more than one segment, of which MODFLOW 6 counts only the first: {} \
                 (such as numbers {} and {}); with --convex there are none",
                report.repeated_neighbours.len(),
                first + 1,
                second + 1,
            ));
        }
        if let Some(projection) = &self.job.frame.projection {
            notices
                .push(Notice::Note(format!("the DISV grid is in metres of the projection {}", projection.to_proj())));
        }
        notices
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
        let mut summary = json!({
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
            "not_star_shaped": not_star_shaped(mesh).len(),
            "broken_guarantees": broken,
            "projection": self.job.frame.projection.as_ref().map(|projection| projection.to_proj()),
        });
        if let Some(followed) = &self.followed {
            summary["edges_not_followed"] = followed.edges_not_followed.into();
            summary["centres_not_followed"] = followed.centres_not_followed.into();
            if let Some(convex) = &followed.convex {
                summary["area_change"] = convex.area_change.into();
                summary["outline_moved"] = convex.outline_moved.into();
                summary["holes_filled"] = convex.holes_filled.into();
                summary["islets_dropped"] = convex.islets_dropped.into();
                summary["corners_lost"] = convex.corners_lost.len().into();
                summary["flawed_cells"] = followed.flawed_cells.len().into();
            }
        }
        Some(summary)
    }
}
