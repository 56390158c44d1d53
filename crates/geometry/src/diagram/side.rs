//! Sides: what the edge ratio measures.

use super::edge::{Edges, tangent};
use super::lists::{ListedEdge, Role};
use crate::{Across, Cell, Edge, Vector, Vertex};

/// An edge between two cells, or a stretch of boundary. See [`Cell::sides`].
#[derive(Clone, Copy, Debug)]
pub struct Side<'d> {
    /// From the side's first vertex to its last, with what lies across its first edge.
    chord: Edge<'d>,
    across_last: Across,
    length: f64,
}

impl<'d> Side<'d> {
    /// The first vertex.
    #[inline]
    pub fn start(self) -> Vertex<'d> {
        self.chord.start()
    }

    /// The last vertex.
    #[inline]
    pub fn end(self) -> Vertex<'d> {
        self.chord.end()
    }

    /// The cell on the right, unless the side is on the boundary.
    #[inline]
    pub fn neighbour(self) -> Option<Cell<'d>> {
        self.chord.neighbour()
    }

    /// The length, along the boundary for a stretch of it.
    #[inline]
    pub fn length(self) -> f64 {
        self.length
    }

    /// The unit directions of the first and the last edge.
    #[inline]
    pub fn tangents(self) -> [Vector; 2] {
        let first = self.chord.tangent();
        [first, if self.across_last == self.chord.across { first } else { tangent(self.chord.cell, self.across_last) }]
    }
}

#[derive(Clone)]
pub(super) struct Sides<'d> {
    edges: Edges<'d>,
    list: &'d [ListedEdge],
    index: usize,
    resolution: f64,
}

impl<'d> Sides<'d> {
    #[inline]
    pub(super) fn new(cell: Cell<'d>) -> Self {
        Self { edges: Edges::new(cell), list: cell.list().unwrap_or_default(), index: 0, resolution: cell.resolution() }
    }
}

/// The side that starts with the listed edge at `index`.
fn stretch<'d>(first: Edge<'d>, list: &[ListedEdge], index: usize) -> Side<'d> {
    let mut side = Side { chord: first, across_last: first.across, length: first.length() };
    let mut next = list[index].next as usize;
    while list[next].role == Role::Continues {
        let edge = Edge::listed(first.cell, list, next);
        side.chord.kinds[1] = edge.kinds[1];
        side.chord.offsets[1] = edge.offsets[1];
        side.across_last = edge.across;
        side.length += edge.length();
        next = list[next].next as usize;
    }
    side
}

impl<'d> Iterator for Sides<'d> {
    type Item = Side<'d>;

    #[inline(always)]
    fn next(&mut self) -> Option<Side<'d>> {
        loop {
            let edge = self.edges.next()?;
            let index = self.index;
            self.index += 1;
            let side = match self.list.get(index) {
                None => Side { chord: edge, across_last: edge.across, length: edge.length() },
                Some(listed) if listed.role == Role::Starts => stretch(edge, self.list, index),
                Some(_) => continue,
            };
            if side.length > self.resolution {
                return Some(side);
            }
        }
    }

    #[inline(always)]
    fn fold<B, F: FnMut(B, Side<'d>) -> B>(self, mut total: B, mut add: F) -> B {
        if !self.list.is_empty() {
            for side in self {
                total = add(total, side);
            }
            return total;
        }
        self.edges.fold(total, |total, edge| {
            let side = Side { chord: edge, across_last: edge.across, length: edge.length() };
            if side.length > self.resolution { add(total, side) } else { total }
        })
    }
}
