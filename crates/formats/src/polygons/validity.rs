//! Validity in the sense of the Simple Features standard, by one exact sweep in O(n log n).
//!
//! With every ring directed so that its polygon is on its left, the polygons are valid if no two
//! edges cross or overlap, the edges met on any line alternately enter and leave one polygon, and
//! the points where a polygon's rings touch close no loop (which would cut its interior).

use std::{cmp::Ordering, collections::BTreeSet};

use geo_types::{Coord, Polygon};

use super::{by_position, corners, crossing, rings, side};

pub(crate) fn is_valid(polygons: &[Polygon]) -> bool {
    match polygons {
        [one] if one.interiors().is_empty() && is_convex(&one.exterior().0) => true,
        _ => validate(polygons).is_ok(),
    }
}

/// Whether a closed ring turns left at every vertex, and goes round once.
fn is_convex(ring: &[Coord]) -> bool {
    let n = ring.len().saturating_sub(1);
    let corners = || (0..n).map(|i| [ring[i], ring[i + 1], ring[(i + 2) % n]]);
    let is_leftmost = |&[a, b, c]: &[Coord; 3]| by_position(b, a).is_lt() && by_position(b, c).is_lt();
    corners().all(|[a, b, c]| side(a, b, c).is_gt()) && corners().filter(is_leftmost).count() == 1
}

/// The points where rings touch, or else a point where the polygons are invalid.
pub(super) fn validate(polygons: &[Polygon]) -> Result<Vec<Coord>, Coord> {
    let mut edges = edges(polygons)?;
    edges.sort_unstable_by(|a, b| by_position(a.left, b.left));
    let mut stops: Vec<Coord> = edges.iter().flat_map(|edge| [edge.left, edge.right]).collect();
    stops.sort_unstable_by(|&a, &b| by_position(a, b));
    stops.dedup();

    let mut waiting = edges.into_iter().peekable();
    let mut open = BTreeSet::<Edge>::new();
    let mut groups = Groups { parents: (0..polygons.iter().flat_map(rings).count()).collect() };
    let mut touches = Vec::new();
    let mut ending = Vec::new();
    let mut starting = Vec::new();
    let mut met = Vec::new();
    for stop in stops {
        let probe = Edge { left: stop, right: stop, ring: 0, polygon: 0, enters: false };
        let below = open.range(..probe).next_back().copied();
        ending.clear();
        let mut above = None;
        for &edge in open.range(probe..) {
            if edge.side_of(stop).is_ne() {
                above = Some(edge);
                break;
            }
            ending.push(edge);
        }
        starting.clear();
        for edge in &ending {
            open.remove(edge);
            if edge.right != stop {
                starting.push(Edge { left: stop, ..*edge });
            }
        }
        starting.extend(std::iter::from_fn(|| waiting.next_if(|edge| edge.left == stop)));
        starting.sort_unstable();

        let mut lower = below;
        for upper in starting.iter().copied().map(Some).chain([above]) {
            check_neighbours(lower, upper, stop)?;
            lower = upper;
        }
        open.extend(&starting);

        if ending.len() + starting.len() > 2 {
            met.clear();
            met.extend(ending.iter().chain(&starting).map(|edge| (edge.polygon, edge.ring)));
            met.sort_unstable();
            // Each pass of a ring through the point brings two edges.
            let passes = met.iter().step_by(2);
            for (&(polygon, ring), &(next_polygon, next_ring)) in passes.clone().zip(passes.skip(1)) {
                if polygon == next_polygon && !groups.join(ring, next_ring) {
                    return Err(stop);
                }
            }
            touches.push(stop);
        }
    }
    Ok(touches)
}

fn edges(polygons: &[Polygon]) -> Result<Vec<Edge>, Coord> {
    let mut edges = Vec::new();
    let mut ring_count = 0;
    for (polygon, shape) in polygons.iter().enumerate() {
        for (index, ring) in rings(shape).enumerate() {
            let ring = corners(ring);
            let n = ring.len();
            let first = (0..n).min_by(|&i, &j| by_position(ring[i], ring[j])).ok_or(Coord::zero())?;
            let turn = side(ring[(first + n - 1) % n], ring[first], ring[(first + 1) % n]);
            if turn.is_eq() {
                return Err(ring[first]);
            }
            let is_shell = index == 0;
            let inside_on_left = turn.is_gt() == is_shell;
            edges.extend((0..n).map(|i| {
                let a = ring[i];
                let b = ring[(i + 1) % n];
                let forward = by_position(a, b).is_lt();
                let (left, right) = if forward { (a, b) } else { (b, a) };
                Edge { left, right, ring: ring_count, polygon, enters: forward == inside_on_left }
            }));
            ring_count += 1;
        }
    }
    Ok(edges)
}

/// Checks two edges that are next to each other on the sweep line; `None` is beyond the last.
fn check_neighbours(lower: Option<Edge>, upper: Option<Edge>, stop: Coord) -> Result<(), Coord> {
    if let (Some(a), Some(b)) = (lower, upper) {
        if let Some(at) = crossing([a.left, a.right], [b.left, b.right]) {
            return Err(at);
        }
        if a.left == b.left && a.side_of(b.right).is_eq() {
            return Err(stop);
        }
    }
    let entered = lower.filter(|edge| edge.enters).map(|edge| edge.polygon);
    let left = upper.filter(|edge| !edge.enters).map(|edge| edge.polygon);
    if entered == left { Ok(()) } else { Err(stop) }
}

#[derive(Clone, Copy)]
struct Edge {
    left: Coord,
    right: Coord,
    ring: usize,
    polygon: usize,
    /// Whether the polygon is above the edge.
    enters: bool,
}

impl Edge {
    fn is_probe(&self) -> bool {
        self.left == self.right
    }

    fn side_of(&self, point: Coord) -> Ordering {
        if point == self.right { Ordering::Equal } else { side(self.left, self.right, point) }
    }
}

/// From bottom to top, among edges that span the sweep line and have not crossed before it. An
/// edge of no length is a probe, and comes just below the edges through its point.
impl Ord for Edge {
    fn cmp(&self, other: &Self) -> Ordering {
        let against = |late: &Self, early: &Self| {
            let order = early.side_of(late.left).then_with(|| early.side_of(late.right));
            order.then(early.is_probe().cmp(&late.is_probe()))
        };
        match by_position(self.left, other.left) {
            Ordering::Less => against(other, self).reverse(),
            _ => against(self, other),
        }
    }
}

impl PartialOrd for Edge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Edge {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Edge {}

/// Disjoint sets of rings.
struct Groups {
    parents: Vec<usize>,
}

impl Groups {
    fn root(&mut self, mut ring: usize) -> usize {
        while self.parents[ring] != ring {
            self.parents[ring] = self.parents[self.parents[ring]];
            ring = self.parents[ring];
        }
        ring
    }

    /// Joins the groups of two rings, and tells whether they were apart.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[b] = a;
        a != b
    }
}
