//! The parts that have no slot yet.

use std::collections::BTreeSet;

use cvtopt_geometry::Point;

use crate::numbers::least_by;

/// Orders parts by their shares. A share is not negative, so its bits are in its order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    share_bits: u64,
    part: usize,
}

pub(super) struct Pool<'a> {
    /// By part.
    shares: &'a [f64],
    /// Those of the first parts.
    centres: &'a [Point],
    free: BTreeSet<Key>,
    centred: BTreeSet<Key>,
}

impl<'a> Pool<'a> {
    pub(super) fn new(shares: &'a [f64], centres: &'a [Point]) -> Self {
        Self { shares, centres, free: BTreeSet::new(), centred: BTreeSet::new() }
    }

    fn key(&self, part: usize) -> Key {
        Key { share_bits: self.shares[part].to_bits(), part }
    }

    pub(super) fn insert(&mut self, part: usize) {
        let key = self.key(part);
        let set = if part < self.centres.len() { &mut self.centred } else { &mut self.free };
        set.insert(key);
    }

    pub(super) fn has_centred(&self, part: usize) -> bool {
        self.centred.contains(&self.key(part))
    }

    pub(super) fn take_all(&mut self) -> Vec<usize> {
        let keys = std::mem::take(&mut self.centred).into_iter().chain(std::mem::take(&mut self.free));
        keys.map(|key| key.part).collect()
    }

    /// Takes a part that fits in `room`: the last that is `waiting`, or else the largest with no fixed centre, or
    /// else the one whose centre is nearest to `near`.
    pub(super) fn take(&mut self, room: f64, waiting: &mut Vec<usize>, near: Point) -> Option<usize> {
        // The root keeps a part, whatever rounding says.
        if self.free.len() + self.centred.len() <= 1 || room <= 0.0 {
            return None;
        }
        let fitting = ..=Key { share_bits: room.to_bits(), part: usize::MAX };
        let part = if !waiting.is_empty() {
            waiting.pop_if(|part| self.shares[*part] <= room)?
        } else if let Some(largest) = self.free.range(fitting).next_back() {
            largest.part
        } else {
            least_by(self.centred.range(fitting), |key| (self.centres[key.part] - near).length())?.part
        };
        let key = self.key(part);
        self.free.remove(&key);
        self.centred.remove(&key);
        Some(part)
    }
}
