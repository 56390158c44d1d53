//! The Delaunay triangulation of the sites, inside a frame of four far guard points.
//!
//! The guards give every site a closed ring of neighbours, so there is no hull to treat apart, and one,
//! two or collinear sites are no special case. They are too far away to own any of the domain.
//!
//! The algorithms see points only through a [`Surface`]. A closed one, such as the sphere, needs no guards.

mod build;
mod frame;
mod regular;
mod repair;
mod star;
mod surface;
mod topology;
mod vertex_set;

use crate::predicates::Ranked;
use crate::weighted::Weighted;
pub(crate) use frame::{Frame, GUARDS};
pub use repair::Doubt;
pub use star::{MAX_DEGREE, Neighbours, Star};
pub use surface::{Plane, Surface};
use topology::{NONE, Topology, next, previous};
use vertex_set::VertexSet;

/// A Delaunay triangulation that is kept and repaired as its sites move.
#[derive(Clone, Default)]
pub struct Triangulation<S: Surface = Plane> {
    /// What the sites lie on.
    pub surface: S,
    /// The sites in storage order, then the guards.
    pub points: Vec<S::Point>,
    /// Each point's place in the caller's order.
    pub ranks: Vec<u32>,
    topology: Topology,
    /// Half-edges that may not be Delaunay.
    pending: Vec<u32>,
    /// The vertices whose neighbours the last repair changed.
    changed: VertexSet,
    /// The sites that a repair keeps at their old places until its flips are done.
    held_back: VertexSet,
    /// Where the sites that are held back are to go.
    targets: Vec<S::Point>,
    /// The sites that weights have left with no cell.
    hidden: Vec<u32>,
    /// The triangles that conflict with the weighted site being inserted.
    cavity: VertexSet,
}

impl Triangulation {
    #[inline]
    pub(crate) fn ranked(&self, vertex: u32) -> Ranked {
        Ranked { site: self.weighted(vertex), rank: self.ranks[vertex as usize] }
    }

    #[inline]
    pub(crate) fn weighted(&self, vertex: u32) -> Weighted {
        Weighted {
            point: self.point(vertex),
            weight: self.surface.weights.get(vertex as usize).copied().unwrap_or(0.0),
        }
    }
}

impl<S: Surface> Triangulation<S> {
    #[inline]
    pub(crate) fn site_count(&self) -> usize {
        self.points.len() - S::GUARDS
    }

    #[inline]
    pub(crate) fn point(&self, vertex: u32) -> S::Point {
        self.points[vertex as usize]
    }

    /// The sites whose neighbours the last repair changed.
    pub fn changed_sites(&self) -> &[u32] {
        &self.changed.members
    }

    /// A site's neighbours, anticlockwise, guards included.
    #[inline]
    pub fn neighbours(&self, site: u32) -> impl Iterator<Item = u32> {
        self.topology.spokes(site).map(|edge| self.topology.origin(next(edge)))
    }

    #[inline]
    fn is_illegal(&self, edge: u32) -> bool {
        self.topology.twin(edge) != NONE && self.surface.in_circle(self.quad(edge), &self.points, &self.ranks)
    }

    /// The corner opposite an edge, the edge's ends, and the corner beyond it.
    #[inline]
    fn quad(&self, edge: u32) -> [u32; 4] {
        let [a, b, c] = self.topology.corners(edge);
        [c, a, b, self.topology.origin(previous(self.topology.twin(edge)))]
    }

    /// As [`Self::flip`] for an illegal edge, unless the surface forbids it.
    #[inline]
    fn legalise(&mut self, edge: u32) -> Option<u32> {
        self.surface.can_flip(self.quad(edge), &self.points).then(|| self.flip(edge))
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
