//! The tree of landmasses.

use crate::shores::Ferry;

pub(super) struct Tree {
    pub(super) root: usize,
    /// Only the root has none.
    pub(super) ferries: Vec<Option<Ferry>>,
}

impl Tree {
    /// Every landmass, each before its parent.
    pub(super) fn leaves_first(&self) -> Vec<usize> {
        let mut children = vec![Vec::new(); self.ferries.len()];
        for (landmass, ferry) in self.ferries.iter().enumerate() {
            ferry.iter().for_each(|ferry| children[ferry.parent].push(landmass));
        }
        let mut order = vec![self.root];
        for next in 0..self.ferries.len() {
            order.append(&mut children[order[next]]);
        }
        order.reverse();
        order
    }
}
