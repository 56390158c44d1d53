//! Giving whole parts to groups of landmasses.

use crate::queue::{Entry, Queue};

/// Landmasses that have parts of their own.
pub(super) struct Group {
    pub(super) root: usize,
    pub(super) load: f64,
    pub(super) parts: Vec<usize>,
    /// The sum of those parts' shares.
    pub(super) asked: f64,
}

impl Group {
    /// A group that has only the parts whose fixed centres lie in it.
    pub(super) fn new(root: usize, load: f64, parts: Vec<usize>, shares: &[f64]) -> Self {
        let asked = parts.iter().map(|&part| shares[part]).sum();
        Self { root, load, parts, asked }
    }

    /// What each of its parts gets for each unit of its share.
    pub(super) fn scale(&self) -> f64 {
        self.load / self.asked
    }

    /// Its claim to one more part, by Dean's method, which rounds so that the relative error is least.
    fn claim(&self, share: f64) -> f64 {
        let harmonic_mean = 2.0 * self.asked * (self.asked + share) / (2.0 * self.asked + share);
        self.load / harmonic_mean.max(0.5 * share)
    }
}

/// Hands out the parts from `first_free` on, largest first. Returns `None` if some group can have no part.
pub(super) fn apportion(mut groups: Vec<Group>, shares: &[f64], first_free: usize) -> Option<Vec<Group>> {
    let mut free = Vec::from_iter(first_free..shares.len());
    free.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let empty_groups = groups.iter().filter(|group| group.parts.is_empty()).count();
    let mut spare_parts = free.len().checked_sub(empty_groups)?;
    for alike in free.chunk_by(|&a, &b| shares[a] == shares[b]) {
        let share = shares[alike[0]];
        let claims = groups.iter().zip(0..).map(|(group, item)| Entry { cost: -group.claim(share), item });
        let mut queue = Queue::from_iter(claims);
        for &part in alike {
            let mut claimants = std::iter::from_fn(|| queue.pop()).map(|entry| entry.item);
            let index: usize = claimants.find(|&index: &usize| spare_parts > 0 || groups[index].parts.is_empty())?;
            let group = &mut groups[index];
            if !group.parts.is_empty() {
                spare_parts -= 1;
            }
            group.parts.push(part);
            group.asked += share;
            queue.push(-group.claim(share), index);
        }
    }
    Some(groups)
}
