//! Thinning a boundary without changing its topology.
//!
//! Vertices go one at a time, the least missed first. Taking one out sweeps the boundary over the
//! triangle that it makes with its neighbours. An edge cannot enter that triangle and leave again
//! without crossing the boundary, so if the triangle holds no other vertex, all stays valid.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashSet},
    ops::Range,
};

use geo_types::{Coord, MultiPolygon};
use rstar::{AABB, RTree, primitives::GeomWithData};

use super::{corners, distance_to_segment, from_rings, key, rings, side, validity::validate};
use crate::{Result, error::Fault, read::check_coordinates};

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
}

struct Boundary {
    vertices: Vec<Vertex>,
    rings: Vec<Range<usize>>,
}

/// The cost of removing a vertex: the bits of the distance moved (which order as the distances
/// do), then the vertices spanned (so that a straight run is thinned evenly, not from one end).
type Cost = (u64, usize);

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
            }));
            ranges.push(start..start + n);
        }
        Self { vertices, rings: ranges }
    }

    fn thin(&mut self, distance: f64) {
        let points = self.vertices.iter().enumerate();
        let tree = RTree::bulk_load(points.map(|(i, v)| GeomWithData::new(v.at.into(), i)).collect());
        let mut costs: Vec<Cost> = (0..self.vertices.len()).map(|i| self.cost(i)).collect();
        let is_affordable = |Reverse((cost, _)): &Reverse<(Cost, usize)>| f64::from_bits(cost.0) <= distance;
        let mut queue: BinaryHeap<_> = costs.iter().copied().zip(0..).map(Reverse).filter(is_affordable).collect();
        while let Some(Reverse((cost, index))) = queue.pop() {
            if cost != costs[index] || !self.can_remove(index, &tree) {
                continue;
            }
            let Vertex { previous, next, .. } = self.vertices[index];
            self.vertices[index].kept = false;
            self.vertices[previous].next = next;
            self.vertices[next].previous = previous;
            for neighbour in [previous, next] {
                costs[neighbour] = self.cost(neighbour);
                queue.extend(Some(Reverse((costs[neighbour], neighbour))).filter(is_affordable));
            }
        }
    }

    /// Measured from the original vertices, so that errors do not add up.
    fn cost(&self, index: usize) -> Cost {
        let Vertex { previous, next, ring, .. } = self.vertices[index];
        let ring = &self.rings[ring];
        let spanned =
            if previous < next { (previous..next).chain(0..0) } else { (previous..ring.end).chain(ring.start..next) };
        let (a, b) = (self.vertices[previous].at, self.vertices[next].at);
        let distances = spanned.clone().map(|i| distance_to_segment(self.vertices[i].at, a, b));
        (distances.fold(0.0, f64::max).to_bits(), spanned.count())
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
