//! The Delaunay triangulation of the sites, inside a frame of four far guard points.
//!
//! The guards give every site a closed ring of neighbours, so there is no hull to treat apart, and one,
//! two or collinear sites are no special case. They are too far away to own any of the domain.

mod build;
mod repair;
mod topology;

use crate::predicates::{Ranked, in_circle};
use crate::{Point, Rect, Vector};
pub(crate) use repair::Doubt;
use topology::{NONE, Topology, next, previous};

#[derive(Clone, Default)]
pub(crate) struct Triangulation {
    /// The sites in storage order, then the guards.
    pub(crate) points: Vec<Point>,
    /// Each point's place in the caller's order.
    pub(crate) ranks: Vec<u32>,
    topology: Topology,
    /// Half-edges that may not be Delaunay.
    pending: Vec<u32>,
    /// The vertices whose neighbours the last repair changed.
    pub(crate) changed: VertexSet,
    held_back: VertexSet,
    targets: Vec<Point>,
}

/// A set of vertices that lists its members, and clears in time proportional to their number.
#[derive(Clone, Default)]
pub(crate) struct VertexSet {
    pub(crate) members: Vec<u32>,
    present: Vec<bool>,
}

impl VertexSet {
    /// Empties the set. From now on it ignores vertices from `limit` up.
    fn reset(&mut self, limit: usize) {
        for member in self.members.drain(..) {
            self.present[member as usize] = false;
        }
        self.present.resize(limit, false);
    }

    #[inline]
    fn insert(&mut self, vertex: u32) -> bool {
        let absent = self.present.get(vertex as usize) == Some(&false);
        if absent {
            self.present[vertex as usize] = true;
            self.members.push(vertex);
        }
        absent
    }
}

/// Where sites may move without a new frame, and that frame's corners.
pub(crate) fn frame_around(content: Rect) -> (Rect, [Point; 4]) {
    let reach = content.size().x.max(content.size().y);
    let corner = |x: f64, y: f64| content.centre() + Vector::new(x, y) * reach;
    // A point of the domain is within 2.2 reaches of every site, and over 4.9 from every guard.
    let room = Rect { min: corner(-1.0, -1.0), max: corner(1.0, 1.0) };
    (room, [corner(-4.0, -4.0), corner(4.0, -4.0), corner(4.0, 4.0), corner(-4.0, 4.0)].map(Point::flushed))
}

impl Triangulation {
    #[inline]
    pub(crate) fn site_count(&self) -> usize {
        self.points.len() - 4
    }

    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> Point {
        self.points[vertex as usize]
    }

    #[inline]
    pub(crate) fn ranked(&self, vertex: u32) -> Ranked {
        Ranked { point: self.point(vertex), rank: self.ranks[vertex as usize] }
    }

    /// A site's neighbours, anticlockwise, guards included.
    #[inline]
    pub(crate) fn neighbours(&self, site: u32) -> impl Iterator<Item = u32> {
        self.topology.spokes(site).map(|edge| self.topology.origin(next(edge)))
    }

    #[inline]
    fn is_illegal(&self, edge: u32) -> bool {
        let twin = self.topology.twin(edge);
        if twin == NONE {
            return false;
        }
        let [a, b, c] = self.topology.corners(edge);
        let quad = [c, a, b, self.topology.origin(previous(twin))];
        in_circle(quad.map(|vertex| self.point(vertex)), || quad.map(|vertex| self.ranks[vertex as usize]))
    }

    /// Flips an edge and returns its old twin; the two then lie on the quadrilateral's rim.
    #[inline]
    fn flip(&mut self, edge: u32) -> u32 {
        let twin = self.topology.twin(edge);
        for vertex in self.topology.flip(edge) {
            self.changed.insert(vertex);
        }
        twin
    }
}
