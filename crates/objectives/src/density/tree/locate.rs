//! Finding the few leaves under a small ring, without descending from the root.
//!
//! Places are whole numbers here, so that a node's side is a power of two, and neighbours agree on their
//! common border to the last bit.

use std::ops::Range;

use cvtopt_geometry::Vector;

use super::kernel::Quadrant;
use super::ring::{X, Y};
use super::{LeafId, MAX_DEPTH, Node, Square, Tree, WIDE};

/// With more quadrants than this, cutting the ring itself is faster.
const MAX_QUADRANTS: usize = 40;

/// A node, with the base-2 logarithm of its side.
#[derive(Clone, Copy)]
struct Entry {
    node: u32,
    scale: u32,
}

/// The node under each square of a uniform grid, which has no more squares than the tree has nodes.
#[derive(Clone, Default)]
pub(super) struct Index {
    entries: Vec<Entry>,
    /// That of the grid's squares.
    scale: u32,
    /// The length of a step between places, and its inverse.
    step: f64,
    per_step: f64,
}

impl Index {
    pub(super) fn new(nodes: &[Node], half: f64) -> Self {
        let depth = nodes.len().ilog(4);
        let scale = MAX_DEPTH - depth;
        let side = 1_i64 << depth;
        let entry = |k: i64| descend(nodes, ROOT, [(k % side) << scale, (k / side) << scale], scale);
        let step = 2.0 * half / (1_i64 << MAX_DEPTH) as f64;
        Self { entries: (0..side * side).map(entry).collect(), scale, step, per_step: 1.0 / step }
    }

    /// The node of this scale over a place, or else a larger leaf.
    #[inline]
    fn find(&self, nodes: &[Node], [x, y]: [i64; 2], scale: u32) -> Entry {
        let column = x >> self.scale;
        let row = y >> self.scale;
        let depth = MAX_DEPTH - self.scale;
        let entry = self.entries[((row << depth) + column) as usize];
        let from = if entry.scale >= scale { entry } else { ROOT };
        descend(nodes, from, [x, y], scale)
    }
}

const ROOT: Entry = Entry { node: 0, scale: MAX_DEPTH };

#[inline]
fn descend(nodes: &[Node], mut entry: Entry, [x, y]: [i64; 2], least_scale: u32) -> Entry {
    while entry.scale > least_scale
        && let Node::Parent(first) = nodes[entry.node as usize]
    {
        let scale = entry.scale - 1;
        let column = (x >> scale & 1) as u32;
        let row = (y >> scale & 1) as u32;
        entry = Entry { node: first + column + 2 * row, scale };
    }
    entry
}

/// The lower left corner of the square of this scale over a place.
#[inline]
fn start_of(place: [i64; 2], scale: u32) -> [i64; 2] {
    place.map(|steps| steps >> scale << scale)
}

/// How a leaf's two sides across one axis cut a window.
struct Cut {
    /// The first side that crosses the window, or else the window's centre.
    apex: f64,
    /// As [`Quadrant::keeps`].
    keeps: i8,
    /// Whether the second side crosses it too.
    is_double: bool,
}

/// The box around a ring.
pub(super) struct Window<'t> {
    tree: &'t Tree,
    /// The root's lower left corner, in the ring's coordinates.
    corner: Vector,
    centre: Vector,
    reach: Vector,
    low: [i64; 2],
    high: [i64; 2],
}

impl<'t> Window<'t> {
    #[inline]
    pub(super) fn new(tree: &'t Tree, root: Square, [low, high]: [Vector; 2]) -> Self {
        let corner = root.corner(0);
        let place = |point: Vector| {
            let Vector { x, y } = (point - corner) * tree.index.per_step;
            [x, y].map(|steps| (steps as i64).clamp(0, (1 << MAX_DEPTH) - 1))
        };
        Self { tree, corner, centre: (low + high) * 0.5, reach: (high - low) * 0.5, low: place(low), high: place(high) }
    }

    /// The leaf under the window's middle.
    #[inline]
    pub(super) fn middle_leaf(&self) -> Option<(LeafId, Square)> {
        let middle = [X, Y].map(|axis| (self.low[axis] + self.high[axis]) >> 1);
        let Entry { node, scale } = self.tree.index.find(&self.tree.nodes, middle, 0);
        let Node::Leaf(leaf) = self.tree.nodes[node as usize] else { return None };
        Some((leaf, self.square(start_of(middle, scale), scale)))
    }

    /// A wide leaf that serves for the whole window.
    #[inline]
    pub(super) fn wide_leaf(&self) -> Option<Quadrant> {
        let (leaf, square) = self.middle_leaf().filter(|(leaf, _)| leaf.is_wide)?;
        let offset = self.centre - square.centre;
        let limit = WIDE * square.half;
        let fits = (offset.x.abs() + self.reach.x <= limit) & (offset.y.abs() + self.reach.y <= limit);
        fits.then(|| Quadrant::whole(leaf, square, self.centre))
    }

    /// Lists quadrants that add up to the tree's function within the window. `None` if that takes too many.
    #[inline]
    pub(super) fn list_quadrants(&self, quadrants: &mut Vec<Quadrant>) -> Option<()> {
        // At most two squares of this scale reach across the window.
        let extent = (self.high[X] - self.low[X]).max(self.high[Y] - self.low[Y]);
        let scale = i64::BITS - extent.leading_zeros();
        let [columns, rows] = [X, Y].map(|axis| (self.low[axis] >> scale)..(self.high[axis] >> scale) + 1);
        quadrants.clear();
        for row in rows.clone() {
            for column in columns.clone() {
                let place = [column << scale, row << scale];
                let entry = self.tree.index.find(&self.tree.nodes, place, scale);
                let start = start_of(place, entry.scale);
                // A larger leaf is listed from the first square that finds it.
                let is_first_column = column == columns.start || start[X] == place[X];
                let is_first_row = row == rows.start || start[Y] == place[Y];
                if is_first_column & is_first_row {
                    self.add_node(entry, start, quadrants)?;
                }
            }
        }
        Some(())
    }

    fn add_node(&self, Entry { node, scale }: Entry, start: [i64; 2], quadrants: &mut Vec<Quadrant>) -> Option<()> {
        match self.tree.nodes[node as usize] {
            Node::Leaf(leaf) => self.add_leaf(leaf, start, scale, quadrants),
            Node::Parent(first) => {
                let scale = scale - 1;
                let [columns, rows] = [X, Y].map(|axis| self.halves_met(axis, start[axis] + (1 << scale)));
                for row in rows {
                    for column in columns.clone() {
                        let start = [start[X] + (i64::from(column) << scale), start[Y] + (i64::from(row) << scale)];
                        self.add_node(Entry { node: first + column + 2 * row, scale }, start, quadrants)?;
                    }
                }
            }
        }
        if quadrants.len() > MAX_QUADRANTS {
            return None;
        }
        Some(())
    }

    /// The halves of a square that the window meets along an axis: 0 before its middle, and 1 beyond.
    #[inline]
    fn halves_met(&self, axis: usize, middle: i64) -> Range<u32> {
        let first = if self.low[axis] >= middle { 1 } else { 0 };
        let last = if self.high[axis] >= middle { 1 } else { 0 };
        first..last + 1
    }

    /// Only the sides that cross the window count. Between two opposite ones lies what is beyond the
    /// first, less what is beyond the second.
    #[inline]
    fn add_leaf(&self, leaf: LeafId, start: [i64; 2], scale: u32, quadrants: &mut Vec<Quadrant>) {
        let end = start.map(|place| place + (1 << scale));
        let square = self.square(start, scale);
        let near = self.point(start);
        let far = self.point(end);
        let cut = |axis: usize, near: f64, centre: f64, far: f64| {
            let has_near = self.low[axis] < start[axis];
            let has_far = self.high[axis] >= end[axis];
            // Tables need no branch.
            let apex = [[centre, far], [near, near]][usize::from(has_near)][usize::from(has_far)];
            let keeps = [[0, -1], [1, 1]][usize::from(has_near)][usize::from(has_far)];
            Cut { apex, keeps, is_double: has_near & has_far }
        };
        let in_x = cut(X, near.x, self.centre.x, far.x);
        let in_y = cut(Y, near.y, self.centre.y, far.y);
        let keeps = [in_x.keeps, in_y.keeps];
        let plus = |x, y| Quadrant { leaf, square, apex: Vector::new(x, y), keeps, is_negative: false };
        let minus = |x, y| Quadrant { is_negative: true, ..plus(x, y) };
        quadrants.push(plus(in_x.apex, in_y.apex));
        if in_x.is_double {
            quadrants.push(minus(far.x, in_y.apex));
        }
        if in_y.is_double {
            quadrants.push(minus(in_x.apex, far.y));
        }
        if in_x.is_double & in_y.is_double {
            quadrants.push(plus(far.x, far.y));
        }
    }

    #[inline]
    fn point(&self, [x, y]: [i64; 2]) -> Vector {
        self.corner + Vector::new(x as f64, y as f64) * self.tree.index.step
    }

    #[inline]
    fn square(&self, start: [i64; 2], scale: u32) -> Square {
        let half = 0.5 * (1_i64 << scale) as f64 * self.tree.index.step;
        Square { centre: self.point(start) + Vector::new(half, half), half }
    }
}
