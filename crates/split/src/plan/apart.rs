//! The plan that keeps islands apart.
//!
//! A landmass whose load, with that of the islets that arrive there, reaches a threshold has whole parts. Any other
//! joins a part whole. Several thresholds are tried.

use super::apportion::{Group, apportion};
use super::task::{Arrival, Role, Slot, Task};
use crate::numbers::{greatest, least_by};
use crate::region::Region;
use crate::water::Forest;

/// In shares of the smallest part. An island of 0.5 misses by half either way, and the last leaves only the roots.
const THRESHOLDS: [f64; 11] = [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 0.4, 0.3, 1.5, 3.0, f64::INFINITY];

/// The tasks by landmass, and the groups whose roots' tasks have no slots yet.
struct Draft {
    tasks: Vec<Task>,
    groups: Vec<Group>,
}

/// The tasks by landmass.
pub(super) fn tasks(region: &Region<'_>, forest: &Forest) -> Vec<Task> {
    let drafts = THRESHOLDS.iter().filter_map(|threshold| draft(region, forest, threshold * region.smallest_share));
    let Some(Draft { mut tasks, groups }) = least_by(drafts, |draft| draft.worst_miss(&region.shares)) else {
        return Vec::new();
    };
    for group in groups {
        let slot = |&part: &usize| {
            let capacity = region.shares[part] * group.scale();
            let centre = region.problem.fixed.get(part).copied();
            Slot { capacity, leeway: region.leeway() * capacity, centre, role: Role::Part(part) }
        };
        tasks[group.root].slots = group.parts.iter().map(slot).collect();
    }
    tasks
}

fn draft(region: &Region<'_>, forest: &Forest, threshold: f64) -> Option<Draft> {
    let mut tasks = Vec::from_iter((0..region.loads.len()).map(|landmass| Task { landmass, ..Task::default() }));
    let mut centred = region.parts_centred_by_landmass();
    let mut groups = Vec::new();
    for landmass in forest.leaves_first(&forest.roots) {
        let task = &mut tasks[landmass];
        let mut parts = std::mem::take(&mut centred[landmass]);
        task.arrivals.sort_by(|a, b| b.load.total_cmp(&a.load));
        let load = region.loads[landmass] + task.arrivals.iter().map(|arrival| arrival.load).sum::<f64>();
        let is_islet = load < threshold || region.loads[landmass] == 0.0;
        match forest.crossings[landmass] {
            Some(crossing) if is_islet => {
                task.slots.push(Slot::remainder(load, None));
                tasks[crossing.parent].arrivals.push(Arrival::new(landmass, load, crossing.arrival));
                centred[crossing.parent].append(&mut parts);
            }
            _ => groups.push(Group::new(landmass, load, parts, &region.shares)),
        }
    }
    let groups = apportion(groups, &region.shares, region.problem.fixed.len())?;
    Some(Draft { tasks, groups })
}

impl Draft {
    /// The largest relative error of a part.
    fn worst_miss(&self, shares: &[f64]) -> f64 {
        let miss = |group: &Group| {
            // An island that joins a part whole may be more than that part's share.
            let largest_share = greatest(group.parts.iter().map(|&part| shares[part]));
            let largest_islet = self.tasks[group.root].arrivals.first().map_or(0.0, |arrival| arrival.load);
            (group.scale() - 1.0).abs().max(largest_islet / largest_share - 1.0)
        };
        greatest(self.groups.iter().map(miss))
    }
}
