//! How a convex mesh differs from its domain.

use cvtopt_geometry::shared::{Segment, SegmentIndex, along, ring_edges};
use cvtopt_geometry::{Domain, Mesh, MeshCell, Point};

use crate::locate::{Locator, ring_of};
use crate::outline::Outline;
use crate::plane::{area, distance};

/// The points of each outer face at which its distance from the outline is measured.
const SAMPLES: u32 = 8;

/// How the outline of a [`ConvexMesh`](super::ConvexMesh) differs from its domain's.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ConvexReport {
    /// The mesh's area over the domain's, less 1.
    pub area_change: f64,
    /// The farthest that the two outlines are from each other, but for filled holes and dropped islets.
    pub outline_moved: f64,
    /// How many holes the cells cover.
    pub holes_filled: usize,
    /// How many polygons have no cell.
    pub islets_dropped: usize,
    /// The real corners that are no vertex of the mesh.
    pub corners_lost: Vec<Point>,
}

/// A cell's shortest face over its mean face. Each edge on the outline is a face.
pub fn edge_ratio(mesh: &Mesh, cell: MeshCell<'_>) -> f64 {
    let lengths = Vec::from_iter(ring_edges(&ring_of(mesh, cell)).map(|[from, to]| distance(from, to)));
    lengths.iter().copied().fold(f64::INFINITY, f64::min) * lengths.len() as f64 / lengths.iter().sum::<f64>()
}

impl ConvexReport {
    /// Whether the area changed by at most a tenth. If not, the cells are too few for the domain's shape.
    pub fn keeps_area(&self) -> bool {
        self.area_change.abs() <= 0.1
    }

    pub(super) fn new(mesh: &Mesh, domain: &Domain, outline: &Outline) -> Self {
        let outer = Vec::from_iter(mesh.boundary_edges().map(|edge| edge.vertices.map(|k| mesh.vertices()[k])));
        let faces = SegmentIndex::untagged(outer.iter().copied());
        let cells = Locator::new(mesh);
        let samples = |face: Segment| (0..SAMPLES).map(move |k| along(face, f64::from(k) / f64::from(SAMPLES)));
        let moves = outer.iter().copied().flat_map(samples).map(|point| outline.segments.distance(point));
        let is_vertex = |&point: &Point| faces.within(point, 0.0).any(|face| face.segment.contains(&point));
        let mut report = Self {
            area_change: mesh.report().site_areas.iter().sum::<f64>() / domain.area() - 1.0,
            outline_moved: moves.fold(0.0, f64::max),
            holes_filled: 0,
            islets_dropped: 0,
            corners_lost: outline.corners.iter().map(|corner| corner.point).filter(|at| !is_vertex(at)).collect(),
        };

        // A ring lives on if it is the nearest to some outer face.
        let rings = Vec::from_iter(domain.to_polygons().into_iter().flatten());
        let owners = SegmentIndex::from_iter(
            rings.iter().zip(0..).flat_map(|(ring, k)| ring_edges(ring).map(move |edge| (edge, k))),
        );
        let mut has_face = vec![false; rings.len()];
        for nearest in outer.iter().filter_map(|&face| owners.nearest(along(face, 0.5))) {
            has_face[nearest.tag as usize] = true;
        }
        for (ring, has_face) in rings.iter().zip(has_face) {
            let is_covered = |&vertex: &Point| cells.cell_at(vertex).is_some();
            let was_kept =
                ring_edges(ring).all(|edge| outline.segments.within(edge[0], 0.0).any(|own| own.segment == edge));
            if was_kept && has_face {
                let moves = ring.iter().map(|&vertex| faces.distance(vertex));
                report.outline_moved = moves.fold(report.outline_moved, f64::max);
            } else if area(ring) < 0.0 {
                report.holes_filled += usize::from(ring.iter().any(is_covered));
            } else {
                report.islets_dropped += usize::from(!ring.iter().all(is_covered));
            }
        }
        report
    }
}
