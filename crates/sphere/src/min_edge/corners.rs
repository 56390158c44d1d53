//! The corners of the dual triangles that are obtuse, or nearly so.

use cvtopt_geometry::shared::ring_edges;
use rayon::prelude::*;

use crate::diagram::{CHUNK, Diagram};
use crate::vector::Vector3;

/// The angle at a site between the chords to two of its neighbours.
pub(crate) struct Corner {
    /// That site, and the two.
    pub(crate) sites: [usize; 3],
    pub(crate) cosine: f64,
}

impl Corner {
    /// The cosine's gradient at each of the sites.
    pub(crate) fn slopes(&self, diagram: &Diagram) -> impl Iterator<Item = (usize, Vector3)> + use<> {
        let [apex, left, right] = self.sites.map(|site| diagram.sites()[site]);
        let slope =
            |own: Vector3, other: Vector3| other.normalised().tangent_at(own.normalised()) * own.length().recip();
        let of_left = slope(left - apex, right - apex);
        let of_right = slope(right - apex, left - apex);
        self.sites.into_iter().zip([(of_left + of_right) * -1.0, of_left, of_right])
    }
}

/// The corners whose cosines are under a positive bound, in the cells' order.
pub(crate) fn wide_corners(diagram: &Diagram, bound: f64) -> Vec<Corner> {
    let sites = diagram.sites();
    let in_chunk = |(chunk, apexes): (usize, &[Vector3])| {
        let mut spokes = Vec::new();
        let mut found = Vec::new();
        for (index, &apex) in (chunk * CHUNK..).zip(apexes) {
            spokes.clear();
            diagram.for_each_neighbour(index, |neighbour| spokes.push((neighbour, sites[neighbour] - apex)));
            for [(left, u), (right, v)] in ring_edges(&spokes) {
                let product = u.dot(v);
                let squares = u.length_squared() * v.length_squared();
                // Signed squares are compared, which spares a root at nearly every corner.
                if product * product.abs() < bound * bound * squares {
                    found.push(Corner { sites: [index, left, right], cosine: product / squares.sqrt() });
                }
            }
        }
        found
    };
    sites.par_chunks(CHUNK).enumerate().flat_map_iter(in_chunk).collect()
}
