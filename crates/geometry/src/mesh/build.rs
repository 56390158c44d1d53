//! Numbering a mesh's vertices and finding its neighbours.

use std::collections::HashMap;

use super::centre::interior_point;
use super::coast::reshape;
use super::ring::{Node, Ring};
use super::snap::Snapped;
use super::{Mesh, MeshReport, NONE, Record};
use crate::{Cell, Diagram};

struct Builder {
    mesh: Mesh,
    numbers: HashMap<Node, usize>,
    report: MeshReport,
}

pub(super) fn build(diagram: &Diagram) -> Mesh {
    let (snapped, count) = (Snapped::new(diagram), diagram.cell_count());
    let mut report = MeshReport { site_areas: vec![0.0; count], ..MeshReport::default() };
    let mut reshaped = reshape(&snapped, &mut report);
    let mesh = Mesh {
        vertices: Vec::new(),
        records: Vec::with_capacity(count),
        corners: Vec::new(),
        across: Vec::new(),
        report: MeshReport::default(),
    };
    let mut builder = Builder { mesh, numbers: HashMap::with_capacity(2 * count), report };
    let mut extras = Vec::new();
    for cell in diagram.cells() {
        let as_it_is = || snapped.pieces(cell).into_iter().map(|piece| piece.shell).collect();
        let mut rings = reshaped.remove(&cell.site_index()).unwrap_or_else(as_it_is).into_iter();
        match rings.next() {
            Some(main) => builder.push(cell, &main),
            None => builder.report.empty_sites.push(cell.site_index()),
        }
        extras.extend(rings.map(|ring| (cell, ring)));
    }
    for (cell, ring) in extras {
        builder.push(cell, &ring);
    }
    let Builder { mut mesh, numbers, mut report } = builder;
    drop(numbers);
    mesh.across = find_neighbours(&mesh);
    report.survey(&mesh, diagram.domain());
    Mesh { report, ..mesh }
}

impl Builder {
    fn push(&mut self, cell: Cell<'_>, ring: &Ring) {
        let Mesh { vertices, corners, records, .. } = &mut self.mesh;
        let first = corners.len() as u32;
        for &node in &ring.0 {
            corners.push(*self.numbers.entry(node).or_insert_with(|| {
                vertices.push(node.point());
                vertices.len() - 1
            }));
        }
        let holds_site = ring.encloses(Node::new(cell.site())) == Some(true);
        let centre = if holds_site { cell.site() } else { interior_point(ring) };
        records.push(Record { corners: first..corners.len() as u32, site: cell.site_index() as u32, centre });
        self.report.centres_moved += usize::from(!holds_site);
        self.report.site_areas[cell.site_index()] += ring.area();
    }
}

/// For each corner, the cell across the edge that starts there.
fn find_neighbours(mesh: &Mesh) -> Vec<u32> {
    // A counting sort of the edges by their first vertex, each as its second vertex and its cell.
    let mut starts = vec![0_u32; mesh.vertices.len() + 1];
    for &vertex in &mesh.corners {
        starts[vertex] += 1;
    }
    for k in 1..starts.len() {
        starts[k] += starts[k - 1];
    }
    let mut leaving = vec![[NONE; 2]; mesh.corners.len()];
    for cell in mesh.cells() {
        for [from, to] in cell.edges() {
            starts[from] -= 1;
            leaving[starts[from] as usize] = [to as u32, cell.index() as u32];
        }
    }
    let twin = |[from, to]: [usize; 2]| {
        let back = &leaving[starts[to] as usize..starts[to + 1] as usize];
        back.iter().find(|edge| edge[0] as usize == from).map_or(NONE, |edge| edge[1])
    };
    let mut across = Vec::with_capacity(mesh.corners.len());
    across.extend(mesh.cells().flat_map(|cell| cell.edges()).map(twin));
    across
}
