//! Explicit edge lists, for the cells that a star cannot describe: those that the boundary meets or
//! excludes, and the few with thin triangles, very many neighbours or none.

use std::ops::Range;

use crate::{Across, Vector, VertexKind};

/// The slot of a cell that has no list.
const UNLISTED: u32 = u32::MAX;

/// The part that an edge plays in its cell's sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Starts,
    Continues,
    /// On a ring with no Voronoi vertex and no corner.
    Ignored,
}

#[derive(Clone, Copy)]
pub(super) struct ListedEdge {
    pub(super) start: VertexKind,
    pub(super) offset: Vector,
    pub(super) across: Across,
    /// The next edge of the ring, counted from the cell's first edge.
    pub(super) next: u32,
    pub(super) role: Role,
}

#[derive(Clone)]
struct ListedCell {
    cell: u32,
    edges: Range<u32>,
}

/// The lists, end to end. One that is removed stays as waste until there is enough to be worth sweeping up.
#[derive(Clone, Default)]
pub(super) struct Lists {
    /// Each cell's place in `cells`.
    slots: Vec<u32>,
    cells: Vec<ListedCell>,
    edges: Vec<ListedEdge>,
    /// How many of `cells` and `edges` together are waste.
    waste: usize,
}

impl Lists {
    #[inline]
    pub(super) fn edges_of(&self, cell: u32) -> Option<&[ListedEdge]> {
        let Range { start, end } = self.cells.get(self.slots[cell as usize] as usize)?.edges;
        Some(&self.edges[start as usize..end as usize])
    }

    /// Whether this is a cell, and not a guard, and has no list.
    #[inline]
    pub(super) fn is_unlisted(&self, cell: u32) -> bool {
        self.slots.get(cell as usize) == Some(&UNLISTED)
    }

    /// The cells that have lists; every other cell is convex and wholly inside the domain.
    pub(super) fn cells(&self) -> impl Iterator<Item = u32> {
        let slots = self.cells.iter().zip(0..);
        slots.filter(|(listed, slot)| self.slots[listed.cell as usize] == *slot).map(|(listed, _)| listed.cell)
    }

    /// Removes every list of a diagram with `count` cells.
    pub(super) fn clear(&mut self, count: usize) {
        self.slots.resize(count, UNLISTED);
        for listed in self.cells.drain(..) {
            self.slots[listed.cell as usize] = UNLISTED;
        }
        self.edges.clear();
        self.waste = 0;
    }

    /// Removes the lists of some cells, each of which has one.
    pub(super) fn remove(&mut self, cells: &[u32]) {
        for &cell in cells {
            let slot = std::mem::replace(&mut self.slots[cell as usize], UNLISTED);
            self.waste += 1 + self.cells[slot as usize].edges.len();
        }
        if 2 * self.waste > self.cells.len() + self.edges.len() {
            self.sweep();
        }
    }

    /// Gives a list to a cell that has none.
    #[inline]
    pub(super) fn insert(&mut self, cell: u32, edges: &[ListedEdge]) {
        let first = self.edges.len() as u32;
        self.edges.extend_from_slice(edges);
        self.slots[cell as usize] = self.cells.len() as u32;
        self.cells.push(ListedCell { cell, edges: first..self.edges.len() as u32 });
    }

    fn sweep(&mut self) {
        let mut cell_count = 0;
        let mut edge_count = 0;
        for slot in 0..self.cells.len() {
            let ListedCell { cell, edges } = self.cells[slot].clone();
            if self.slots[cell as usize] as usize != slot {
                continue;
            }
            let end = edge_count + edges.len() as u32;
            self.edges.copy_within(edges.start as usize..edges.end as usize, edge_count as usize);
            self.cells[cell_count] = ListedCell { cell, edges: edge_count..end };
            self.slots[cell as usize] = cell_count as u32;
            cell_count += 1;
            edge_count = end;
        }
        self.cells.truncate(cell_count);
        self.edges.truncate(edge_count as usize);
        self.waste = 0;
    }
}

/// One past the last edge of the ring that begins at `first`.
pub(super) fn ring_end(edges: &[ListedEdge], first: usize) -> usize {
    (first..edges.len()).find(|&index| edges[index].next as usize == first).map_or(edges.len(), |last| last + 1)
}
