//! Where edges meet. The sweep stops at a polygon's first fault; this finds the others.

use geo_types::Coord;
use rstar::{
    RTree, RTreeObject,
    primitives::{GeomWithData, Line},
};

use super::{by_position, crossing, side};
use crate::limits;

/// The most faults listed for one polygon.
const MOST_FAULTS: usize = 10;
/// The pairs of edges looked at, for each edge. It keeps a starburst from taking quadratic time.
const PAIRS_PER_EDGE: usize = 16;

/// The further pairs looked at, for each fault that the limit allows. So a polygon that passes the limit is seen to.
const PAIRS_PER_FAULT: usize = 64;

type Edge = GeomWithData<Line<[f64; 2]>, EdgeId>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EdgeId {
    ring: usize,
    /// Within the ring.
    index: usize,
}

/// The edges of some rings, indexed by place.
pub(super) struct Outline {
    rings: Vec<Vec<Coord>>,
    edges: RTree<Edge>,
}

impl Outline {
    pub(super) fn new(rings: Vec<Vec<Coord>>) -> Self {
        let edges = RTree::bulk_load((0..rings.len()).flat_map(|ring| edges_of(&rings, ring)).collect());
        Self { rings, edges }
    }

    /// Whether some other rings have a point in common with these.
    pub(super) fn meets(&self, rings: &[Vec<Coord>]) -> bool {
        self.near_pairs(rings).any(|(a, b)| meeting(&a, b).is_some())
    }

    /// Some of the points where rings cross or a ring meets itself, or `None` if there are more than
    /// [`limits::SELF_INTERSECTIONS`].
    pub(super) fn faults(&self) -> Option<Vec<Coord>> {
        let budget = PAIRS_PER_EDGE * self.edges.size() + PAIRS_PER_FAULT * limits::SELF_INTERSECTIONS;
        let pairs = self.near_pairs(&self.rings).take(budget).filter(|(a, b)| a.data != b.data);
        let faults = pairs.filter_map(|(a, b)| {
            if a.data.ring != b.data.ring {
                let [first, second] = in_order(&a, b);
                return crossing(first, second);
            }
            let apart = a.data.index.abs_diff(b.data.index);
            let are_neighbours = apart == 1 || apart == self.rings[a.data.ring].len() - 1;
            if are_neighbours { None } else { meeting(&a, b) }
        });
        let mut listed = Vec::new();
        // Each pair of edges comes up twice.
        for (count, at) in faults.enumerate() {
            if count >= 2 * limits::SELF_INTERSECTIONS {
                return None;
            }
            if listed.len() < MOST_FAULTS && !listed.contains(&at) {
                listed.push(at);
            }
        }
        Some(listed)
    }

    /// Each edge of `rings` with each of our edges whose box meets its own.
    fn near_pairs(&self, rings: &[Vec<Coord>]) -> impl Iterator<Item = (Edge, &Edge)> {
        let edges = (0..rings.len()).flat_map(|ring| edges_of(rings, ring));
        edges.flat_map(|a| self.edges.locate_in_envelope_intersecting(a.envelope()).map(move |b| (a, b)))
    }
}

fn edges_of(rings: &[Vec<Coord>], ring: usize) -> impl Iterator<Item = Edge> {
    let points = &rings[ring];
    (0..points.len()).map(move |index| {
        let line = Line::new(points[index].into(), points[(index + 1) % points.len()].into());
        Edge::new(line, EdgeId { ring, index })
    })
}

/// The ends of two edges, in an order that makes their crossing round the same way each time.
fn in_order(a: &Edge, b: &Edge) -> [[Coord; 2]; 2] {
    let ends = |edge: &Edge| [edge.geom().from.into(), edge.geom().to.into()];
    if a.data < b.data { [ends(a), ends(b)] } else { [ends(b), ends(a)] }
}

/// A point that two edges share.
fn meeting(first: &Edge, second: &Edge) -> Option<Coord> {
    let [first, second] = in_order(first, second);
    let end_on = |ends: [Coord; 2], [a, b]: [Coord; 2]| {
        ends.into_iter().find(|&p| p == a || (side(a, b, p).is_eq() && by_position(p, a) != by_position(p, b)))
    };
    crossing(first, second).or_else(|| end_on(first, second)).or_else(|| end_on(second, first))
}
