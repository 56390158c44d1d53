//! An *anchor* is a constraint that keeps a point of the shore in a given cell. A *rival* is any other site.

use cvtopt_geometry::{CellId, Diagram, Point, Vector};

/// An anchored site is kept nearer to its point than any other by this share of its cell's width.
const CLEARANCE: f64 = 0.2;

/// The most that the multiplier adds to that clearance.
const MOST_EXTRA: f64 = 0.5;

/// An anchor that must hold as it is asks for this share of its site's lead, and at most this much clearance.
const KEPT_LEAD: f64 = 0.2;
const KEPT_CLEARANCE: f64 = 0.1 * CLEARANCE;

#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub(super) cell: CellId,
    pub(super) point: Point,
    /// The width that the cell should have.
    pub(super) width: f64,
    /// How much nearer than its own site others may still be, in widths. It falls a little each round, so
    /// that the cells in the way can make room; below zero it acts as the constraint's multiplier.
    pub(super) slack: f64,
}

/// Another site that is too near an anchor.
pub(super) struct Breach {
    /// By how much, in widths.
    pub(super) depth: f64,
    /// The depth's gradient: at the rival, and at the anchored site.
    pub(super) slopes: [(CellId, Vector); 2],
}

impl Anchor {
    /// How much nearer the nearest rival is than the anchored site, in widths; negative once it holds.
    pub(super) fn gap(self, diagram: &Diagram) -> f64 {
        let rivals = diagram.sites_by_cell().iter().enumerate().filter(|&(index, _)| index != self.cell.index());
        let nearest = rivals.map(|(_, &site)| (site - self.point).length_squared()).fold(f64::INFINITY, f64::min);
        let own = (diagram.cell(self.cell).site() - self.point).length();
        (own - nearest.sqrt()) / self.width
    }

    /// Between rounds: asks for a gap that is one width smaller than it is now. Once there is no
    /// slack left, updates the multiplier instead.
    pub(super) fn tighten(&mut self, diagram: &Diagram) {
        let gap = self.gap(diagram);
        self.slack = if self.slack > 0.0 {
            (gap - 1.0).max(0.0)
        } else {
            (self.slack - gap - 0.5 * CLEARANCE).clamp(-MOST_EXTRA, 0.0)
        };
    }

    /// This anchor, loosened so that it holds now.
    pub(super) fn loosened(self, diagram: &Diagram) -> Self {
        // How much nearer its site is than any rival.
        let lead = -self.gap(diagram) * self.width;
        let clearance = (KEPT_LEAD * lead / self.width).min(KEPT_CLEARANCE);
        Self { slack: CLEARANCE - clearance, ..self }
    }

    /// The sites that are too near, or within `margin` widths of being so; those have a negative depth.
    pub(super) fn breaches(self, diagram: &Diagram, margin: f64) -> impl Iterator<Item = Breach> {
        self.sites_within(diagram, CLEARANCE - self.slack + margin)
            .map(move |breach| Breach { depth: breach.depth - margin, ..breach })
    }

    fn sites_within(self, diagram: &Diagram, clearance: f64) -> impl Iterator<Item = Breach> {
        let own = diagram.cell(self.cell).site() - self.point;
        let reach = (own.length() + clearance * self.width).max(0.0);
        let slope = move |offset: Vector| offset / (offset.length() * self.width).max(f64::MIN_POSITIVE);
        let offsets = diagram.sites_by_cell().iter().map(move |&site| site - self.point).enumerate();
        offsets
            .filter(move |(index, offset)| offset.length_squared() < reach * reach && *index != self.cell.index())
            .map(move |(index, offset)| Breach {
                depth: (reach - offset.length()) / self.width,
                slopes: [(CellId::from_index(index), -slope(offset)), (self.cell, slope(own))],
            })
    }
}
