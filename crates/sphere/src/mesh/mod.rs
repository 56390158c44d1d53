//! The finished mesh, as flat arrays in the caller's order.

mod rings;
#[cfg(feature = "serde")]
mod stored;

use cvtopt_geometry::Point;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::diagram::{CHUNK, Diagram, circumcentre};
use crate::vector::Vector3;
use rings::{Adjacency, Rings};

/// A Voronoi mesh of the unit sphere, and its dual triangulation.
///
/// Places are unit vectors, with the z axis to the north pole and the x axis to longitude 0. Indices count from 0,
/// and turns are anticlockwise when seen from outside.
#[derive(Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(try_from = "stored::StoredMesh"))]
pub struct Mesh {
    centres: Vec<[f64; 3]>,
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    rings: Vec<u32>,
    offsets: Vec<u32>,
}

impl Mesh {
    pub(crate) fn new(diagram: &Diagram) -> Self {
        let indices = in_order_of_rank(diagram, Vec::from_iter(0..diagram.cell_count() as u32));
        let centres = Vec::from_iter(indices.iter().map(|&index| <[f64; 3]>::from(diagram.sites()[index as usize])));
        let Rings { triangles, rings, offsets } = Adjacency::new(diagram, &indices).into_rings();
        let vertex = |triangle: &[u32; 3]| circumcentre(triangle.map(|site| centres[site as usize].into())).into();
        let vertices = triangles.par_iter().with_min_len(CHUNK).map(vertex).collect();
        Self { centres, vertices, triangles, rings, offsets }
    }

    /// The sites in space.
    pub fn centres(&self) -> &[[f64; 3]] {
        &self.centres
    }

    /// The sites as longitudes, from −180° to 180°, and latitudes.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Point> {
        self.centres.iter().map(|&site| Vector3::from(site).to_degrees())
    }

    /// [`Self::centres`] as the rows of an n × 3 array.
    pub fn centres_array(&self) -> ArrayView2<'_, f64> {
        ndarray::aview2(&self.centres)
    }

    /// [`Self::sites`] as the rows of an n × 2 array.
    pub fn sites_array(&self) -> Array2<f64> {
        Array2::from(Vec::from_iter(self.sites().map(<[f64; 2]>::from)))
    }

    /// The corners of the cells. Where more than three cells meet, several coincide.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.vertices
    }

    /// For each vertex, the three sites whose cells meet there: the Delaunay triangles.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The vertices of every cell in turn.
    pub fn rings(&self) -> &[u32] {
        &self.rings
    }

    /// Where each cell starts in [`Self::rings`], and last where they all end.
    pub fn offsets(&self) -> &[u32] {
        &self.offsets
    }

    /// The number of triangles with an angle of over 90° between their chords.
    pub(crate) fn obtuse_triangles(&self) -> usize {
        let is_obtuse = |triangle: &&[u32; 3]| {
            let [a, b, c] = triangle.map(|site| Vector3::from(self.centres[site as usize]));
            [(b - a).dot(c - a), (c - b).dot(a - b), (a - c).dot(b - c)].iter().any(|&cosine| cosine < 0.0)
        };
        self.triangles.par_iter().with_min_len(CHUNK).filter(is_obtuse).count()
    }
}

/// Puts values that are by index in the caller's order.
pub(crate) fn in_order_of_rank<T: Copy>(diagram: &Diagram, by_index: Vec<T>) -> Vec<T> {
    let mut by_rank = by_index.clone();
    for (&rank, value) in diagram.ranks().iter().zip(by_index) {
        by_rank[rank as usize] = value;
    }
    by_rank
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mesh").field("cells", &self.centres.len()).finish_non_exhaustive()
    }
}
