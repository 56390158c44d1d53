//! How much of each part lies on which landmass.
//!
//! The landmasses form a tree, with the largest at its root and a *ferry* from each of the others to its
//! parent. From the leaves up, each landmass makes whole parts of its own land and of what *arrives* from its
//! children, and sends on one *remainder*. Parts and landmasses are then linked without a cycle, so no
//! crossing of water could be spared. Loads are in *shares*: their unit is the mean part's.

mod apart;
mod join;
mod task;
mod tree;

pub(crate) use task::{Arrival, Role, Slot, Task};
use tree::Tree;

use crate::error::Result;
use crate::polygon::least_by;
use crate::problem::Islands;
use crate::region::Region;

/// A task for each landmass, children before their parents.
pub(crate) fn plan(region: &Region<'_>) -> Result<Vec<Task>> {
    let (loads, problem) = (&region.loads, region.problem);
    let root = least_by(0..loads.len(), |&landmass| -loads[landmass]).unwrap_or(0);
    let tree = Tree { root, ferries: region.shores.tree(&problem.domain, root, |landmass| loads[landmass] >= 1.0)? };
    Ok(match problem.islands {
        Islands::Join => join::plan(region, tree),
        Islands::Apart => apart::plan(region, &tree),
    })
}
