//! Integrals over cells, polygons and edges, by sharing them out among the leaves.

use std::cell::RefCell;
use std::ops::Range;

use cvtopt_geometry::shared::ring_edges;
use cvtopt_geometry::{Cell, Edge, Point, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::kernel::Quadrant;
use super::locate::Window;
use super::polynomial::GAUSS_4;
use super::ring::{X, Y, area, clip, corners_around};
use super::{Integrals, LeafId, Node, Square, Tree, is_right, is_top};

/// A ring that misses no more than this share of a square fills it.
const FULL: f64 = 1e-12;

#[derive(Default)]
struct Scratch {
    /// A stack of the rings being cut.
    points: Vec<Vector>,
    quadrants: Vec<Quadrant>,
}

thread_local! {
    /// Kept so that no cell allocates.
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

#[derive(Default)]
pub(in crate::density) struct EdgeIntegrals {
    pub(in crate::density) moments: EdgeMoments,
    /// The integral of the leaves' errors.
    pub(in crate::density) error: f64,
}

/// What a ring has under one node.
enum Part<'r> {
    Within(&'r [Vector], LeafId),
    /// All of a parent. The sign is −1 in a hole.
    Whole {
        first_child: usize,
        sign: f64,
    },
}

impl Tree {
    #[inline]
    pub(in crate::density) fn over_cell(&self, cell: Cell<'_>) -> Integrals {
        self.over_rings(cell.site(), cell.edges().map(|edge| (edge.start().offset(), edge.closes_ring())))
    }

    /// See [`Density::polygon_moments`](crate::Density::polygon_moments).
    pub(in crate::density) fn over_polygon(&self, origin: Point, edges: &[[Vector; 2]]) -> Integrals {
        let mut ring_start = None;
        let corners = edges.iter().enumerate().map(|(index, &[start, end])| {
            let first = ring_start.unwrap_or(start);
            let is_last = end == first || index + 1 == edges.len();
            ring_start = if is_last { None } else { Some(first) };
            (start, is_last)
        });
        self.over_rings(origin, corners)
    }

    /// `corners` has the offsets from `origin`, each with whether it is the last of its ring.
    #[inline]
    fn over_rings(&self, origin: Point, corners: impl Iterator<Item = (Vector, bool)>) -> Integrals {
        let root = self.root_from(origin);
        let mut total = Integrals::default();
        SCRATCH.with_borrow_mut(|scratch| {
            corners.for_each(|(corner, is_last)| {
                scratch.points.push(corner);
                if is_last {
                    total += self.over_ring(root, scratch);
                    scratch.points.clear();
                }
            });
        });
        total
    }

    fn over_ring(&self, root: Square, Scratch { points, quadrants }: &mut Scratch) -> Integrals {
        let mut total = Integrals::default();
        let Some(corners) = corners_around(points) else { return total };
        let window = Window::new(self, root, corners);
        if !self.quintics.is_empty()
            && let Some(whole) = window.wide_leaf()
        {
            return self.in_quadrants(points, &[whole]);
        }
        if window.list_quadrants(quadrants).is_some() {
            return self.in_quadrants(points, quadrants);
        }
        self.share_out(points, 0..points.len(), self.nodes[0], root, &mut |part, square| {
            total += match part {
                Part::Within(ring, leaf) => self.in_quadrants(ring, &[Quadrant::whole(leaf, square, ring[0])]),
                Part::Whole { first_child, sign } => self.totals[first_child / 4].seen_at(square.centre).times(sign),
            };
        });
        total
    }

    pub(in crate::density) fn along_edge(&self, edge: Edge<'_>) -> EdgeIntegrals {
        let mut total = EdgeIntegrals::default();
        // The edge is cut as a flat ring, which runs along each part twice.
        let mut add = |part: Part<'_>, square| {
            let Part::Within(ring, leaf) = part else { return };
            for [from, to] in ring_edges(ring).filter(|[from, to]| from != to) {
                let half_length = 0.5 * (to - from).length();
                for (fraction, weight) in GAUSS_4 {
                    let at = from + (to - from) * fraction;
                    let weight = weight * half_length;
                    let sample = self.sample(leaf, square, at);
                    total.moments.mass += sample.value * weight;
                    total.moments.moment += at * (sample.value * weight);
                    total.error += sample.error * weight;
                }
            }
        };
        SCRATCH.with_borrow_mut(|Scratch { points, .. }| {
            points.extend([edge.start().offset(), edge.end().offset()]);
            self.share_out(points, 0..2, self.nodes[0], self.root_from(edge.cell().site()), &mut add);
            points.clear();
        });
        total
    }

    /// The integrals over a node, about its centre. Those of each parent under it are put in `totals`.
    pub(super) fn add_up(&self, node: Node, half: f64, totals: &mut [Integrals]) -> Integrals {
        let square = Square { centre: Vector::ZERO, half };
        let first = match node {
            Node::Leaf(leaf) => {
                return self.in_quadrants(&square.ring(), &[Quadrant::whole(leaf, square, Vector::ZERO)]);
            }
            Node::Parent(first) => first as usize,
        };
        let mut total = Integrals::default();
        for (quadrant, &child) in self.nodes[first..first + 4].iter().enumerate() {
            total += self.add_up(child, 0.5 * half, totals).seen_at(square.child(quadrant).centre);
        }
        totals[first / 4] = total;
        total
    }

    /// Cuts a ring of `points` among the nodes under one, and visits each part with its square.
    fn share_out(
        &self,
        points: &mut Vec<Vector>,
        ring: Range<usize>,
        mut node: Node,
        mut square: Square,
        visit: &mut impl FnMut(Part<'_>, Square),
    ) {
        let Some([low, high]) = corners_around(&points[ring.clone()]) else { return };
        loop {
            let first = match node {
                Node::Leaf(leaf) => return visit(Part::Within(&points[ring], leaf), square),
                Node::Parent(first) => first as usize,
            };
            // A ring that only touches a dividing line is not cut by it.
            let at = square.centre;
            let is_cut_in_x = (low.x < at.x) & (at.x < high.x);
            let is_cut_in_y = (low.y < at.y) & (at.y < high.y);
            let quadrant = square.quadrant_of(high);
            if !is_cut_in_x && !is_cut_in_y {
                node = self.nodes[first + quadrant];
                square = square.child(quadrant);
                continue;
            }
            let share = area(&points[ring.clone()]) / square.area();
            if (share.abs() - 1.0).abs() <= FULL {
                return visit(Part::Whole { first_child: first, sign: share.signum() }, square);
            }
            let kept = points.len();
            for column in halves_met(is_cut_in_x, is_right(quadrant)) {
                let half = if is_cut_in_x { clip::<X>(points, ring.clone(), at, column == 1) } else { ring.clone() };
                for row in halves_met(is_cut_in_y, is_top(quadrant)) {
                    let part = if is_cut_in_y { clip::<Y>(points, half.clone(), at, row == 1) } else { half.clone() };
                    let quadrant = column + 2 * row;
                    self.share_out(points, part, self.nodes[first + quadrant], square.child(quadrant), visit);
                }
                points.truncate(kept);
            }
            return;
        }
    }
}

/// The halves of a square that a ring meets along one axis: 0 before the middle, and 1 beyond.
#[inline]
fn halves_met(is_cut: bool, reaches_beyond: bool) -> Range<usize> {
    if is_cut {
        0..2
    } else if reaches_beyond {
        1..2
    } else {
        0..1
    }
}
