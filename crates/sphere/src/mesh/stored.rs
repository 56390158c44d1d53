//! Reading a mesh that was serialised.

use super::Mesh;
use crate::MIN_CELLS;
use crate::vector::Vector3;

/// A place's squared length may miss 1 by this, which allows for a format that drops a few digits.
const OFF_SPHERE: f64 = 1e-9;

/// The arrays of a [`Mesh`], not yet checked.
#[derive(serde::Deserialize)]
pub(super) struct StoredMesh {
    centres: Vec<[f64; 3]>,
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
    rings: Vec<u32>,
    offsets: Vec<u32>,
}

/// Checks the counts and the indices, so that a caller can follow them without a panic.
impl TryFrom<StoredMesh> for Mesh {
    type Error = &'static str;

    fn try_from(StoredMesh { centres, vertices, triangles, rings, offsets }: StoredMesh) -> Result<Self, Self::Error> {
        let cells = centres.len();
        if cells < MIN_CELLS || vertices.len() != 2 * cells - 4 || triangles.len() != vertices.len() {
            return Err("a mesh of the sphere has n ≥ 4 centres, and 2n − 4 vertices and triangles");
        }
        let is_unit = |&place: &[f64; 3]| (Vector3::from(place).length_squared() - 1.0).abs() < OFF_SPHERE;
        if !centres.iter().chain(&vertices).all(is_unit) {
            return Err("a centre or a vertex of the mesh is not a unit vector");
        }
        if triangles.as_flattened().iter().any(|&site| site as usize >= cells) {
            return Err("a triangle of the mesh has a site that does not exist");
        }
        if rings.iter().any(|&vertex| vertex as usize >= vertices.len()) {
            return Err("a ring of the mesh has a vertex that does not exist");
        }
        let covers_rings = offsets.len() == cells + 1 && offsets[0] == 0 && offsets[cells] as usize == rings.len();
        if !covers_rings || offsets.windows(2).any(|ends| ends[1].saturating_sub(ends[0]) < 3) {
            return Err("the offsets of the mesh do not cut its rings into three or more vertices for each cell");
        }
        Ok(Self { centres, vertices, triangles, rings, offsets })
    }
}
