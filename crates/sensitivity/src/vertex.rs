//! The paper's two theorems on how a vertex moves.
//!
//! Both come from differentiating the equations that define the vertex. They need the sites not to be
//! collinear, and the bisector not to be tangent to the boundary; every vertex of a diagram is so.

use cvtopt_geometry::{CellId, Point, Vector, Vertex, VertexKind};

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

    /// The vertex's velocity when the site's weight grows at a rate of 1.
    #[inline]
    pub fn by_weight(self) -> Vector {
        self.slide * 0.5
    }
}

/// Visits each site that moves the vertex.
#[inline(always)]
pub(crate) fn for_each_jacobian(vertex: Vertex<'_>, mut visit: impl FnMut(CellId, Jacobian)) {
    let own = vertex.cell();
    let diagram = own.diagram();
    let site = |cell| diagram.cell(cell).site();
    let offset_from = |cell| vertex.offset() + (own.site() - site(cell));
    match vertex.kind() {
        VertexKind::Interior { cells } => {
            for (cell, jacobian) in cells.into_iter().zip(interior(offset_from(cells[0]), cells.map(site))) {
                visit(cell, jacobian);
            }
        }
        VertexKind::Boundary { cells, segment } => {
            let [p, q] = diagram.domain().segment(segment);
            for (cell, jacobian) in cells.into_iter().zip(boundary(offset_from(cells[0]), cells.map(site), q - p)) {
                visit(cell, jacobian);
            }
        }
        VertexKind::Domain { .. } => {}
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
fn interior(offset: Vector, [a, b, c]: [Point; 3]) -> [Jacobian; 3] {
    let ab = b - a;
    let bc = c - b;
    let ca = a - c;
    // The two shortest sides give the determinant with the least cancellation.
    let [ab2, bc2, ca2] = [ab, bc, ca].map(Vector::length_squared);
    let determinant = if ab2 >= bc2 && ab2 >= ca2 {
        bc.cross(ca)
    } else if bc2 >= ca2 {
        ca.cross(ab)
    } else {
        ab.cross(bc)
    };
    let scale = -1.0 / determinant;
    let jacobian = |opposite: Vector, lever| Jacobian { slide: opposite.perp() * scale, lever };
    [jacobian(bc, offset), jacobian(ca, offset - ab), jacobian(ab, offset + ca)]
}

/// `offset` is the vertex minus the first site, and `tangent` runs along the boundary.
#[inline]
fn boundary(offset: Vector, [a, b]: [Point; 2], tangent: Vector) -> [Jacobian; 2] {
    let slide = tangent / (b - a).dot(tangent);
    [Jacobian { slide, lever: offset }, Jacobian { slide: -slide, lever: offset - (b - a) }]
}
