//! The paper's two theorems on how a vertex moves.
//!
//! Both come from differentiating the equations that define the vertex. They need the sites not to be
//! collinear, and the bisector not to be tangent to the boundary; every vertex of a diagram is so.

use cvtopt_geometry::{Point, Vector};

/// The derivative of a vertex with respect to one site. It has rank one: the vertex can only slide
/// along the line that its other conditions define.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jacobian {
    slide: Vector,
    lever: Vector,
}

impl Jacobian {
    /// The vertex's velocity when the site has the given one.
    #[inline]
    pub fn apply(self, site_velocity: Vector) -> Vector {
        self.slide * self.lever.dot(site_velocity)
    }

    /// The derivative with respect to the site, given that with respect to the vertex.
    #[inline]
    pub fn pull_back(self, vertex_derivative: Vector) -> Vector {
        self.lever * self.slide.dot(vertex_derivative)
    }
}

/// The matrices Mᵥ of a vertex where three cells meet, one for each of the sites.
pub fn interior_vertex_jacobians(vertex: Point, sites: [Point; 3]) -> [Jacobian; 3] {
    interior(vertex - sites[0], sites)
}

/// The matrices 𝓜ᵥ of a vertex where two cells meet the curve φ = 0, one for each of the sites.
/// `normal` is ∇φ at the vertex; its length and sign do not matter.
pub fn boundary_vertex_jacobians(vertex: Point, sites: [Point; 2], normal: Vector) -> [Jacobian; 2] {
    boundary(vertex - sites[0], sites, normal.perp())
}

/// `offset` is the vertex minus the first site.
#[inline]
pub(crate) fn interior(offset: Vector, [a, b, c]: [Point; 3]) -> [Jacobian; 3] {
    let (ab, bc, ca) = (b - a, c - b, a - c);
    // The two shortest sides give the determinant with the least cancellation.
    let [ab2, bc2, ca2] = [ab, bc, ca].map(Vector::length_squared);
    let determinant = match () {
        () if ab2 >= bc2 && ab2 >= ca2 => bc.cross(ca),
        () if bc2 >= ca2 => ca.cross(ab),
        () => ab.cross(bc),
    };
    let scale = -1.0 / determinant;
    [(bc, offset), (ca, offset - ab), (ab, offset + ca)]
        .map(|(opposite, lever)| Jacobian { slide: opposite.perp() * scale, lever })
}

/// `offset` is the vertex minus the first site, and `tangent` runs along the boundary.
#[inline]
pub(crate) fn boundary(offset: Vector, [a, b]: [Point; 2], tangent: Vector) -> [Jacobian; 2] {
    let slide = tangent / (b - a).dot(tangent);
    [Jacobian { slide, lever: offset }, Jacobian { slide: -slide, lever: offset - (b - a) }]
}
