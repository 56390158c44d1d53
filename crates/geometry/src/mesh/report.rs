//! What making a mesh changed.

use std::collections::HashSet;

use super::MeshCell;
use super::ring::Node;
use crate::{Domain, Mesh};

/// How a [`Mesh`] differs from its diagram, and where a solver may object to it.
///
/// Sites are numbered in the caller's order and cells in the mesh's. Every list of them is sorted.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct MeshReport {
    /// How many stray pieces were joined to a neighbour.
    pub pieces_joined: usize,
    /// How many stray pieces became cells: islands, and pieces that no neighbour could take and stay simple.
    pub islands: usize,
    /// How many cells were split around their holes.
    pub cells_split: usize,
    /// How many cells, extra ones included, have a centre that is not their site.
    pub centres_moved: usize,
    /// The sites whose cell is not one mesh cell of the same shape.
    pub changed_sites: Vec<usize>,
    /// The sites that have no mesh cell, as their cell is empty or thinner than rounding.
    pub empty_sites: Vec<usize>,
    /// For each site, the total area of its mesh cells.
    pub site_areas: Vec<f64>,
    /// The least edge ratio among the mesh cells of the changed sites, as [`crate::Cell::edge_ratio`]
    /// measures it, unless none has a side.
    pub changed_edge_ratio: Option<f64>,
    /// The cells that have more than [`Self::MAX_FACES`] edges.
    pub many_faced_cells: Vec<usize>,
    /// The pairs of cells that share more than one edge. MODFLOW 6 connects them through the first only.
    pub repeated_neighbours: Vec<[usize; 2]>,
}

impl MeshReport {
    /// The most faces of a cell that particle tracking in MODFLOW 6 allows.
    pub const MAX_FACES: usize = 30;

    /// The report of a mesh that has no cells yet.
    pub(super) fn blank(sites: usize) -> Self {
        Self { site_areas: vec![0.0; sites], ..Self::default() }
    }

    /// Fills in what is read off the finished mesh.
    pub(super) fn survey(&mut self, mesh: &Mesh, domain: &Domain) {
        let mut later = Vec::new();
        for cell in mesh.cells() {
            if cell.vertices().len() > Self::MAX_FACES {
                self.many_faced_cells.push(cell.index());
            }
            later.clear();
            later.extend(cell.neighbours().flatten().filter(|&other| other > cell.index()));
            later.sort_unstable();
            let repeats = later.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
            self.repeated_neighbours.extend(repeats.map(|run| [cell.index(), run[0]]));
        }
        let changed = mesh.cells().filter(|cell| self.changed_sites.binary_search(&cell.site_index()).is_ok());
        self.changed_edge_ratio = changed.filter_map(|cell| edge_ratio(cell, domain)).reduce(f64::min);
    }
}

/// The shortest side over the mean side, where a stretch of boundary is one side up to a real corner.
fn edge_ratio(cell: MeshCell<'_>, domain: &Domain) -> Option<f64> {
    let ring = cell.ring();
    let width = cell.area().sqrt();
    let bounds = ring.bounds();
    let corners = domain.segments_near(bounds.min, bounds.max).filter(|&k| domain.starts_at_corner(k, width));
    let corners: HashSet<_> = corners.map(|segment| Node::new(domain.segment(segment)[0])).collect();
    let shared: Vec<_> = cell.neighbours().map(|other| other.is_some()).collect();
    let count = shared.len();
    let starts_side = |k: usize| shared[k] || shared[(k + count - 1) % count] || corners.contains(&ring.nodes[k]);
    let first = (0..count).find(|&k| starts_side(k))?;
    let mut sides = Vec::new();
    for k in (first..count).chain(0..first) {
        if starts_side(k) {
            sides.push(0.0);
        }
        *sides.last_mut()? += ring.nodes[k].distance(ring.nodes[(k + 1) % count]);
    }
    Some(sides.iter().copied().reduce(f64::min)? * sides.len() as f64 / sides.iter().sum::<f64>())
}
