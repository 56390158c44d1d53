//! Moving whole sites between groups of cells.

use std::iter::{Cycle, Peekable};
use std::vec;

use cvtopt_geometry::CellId;
use cvtopt_objectives::Tessellation;

use super::anchor::Anchor;
use super::crossings::Crossing;
use super::plan::Plan;
use crate::error::SolveError;
use crate::numerics::order::sorted_by;
use crate::relocate::{jump_to, site_within};
use crate::run::Run;

/// A site changes groups for a surplus of this many cells in the first rounds, and of that many later.
const EARLY_ROUNDS: usize = 4;
const EARLY_SURPLUS: f64 = 0.6;
const LATE_SURPLUS: f64 = 0.9;

/// Likewise for a site that is alone on its island.
const LONE_ROUNDS: usize = 2;
const LONE_SURPLUS: f64 = 0.25;

/// The donor's site moves into the host's cell.
struct Transfer {
    donor: CellId,
    host: CellId,
}

/// The cells of one group that may take part in a transfer.
struct Candidates {
    /// The smallest for its target first.
    donors: Peekable<vec::IntoIter<CellId>>,
    /// The largest first, and then round again.
    hosts: Cycle<vec::IntoIter<CellId>>,
}

/// Moves sites between the largest group and the others until no crossing has to pass much over
/// half a cell. That also brings back a site that is alone on a small islet. Returns whether any moved.
pub(super) fn share_out(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    plan: &Plan<'_>,
    anchors: &[Anchor],
    round: usize,
) -> Result<bool, SolveError> {
    let transfers = transfers(tessellation, plan, anchors, round);
    if transfers.is_empty() {
        return Ok(false);
    }
    tracing::trace!(sites = transfers.len(), "moving sites between islands");
    let mut sites = tessellation.diagram().sites_by_cell().to_vec();
    for Transfer { donor, host } in transfers {
        sites[donor.index()] = site_within(tessellation, host, &mut run.random);
    }
    jump_to(run, tessellation, &sites)?;
    Ok(true)
}

fn transfers(tessellation: &Tessellation, plan: &Plan<'_>, anchors: &[Anchor], round: usize) -> Vec<Transfer> {
    let Some(&Crossing { parent: root, .. }) = plan.tree.last() else { return Vec::new() };
    let mut in_root = candidates(tessellation, plan, anchors, root);
    // Later on, sites move only if they must, or two rounds could undo each other for ever.
    let threshold = if anchors.is_empty() && round < EARLY_ROUNDS { EARLY_SURPLUS } else { LATE_SURPLUS };
    let share = |id: CellId| plan.targets.share(tessellation.diagram().cell(id));
    let mut surplus = plan.groups.surplus.clone();
    let mut transfers = Vec::new();
    for &Crossing { child: group, parent, .. } in &plan.tree {
        let mut in_group = candidates(tessellation, plan, anchors, group);
        while let Some(donor) = in_root.donors.next_if(|&donor| surplus[group] > threshold * share(donor)) {
            surplus[group] -= share(donor);
            transfers.extend(in_group.hosts.next().map(|host| Transfer { donor, host }));
        }
        // A site that is alone on its island leaves it, unless the island is nearly a whole cell.
        let is_lone = plan.groups.members[group].len() == 1 && plan.groups.surplus[group] == surplus[group];
        let threshold = if is_lone && round < LONE_ROUNDS { LONE_SURPLUS } else { threshold };
        while let Some(donor) = in_group.donors.next_if(|&donor| -surplus[group] > threshold * share(donor)) {
            surplus[group] += share(donor);
            transfers.extend(in_root.hosts.next().map(|host| Transfer { donor, host }));
        }
        surplus[parent] += surplus[group];
    }
    transfers
}

fn candidates(tessellation: &Tessellation, plan: &Plan<'_>, anchors: &[Anchor], group: usize) -> Candidates {
    let diagram = tessellation.diagram();
    let smallest_first =
        sorted_by(&plan.groups.members[group], |&id| plan.targets.miss(tessellation, diagram.cell(id)));
    let has_mass = |id: &CellId| tessellation.moments_by_cell()[id.index()].mass > 0.0;
    let is_spare =
        |&id: &CellId| plan.movable.includes(diagram.cell(id)) && anchors.iter().all(|anchor| anchor.cell != id);
    let hosts: Vec<_> = smallest_first.iter().rev().copied().filter(has_mass).collect();
    let donors: Vec<_> = smallest_first.into_iter().filter(is_spare).collect();
    Candidates { donors: donors.into_iter().peekable(), hosts: hosts.into_iter().cycle() }
}
