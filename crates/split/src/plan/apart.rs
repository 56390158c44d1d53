//! The plan that keeps islands apart.
//!
//! A landmass whose load, with that of the islets that arrive there, reaches a threshold is a *host*: it has
//! whole parts. Any other joins a part whole. Several thresholds are tried.

use std::collections::BinaryHeap;

use super::{Arrival, Role, Slot, Task, Tree};
use crate::polygon::least_by;
use crate::region::Region;

/// In shares of the smallest part. An island of 0.5 misses by half either way, and the last makes one host.
const THRESHOLDS: [f64; 11] = [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 0.4, 0.3, 1.5, 3.0, f64::INFINITY];

/// A host with its islets.
struct Group {
    host: usize,
    load: f64,
    parts: Vec<usize>,
    /// The sum of their shares.
    asked: f64,
}

pub(super) fn plan(region: &Region<'_>, tree: &Tree) -> Vec<Task> {
    let order = tree.leaves_first();
    let plans = THRESHOLDS.iter().filter_map(|threshold| {
        let (mut tasks, mut groups) = gather(region, tree, &order, threshold * region.smallest_share);
        apportion(region, &mut groups)?;
        let miss = |group: &Group| {
            // An island that joins a part whole may be more than that part's share.
            let largest = group.parts.iter().map(|&part| region.shares[part]).fold(0.0, f64::max);
            let overfill = tasks[group.host].arrivals.first().map_or(0.0, |arrival| arrival.load / largest - 1.0);
            (group.load / group.asked - 1.0).abs().max(overfill)
        };
        let error = groups.iter().map(miss).fold(0.0, f64::max);
        for Group { host, load, parts, asked } in groups {
            tasks[host].slots.extend(parts.into_iter().map(|part| Slot {
                capacity: region.shares[part] * load / asked,
                fixed: region.problem.fixed.get(part).copied(),
                role: Role::Part(part),
            }));
        }
        Some((error, tasks))
    });
    let mut tasks = least_by(plans, |plan| plan.0).unwrap_or_default().1;
    order.iter().map(|&landmass| std::mem::take(&mut tasks[landmass])).collect()
}

/// The tasks by landmass, with no slots yet on the hosts; and the groups, with the parts that are centred there.
fn gather(region: &Region<'_>, tree: &Tree, order: &[usize], threshold: f64) -> (Vec<Task>, Vec<Group>) {
    let mut tasks: Vec<_> = (0..order.len()).map(|landmass| Task { landmass, ..Task::default() }).collect();
    let (mut centred, mut groups) = (vec![Vec::new(); order.len()], Vec::new());
    region.homes.iter().enumerate().for_each(|(part, &home)| centred[home].push(part));
    for &landmass in order {
        let (task, mut parts) = (&mut tasks[landmass], std::mem::take(&mut centred[landmass]));
        task.arrivals.sort_by(|a, b| b.load.total_cmp(&a.load));
        let load = region.loads[landmass] + task.arrivals.iter().map(|arrival| arrival.load).sum::<f64>();
        match tree.ferries[landmass].filter(|_| load < threshold || region.loads[landmass] == 0.0) {
            Some(ferry) => {
                task.slots.push(Slot { capacity: load, fixed: None, role: Role::Remainder(ferry.departure) });
                tasks[ferry.parent].arrivals.push(Arrival {
                    landmass,
                    load,
                    landing: ferry.landing,
                    slot: 0,
                    is_pinned: false,
                });
                centred[ferry.parent].append(&mut parts);
            }
            None => {
                let asked = parts.iter().map(|&part| region.shares[part]).sum();
                groups.push(Group { host: landmass, load, parts, asked });
            }
        }
    }
    (tasks, groups)
}

/// Hands out the free parts, largest first, or fails if some group can have none.
///
/// This is Dean's method of apportionment, which rounds so that a group's relative error is least.
fn apportion(region: &Region<'_>, groups: &mut [Group]) -> Option<()> {
    let shares = &region.shares;
    let mut free: Vec<_> = (region.homes.len()..shares.len()).collect();
    free.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let mut spare = free.len().checked_sub(groups.iter().filter(|group| group.parts.is_empty()).count())?;
    for alike in free.chunk_by(|&a, &b| shares[a] == shares[b]) {
        let share = shares[alike[0]];
        let claim = |group: &Group| {
            let harmonic_mean = 2.0 * group.asked * (group.asked + share) / (2.0 * group.asked + share);
            (group.load / harmonic_mean.max(0.5 * share)).to_bits()
        };
        let mut queue: BinaryHeap<_> = groups.iter().map(claim).zip(0..).collect();
        for &part in alike {
            let index = std::iter::from_fn(|| queue.pop()).find(|top| spare > 0 || groups[top.1].parts.is_empty())?.1;
            let group = &mut groups[index];
            spare -= usize::from(!group.parts.is_empty());
            group.parts.push(part);
            group.asked += share;
            queue.push((claim(group), index));
        }
    }
    Some(())
}
