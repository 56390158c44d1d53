//! A quadtree with a polynomial on each leaf, and that function's exact integrals.
//!
//! A cell's cost depends on the leaves that it meets, and not on what the polynomials stand for.

mod cover;
mod integrate;
mod kernel;
mod locate;
mod polynomial;
mod ring;
mod square;

use cvtopt_geometry::{Point, Vector};
use fearless_simd::Level;

pub(super) use cover::Cover;
pub(super) use integrate::EdgeIntegrals;
pub(super) use kernel::Integrals;
use locate::{Index, Window};
pub(super) use polynomial::{Polynomial, Quadratic, Quintic, term};
pub(super) use square::{Square, is_right, is_top};

/// A wide leaf's polynomial holds this many times as far from its centre as the leaf reaches, so that
/// a small cell on the border between two leaves needs only one of them.
pub(super) const WIDE: f64 = 1.6;

/// No leaf is deeper than this.
pub(super) const MAX_DEPTH: u32 = 48;

#[derive(Clone, Copy)]
pub(super) enum Leaf {
    Quadratic(Quadratic),
    Quintic(Quintic),
}

#[derive(Clone, Copy)]
enum Node {
    /// The first of its four children.
    Parent(u32),
    Leaf(LeafId),
}

#[derive(Clone, Copy, Default)]
struct LeafId {
    /// Its place among the polynomials of its degree.
    index: u32,
    is_quintic: bool,
    /// See [`WIDE`].
    is_wide: bool,
}

/// A leaf's value at a point, and the bound on its error.
struct Sample {
    value: f64,
    error: f64,
}

#[derive(Clone)]
pub(super) struct Tree {
    /// The root's centre.
    origin: Point,
    /// Half the root's side.
    half: f64,
    nodes: Vec<Node>,
    quadratics: Vec<Quadratic>,
    quintics: Vec<Quintic>,
    /// For each four children, the integrals over their parent, about its centre.
    totals: Vec<Integrals>,
    index: Index,
    level: Level,
}

impl Tree {
    /// A root, which is node 0. Every node must be [divided](Self::divide) or [set](Self::set), and then
    /// the tree [finished](Self::finish).
    pub(super) fn new(origin: Point, half: f64) -> Self {
        Self {
            origin,
            half,
            nodes: vec![Node::Leaf(LeafId::default())],
            quadratics: Vec::new(),
            quintics: Vec::new(),
            totals: Vec::new(),
            index: Index::default(),
            level: Level::new(),
        }
    }

    /// Gives a node four children, and returns the first.
    pub(super) fn divide(&mut self, node: usize) -> usize {
        let first = self.nodes.len();
        self.nodes[node] = Node::Parent(first as u32);
        self.nodes.extend([Node::Leaf(LeafId::default()); 4]);
        first
    }

    /// Makes a node a leaf, whose polynomial holds only on its own square.
    pub(super) fn set(&mut self, node: usize, leaf: Leaf) {
        self.nodes[node] = Node::Leaf(self.store(leaf));
    }

    /// Makes a node a [wide](WIDE) leaf.
    pub(super) fn set_wide(&mut self, node: usize, leaf: Leaf) {
        self.nodes[node] = Node::Leaf(LeafId { is_wide: true, ..self.store(leaf) });
    }

    fn store(&mut self, leaf: Leaf) -> LeafId {
        match leaf {
            Leaf::Quadratic(polynomial) => {
                self.quadratics.push(polynomial);
                LeafId { index: self.quadratics.len() as u32 - 1, is_quintic: false, is_wide: false }
            }
            Leaf::Quintic(polynomial) => {
                self.quintics.push(polynomial);
                LeafId { index: self.quintics.len() as u32 - 1, is_quintic: true, is_wide: false }
            }
        }
    }

    pub(super) fn finish(mut self) -> Self {
        self.index = Index::new(&self.nodes, self.half);
        let mut totals = vec![Integrals::default(); self.nodes.len() / 4];
        self.add_up(self.nodes[0], self.half, &mut totals);
        Self { totals, ..self }
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The root, as seen from a point.
    #[inline]
    fn root_from(&self, point: Point) -> Square {
        Square { centre: self.origin - point, half: self.half }
    }

    /// The value at the nearest point of the root.
    pub(super) fn value_at(&self, point: Point) -> f64 {
        let Vector { x, y } = point - self.origin;
        let [x, y] = [x, y].map(|offset| offset.clamp(-self.half, self.half));
        let at = Vector::new(x, y);
        let mut square = self.root_from(self.origin);
        let mut node = self.nodes[0];
        loop {
            match node {
                Node::Leaf(leaf) => return self.sample(leaf, square, at).value,
                Node::Parent(first) => {
                    let quadrant = square.quadrant_of(at);
                    square = square.child(quadrant);
                    node = self.nodes[first as usize + quadrant];
                }
            }
        }
    }

    /// The value at a point, unless its leaf's error is as large, as it is outside the domain.
    #[inline]
    pub(super) fn known_value(&self, point: Point) -> Option<f64> {
        let at = point - self.origin;
        if !(at.x.abs() < self.half && at.y.abs() < self.half) {
            return None;
        }
        let (leaf, square) = Window::new(self, self.root_from(self.origin), [at; 2]).middle_leaf()?;
        let Sample { value, error } = self.sample(leaf, square, at);
        (error == 0.0 || error < value).then_some(value)
    }

    fn sample(&self, leaf: LeafId, square: Square, at: Vector) -> Sample {
        let index = leaf.index as usize;
        let at = (at - square.centre) / square.half;
        if leaf.is_quintic {
            Sample { value: self.quintics[index].value(at), error: self.quintics[index].error }
        } else {
            Sample { value: self.quadratics[index].value(at), error: self.quadratics[index].error }
        }
    }

    #[cfg(test)]
    pub(super) fn without_vectors(self) -> Self {
        Self { level: Level::fallback(), ..self }.finish()
    }
}
