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
        vertices.filter(|vertex| vertex.kept).map(|vertex| vertex.at).collect::<Vec<_>>()
    });
    Ok(domain.iter().map(|part| from_rings(kept.by_ref().take(rings(part).count()))).collect())
}

struct Vertex {
    at: Coord,
    ring: usize,
    previous: usize,
    next: usize,
    kept: bool,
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
        let (mut vertices, mut ranges) = (Vec::new(), Vec::new());
        for (ring, points) in domain.iter().flat_map(rings).map(corners).enumerate() {
            let (start, n) = (vertices.len(), points.len());
            vertices.extend(points.into_iter().enumerate().map(|(i, at)| Vertex {
                at,
                ring,
                previous: start + (i + n - 1) % n,
                next: start + (i + 1) % n,
                kept: true,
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
        let (mut tree, mut removed) = (self.index(), 0);
        let mut waiting = Vec::from_iter(0..self.vertices.len());
        while !waiting.is_empty() {
            waiting.retain(|&index| self.vertices[index].kept && self.cost(index, distance) <= distance);
            let mut costs = Vec::from_iter(waiting.iter().filter_map(|&index| self.vertices[index].cost));
            let rank = costs.len() / SHARE_OF_A_ROUND;
            let most = if costs.is_empty() { 0.0 } else { *costs.select_nth_unstable_by(rank, f64::total_cmp).1 };
            for index in std::mem::take(&mut waiting) {
                let Vertex { previous, next, cost, .. } = self.vertices[index];
                match cost.filter(|&cost| cost <= most) {
                    None => waiting.push(index),
                    Some(cost) if self.can_remove(index, &tree) => {
                        self.vertices[index].kept = false;
                        let before = &mut self.vertices[previous];
                        (before.next, before.error, before.cost) = (next, cost, None);
                        (self.vertices[next].previous, self.vertices[next].cost) = (previous, None);
                        waiting.extend([previous, next]);
                        removed += 1;
                    }
                    Some(_) => {}
                }
            }
            waiting.sort();
            waiting.dedup();
            if 4 * removed > 3 * tree.size() {
                (tree, removed) = (self.index(), 0);
            }
        }
    }

    fn index(&self) -> RTree<GeomWithData<[f64; 2], usize>> {
        let kept = self.vertices.iter().enumerate().filter(|(_, vertex)| vertex.kept);
        RTree::bulk_load(kept.map(|(index, vertex)| GeomWithData::new(vertex.at.into(), index)).collect())
    }

    /// The errors of the two edges give a bound. Only where that is too high are the original vertices measured.
    fn cost(&mut self, index: usize, distance: f64) -> f64 {
        let Vertex { at, previous, next, ring, error, cost, .. } = self.vertices[index];
        let cost = cost.unwrap_or_else(|| {
            let (a, b, ring) = (self.vertices[previous].at, self.vertices[next].at, &self.rings[ring]);
            let offset = distance_to_segment(at, a, b);
            let bound = offset + error.max(self.vertices[previous].error);
            if bound <= distance || offset > distance {
                return bound;
            }
            let spanned = match previous < next {
                true => (previous..next).chain(0..0),
                false => (previous..ring.end).chain(ring.start..next),
            };
            spanned.map(|i| distance_to_segment(self.vertices[i].at, a, b)).fold(0.0, f64::max)
        });
        *self.vertices[index].cost.insert(cost)
    }

    fn can_remove(&self, index: usize, tree: &RTree<GeomWithData<[f64; 2], usize>>) -> bool {
        let vertex = &self.vertices[index];
        let (before, after) = (&self.vertices[vertex.previous], &self.vertices[vertex.next]);
        let is_triangle = after.next == vertex.previous;
        // Between two touching points, the new edge could lie along another ring's.
        if !vertex.kept || is_triangle || vertex.touches || (before.touches && after.touches) {
            return false;
        }
        let (a, b, c) = (before.at, vertex.at, after.at);
        let turn = side(a, b, c);
        let envelope = AABB::from_points(&[a.into(), b.into(), c.into()]);
        turn.is_eq()
            || !tree.locate_in_envelope(envelope).map(|p| &self.vertices[p.data]).any(|other| {
                other.kept
                    && ![a, b, c].contains(&other.at)
                    && [(a, b), (b, c), (c, a)].iter().all(|&(p, q)| side(p, q, other.at) != turn.reverse())
            })
    }
}
