//! Rounded positions as the nodes of a graph, and simple rings of them.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::predicates::orientation;
use crate::segment::ring_edges;
use crate::{Point, Rect, Vector};

/// A position that is its own identity, ordered by x and then y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Node(Point);

/// A directed edge, with its cell on the left.
pub(super) type Link = [Node; 2];

impl Node {
    /// Flushing also turns −0 into 0, so that equal nodes have equal bits.
    pub(super) fn new(point: Point) -> Self {
        Self(point.flushed())
    }

    pub(super) fn point(self) -> Point {
        self.0
    }

    pub(super) fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }
}

impl std::ops::Sub for Node {
    type Output = Vector;

    fn sub(self, other: Self) -> Vector {
        self.0 - other.0
    }
}

impl Eq for Node {}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.x.total_cmp(&other.0.x).then_with(|| self.0.y.total_cmp(&other.0.y))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Without the rotation, (x, y) and (y, x) would collide, and so would all the points with x = y.
        state.write_u64(self.0.x.to_bits() ^ self.0.y.to_bits().rotate_left(29));
    }
}

/// `Greater` for an anticlockwise turn, and `Equal` exactly when the nodes are collinear.
pub(super) fn turn(a: Node, b: Node, c: Node) -> Ordering {
    orientation(a.0, b.0, c.0).partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}

/// Whether a node is on a link, its ends included.
pub(super) fn lies_on(node: Node, [a, b]: Link) -> bool {
    (a.min(b)..=a.max(b)).contains(&node) && turn(a, b, node).is_eq()
}

/// A simple closed ring, which does not repeat its first node.
#[derive(Clone, Default)]
pub(super) struct Ring {
    pub(super) nodes: Vec<Node>,
}

impl FromIterator<Node> for Ring {
    fn from_iter<I: IntoIterator<Item = Node>>(nodes: I) -> Self {
        Self { nodes: nodes.into_iter().collect() }
    }
}

impl Ring {
    pub(super) fn links(&self) -> impl Iterator<Item = Link> + Clone {
        ring_edges(&self.nodes)
    }

    pub(super) fn bounds(&self) -> Rect {
        Rect::around(self.nodes.iter().map(|node| node.point()))
    }

    /// Positive for an anticlockwise ring.
    pub(super) fn area(&self) -> f64 {
        self.links().map(|[a, b]| (a - self.nodes[0]).cross(b - self.nodes[0])).sum::<f64>() / 2.0
    }

    /// `Greater` for an anticlockwise ring: the turn at the least node, where a simple ring is convex.
    pub(super) fn winding(&self) -> Ordering {
        let count = self.nodes.len();
        let least = (0..count).min_by_key(|&k| self.nodes[k]);
        least.map_or(Ordering::Equal, |k| {
            turn(self.nodes[(k + count - 1) % count], self.nodes[k], self.nodes[(k + 1) % count])
        })
    }

    /// Whether a node is inside, exactly, or `None` if it is on the ring.
    pub(super) fn encloses(&self, node: Node) -> Option<bool> {
        let mut is_inside = false;
        for [a, b] in self.links() {
            if lies_on(node, [a, b]) {
                return None;
            }
            let passes_above = (a <= node) != (b <= node) && turn(a.min(b), a.max(b), node).is_lt();
            if passes_above {
                is_inside = !is_inside;
            }
        }
        Some(is_inside)
    }
}
