//! Restoring the Delaunay property after the sites have moved.
//!
//! Flips need a valid triangulation. So the corners of inverted triangles are first held back at their
//! old positions; after the flips, each is taken out and inserted at its new one.

use super::topology::{next, previous};
use super::{Surface, Triangulation};

/// What is known against a site's triangles. An edge is the concern of its end with the lower index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Nothing.
    None,
    /// The triangles are right, but one is too thin for the quick formula for its circumcentre.
    Thin,
    /// The triangles are well shaped, but an edge may need a flip.
    Edges,
    /// A triangle may be thin or inverted, and an edge may need a flip.
    Shape,
}

/// Where a site was before a move; `None` if it is still there.
pub(super) type OldPlace<'a, S> = &'a dyn Fn(u32) -> Option<<S as Surface>::Point>;

/// Moving one site costs about as much as inserting this many in a rebuild.
const RELOCATION_COST: usize = 6;

/// A repair is given up after this many flips for each point, before its quadratic worst case outweighs a rebuild.
pub(super) const FLIPS_PER_POINT: usize = 4;

/// Taking out a site costs up to the square of its degree.
const MAX_REMOVED_DEGREE: usize = 64;

impl<S: Surface> Triangulation<S> {
    /// Repairs the triangulation, which was Delaunay for the places `before`, and records the sites `changed`.
    /// `doubtful` lists the sites with a doubt. On `None` the caller must rebuild.
    pub fn repair(&mut self, before: OldPlace<'_, S>, doubts: &[Doubt], doubtful: &[u32]) -> Option<()> {
        self.begin_repair();
        let outcome = self.queue_doubtful(before, doubts, doubtful).and_then(|()| self.flip_and_relocate());
        self.release_held_back();
        outcome
    }

    pub(super) fn begin_repair(&mut self) {
        self.changed.reset(self.site_count());
        self.held_back.reset(self.site_count());
        self.targets.clear();
        self.pending.clear();
    }

    pub(super) fn release_held_back(&mut self) {
        for (&site, &target) in self.held_back.members.iter().zip(&self.targets) {
            self.points[site as usize] = target;
        }
    }

    /// Holds sites back until no triangle is inverted, and queues every edge that may need a flip.
    pub(super) fn queue_doubtful(&mut self, before: OldPlace<'_, S>, doubts: &[Doubt], doubtful: &[u32]) -> Option<()> {
        for &site in doubtful {
            match doubts[site as usize] {
                Doubt::None | Doubt::Thin => continue,
                Doubt::Edges => {}
                Doubt::Shape => self.hold_back_inverted(site, before)?,
            }
            self.pending.extend(self.topology.spokes(site).filter(|&edge| site < self.topology.origin(next(edge))));
        }
        let mut checked = 0;
        while let Some(&site) = self.held_back.members.get(checked) {
            self.hold_back_inverted(site, before)?;
            self.pending.extend(self.topology.spokes(site).flat_map(|edge| [edge, next(edge)]));
            checked += 1;
        }
        Some(())
    }

    fn flip_and_relocate(&mut self) -> Option<()> {
        self.flip_pending()?;
        for k in 0..self.targets.len() {
            let site = self.held_back.members[k];
            let (hint, spare) = self.remove(site)?;
            self.points[site as usize] = self.targets[k];
            self.changed.insert(site);
            self.insert(site, hint, spare)?;
        }
        Some(())
    }

    fn hold_back_inverted(&mut self, site: u32, before: OldPlace<'_, S>) -> Option<()> {
        for edge in self.topology.spokes(site) {
            let corners = self.topology.corners(edge);
            let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
            if self.surface.orientation(a, b, c) <= 0.0 {
                for corner in corners {
                    if let Some(old_place) = before(corner)
                        && self.held_back.insert(corner)
                    {
                        self.targets.push(self.points[corner as usize]);
                        self.points[corner as usize] = old_place;
                    }
                }
            }
        }
        if self.targets.len() * RELOCATION_COST > self.site_count() {
            return None;
        }
        Some(())
    }

    /// Lawson's algorithm, within a budget.
    fn flip_pending(&mut self) -> Option<()> {
        let mut budget = FLIPS_PER_POINT * self.points.len();
        while let Some(edge) = self.pending.pop() {
            if self.is_illegal(edge) {
                budget = budget.checked_sub(1)?;
                let twin = self.legalise(edge)?;
                self.pending.extend([edge, next(edge), twin, next(twin)]);
            }
        }
        Some(())
    }

    /// Takes a site out, and returns a half-edge near its place and the two freed triangles.
    fn remove(&mut self, site: u32) -> Option<(u32, [u32; 2])> {
        self.flip_spokes_away(site)?;
        let (hint, spare) = self.topology.merge(site);
        self.pending.retain(|edge| !spare.contains(&(edge & !3)));
        self.flip_pending()?;
        Some((hint, spare))
    }

    /// Leaves a site with three neighbours, and queues the edges round it.
    pub(super) fn flip_spokes_away(&mut self, site: u32) -> Option<()> {
        let mut degree = 0;
        for edge in self.topology.spokes(site) {
            self.pending.extend([edge, next(edge), previous(edge)]);
            self.changed.insert(self.topology.origin(next(edge)));
            degree += 1;
        }
        if degree > MAX_REMOVED_DEGREE {
            return None;
        }
        for _ in 3..degree {
            let ear = self.topology.spokes(site).find(|&edge| {
                let [centre, tip, after] = self.topology.corners(edge).map(|vertex| self.point(vertex));
                let before = self.point(self.topology.origin(previous(self.topology.twin(edge))));
                self.surface.orientation(before, tip, after) > 0.0
                    && self.surface.orientation(centre, before, after) >= 0.0
            })?;
            self.flip(ear);
        }
        Some(())
    }
}
