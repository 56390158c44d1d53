//! A quadtree with a polynomial on each leaf, and that function's exact integrals.
//!
//! A cell's cost depends on the leaves that it meets, and not on what the polynomials stand for.

mod cover;
mod integrate;
mod kernel;
mod locate;
mod polynomial;
mod ring;

use cvtopt_geometry::{Point, Vector};
use fearless_simd::Level;

pub(super) use cover::Cover;
pub(super) use kernel::Integrals;
use locate::{Index, Window};
pub(super) use polynomial::{Polynomial, Quadratic, Quintic, term};

/// A wide leaf's polynomial holds this many times as far from its centre as the leaf reaches, so that
/// a small cell on the border between two leaves needs only one of them.
pub(super) const WIDE: f64 = 1.6;

/// No leaf is deeper than this.
pub(super) const MAX_DEPTH: u32 = 48;

/// Quadrants and corners are numbered with 1 for right and 2 for top.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub(super) centre: Vector,
    /// Half the side.
    pub(super) half: f64,
}

impl Square {
    #[inline]
    pub(super) fn corner(self, corner: usize) -> Vector {
        self.centre + Vector::new([-1.0, 1.0][corner & 1], [-1.0, 1.0][corner >> 1 & 1]) * self.half
    }

    #[inline]
    pub(super) fn child(self, quadrant: usize) -> Self {
        let half = 0.5 * self.half;
        Self { centre: Self { half, ..self }.corner(quadrant), half }
    }

    #[inline]
    pub(super) fn area(self) -> f64 {
        4.0 * self.half * self.half
    }

    /// The corners, anticlockwise.
    fn ring(self) -> [Vector; 4] {
        [0, 1, 3, 2].map(|corner| self.corner(corner))
    }

    #[inline]
    fn quadrant_of(self, point: Vector) -> usize {
        usize::from(point.x > self.centre.x) + 2 * usize::from(point.y > self.centre.y)
    }
}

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
        let (nodes, level) = (vec![Node::Leaf(LeafId::default())], Level::new());
        let (quadratics, quintics, totals) = Default::default();
        Self { origin, half, nodes, quadratics, quintics, totals, index: Index::default(), level }
    }

    /// Gives a node four children, and returns the first.
    pub(super) fn divide(&mut self, node: usize) -> usize {
        let first = self.nodes.len();
        self.nodes[node] = Node::Parent(first as u32);
        self.nodes.extend([Node::Leaf(LeafId::default()); 4]);
        first
    }

    pub(super) fn set(&mut self, node: usize, leaf: Leaf, is_wide: bool) {
        fn push<T>(list: &mut Vec<T>, item: T) -> u32 {
            list.push(item);
            list.len() as u32 - 1
        }
        let (index, is_quintic) = match leaf {
            Leaf::Quadratic(polynomial) => (push(&mut self.quadratics, polynomial), false),
            Leaf::Quintic(polynomial) => (push(&mut self.quintics, polynomial), true),
        };
        self.nodes[node] = Node::Leaf(LeafId { index, is_quintic, is_wide });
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
        let (at, mut square, mut node) = (Vector::new(x, y), self.root_from(self.origin), self.nodes[0]);
        loop {
            match node {
                Node::Leaf(leaf) => return self.value_and_error(leaf, square, at).0,
                Node::Parent(first) => {
                    let quadrant = square.quadrant_of(at);
                    (square, node) = (square.child(quadrant), self.nodes[first as usize + quadrant]);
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
        let (value, error) = self.value_and_error(leaf, square, at);
        (error == 0.0 || error < value).then_some(value)
    }

    fn value_and_error(&self, leaf: LeafId, square: Square, at: Vector) -> (f64, f64) {
        let (index, at) = (leaf.index as usize, (at - square.centre) / square.half);
        match leaf.is_quintic {
            true => (self.quintics[index].value(at), self.quintics[index].error),
            false => (self.quadratics[index].value(at), self.quadratics[index].error),
        }
    }

    #[cfg(test)]
    pub(super) fn without_vectors(self) -> Self {
        Self { level: Level::fallback(), ..self }.finish()
    }
}
