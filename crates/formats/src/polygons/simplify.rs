//! Thinning a boundary without changing its topology.
//!
//! Vertices go one at a time, the least missed first. Taking one out sweeps the boundary over the
//! triangle that it makes with its neighbours. An edge cannot enter that triangle and leave again
//! without crossing the boundary, so if the triangle holds no other vertex, all stays valid.

use std::{collections::HashSet, ops::Range};

use geo_types::{Coord, MultiPolygon};
use rstar::{AABB, RTree, primitives::GeomWithData};

use super::{corners, distance_to_segment, from_rings, key, rings, side, validity::validate};
use crate::{Result, error::Fault, limits::check_coordinates, memory};

/// A round tries one in this many of the vertices that can go. With more rounds, no fewer vertices are left.
const SHARE_OF_A_ROUND: usize = 3;

/// The index is built again once this share of its vertices is gone, which its searches would have to pass over.
const STALE_SHARE: f64 = 0.75;

type Index = RTree<GeomWithData<[f64; 2], usize>>;

/// Removes vertices from a valid domain, moving its boundary by at most `distance`.
///
/// The result is valid, has the same parts and holes, and uses only the domain's own vertices.
///
/// # Errors
/// If `distance` is negative or not finite, or the domain is invalid.
pub fn simplify(domain: &MultiPolygon, distance: f64) -> Result<MultiPolygon> {
    let refuse = |cause: String| Fault::new(cause).named("simplifying the domain");
    if !(distance >= 0.0 && distance.is_finite()) {
        return Err(refuse(format!("the distance must be finite and at least 0, not {distance}")));
    }
    check_coordinates(super::vertices(&domain.0)).map_err(|fault| fault.named("the domain"))?;
    let count = super::vertices(&domain.0).count();
    memory::require(&[(count, memory::CHECKED_VERTEX)]).map_err(|fault| fault.named("simplifying the domain"))?;
    let touches = validate(&domain.0).map_err(|at| refuse(format!("it is invalid at ({}, {})", at.x, at.y)))?;
    let mut boundary = Boundary::new(domain, &touches);
    boundary.thin(distance);
    let mut kept = boundary.rings.iter().map(|ring| {
        let vertices = boundary.vertices[ring.clone()].iter();
        vertices.filter(|vertex| vertex.is_kept).map(|vertex| vertex.at).collect::<Vec<_>>()
    });
    Ok(domain.iter().map(|part| from_rings(kept.by_ref().take(rings(part).count()))).collect())
}

struct Vertex {
    at: Coord,
    ring: usize,
    previous: usize,
    next: usize,
    is_kept: bool,
    touches: bool,
    /// How far the original boundary is from the edge that starts here, at most.
    error: f64,
    /// The error that removing this vertex would leave, unless a neighbour has gone since that was found.
    cost: Option<f64>,
}

struct Boundary {
    vertices: Vec<Vertex>,
    rings: Vec<Range<usize>>,
}

impl Boundary {
    fn new(domain: &MultiPolygon, touches: &[Coord]) -> Self {
        let touches: HashSet<_> = touches.iter().copied().map(key).collect();
        let mut vertices = Vec::new();
        let mut ranges = Vec::new();
        for (ring, points) in domain.iter().flat_map(rings).map(corners).enumerate() {
            let start = vertices.len();
            let n = points.len();
            vertices.extend(points.into_iter().enumerate().map(|(i, at)| Vertex {
                at,
                ring,
                previous: start + (i + n - 1) % n,
                next: start + (i + 1) % n,
                is_kept: true,
                touches: touches.contains(&key(at)),
                error: 0.0,
                cost: None,
            }));
            ranges.push(start..start + n);
        }
        Self { vertices, rings: ranges }
    }

    /// Each round walks the boundary and takes the cheapest of the vertices that can go, but no two neighbours. A
    /// queue would give the exact order, at the price of a jump in memory for each.
    fn thin(&mut self, distance: f64) {
        let mut tree = self.index();
        let mut removed = 0_usize;
        let mut waiting = Vec::from_iter(0..self.vertices.len());
        while !waiting.is_empty() {
            waiting.retain(|&index| self.vertices[index].is_kept && self.cost(index, distance) <= distance);
            let mut costs = Vec::from_iter(waiting.iter().filter_map(|&index| self.vertices[index].cost));
            if costs.is_empty() {
                break;
            }
            let rank = costs.len() / SHARE_OF_A_ROUND;
            let (_, &mut most, _) = costs.select_nth_unstable_by(rank, f64::total_cmp);
            for index in std::mem::take(&mut waiting) {
                let Vertex { previous, next, cost, .. } = self.vertices[index];
                match cost.filter(|&cost| cost <= most) {
                    None => waiting.push(index),
                    Some(cost) if self.can_remove(index, &tree) => {
                        self.remove(index, cost);
                        waiting.extend([previous, next]);
                        removed += 1;
                    }
                    Some(_) => {}
                }
            }
            waiting.sort();
            waiting.dedup();
            if removed as f64 > STALE_SHARE * tree.size() as f64 {
                tree = self.index();
                removed = 0;
            }
        }
    }

    /// `error` is that of the edge which takes the vertex's place.
    fn remove(&mut self, index: usize, error: f64) {
        let Vertex { previous, next, .. } = self.vertices[index];
        self.vertices[index].is_kept = false;
        let before = &mut self.vertices[previous];
        before.next = next;
        before.error = error;
        before.cost = None;
        let after = &mut self.vertices[next];
        after.previous = previous;
        after.cost = None;
    }

    fn index(&self) -> Index {
        let kept = self.vertices.iter().enumerate().filter(|(_, vertex)| vertex.is_kept);
        RTree::bulk_load(kept.map(|(index, vertex)| GeomWithData::new(vertex.at.into(), index)).collect())
    }

    /// The errors of the two edges give a bound. Only where that is too high are the original vertices measured.
    fn cost(&mut self, index: usize, distance: f64) -> f64 {
        let Vertex { at, previous, next, ring, error, cost, .. } = self.vertices[index];
        let cost = cost.unwrap_or_else(|| {
            let a = self.vertices[previous].at;
            let b = self.vertices[next].at;
            let ring = &self.rings[ring];
            let offset = distance_to_segment(at, a, b);
            let bound = offset + error.max(self.vertices[previous].error);
            if bound <= distance || offset > distance {
                return bound;
            }
            let spanned = if previous < next {
                (previous..next).chain(0..0)
            } else {
                (previous..ring.end).chain(ring.start..next)
            };
            spanned.map(|i| distance_to_segment(self.vertices[i].at, a, b)).fold(0.0, f64::max)
        });
        *self.vertices[index].cost.insert(cost)
    }

    fn can_remove(&self, index: usize, tree: &Index) -> bool {
        let vertex = &self.vertices[index];
        let before = &self.vertices[vertex.previous];
        let after = &self.vertices[vertex.next];
        let is_triangle = after.next == vertex.previous;
        // Between two touching points, the new edge could lie along another ring's.
        if !vertex.is_kept || is_triangle || vertex.touches || (before.touches && after.touches) {
            return false;
        }
        let [a, b, c] = [before, vertex, after].map(|corner| corner.at);
        let turn = side(a, b, c);
        let envelope = AABB::from_points(&[a.into(), b.into(), c.into()]);
        let is_in_the_way = |other: &Vertex| {
            other.is_kept
                && ![a, b, c].contains(&other.at)
                && [(a, b), (b, c), (c, a)].iter().all(|&(p, q)| side(p, q, other.at) != turn.reverse())
        };
        turn.is_eq() || !tree.locate_in_envelope(envelope).any(|near| is_in_the_way(&self.vertices[near.data]))
    }
}
