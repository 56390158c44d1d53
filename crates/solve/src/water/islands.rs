//! Sharing area across water.
//!
//! Area passes between cells only over a shared edge. So a group of cells that shares none with the rest
//! keeps its total, whatever the gradient says. Whole cells' worth is put right by moving sites between
//! groups. The fractions left need a cell that spans the water, which anchors make across a
//! strait, and fans across a sea. A group's *surplus* is its area less its cells' targets.

use cvtopt_geometry::{Across, Cell, CellId, Diagram, Point};
use cvtopt_objectives::Tessellation;

use super::anchor::Anchor;
use super::crossings::{Crossing, spanning_tree, thin};
use super::fans::Span;
use super::groups::{Groups, Link};
use super::remote::for_each_ring;
use crate::constraints::Constraints;
use crate::error::SolveError;
use crate::measure::Targets;
use crate::numerics::order::sorted_by;
use crate::problem::Movable;
use crate::relocate::{fill_vacancies, site_within};
use crate::run::Run;

/// Water narrower than this many cell widths is spanned by descent, and wider water by a fan.
const STRAIT: f64 = 2.0;

/// A surplus under this many cells may be shed by sliding one site, by steps of this many widths.
const SLIGHT: f64 = 0.05;
const SLIDE_STEP: f64 = 0.1;
const SLIDE_STEPS: usize = 15;

/// The tries in one slide; what the steps leave goes to bisection.
const SLIDE_TRIES: usize = 35;

/// A surplus, in cells, that even a short edge can pass.
const NEGLIGIBLE: f64 = 5e-3;

/// A site changes groups for a surplus of this many cells in the first rounds, and of that many later.
const EARLY_ROUNDS: usize = 4;
const EARLY_SURPLUS: f64 = 0.6;
const LATE_SURPLUS: f64 = 0.9;

/// Likewise for a site that is alone on its island.
const LONE_ROUNDS: usize = 2;
const LONE_SURPLUS: f64 = 0.25;

/// A new anchor replaces those within this many widths.
const ANCHOR_SPACING: f64 = 0.3;

/// The groups of a diagram between which area has to pass, and the crossings that join them.
pub(super) struct Plan<'a> {
    pub(super) targets: &'a Targets,
    movable: Movable,
    groups: Groups,
    /// Children come before their parents.
    tree: Vec<(usize, Crossing)>,
    /// A surplus that needs no crossing.
    negligible: f64,
}

impl<'a> Plan<'a> {
    /// `None` if every group already has the right total.
    pub(super) fn new(constraints: &'a Constraints<'_>, tessellation: &Tessellation, link: Link) -> Option<Self> {
        let targets = constraints.targets.as_ref()?;
        let groups = Groups::new(targets, tessellation, link);
        let negligible = if link == Link::Wide { NEGLIGIBLE } else { 0.1 * targets.bound().1 };
        let is_needed = groups.members.len() > 1 && groups.surplus.iter().any(|surplus| surplus.abs() >= negligible);
        let mut tree = is_needed.then(|| join(tessellation.diagram(), &groups.members))?;
        tree.reverse();
        Some(Self { targets, movable: constraints.movable, groups, tree, negligible })
    }

    /// Moves sites between the largest group and the others until no crossing has to pass much over
    /// half a cell. That also brings back a site that is alone on a small islet. Returns whether any moved.
    pub(super) fn share_out(
        &self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        anchors: &[Anchor],
        round: usize,
    ) -> Result<bool, SolveError> {
        let (diagram, mut surplus) = (tessellation.diagram(), self.groups.surplus.clone());
        let Some(root) = self.tree.last().map(|link| link.1.parent) else { return Ok(false) };
        let miss = |id: &CellId| self.targets.miss(tessellation, diagram.cell(*id));
        let smallest_first = |group: usize| {
            let mut members = sorted_by(&self.groups.members[group], miss);
            let hosts: Vec<_> = members
                .iter()
                .rev()
                .copied()
                .filter(|id| tessellation.moments_by_cell()[id.index()].mass > 0.0)
                .collect();
            members.retain(|&id| {
                self.movable.includes(diagram.cell(id)) && anchors.iter().all(|anchor| anchor.cell != id)
            });
            (members.into_iter().peekable(), hosts.into_iter().cycle())
        };
        let (mut root_donors, mut root_hosts) = smallest_first(root);
        // Later on, sites move only if they must, or two rounds could undo each other for ever.
        let threshold = if anchors.is_empty() && round < EARLY_ROUNDS { EARLY_SURPLUS } else { LATE_SURPLUS };
        let share = |id: &CellId| self.targets.share(diagram.cell(*id));
        let mut moves = Vec::new();
        for &(group, Crossing { parent, .. }) in &self.tree {
            let (mut donors, mut hosts) = smallest_first(group);
            while let Some(donor) = root_donors.next_if(|donor| surplus[group] > threshold * share(donor)) {
                surplus[group] -= share(&donor);
                moves.extend(hosts.next().map(|host| (donor, host)));
            }
            // A site that is alone on its island leaves it, unless the island is nearly a whole cell.
            let is_lone = round < LONE_ROUNDS
                && self.groups.members[group].len() == 1
                && self.groups.surplus[group] == surplus[group];
            let threshold = if is_lone { LONE_SURPLUS } else { threshold };
            while let Some(donor) = donors.next_if(|donor| -surplus[group] > threshold * share(donor)) {
                surplus[group] += share(&donor);
                moves.extend(root_hosts.next().map(|host| (donor, host)));
            }
            surplus[parent] += surplus[group];
        }
        if moves.is_empty() {
            return Ok(false);
        }
        tracing::debug!(count = moves.len(), "moving sites between islands");
        let mut sites = diagram.sites_by_cell().to_vec();
        for (donor, host) in moves {
            sites[donor.index()] = site_within(tessellation, host, &mut run.random);
        }
        run.try_move_to(tessellation, &sites)?.or_stay();
        fill_vacancies(run, tessellation)?;
        Ok(true)
    }

    /// Adds a cell for each crossing that area must pass; its first shore is the one that it is on now.
    pub(super) fn add_spans(&self, tessellation: &Tessellation, spans: &mut Vec<Span>) {
        let (diagram, mut surplus) = (tessellation.diagram(), self.groups.surplus.clone());
        for &(group, Crossing { parent, own, other }) in &self.tree {
            surplus[parent] += surplus[group];
            // The side that has too little area for its cells sends one across.
            let (from, to, [home, away]) =
                if surplus[group] < 0.0 { (group, parent, [own, other]) } else { (parent, group, [other, own]) };
            let load = surplus[group].abs().min(1.0);
            let cut = |group: usize, from: Point, share: f64| {
                landing(diagram, &self.groups.members[group], from, share * tessellation.mean_area())
            };
            let shores = [cut(from, away, 1.0 - load).unwrap_or(home), cut(to, home, load).unwrap_or(away)];
            let is_spare =
                |&id: &CellId| self.movable.includes(diagram.cell(id)) && spans.iter().all(|span| span.cell != id);
            let distance = |id: &CellId| (diagram.cell(*id).site() - shores[0]).length();
            let nearest = self.groups.members[from]
                .iter()
                .copied()
                .filter(is_spare)
                .min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if let Some(cell) = nearest.filter(|_| surplus[group].abs() >= self.negligible) {
                tracing::debug!(home = %shores[0], away = %shores[1], surplus = surplus[group], cells = self.groups.members[group].len(), "span");
                spans.push(Span { cell, width: self.targets.width(tessellation, diagram.cell(cell)), shores });
            }
        }
    }

    /// Puts right each outermost group that is only slightly off, where one site can.
    ///
    /// An anchor would take more than such a surplus, as a whole islet. But the group's total is continuous
    /// as the site slides towards or away from the crossing, so where it is right, an edge cuts some land.
    pub(super) fn slide(&self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
        for &(group, Crossing { other, .. }) in &self.tree {
            let (diagram, members) = (tessellation.diagram(), &self.groups.members[group]);
            let surplus = self.groups.surplus[group];
            if !(self.negligible..SLIGHT).contains(&surplus.abs())
                || self.tree.iter().any(|link| link.1.parent == group)
            {
                continue;
            }
            let free = members.iter().map(|&id| diagram.cell(id)).filter(|&cell| self.movable.includes(cell));
            let distance = |cell: &Cell<'_>| (other - cell.site()).length();
            let Some(cell) = free.min_by(|a, b| distance(a).total_cmp(&distance(b))) else { continue };
            let step = (cell.site() - other)
                * (surplus.signum() * SLIDE_STEP * self.targets.width(tessellation, cell) / distance(&cell));
            let (index, start, mut sites) = (cell.id().index(), cell.site(), diagram.sites_by_cell().to_vec());
            let has_crossed = seek_change(|steps| {
                sites[index] = start + step * steps;
                run.try_move_to(tessellation, &sites)?.or_stay();
                let cells = members.iter().map(|&id| tessellation.diagram().cell(id));
                let left: f64 = cells.map(|cell| self.targets.surplus(tessellation, cell)).sum();
                Ok(surplus * left < 0.0)
            })?;
            if !has_crossed {
                sites[index] = start;
                run.try_move_to(tessellation, &sites)?.or_stay();
            }
        }
        Ok(())
    }

    /// Anchors a cell on both shores of each narrow crossing. Returns whether there was one.
    pub(super) fn bridge_straits(&self, tessellation: &Tessellation, anchors: &mut Vec<Anchor>) -> bool {
        let mut straits = Vec::new();
        self.add_spans(tessellation, &mut straits);
        straits.retain(|span| (span.shores[1] - span.shores[0]).length() < STRAIT * span.width);
        for &Span { cell, width, shores } in &straits {
            anchors
                .retain(|anchor| shores.iter().all(|&point| (anchor.point - point).length() > ANCHOR_SPACING * width));
            anchors.extend(shores.map(|point| Anchor { cell, point, width, slack: f64::INFINITY }));
        }
        !straits.is_empty()
    }
}

/// Goes by whole steps until one `overshoots`, and then bisects, so that the last try is at the change.
/// Returns whether there was one.
fn seek_change(mut overshoots: impl FnMut(f64) -> Result<bool, SolveError>) -> Result<bool, SolveError> {
    let mut whole = 1;
    while !overshoots(whole as f64)? {
        if whole == SLIDE_STEPS {
            return Ok(false);
        }
        whole += 1;
    }
    let (mut short, mut long) = (whole as f64 - 1.0, whole as f64);
    for _ in whole..SLIDE_TRIES {
        let middle = 0.5 * (short + long);
        if overshoots(middle)? { long = middle } else { short = middle }
    }
    Ok(true)
}

/// Where a cell that comes from `origin` must land to take `area` of these cells' land. It takes all
/// the islets on its way, so it lands on the piece at which they add up to that.
fn landing(diagram: &Diagram, cells: &[CellId], origin: Point, area: f64) -> Option<Point> {
    let mut pieces = Vec::new();
    for cell in cells.iter().map(|&id| diagram.cell(id)).filter(|cell| !cell.is_interior()) {
        for_each_ring(cell.edges(), |ring, moments| {
            let distance = |point: &Point| (*point - origin).length();
            let nearest =
                ring.map(|edge| cell.site() + edge.start().offset()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            pieces.extend(nearest.filter(|_| moments.mass > 0.0).map(|point| (point, moments.mass)));
        });
    }
    let mut taken = 0.0;
    let mut pieces = sorted_by(&pieces, |piece| (piece.0 - origin).length()).into_iter();
    pieces
        .find(|piece| {
            taken += piece.1;
            taken > area
        })
        .map(|piece| piece.0)
}

/// The tree of the shortest crossings, from the largest group.
fn join(diagram: &Diagram, members: &[Vec<CellId>]) -> Vec<(usize, Crossing)> {
    // A crossing lands on a large part: a cell that took a whole islet would again share no edge there.
    let domain = diagram.domain();
    let shore = |group: &Vec<CellId>| -> Vec<Point> {
        let part_area = |edge: cvtopt_geometry::Edge<'_>| match edge.across() {
            Across::Boundary(segment) => domain.part_areas()[domain.part_of_segment(segment)],
            Across::Cell(_) => 0.0,
        };
        let edges = group.iter().flat_map(|&id| diagram.cell(id).edges());
        let large = edges
            .clone()
            .map(part_area)
            .fold(f64::MIN_POSITIVE, f64::max)
            .min(domain.area() / diagram.cell_count() as f64);
        edges.filter(|&edge| part_area(edge) >= large).map(|edge| edge.start().position()).collect()
    };
    let mut shores: Vec<_> = members.iter().map(shore).collect();
    thin(&mut shores);
    let largest = (0..members.len()).max_by_key(|&group| members[group].len()).unwrap_or(0);
    // A group of few cells has little freedom to serve a second crossing.
    spanning_tree(&shores, largest, |crossing| crossing.length() * (1.0 + 1.0 / members[crossing.parent].len() as f64))
}
