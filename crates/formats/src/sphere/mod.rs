//! A Voronoi mesh of the sphere, and its flat forms: in longitude and latitude, and seen as a globe.

mod degrees;
mod globe;

use crate::output::checks::{check_mesh_columns, require};
use crate::space::{Vector, dot, less, norm};
use crate::{Column, Result};
pub use globe::Globe;

/// A place on the unit sphere. The z axis points to the north pole, and the x axis to longitude 0.
type Direction = Vector;

/// How far the square of a unit vector's length may miss 1: far more than rounding, and far less than a mistake.
const UNIT_SLACK: f64 = 1e-9;

/// A Voronoi mesh of the whole sphere, to write. Places are unit vectors, and indices count from 0.
///
/// ```
/// use cvtopt_formats::SphereMesh;
///
/// let third = 1.0 / 3f64.sqrt();
/// let sites = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]].map(|p| p.map(|x| x * third));
/// let vertices = sites.map(|site| site.map(|x| -x));
/// let triangles = [[1, 3, 2], [0, 2, 3], [0, 3, 1], [0, 1, 2]];
/// let rings = [1, 2, 3, 0, 3, 2, 0, 1, 3, 0, 2, 1];
/// let offsets = [0, 3, 6, 9, 12];
/// let shapes = SphereMesh::new(&sites, &vertices, &triangles, &rings, &offsets)?.to_lon_lat();
/// assert_eq!(shapes.len(), 4);
/// # Ok::<(), cvtopt_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SphereMesh<'a> {
    pub(crate) sites: &'a [Direction],
    pub(crate) vertices: &'a [Direction],
    pub(crate) triangles: &'a [[u32; 3]],
    rings: &'a [u32],
    offsets: &'a [u32],
    pub(crate) radius: f64,
    pub(crate) densities: Option<&'a [f64]>,
    pub(crate) columns: &'a [Column<'a>],
}

impl<'a> SphereMesh<'a> {
    /// A mesh of radius 1. Each vertex has a triangle: the three sites whose cells meet there. `rings` has the
    /// vertices of each site's cell in turn, anticlockwise. `offsets` says where each ring starts, and last
    /// where they all end.
    ///
    /// # Errors
    /// If the lengths disagree, an index is out of range, or a place is not on the unit sphere.
    pub fn new(
        sites: &'a [[f64; 3]],
        vertices: &'a [[f64; 3]],
        triangles: &'a [[u32; 3]],
        rings: &'a [u32],
        offsets: &'a [u32],
    ) -> Result<Self> {
        let name = "the mesh";
        let is_unit = |&place: &Direction| (dot(place, place) - 1.0).abs() < UNIT_SLACK;
        require(sites.iter().chain(vertices).all(is_unit), name, "a place is not on the unit sphere")?;
        let are_below = |indices: &[u32], count| indices.iter().all(|&index| (index as usize) < count);
        let has_triangles = triangles.len() == vertices.len() && are_below(triangles.as_flattened(), sites.len());
        require(has_triangles && !sites.is_empty(), name, "a vertex has not one triangle of sites")?;
        let has_rings = offsets.len() == sites.len() + 1
            && offsets[0] == 0
            && offsets[sites.len()] as usize == rings.len()
            && offsets.windows(2).all(|ends| ends[1].saturating_sub(ends[0]) >= 3);
        require(has_rings && are_below(rings, vertices.len()), name, "a site has not one ring of vertices")?;
        Ok(Self { sites, vertices, triangles, rings, offsets, radius: 1.0, densities: None, columns: &[] })
    }

    /// Sets the radius, by which the coordinates in a `.nc` or a `.vtu` are multiplied.
    #[must_use]
    pub fn radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// Sets ρ at each site. A `.nc` has it as `meshDensity`, scaled to 1 at its greatest, as MPAS expects.
    #[must_use]
    pub fn densities(self, densities: &'a [f64]) -> Self {
        Self { densities: Some(densities), ..self }
    }

    /// Adds cell data to a `.vtu`.
    #[must_use]
    pub fn columns(self, columns: &'a [Column<'a>]) -> Self {
        Self { columns, ..self }
    }

    /// Each cell's vertices.
    pub(crate) fn cells(&self) -> impl ExactSizeIterator<Item = &'a [u32]> + Clone {
        self.offsets.windows(2).map(|ends| &self.rings[ends[0] as usize..ends[1] as usize])
    }

    pub(crate) fn check(&self) -> Result<()> {
        require(self.radius > 0.0 && self.radius.is_finite(), "the mesh", "the radius is not finite and positive")?;
        let are_densities = self.densities.is_none_or(|densities| {
            densities.len() == self.sites.len() && densities.iter().all(|value| (0.0..f64::INFINITY).contains(value))
        });
        require(are_densities, "the mesh", "a site has not one finite density that is not negative")?;
        check_mesh_columns(self.columns, self.sites.len())
    }
}

fn chord(a: Direction, b: Direction) -> f64 {
    norm(less(b, a))
}

/// The place under a weighted sum of two.
fn blend(a: Direction, of_a: f64, b: Direction, of_b: f64) -> Direction {
    let sum = [0, 1, 2].map(|axis| a[axis] * of_a + b[axis] * of_b);
    let length = norm(sum);
    if length > 0.0 { sum.map(|coordinate| coordinate / length) } else { a }
}

/// The place at a longitude and a latitude in degrees.
fn direction(at: geo_types::Coord) -> Direction {
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = [at.x, at.y].map(|angle| libm::sincos(angle.to_radians()));
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

/// Each of a ring's corners with the next.
fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}
