//! What making a mesh changed, and where MODFLOW may object to it.

use cvtopt_solve::geometry::shared::ring_edges;
use cvtopt_solve::geometry::{Mesh, MeshReport, Moments};
use cvtopt_solve::{Guarantee, Shares};
use serde_json::{Value, json};

use crate::Notice;
use crate::key::{CONVEX, SIMPLIFY};
use crate::kinds::plane::solved::Solved;
use crate::load::frame::Frame;
use crate::wording::guarantee_name;

/// The relative miss that the guarantees on areas allow.
const AREA_TOLERANCE: f64 = 1e-9;

/// The cells that some edge turns its back on, as seen from their centroids. A particle tracker cuts a cell into
/// triangles about that point, and never leaves one of these.
fn not_star_shaped(mesh: &Mesh) -> Vec<usize> {
    let mut found = Vec::new();
    let mut ring = Vec::new();
    for cell in mesh.cells() {
        ring.clear();
        ring.extend(cell.vertices().iter().map(|&vertex| mesh.vertices()[vertex] - cell.centre()));
        let Moments { mass, moment, .. } = Moments::of_ring(ring_edges(&ring));
        if ring_edges(&ring).any(|[from, to]| (from - moment / mass).cross(to - from) <= 0.0) {
            found.push(cell.index());
        }
    }
    found
}

/// How the mesh differs from the diagram.
pub(super) fn changes(solved: &Solved, mesh: &Mesh) -> Vec<Notice> {
    let report = mesh.report();
    let mut notices = Vec::new();
    let changes = [
        ("stray pieces joined to a neighbour", report.pieces_joined),
        ("pieces made cells of their own", report.islands),
        ("cells split around holes", report.cells_split),
        ("centres that are not their site", report.centres_moved),
        ("sites with no cell", report.empty_sites.len()),
    ];
    let changes = changes.into_iter().filter(|&(_, count)| count > 0);
    let changes = String::from_iter(changes.map(|(what, count)| format!("; {what}: {count}")));
    if !changes.is_empty() {
        let text = format!("the mesh has {} cells and {} vertices{changes}", mesh.cells().len(), mesh.vertices().len());
        notices.push(Notice::Note(text.into()));
    }
    if let Some(&first) = report.empty_sites.first().filter(|&&site| site < solved.setup.sites.len()) {
        notices.push(Notice::Warning(solved.setup.sites.site(first).says(
            "the site has no cell, so later cells are not numbered as their sites are; the column mesh_cell of a \
             table gives each site's cell",
        )));
    }
    for (guarantee, how) in broken_guarantees(solved, report) {
        let name = guarantee_name(guarantee).replace('_', " ");
        notices.push(Notice::Warning(format!("the mesh breaks the guarantee on {name}: {how}").into()));
    }
    notices
}

pub(super) fn modflow_objections(mesh: &Mesh, frame: &Frame) -> Vec<Notice> {
    let report = mesh.report();
    let mut notices = Vec::new();
    let mut warn = |text: String| notices.push(Notice::Warning(text.into()));
    let bent = not_star_shaped(mesh);
    if let Some(first) = bent.first() {
        warn(format!(
            "DISV cells that are not star-shaped about their centroid, in which particle tracking in MODFLOW 6 may never \
             end: {} (the first is number {}); {CONVEX} makes every cell convex",
            bent.len(),
            first + 1,
        ));
    }
    if let Some(first) = report.many_faced_cells.first() {
        warn(format!(
            "DISV cells with over {} faces, which particle tracking in MODFLOW 6 refuses: {} (the first is \
             number {}); {SIMPLIFY} thins the boundary, and {CONVEX} leaves at most 12",
            MeshReport::MAX_FACES,
            report.many_faced_cells.len(),
            first + 1,
        ));
    }
    if let Some([first, second]) = report.repeated_neighbours.first() {
        warn(format!(
            "pairs of DISV cells that share more than one segment, of which MODFLOW 6 counts only the first: {} \
             (such as numbers {} and {}); with {CONVEX} there are none",
            report.repeated_neighbours.len(),
            first + 1,
            second + 1,
        ));
    }
    if let Some(projection) = &frame.projection {
        let text = format!("the DISV grid is in metres of the projection {}", projection.to_proj());
        notices.push(Notice::Note(text.into()));
    }
    notices
}

/// The guarantees that hold for the diagram but not for its mesh, and how each fails.
fn broken_guarantees(solved: &Solved, report: &MeshReport) -> Vec<(Guarantee, String)> {
    let problem = &solved.setup.problem;
    let mut broken = Vec::new();
    match problem.shares {
        _ if report.pieces_joined == 0 => {}
        Some(Shares::EqualMass) => broken.push((Guarantee::Mass, "joined pieces took their mass along".to_owned())),
        Some(_) => {
            let worst = solved.area_errors(&report.site_areas).into_iter().map(f64::abs).fold(0.0, f64::max);
            if worst > AREA_TOLERANCE {
                let how = format!("after pieces were joined, a site's area misses its target by {worst:.2e}");
                broken.push((Guarantee::Area, how));
            }
        }
        None => {}
    }
    if let Some((ratio, asked)) = report.changed_edge_ratio.zip(problem.min_edge)
        && ratio < asked
    {
        let how = format!("a changed cell's edge ratio is {ratio:.6}, under the {asked} asked");
        broken.push((Guarantee::MinEdge, how));
    }
    broken.retain(|(guarantee, _)| solved.solution.summary.unmet.iter().all(|unmet| unmet.guarantee != *guarantee));
    broken
}

/// The summary's member `mesh`.
pub(in crate::kinds::plane) fn summary(solved: &Solved, mesh: &Mesh) -> Value {
    let report = mesh.report();
    let broken = broken_guarantees(solved, report).into_iter().map(|(guarantee, _)| guarantee_name(guarantee));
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
        "broken_guarantees": Vec::from_iter(broken),
        "projection": solved.setup.frame.projection.as_ref().map(|projection| projection.to_proj()),
    });
    if let Some(followed) = &solved.followed {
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
    summary
}
