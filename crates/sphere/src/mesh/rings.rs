//! Numbering a diagram's vertices, and listing them round each cell.

use std::ops::Range;

use cvtopt_geometry::shared::ring_edges;

use crate::diagram::Diagram;

/// Each site's neighbours, anticlockwise from the least. Sites are known by their ranks.
pub(super) struct Adjacency {
    neighbours: Vec<u32>,
    /// Where each site starts in `neighbours`, and last where they all end.
    offsets: Vec<u32>,
}

/// The arrays of the same names in a [`Mesh`](super::Mesh).
pub(super) struct Rings {
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) rings: Vec<u32>,
    pub(super) offsets: Vec<u32>,
}

impl Adjacency {
    /// `indices` has the index of the cell of each rank.
    pub(super) fn new(diagram: &Diagram, indices: &[u32]) -> Self {
        let ranks = diagram.ranks();
        let mut neighbours = Vec::with_capacity(6 * indices.len());
        let mut offsets = vec![0];
        for &index in indices {
            let first = neighbours.len();
            diagram.for_each_neighbour(index as usize, |neighbour| neighbours.push(ranks[neighbour]));
            let around = &mut neighbours[first..];
            let least = (0..around.len()).min_by_key(|&place| around[place]).unwrap_or(0);
            around.rotate_left(least);
            offsets.push(neighbours.len() as u32);
        }
        Self { neighbours, offsets }
    }

    /// A vertex is numbered by the least of its three sites, and the other two find it in that one's ring.
    pub(super) fn into_rings(self) -> Rings {
        let count = self.offsets.len() - 1;
        let mut rings = Vec::with_capacity(self.neighbours.len());
        let mut triangles = Vec::with_capacity(2 * count);
        for site in 0..count as u32 {
            let around = &self.neighbours[self.span(site)];
            for [second, third] in ring_edges(around) {
                let vertex = if site < second.min(third) {
                    triangles.push([site, second, third]);
                    triangles.len() as u32 - 1
                } else if second < third {
                    rings[self.place_of(second, third)]
                } else {
                    rings[self.place_of(third, site)]
                };
                rings.push(vertex);
            }
        }
        Rings { triangles, rings, offsets: self.offsets }
    }

    fn span(&self, site: u32) -> Range<usize> {
        self.offsets[site as usize] as usize..self.offsets[site as usize + 1] as usize
    }

    /// Where a site lists one of its neighbours.
    fn place_of(&self, site: u32, neighbour: u32) -> usize {
        self.span(site).find(|&place| self.neighbours[place] == neighbour).expect("triangles share sides")
    }
}
