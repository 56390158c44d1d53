//! Working on some of a diagram's cells in parallel, with arrays that have a value for every cell.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use crate::CellId;

/// The most groups of cells that a thread takes at once. Left to itself it takes so many that the others wait for it.
pub const MOST_GROUPS: usize = 4;

/// Members in one parallel task of [`CellSet::grow`].
const GROWN_TOGETHER: usize = 4096;

/// The part of an array by cell that one group of cells may change.
pub struct Window<'a, T> {
    first: usize,
    values: &'a mut [T],
}

/// One window on `values` for each chunk of `size` cells. The cells must be in ascending order.
pub fn windows<'a, T>(mut values: &'a mut [T], cells: &[CellId], size: usize) -> Vec<Window<'a, T>> {
    let mut first = 0;
    let window = |group: &[CellId]| {
        let end = group[group.len() - 1].index() + 1;
        let (own, later) = std::mem::take(&mut values).split_at_mut(end - first);
        values = later;
        let window = Window { first, values: own };
        first = end;
        window
    };
    cells.chunks(size).map(window).collect()
}

impl<T> Index<CellId> for Window<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, cell: CellId) -> &T {
        &self.values[cell.index() - self.first]
    }
}

impl<T> IndexMut<CellId> for Window<'_, T> {
    #[inline]
    fn index_mut(&mut self, cell: CellId) -> &mut T {
        &mut self.values[cell.index() - self.first]
    }
}

/// A set of cells that lists its members, and clears in time proportional to their number.
#[derive(Clone, Default)]
pub struct CellSet {
    members: Vec<CellId>,
    present: Vec<bool>,
    /// The members before this place are in ascending order.
    sorted: usize,
}

impl CellSet {
    /// Empties the set. From now on it ignores cells from `count` up, such as guards.
    pub fn reset(&mut self, count: usize) {
        for member in self.members.drain(..) {
            self.present[member.index()] = false;
        }
        self.present.resize(count, false);
        self.sorted = 0;
    }

    /// Adds a cell, and returns whether it was new.
    #[inline]
    pub fn insert(&mut self, cell: CellId) -> bool {
        let is_new = self.present.get(cell.index()) == Some(&false);
        if is_new {
            self.present[cell.index()] = true;
            self.members.push(cell);
        }
        is_new
    }

    /// Whether the cell is a member.
    #[inline]
    pub fn contains(&self, cell: CellId) -> bool {
        self.present.get(cell.index()) == Some(&true)
    }

    /// The members, in the order of their insertion since the last [`Self::sort`].
    #[inline]
    pub fn members(&self) -> &[CellId] {
        &self.members
    }

    /// Adds those of the members' neighbours that `admits`, and sorts them all. `neighbours` offers those of one cell.
    #[inline]
    pub fn grow(&mut self, neighbours: impl Fn(CellId, &mut Newcomers<'_>) + Sync, admits: impl Fn(CellId) -> bool) {
        if self.members.len() < self.present.len() {
            let around = |members: &[CellId]| {
                let mut newcomers = Newcomers { present: &self.present, cells: Vec::new() };
                members.iter().for_each(|&member| neighbours(member, &mut newcomers));
                newcomers.cells.sort_unstable();
                newcomers.cells.dedup();
                newcomers.cells
            };
            let found: Vec<_> = self.members.par_chunks(GROWN_TOGETHER).with_max_len(1).map(around).collect();
            self.extend(found.into_iter().flatten().filter(|&cell| admits(cell)));
        }
        self.sort();
    }

    /// Puts the members in ascending order. It is quick if few have been added since the last time.
    pub fn sort(&mut self) {
        let mut end = self.sorted;
        self.members[end..].sort();
        if end > 0 {
            // From the greatest down, each new member moves the old ones above it to their final places.
            let added = self.members[end..].to_vec();
            for (lesser_added, &cell) in added.iter().enumerate().rev() {
                let place = self.members[..end].partition_point(|&member| member < cell);
                self.members.copy_within(place..end, place + lesser_added + 1);
                self.members[place + lesser_added] = cell;
                end = place;
            }
        }
        self.sorted = self.members.len();
    }
}

impl Extend<CellId> for CellSet {
    fn extend<I: IntoIterator<Item = CellId>>(&mut self, cells: I) {
        for cell in cells {
            self.insert(cell);
        }
    }
}

/// The cells by which a [`CellSet`] may grow.
pub struct Newcomers<'a> {
    present: &'a [bool],
    cells: Vec<CellId>,
}

impl Newcomers<'_> {
    /// Notes a cell, unless the set has it or ignores it.
    #[inline]
    pub fn offer(&mut self, cell: CellId) {
        if self.present.get(cell.index()) == Some(&false) {
            self.cells.push(cell);
        }
    }
}

#[test]
fn a_set_is_in_order_after_each_sort() {
    let mut set = CellSet::default();
    let mut expected = std::collections::BTreeSet::new();
    set.reset(90);
    for round in 0..12 {
        let cells = (0..round).map(|k| CellId((round * round + 37 * k) % 100));
        set.extend(cells.clone());
        set.sort();
        expected.extend(cells.filter(|cell| cell.index() < 90));
        assert!(set.members().iter().eq(&expected));
    }
}
