//! How much of each part lies on which landmass.
//!
//! The landmasses form a tree of short crossings, with the largest at its root. From the leaves up, each landmass
//! makes whole parts of its own land and of what *arrives* from its children, and sends on one *remainder*. Parts and
//! landmasses are then linked without a cycle, so no crossing of water could be spared. Where a strait is too wide to
//! cross there are several trees, each with whole parts of its own. Loads are in shares.

mod apart;
mod apportion;
mod join;
mod pool;
mod task;

use apportion::{Group, apportion};
pub(crate) use task::{Arrival, Role, Slot, Task};

use crate::error::{Result, SplitError};
use crate::numbers::round_keeping_sum;
use crate::problem::Islands;
use crate::region::Region;
use crate::water::{Forest, Strait, shortest_links, straits};

pub(crate) struct Plan {
    /// One for each landmass, children before their parents.
    pub(crate) tasks: Vec<Task>,
    /// The load that is due to each part: its share, scaled to what its tree has. `None` if islands are kept apart.
    pub(crate) dues: Option<Vec<f64>>,
}

/// The trees that join the landmasses, crossing no more water than is allowed.
pub(crate) fn forest(region: &Region<'_>) -> Result<Forest> {
    let straits = straits(&region.landmasses.all)?;
    let forest = Forest::new(&straits, &region.loads, region.problem.widest_crossing());
    if groups(region, &forest).is_none() {
        return Err(too_few_parts(region, &forest, &straits));
    }
    Ok(forest)
}

/// Returns `None` if some tree can have no part. The plan may reroute crossings within a tree.
pub(crate) fn plan(region: &Region<'_>, forest: &mut Forest) -> Option<Plan> {
    let groups = groups(region, forest)?;
    let (mut tasks, dues) = match region.problem.islands {
        Islands::Apart => (apart::tasks(region, forest), None),
        Islands::Join => {
            let dues = dues(region, &groups);
            let shares = in_whole_points(region, &groups, &dues);
            (join::tasks(region, forest, &groups, &shares), Some(dues))
        }
    };
    let order = forest.leaves_first(&forest.roots);
    let tasks = order.into_iter().map(|landmass| std::mem::take(&mut tasks[landmass])).collect();
    Some(Plan { tasks, dues })
}

/// The trees, with all their parts.
fn groups(region: &Region<'_>, forest: &Forest) -> Option<Vec<Group>> {
    apportion(trees(region, forest), &region.shares, region.problem.fixed.len())
}

/// With only the parts that are centred in them.
fn trees(region: &Region<'_>, forest: &Forest) -> Vec<Group> {
    let centred = region.parts_centred_by_landmass();
    let tree = |&root: &usize| {
        let landmasses = forest.leaves_first(&[root]);
        let load = landmasses.iter().map(|&landmass| region.loads[landmass]).sum();
        let parts = landmasses.iter().flat_map(|&landmass| &centred[landmass]).copied().collect();
        Group::new(root, load, parts, &region.shares)
    };
    forest.roots.iter().map(tree).collect()
}

fn dues(region: &Region<'_>, groups: &[Group]) -> Vec<f64> {
    let mut dues = region.shares.clone();
    if groups.len() > 1 {
        for group in groups {
            for &part in &group.parts {
                dues[part] *= group.scale();
            }
        }
    }
    dues
}

/// Rounds the loads to whole points, if those weigh the same. Every load of the plan is then a count, and can be met.
fn in_whole_points(region: &Region<'_>, groups: &[Group], dues: &[f64]) -> Vec<f64> {
    let mut loads = dues.to_vec();
    let Some(weight) = region.common_weight else { return loads };
    for group in groups {
        let mut rounded = Vec::from_iter(group.parts.iter().map(|&part| dues[part]));
        round_keeping_sum(&mut rounded, weight / region.unit);
        for (&part, load) in group.parts.iter().zip(rounded) {
            loads[part] = load.max(0.0);
        }
    }
    loads
}

fn too_few_parts(region: &Region<'_>, forest: &Forest, straits: &[Vec<Strait>]) -> SplitError {
    let is_uncentred = |group: &&Group| group.parts.is_empty();
    let groups = trees(region, forest).iter().filter(is_uncentred).count();
    let parts = region.shares.len() - region.problem.fixed.len();
    let mut widest_first = shortest_links(straits, |_, strait| strait.width());
    widest_first.sort_by(|a, b| b.total_cmp(a));
    // Each strait that is not crossed makes one more group. The fixed centres are sure to serve just one.
    let most_uncrossed = if region.problem.fixed.is_empty() { parts - 1 } else { parts };
    let crossing = widest_first.get(most_uncrossed).copied().unwrap_or(0.0);
    SplitError::TooFewParts { groups, parts, crossing }
}
