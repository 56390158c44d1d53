//! Incremental construction.

use super::topology::{next, previous};
use super::{Surface, Triangulation};

/// Each round of insertion has this many times the sites of the last. Coarse rounds first keep vertex
/// degrees, and so the flips, bounded on lines, circles and grids; curve order keeps the walks short.
const ROUND_GROWTH: usize = 8;

/// Visits each place below `count` once, coarse rounds first, until `visit` fails.
pub(super) fn in_rounds(count: usize, mut visit: impl FnMut(usize) -> Option<()>) -> Option<()> {
    let coarsest = ROUND_GROWTH.pow(count.ilog(ROUND_GROWTH));
    let mut stride = coarsest;
    while stride > 0 {
        for place in (0..count).step_by(stride) {
            if stride == coarsest || place % (stride * ROUND_GROWTH) != 0 {
                visit(place)?;
            }
        }
        stride /= ROUND_GROWTH;
    }
    Some(())
}

impl Triangulation {
    /// Triangulates from nothing. `along_curve` gives the site at each place on a space-filling curve.
    /// Fails, leaving the triangulation unusable, if two sites coincide.
    pub(crate) fn rebuild(&mut self, along_curve: impl Fn(usize) -> u32) -> Option<()> {
        self.topology.reset(self.site_count() as u32);
        self.hidden.clear();
        if self.surface.weights.is_empty() {
            self.insert_all(along_curve, &[])
        } else {
            self.rebuild_regular(along_curve)
        }
    }
}

impl<S: Surface> Triangulation<S> {
    /// Triangulates a closed surface from nothing, beginning with a tetrahedron of four sites whose first
    /// three turn anticlockwise. `along_curve` gives the site at each place on a space-filling curve.
    /// Fails, leaving the triangulation unusable, if two sites coincide.
    pub fn rebuild_closed(&mut self, tetrahedron: [u32; 4], along_curve: impl Fn(usize) -> u32) -> Option<()> {
        self.topology.reset_closed(self.site_count(), tetrahedron);
        self.insert_all(along_curve, &tetrahedron)
    }

    fn insert_all(&mut self, along_curve: impl Fn(usize) -> u32, present: &[u32]) -> Option<()> {
        self.changed.reset(0);
        let mut hint = 0;
        in_rounds(self.site_count(), |place| {
            let site = along_curve(place);
            if !present.contains(&site) {
                let spare = self.topology.allocate();
                self.insert(site, hint, spare)?;
                hint = self.topology.spoke(site);
            }
            Some(())
        })
    }

    /// Inserts a site into a Delaunay triangulation, unless it lands on another.
    pub(super) fn insert(&mut self, site: u32, hint: u32, spare: [u32; 2]) -> Option<()> {
        let point = self.point(site);
        let host = self.locate(point, hint);
        for corner in self.topology.corners(host) {
            if self.surface.coincide(self.point(corner), point) {
                return None;
            }
            self.changed.insert(corner);
        }
        // A site on an edge makes a flat triangle. It is inside the circle beyond, so a flip removes that.
        self.pending.clear();
        self.pending.extend(self.topology.split(host, site, spare));
        while let Some(edge) = self.pending.pop() {
            if self.is_illegal(edge) {
                let twin = self.legalise(edge)?;
                self.pending.extend([edge, next(twin)]);
            }
        }
        Some(())
    }

    /// Walks to a triangle that holds `point`. The walk cannot cycle in a Delaunay triangulation.
    pub(super) fn locate(&self, point: S::Point, mut entry: u32) -> u32 {
        let corners = |edge| self.topology.corners(edge).map(|vertex| self.point(vertex));
        let [a, b, _] = corners(entry);
        if self.surface.orientation(a, b, point) < 0.0 {
            entry = self.topology.twin(entry);
        }
        loop {
            let [a, b, c] = corners(entry);
            if self.surface.orientation(b, c, point) < 0.0 {
                entry = self.topology.twin(next(entry));
            } else if self.surface.orientation(c, a, point) < 0.0 {
                entry = self.topology.twin(previous(entry));
            } else {
                return entry;
            }
        }
    }
}
