//! The chain rule from geometric quantities to the sites.

use cvtopt_geometry::{Cell, CellId, Edge, Point, Side, Vector, Vertex};

use crate::Quadrature;
use crate::quadrature::EdgeSampler;
use crate::vertex::for_each_jacobian;

/// Integrals of a function f along an edge, about the site a of the edge's cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct EdgeMoments {
    /// ∫f.
    pub mass: f64,
    /// ∫f (x − a).
    pub moment: Vector,
}

impl EdgeMoments {
    /// The moments for f ≡ 1.
    #[inline]
    pub fn uniform(edge: Edge<'_>) -> Self {
        let mass = edge.length();
        Self { mass, moment: (edge.start().offset() + edge.end().offset()) * (0.5 * mass) }
    }
}

/// Receives the derivative of some value F, one term of the chain rule at a time.
///
/// Each method takes a quantity and the partial derivative of F with respect to it.
pub trait Pullback {
    /// F depends directly on a site.
    fn add_site(&mut self, cell: CellId, derivative: Vector);

    /// F depends on a vertex's position.
    #[inline]
    fn add_vertex(&mut self, vertex: Vertex<'_>, derivative: Vector) {
        for_each_jacobian(vertex, |cell, jacobian| self.add_site(cell, jacobian.pull_back(derivative)));
    }

    /// F depends on an edge's length.
    #[inline]
    fn add_edge_length(&mut self, edge: Edge<'_>, derivative: f64) {
        let pull = edge.tangent() * derivative;
        self.add_vertex(edge.end(), pull);
        self.add_vertex(edge.start(), -pull);
    }

    /// F depends on the lengths of a cell's sides.
    #[inline]
    fn add_side_lengths<'d>(&mut self, cell: Cell<'d>, mut derivative: impl FnMut(Side<'d>) -> f64)
    where
        Self: Sized,
    {
        // A side starts where the last one ended, so the two pulls on that vertex go back together.
        let mut last: Option<(Vertex<'d>, Vector)> = None;
        for side in cell.sides() {
            let [at_start, at_end] = side.tangents();
            let derivative = derivative(side);
            let mut pull = at_start * -derivative;
            match last {
                Some((vertex, other)) if vertex.kind() == side.start().kind() => pull += other,
                Some((vertex, other)) => self.add_vertex(vertex, other),
                None => {}
            }
            self.add_vertex(side.start(), pull);
            last = Some((side.end(), at_end * derivative));
        }
        if let Some((vertex, pull)) = last {
            self.add_vertex(vertex, pull);
        }
    }

    /// F depends on a cell's area.
    #[inline]
    fn add_area(&mut self, cell: Cell<'_>, derivative: f64) {
        for edge in cell.edges() {
            self.add_flux(edge, EdgeMoments::uniform(edge), derivative);
        }
    }

    /// F depends on [`Quadrature::cell_integral`] of an f that does not itself depend on the sites.
    fn add_cell_integral(&mut self, cell: Cell<'_>, quadrature: &Quadrature, f: impl Fn(Point) -> f64, derivative: f64)
    where
        Self: Sized,
    {
        for edge in cell.edges().filter(|edge| edge.neighbour().is_some()) {
            self.add_flux(edge, quadrature.edge_moments(edge, &f), derivative);
        }
    }

    /// F depends on [`Quadrature::edge_integral`] of an f that does not itself depend on the sites.
    /// `f` gives its value and its gradient.
    ///
    /// When the edge from v to w moves with velocity θ, the integral changes at the rate
    /// f(w) θ(w)·τ − f(v) θ(v)·τ + ∫ (∇f·ν)(θ·ν). The paper's formula is the case f ≡ 1.
    fn add_edge_integral(
        &mut self,
        edge: Edge<'_>,
        quadrature: &Quadrature,
        f: impl Fn(Point) -> (f64, Vector),
        derivative: f64,
    ) where
        Self: Sized,
    {
        let tangent = edge.tangent();
        let sampler = EdgeSampler::new(edge);
        let value_at = |point| {
            let (value, _) = f(point);
            value
        };
        let slope_across = |point| {
            let (_, gradient) = f(point);
            gradient.dot(tangent.perp())
        };
        let [at_start, at_end] = [0.0, 1.0].map(|end| sampler.point(end).map_or(0.0, value_at));
        // An edge on the boundary only slides along itself.
        let [whole, towards_end] = match edge.neighbour() {
            Some(_) => quadrature.edge_means(edge, slope_across),
            None => [0.0; 2],
        };
        let across = tangent.perp() * edge.length();
        self.add_vertex(edge.start(), (across * (whole - towards_end) - tangent * at_start) * derivative);
        self.add_vertex(edge.end(), (across * towards_end + tangent * at_end) * derivative);
    }

    /// F depends on ∫f over the edge's cell: adds what this edge sweeps in, given f's moments along it.
    /// An edge on the boundary sweeps nothing.
    #[inline]
    fn add_flux(&mut self, edge: Edge<'_>, moments: EdgeMoments, derivative: f64) {
        if let Some(neighbour) = edge.neighbour() {
            let apart = neighbour.site() - edge.cell().site();
            let scale = derivative / apart.length();
            self.add_site(edge.cell().id(), moments.moment * scale);
            self.add_site(neighbour.id(), (apart * moments.mass - moments.moment) * scale);
        }
    }
}

/// The derivative along one motion of the sites, the paper's ∇F · δa.
#[derive(Clone, Copy, Debug)]
pub struct Directional<'a> {
    motion: &'a [Vector],
    value: f64,
}

impl<'a> Directional<'a> {
    /// Starts from zero. `motion` has a velocity for every cell, by [`CellId::index`].
    pub fn along(motion: &'a [Vector]) -> Self {
        Self { motion, value: 0.0 }
    }

    /// The sum so far.
    pub fn value(self) -> f64 {
        self.value
    }
}

impl Pullback for Directional<'_> {
    #[inline]
    fn add_site(&mut self, cell: CellId, derivative: Vector) {
        self.value += derivative.dot(self.motion[cell.index()]);
    }
}

/// A sparse gradient: the terms as they came, so a cell may appear more than once.
impl Pullback for Vec<(CellId, Vector)> {
    #[inline]
    fn add_site(&mut self, cell: CellId, derivative: Vector) {
        self.push((cell, derivative));
    }
}
