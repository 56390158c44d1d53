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

/// By Euler's formula, a large Voronoi diagram has about this many vertices, and corners, for each cell.
const VERTICES_PER_CELL: usize = 2;
const CORNERS_PER_CELL: usize = 6;

pub(super) fn build(diagram: &Diagram) -> Mesh {
    let snapped = Snapped::new(diagram);
    let mut report = MeshReport::blank(diagram.cell_count());
    let reshaped = reshape(&snapped, &mut report);
    let (draft, order) = gather(snapped, reshaped, &mut report);
    let mesh = reorder(draft, &order);
    report.survey(&mesh, diagram.domain());
    Mesh { report, ..mesh }
}

/// The mesh of simple anticlockwise rings that meet at equal vertices: one for each site, or an empty one.
pub fn from_rings(domain: &Domain, sites: &[Point], rings: &[Vec<Point>]) -> Mesh {
    let mut report = MeshReport::blank(sites.len());
    let mut builder = Builder::new(sites.len());
    for (index, (&site, ring)) in sites.iter().zip(rings).enumerate() {
        if ring.is_empty() {
            report.empty_sites.push(index);
        } else {
            builder.push(index, site, &ring.iter().copied().map(Node::new).collect(), &mut report);
        }
    }
    let mesh = builder.finish();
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
}

/// A mesh that is growing by one ring at a time, and has no neighbours yet.
struct Builder {
    mesh: Mesh,
    /// Each vertex's place in the mesh.
    numbers: HashMap<Node, usize>,
}

impl Builder {
    fn new(cells: usize) -> Self {
        let vertices = VERTICES_PER_CELL * cells;
        Self {
            mesh: Mesh::with_capacity(vertices, cells, CORNERS_PER_CELL * cells),
            numbers: HashMap::with_capacity(vertices),
        }
    }

    /// Adds a cell for the site at `index` in the caller's order, and returns its number.
    fn push(&mut self, index: usize, site: Point, ring: &Ring, report: &mut MeshReport) -> u32 {
        let Mesh { vertices, records, corners, .. } = &mut self.mesh;
        let first = corners.len() as u32;
        for &node in &ring.nodes {
            let number = *self.numbers.entry(node).or_insert(vertices.len());
            if number == vertices.len() {
                vertices.push(node.point());
            }
            corners.push(number);
        }
        let holds_site = ring.encloses(Node::new(site)) == Some(true);
        if !holds_site {
            report.centres_moved += 1;
        }
        report.site_areas[index] += ring.area();
        let centre = if holds_site { site } else { interior_point(ring) };
        records.push(Record { corners: first..corners.len() as u32, site: index as u32, centre });
        records.len() as u32 - 1
    }

    fn finish(self) -> Mesh {
        // Freeing the numbers first lowers the peak of memory.
        let Self { mesh, numbers } = self;
        drop(numbers);
        Mesh { across: find_neighbours(&mesh), ..mesh }
    }
}

/// A mesh in storage order, and its cells in their final order.
fn gather(snapped: Snapped<'_>, mut reshaped: Reshaped, report: &mut MeshReport) -> (Mesh, Vec<u32>) {
    let count = snapped.diagram().cell_count();
    let mut builder = Builder::new(count);
    let mut order = vec![NONE; count];
    let mut extras = Vec::new();
    for cell in snapped.diagram().cells_as_stored() {
        let as_it_is = || snapped.pieces(cell).into_iter().map(|piece| piece.shell).collect();
        for (k, ring) in reshaped.remove(&cell.site_index()).unwrap_or_else(as_it_is).iter().enumerate() {
            let number = builder.push(cell.site_index(), cell.site(), ring, report);
            match k {
                0 => order[cell.site_index()] = number,
                _ => extras.push(number),
            }
        }
    }
    drop(snapped);
    let draft = builder.finish();
    report.empty_sites = (0..count).filter(|&site| order[site] == NONE).collect();
    order.retain(|&cell| cell != NONE);
    extras.sort_by_key(|&cell| draft.records[cell as usize].site);
    order.extend(extras);
    (draft, order)
}

/// The same mesh with its cells in the given order, and its vertices in the order of their first use.
fn reorder(draft: Mesh, order: &[u32]) -> Mesh {
    let mut mesh = Mesh::with_capacity(draft.vertices.len(), order.len(), draft.corners.len());
    let mut places = vec![NONE; order.len()];
    let mut numbers = vec![NONE; draft.vertices.len()];
    for (place, &cell) in order.iter().enumerate() {
        let record = &draft.records[cell as usize];
        let first = mesh.corners.len() as u32;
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

/// An edge out of some vertex.
#[derive(Clone, Copy)]
struct Leaving {
    to: u32,
    /// The cell on its left.
    cell: u32,
}

/// For each corner, the cell across the edge that starts there.
fn find_neighbours(mesh: &Mesh) -> Vec<u32> {
    // A counting sort of the edges by their first vertex.
    let mut starts = vec![0_u32; mesh.vertices.len() + 1];
    for &vertex in &mesh.corners {
        starts[vertex] += 1;
    }
    for k in 1..starts.len() {
        starts[k] += starts[k - 1];
    }
    let mut leaving = vec![Leaving { to: NONE, cell: NONE }; mesh.corners.len()];
    for cell in mesh.cells() {
        for [from, to] in cell.edges() {
            starts[from] -= 1;
            leaving[starts[from] as usize] = Leaving { to: to as u32, cell: cell.index() as u32 };
        }
    }
    let twin = |[from, to]: [usize; 2]| {
        let back = &leaving[starts[to] as usize..starts[to + 1] as usize];
        back.iter().find(|edge| edge.to as usize == from).map_or(NONE, |edge| edge.cell)
    };
    let mut across = Vec::with_capacity(mesh.corners.len());
    across.extend(mesh.cells().flat_map(|cell| cell.edges()).map(twin));
    across
}
