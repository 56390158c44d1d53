//! Numbering a mesh's vertices and finding its neighbours.
//!
//! The work is done in the diagram's storage order, where neighbours are close in memory, and the result
//! is then put in the caller's order, which depends on the sites alone.

use std::collections::HashMap;

use super::centre::interior_point;
use super::coast::{Reshaped, reshape};
use super::ring::{Node, Ring};
use super::snap::Snapped;
use super::{Mesh, MeshReport, NONE, Record};
use crate::{Diagram, Domain, Point};

pub(super) fn build(diagram: &Diagram) -> Mesh {
    let (snapped, count) = (Snapped::new(diagram), diagram.cell_count());
    let mut report = MeshReport { site_areas: vec![0.0; count], ..MeshReport::default() };
    let reshaped = reshape(&snapped, &mut report);
    let (mut draft, order) = gather(snapped, reshaped, &mut report);
    draft.across = find_neighbours(&draft);
    let mesh = reorder(draft, &order);
    report.survey(&mesh, diagram.domain());
    Mesh { report, ..mesh }
}

/// The mesh of simple anticlockwise rings that meet at equal vertices: one for each site, or an empty one.
pub fn from_rings(domain: &Domain, sites: &[Point], rings: &[Vec<Point>]) -> Mesh {
    let count = sites.len();
    let mut report = MeshReport { site_areas: vec![0.0; count], ..MeshReport::default() };
    let (mut mesh, mut numbers) = (Mesh::with_capacity(2 * count, count, 6 * count), HashMap::new());
    for (index, (&site, ring)) in sites.iter().zip(rings).enumerate() {
        if ring.is_empty() {
            report.empty_sites.push(index);
        } else {
            mesh.push(index, site, &Ring(ring.iter().copied().map(Node::new).collect()), &mut numbers, &mut report);
        }
    }
    mesh.across = find_neighbours(&mesh);
    report.survey(&mesh, domain);
    Mesh { report, ..mesh }
}

impl Mesh {
    fn with_capacity(vertices: usize, cells: usize, corners: usize) -> Self {
        Self {
            vertices: Vec::with_capacity(vertices),
            records: Vec::with_capacity(cells),
            corners: Vec::with_capacity(corners),
            across: Vec::with_capacity(corners),
            report: MeshReport::default(),
        }
    }

    fn push(
        &mut self,
        index: usize,
        site: Point,
        ring: &Ring,
        numbers: &mut HashMap<Node, usize>,
        report: &mut MeshReport,
    ) {
        let first = self.corners.len() as u32;
        for &node in &ring.0 {
            self.corners.push(*numbers.entry(node).or_insert_with(|| {
                self.vertices.push(node.point());
                self.vertices.len() - 1
            }));
        }
        let holds_site = ring.encloses(Node::new(site)) == Some(true);
        let centre = if holds_site { site } else { interior_point(ring) };
        self.records.push(Record { corners: first..self.corners.len() as u32, site: index as u32, centre });
        report.centres_moved += usize::from(!holds_site);
        report.site_areas[index] += ring.area();
    }
}

/// A mesh without neighbours, and its cells in their final order.
fn gather(snapped: Snapped<'_>, mut reshaped: Reshaped, report: &mut MeshReport) -> (Mesh, Vec<u32>) {
    let count = snapped.diagram().cell_count();
    let (mut draft, mut numbers) =
        (Mesh::with_capacity(2 * count, count, 6 * count), HashMap::with_capacity(2 * count));
    let (mut order, mut extras) = (vec![NONE; count], Vec::new());
    for cell in snapped.diagram().cells_as_stored() {
        let as_it_is = || snapped.pieces(cell).into_iter().map(|piece| piece.shell).collect();
        for (k, ring) in reshaped.remove(&cell.site_index()).unwrap_or_else(as_it_is).iter().enumerate() {
            match k {
                0 => order[cell.site_index()] = draft.records.len() as u32,
                _ => extras.push(draft.records.len() as u32),
            }
            draft.push(cell.site_index(), cell.site(), ring, &mut numbers, report);
        }
    }
    report.empty_sites = (0..count).filter(|&site| order[site] == NONE).collect();
    order.retain(|&cell| cell != NONE);
    extras.sort_by_key(|&cell| draft.records[cell as usize].site);
    order.extend(extras);
    (draft, order)
}

/// The same mesh with its cells in the given order, and its vertices in the order of their first use.
fn reorder(draft: Mesh, order: &[u32]) -> Mesh {
    let mut mesh = Mesh::with_capacity(draft.vertices.len(), order.len(), draft.corners.len());
    let (mut places, mut numbers) = (vec![NONE; order.len()], vec![NONE; draft.vertices.len()]);
    for (place, &cell) in order.iter().enumerate() {
        let (record, first) = (&draft.records[cell as usize], mesh.corners.len() as u32);
        let corners = record.corners.start as usize..record.corners.end as usize;
        mesh.corners.extend(&draft.corners[corners.clone()]);
        mesh.across.extend(&draft.across[corners]);
        mesh.records.push(Record { corners: first..mesh.corners.len() as u32, ..*record });
        places[cell as usize] = place as u32;
    }
    for other in mesh.across.iter_mut().filter(|other| **other != NONE) {
        *other = places[*other as usize];
    }
    for vertex in &mut mesh.corners {
        if numbers[*vertex] == NONE {
            numbers[*vertex] = mesh.vertices.len() as u32;
            mesh.vertices.push(draft.vertices[*vertex]);
        }
        *vertex = numbers[*vertex] as usize;
    }
    mesh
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
