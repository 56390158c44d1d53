//! The finished mesh, as flat arrays in the caller's order.

use cvtopt_geometry::Point;
use rayon::prelude::*;

use crate::diagram::{CHUNK, Diagram, circumcentre};
use crate::vector::Vector3;

/// A Voronoi mesh of the unit sphere, and its dual triangulation.
///
/// Places are unit vectors, with the z axis to the north pole and the x axis to longitude 0. Indices count from 0,
/// and turns are anticlockwise when seen from outside.
#[derive(Clone, PartialEq)]
pub struct Mesh {
    centres: Vec<[f64; 3]>,
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    rings: Vec<u32>,
    offsets: Vec<u32>,
}

impl Mesh {
    pub(crate) fn new(diagram: &Diagram) -> Self {
        let (count, ranks) = (diagram.cell_count(), diagram.ranks());
        let indices = in_order_of_rank(diagram, Vec::from_iter(0..count as u32));
        let centres = Vec::from_iter(indices.iter().map(|&index| <[f64; 3]>::from(diagram.sites()[index as usize])));
        let (mut neighbours, mut offsets) = (Vec::with_capacity(6 * count), vec![0]);
        for &index in &indices {
            let first = neighbours.len();
            diagram.for_each_neighbour(index as usize, |neighbour| neighbours.push(ranks[neighbour]));
            let least = (first..neighbours.len()).min_by_key(|&place| neighbours[place]).unwrap_or(first);
            neighbours[first..].rotate_left(least - first);
            offsets.push(neighbours.len() as u32);
        }

        // A vertex is numbered by the first of its sites, and the others find it in that one's ring.
        let span = |site: u32| offsets[site as usize] as usize..offsets[site as usize + 1] as usize;
        let (mut rings, mut triangles) = (Vec::with_capacity(neighbours.len()), Vec::with_capacity(2 * count));
        for site in 0..count as u32 {
            let around = &neighbours[span(site)];
            for (&second, &third) in around.iter().zip(around.iter().cycle().skip(1)) {
                let (first, next) = if second < third { (second, third) } else { (third, site) };
                if site < first {
                    rings.push(triangles.len() as u32);
                    triangles.push([site, second, third]);
                } else {
                    let place = span(first).find(|&place| neighbours[place] == next).expect("triangles share sides");
                    rings.push(rings[place]);
                }
            }
        }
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
    diagram.ranks().iter().zip(by_index).for_each(|(&rank, value)| by_rank[rank as usize] = value);
    by_rank
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mesh").field("cells", &self.centres.len()).finish_non_exhaustive()
    }
}
