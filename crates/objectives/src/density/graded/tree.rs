//! A quadtree with a bilinear function on each leaf, and that function's exact integrals.

use std::cell::RefCell;
use std::ops::Range;

use cvtopt_geometry::{Cell, Edge, Moments, Point, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::ring::{clip, fan};

thread_local! {
    /// A stack of the rings being cut, kept so that no cell allocates.
    static POINTS: RefCell<Vec<Vector>> = const { RefCell::new(Vec::new()) };
}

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
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    /// The first of its four children.
    Parent(u32),
    /// Its place among the leaves.
    Leaf(u32),
}

#[derive(Clone)]
pub(super) struct Tree {
    pub(super) origin: Point,
    /// Relative to `origin`.
    pub(super) root: Square,
    pub(super) nodes: Vec<Node>,
    /// The values at each leaf's corners.
    pub(super) leaves: Vec<[f64; 4]>,
}

/// The function on one leaf, about some point: value + slope · (x, y) + twist x y.
struct Bilinear {
    value: f64,
    slope: Vector,
    twist: f64,
}

impl Bilinear {
    #[inline]
    fn about(point: Vector, square: Square, [a, b, c, d]: [f64; 4]) -> Self {
        let (per_side, twist) = (0.5 / square.half, (d - c) - (b - a));
        let Vector { x, y } = (point - square.corner(0)) * per_side;
        let slope = Vector::new(b - a + twist * y, c - a + twist * x);
        Self { value: a + (b - a) * x + slope.y * y, slope: slope * per_side, twist: twist * per_side * per_side }
    }

    /// The moments within a ring, about its first point, which must be the function's too.
    #[inline]
    fn moments(&self, ring: &[Vector]) -> Moments {
        // Over a triangle from the origin, a term of degree k integrates to its mean along the far side
        // times twice the area over k + 2. Three Gauss points give that mean exactly.
        const GAUSS: [(f64, f64); 3] =
            [(0.112_701_665_379_258_31, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
        let mut sums = Moments::default();
        for [_, v, w] in fan(ring) {
            for (fraction, weight) in GAUSS {
                let (p, weight) = (v + (w - v) * fraction, weight * v.cross(w));
                let (linear, mixed) = (self.slope.dot(p), self.twist * p.x * p.y);
                let terms =
                    |k: f64| (self.value * (1.0 / k) + linear * (1.0 / (k + 1.0)) + mixed * (1.0 / (k + 2.0))) * weight;
                sums.mass += terms(2.0);
                sums.moment += p * terms(3.0);
                sums.energy += p.length_squared() * terms(4.0);
            }
        }
        sums
    }
}

impl Tree {
    /// The root, as seen from a point.
    fn root_from(&self, point: Point) -> Square {
        Square { centre: self.origin - point, ..self.root }
    }

    /// The value at the nearest point of the root.
    pub(super) fn value_at(&self, point: Point) -> f64 {
        let Vector { x, y } = point - self.origin;
        let [x, y] = [x, y].map(|offset| offset.clamp(-self.root.half, self.root.half));
        let (at, mut square, mut node) = (Vector::new(x, y), self.root, self.nodes[0]);
        loop {
            match node {
                Node::Leaf(leaf) => return Bilinear::about(at, square, self.leaves[leaf as usize]).value,
                Node::Parent(first) => {
                    let quadrant = quadrant_of(at, square);
                    (square, node) = (square.child(quadrant), self.nodes[first as usize + quadrant]);
                }
            }
        }
    }

    pub(super) fn cell_moments(&self, cell: Cell<'_>) -> Moments {
        let mut total = Moments::default();
        let mut add = |ring: &[Vector], square, corners| {
            let (hub, part) = (ring[0], Bilinear::about(ring[0], square, corners).moments(ring));
            total.mass += part.mass;
            total.moment += part.moment + hub * part.mass;
            total.energy += part.energy + hub.dot(part.moment * 2.0 + hub * part.mass);
        };
        POINTS.with_borrow_mut(|points| {
            for edge in cell.edges() {
                points.push(edge.start().offset());
                if edge.closes_ring() {
                    self.share_out(points, 0..points.len(), self.nodes[0], self.root_from(cell.site()), &mut add);
                    points.clear();
                }
            }
        });
        if total.mass > 0.0 { total } else { Moments::default() }
    }

    pub(super) fn edge_moments(&self, edge: Edge<'_>) -> EdgeMoments {
        let mut total = EdgeMoments::default();
        // The edge is cut as a flat ring, which runs along each part twice.
        let mut add = |ring: &[Vector], square, corners| {
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let (middle, along) = ((from + to) * 0.5, to - from);
                let Bilinear { value, slope, twist } = Bilinear::about(middle, square, corners);
                let (weight, mean) = (0.5 * along.length(), value + twist * along.x * along.y / 12.0);
                total.mass += mean * weight;
                total.moment += (middle * mean + along * (slope.dot(along) / 12.0)) * weight;
            }
        };
        POINTS.with_borrow_mut(|points| {
            points.extend([edge.start().offset(), edge.end().offset()]);
            self.share_out(points, 0..2, self.nodes[0], self.root_from(edge.cell().site()), &mut add);
            points.clear();
        });
        total
    }

    /// Cuts a ring of `points` among the leaves under a node, and visits each part with its leaf.
    fn share_out(
        &self,
        points: &mut Vec<Vector>,
        ring: Range<usize>,
        mut node: Node,
        mut square: Square,
        visit: &mut impl FnMut(&[Vector], Square, [f64; 4]),
    ) {
        let Some([low, high]) = corners_around(&points[ring.clone()]) else { return };
        loop {
            let first = match node {
                Node::Leaf(leaf) => return visit(&points[ring], square, self.leaves[leaf as usize]),
                Node::Parent(first) => first as usize,
            };
            // A ring that only touches a dividing line is not cut by it.
            let (at, quadrant) = (square.centre, quadrant_of(high, square));
            let cut = [(low.x < at.x) & (at.x < high.x), (low.y < at.y) & (at.y < high.y)];
            if cut == [false; 2] {
                (node, square) = (self.nodes[first + quadrant], square.child(quadrant));
                continue;
            }
            let [columns, rows] =
                [0, 1].map(|axis| if cut[axis] { 0..2 } else { quadrant >> axis & 1..(quadrant >> axis & 1) + 1 });
            let kept = points.len();
            for column in columns {
                let half = if cut[0] { clip::<0>(points, ring.clone(), at, column == 1) } else { ring.clone() };
                for row in rows.clone() {
                    let part = if cut[1] { clip::<1>(points, half.clone(), at, row == 1) } else { half.clone() };
                    let quadrant = column + 2 * row;
                    self.share_out(points, part, self.nodes[first + quadrant], square.child(quadrant), visit);
                }
                points.truncate(kept);
            }
            return;
        }
    }
}

#[inline]
fn quadrant_of(point: Vector, square: Square) -> usize {
    usize::from(point.x > square.centre.x) + 2 * usize::from(point.y > square.centre.y)
}

/// The least and the greatest coordinates. Plain comparisons are faster here than `f64::min`.
#[inline]
fn corners_around(points: &[Vector]) -> Option<[Vector; 2]> {
    let (less, more) = (|a: f64, b: f64| if a < b { a } else { b }, |a: f64, b: f64| if a > b { a } else { b });
    let widen = |[low, high]: [Vector; 2], p: &Vector| {
        [Vector::new(less(low.x, p.x), less(low.y, p.y)), Vector::new(more(high.x, p.x), more(high.y, p.y))]
    };
    points.split_first().map(|(&first, rest)| rest.iter().fold([first; 2], widen))
}
