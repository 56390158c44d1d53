//! The regular triangulation: the Delaunay triangulation of sites with weights.
//!
//! A site is *hidden* if others have less power everywhere. It then has no cell, and is no vertex. An
//! insertion may hide vertices, so it replaces all the triangles that conflict with the new site at once
//! (Bowyer and Watson). Flips alone may not reach a regular triangulation, so a repair can give up.

use super::build::in_rounds;
use super::repair::{FLIPS_PER_POINT, OldPlace};
use super::topology::{NONE, next, previous};
use super::{Doubt, Plane, Triangulation};
use crate::predicates::orientation;

impl Triangulation {
    /// As [`Self::rebuild`], with weights.
    pub(super) fn rebuild_regular(&mut self, along_curve: impl Fn(usize) -> u32) -> Option<()> {
        self.changed.reset(0);
        let mut hint = 0;
        in_rounds(self.site_count(), |place| {
            hint = self.insert_or_hide(along_curve(place), hint)?;
            Some(())
        })?;
        self.check_hidden()
    }

    /// As [`Self::repair`], with weights or without. They may have changed too, and hidden sites may come back.
    pub(crate) fn repair_any(&mut self, before: OldPlace<'_, Plane>, doubts: &[Doubt], doubtful: &[u32]) -> Option<()> {
        if self.surface.weights.is_empty() {
            return self.repair(before, doubts, doubtful);
        }
        self.begin_repair();
        let outcome = self.queue_doubtful(before, doubts, doubtful).and_then(|()| self.hide_held_back());
        self.release_held_back();
        outcome?;
        self.flip_or_hide_pending()?;
        self.hidden.sort_unstable();
        for site in std::mem::take(&mut self.hidden) {
            self.insert_or_hide(site, self.topology.spoke(self.visible_near(site)))?;
        }
        self.check_hidden()
    }

    fn hide_held_back(&mut self) -> Option<()> {
        for k in 0..self.held_back.members.len() {
            let site = self.held_back.members[k];
            self.flip_spokes_away(site)?;
            self.hide(site);
        }
        Some(())
    }

    /// `site`, or if it is hidden the next in storage order that is not. The heaviest site never is.
    pub(crate) fn visible_near(&self, site: u32) -> u32 {
        let count = self.site_count() as u32;
        let after = (site..count).zip((0..=site).rev().cycle()).flat_map(|(up, down)| [up, down]);
        after.chain(0..site).find(|&other| self.topology.spoke(other) != NONE).unwrap_or(count)
    }

    /// Inserts a site unless it is hidden, and returns a half-edge near it. Fails if it lands on a vertex.
    fn insert_or_hide(&mut self, site: u32, hint: u32) -> Option<u32> {
        let host = self.locate_apart(site, hint)?;
        if !self.conflicts(site, host) {
            self.hidden.push(site);
            return Some(host);
        }
        self.cavity.reset(2 * self.points.len());
        self.cavity.insert(host >> 2);
        self.pending.clear();
        let mut visited = 0;
        while let Some(&triangle) = self.cavity.members.get(visited) {
            visited += 1;
            for edge in 4 * triangle..4 * triangle + 3 {
                let twin = self.topology.twin(edge);
                self.changed.insert(self.topology.origin(edge));
                if twin != NONE && (self.cavity.contains(twin >> 2) || self.conflicts(site, twin)) {
                    self.cavity.insert(twin >> 2);
                } else {
                    self.pending.push(edge);
                }
            }
        }
        self.changed.insert(site);
        self.topology.fill_cavity(site, &self.cavity.members, &self.pending, &mut self.hidden);
        Some(self.topology.spoke(site))
    }

    /// A half-edge of the triangle that holds a site which is no vertex, unless it lies on one.
    fn locate_apart(&self, site: u32, hint: u32) -> Option<u32> {
        let host = self.locate(self.point(site), hint);
        if self.topology.corners(host).iter().any(|&corner| self.point(corner) == self.point(site)) {
            return None;
        }
        Some(host)
    }

    fn conflicts(&self, site: u32, edge: u32) -> bool {
        let [a, b, c] = self.topology.corners(edge);
        super::Surface::in_circle(&self.surface, [a, b, c, site], &self.points, &self.ranks)
    }

    /// Fails if a hidden site repeats another site, as a vertex would have.
    fn check_hidden(&mut self) -> Option<()> {
        self.hidden.sort_unstable();
        if let Some(&first) = self.hidden.first() {
            let hint = self.topology.spoke(self.visible_near(first));
            self.hidden.iter().try_fold(hint, |hint, &site| self.locate_apart(site, hint))?;
        }
        let bits = |&site: &u32| <[f64; 2]>::from(self.point(site)).map(f64::to_bits);
        let mut places: Vec<_> = self.hidden.iter().map(bits).collect();
        places.sort_unstable();
        if places.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        Some(())
    }

    /// Takes out a site that has three neighbours.
    fn hide(&mut self, site: u32) {
        for edge in self.topology.spokes(site) {
            self.changed.insert(self.topology.origin(next(edge)));
        }
        self.changed.insert(site);
        self.hidden.push(site);
        let left = self.topology.remove(site);
        self.pending.extend([left, next(left), previous(left)]);
    }

    /// Edelsbrunner and Shah's flips. An illegal edge whose quadrilateral is not convex hides its reflex end
    /// if that has three neighbours, and otherwise waits for other flips to change it.
    fn flip_or_hide_pending(&mut self) -> Option<()> {
        let mut budget = FLIPS_PER_POINT * self.points.len();
        let mut waiting = Vec::new();
        while let Some(edge) = self.pending.pop() {
            if !self.is_illegal(edge) {
                continue;
            }
            budget = budget.checked_sub(1)?;
            let quad @ [_, from, to, _] = self.quad(edge);
            let [c, a, b, d] = quad.map(|vertex| self.point(vertex));
            let reflex = if orientation(c, a, d) <= 0.0 {
                Some(from)
            } else if orientation(d, b, c) <= 0.0 {
                Some(to)
            } else {
                None
            };
            match reflex {
                None => {
                    let twin = self.flip(edge);
                    self.pending.extend([edge, next(edge), twin, next(twin)]);
                }
                Some(site) if self.topology.spokes(site).nth(3).is_none() => self.hide(site),
                Some(_) => waiting.push(edge),
            }
        }
        if waiting.into_iter().any(|edge| self.is_illegal(edge)) {
            return None;
        }
        Some(())
    }
}
