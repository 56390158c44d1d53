//! Working on some of a diagram's cells in parallel, with arrays that have a value for every cell.

use std::ops::{Index, IndexMut};

use crate::CellId;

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
        Window { first: std::mem::replace(&mut first, end), values: own }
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
}

impl CellSet {
    /// Empties the set. From now on it ignores cells from `count` up, such as guards.
    pub fn reset(&mut self, count: usize) {
        for member in self.members.drain(..) {
            self.present[member.index()] = false;
        }
        self.present.resize(count, false);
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

    /// Puts the members in ascending order. It is quick if a long run of them already is.
    pub fn sort(&mut self) {
        self.members.sort();
    }
}

impl Extend<CellId> for CellSet {
    fn extend<I: IntoIterator<Item = CellId>>(&mut self, cells: I) {
        cells.into_iter().for_each(|cell| _ = self.insert(cell));
    }
}
