//! Finding the few leaves under a small ring, without descending from the root.
//!
//! Places are whole numbers here, so that a node's side is a power of two, and neighbours agree on their
//! common border to the last bit.

use cvtopt_geometry::Vector;

use super::kernel::Quadrant;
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
        let (scale, step) = (MAX_DEPTH - depth, 2.0 * half / (1_i64 << MAX_DEPTH) as f64);
        let entry = |k: i64| descend(nodes, ROOT, [(k % (1 << depth)) << scale, (k >> depth) << scale], scale);
        Self { entries: (0..1 << (2 * depth)).map(entry).collect(), scale, step, per_step: 1.0 / step }
    }

    /// The node of this scale over a place, or else a larger leaf.
    #[inline]
    fn find(&self, nodes: &[Node], [x, y]: [i64; 2], scale: u32) -> Entry {
        let entry = self.entries[((y >> self.scale << (MAX_DEPTH - self.scale)) + (x >> self.scale)) as usize];
        descend(nodes, if entry.scale >= scale { entry } else { ROOT }, [x, y], scale)
    }
}

const ROOT: Entry = Entry { node: 0, scale: MAX_DEPTH };

#[inline]
fn descend(nodes: &[Node], mut entry: Entry, [x, y]: [i64; 2], least_scale: u32) -> Entry {
    while entry.scale > least_scale
        && let Node::Parent(first) = nodes[entry.node as usize]
    {
        let scale = entry.scale - 1;
        entry = Entry { node: first + (x >> scale & 1) as u32 + 2 * (y >> scale & 1) as u32, scale };
    }
    entry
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
        let middle = [0, 1].map(|axis| (self.low[axis] + self.high[axis]) >> 1);
        let Entry { node, scale } = self.tree.index.find(&self.tree.nodes, middle, 0);
        let Node::Leaf(leaf) = self.tree.nodes[node as usize] else { return None };
        Some((leaf, self.square(middle.map(|place| place >> scale << scale), scale)))
    }

    /// A wide leaf that serves for the whole window.
    #[inline]
    pub(super) fn wide_leaf(&self) -> Option<Quadrant> {
        let (leaf, square) = self.middle_leaf().filter(|(leaf, _)| leaf.is_wide)?;
        let (Vector { x, y }, limit) = (self.centre - square.centre, WIDE * square.half);
        ((x.abs() + self.reach.x <= limit) & (y.abs() + self.reach.y <= limit))
            .then(|| Quadrant::whole(leaf, square, self.centre))
    }

    /// Lists quadrants that add up to the tree's function within the window, unless that takes too many.
    #[inline]
    pub(super) fn list_quadrants(&self, quadrants: &mut Vec<Quadrant>) -> Option<()> {
        // At most two squares of this scale reach across the window.
        let extent = (self.high[0] - self.low[0]).max(self.high[1] - self.low[1]);
        let scale = i64::BITS - extent.leading_zeros();
        let [columns, rows] = [0, 1].map(|axis| self.low[axis] >> scale..(self.high[axis] >> scale) + 1);
        quadrants.clear();
        for row in rows.clone() {
            for column in columns.clone() {
                let place = [column << scale, row << scale];
                let entry = self.tree.index.find(&self.tree.nodes, place, scale);
                let start = place.map(|place| place >> entry.scale << entry.scale);
                // A larger leaf is listed from the first square that finds it.
                if (column == columns.start || start[0] == place[0]) & (row == rows.start || start[1] == place[1]) {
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
                let [columns, rows] = [0, 1].map(|axis| {
                    let middle = start[axis] + (1 << scale);
                    u32::from(self.low[axis] >= middle)..1 + u32::from(self.high[axis] >= middle)
                });
                for row in rows {
                    for column in columns.clone() {
                        let start = [start[0] + (i64::from(column) << scale), start[1] + (i64::from(row) << scale)];
                        self.add_node(Entry { node: first + column + 2 * row, scale }, start, quadrants)?;
                    }
                }
            }
        }
        (quadrants.len() <= MAX_QUADRANTS).then_some(())
    }

    /// Only the sides that cross the window count. Between two opposite ones lies what is beyond the
    /// first, less what is beyond the second.
    #[inline]
    fn add_leaf(&self, leaf: LeafId, start: [i64; 2], scale: u32, quadrants: &mut Vec<Quadrant>) {
        let end = start.map(|place| place + (1 << scale));
        let (square, near, far) = (self.square(start, scale), self.point(start), self.point(end));
        let axis = |axis: usize, near: f64, centre: f64, far: f64| {
            let (has_near, has_far) = (self.low[axis] < start[axis], self.high[axis] >= end[axis]);
            let apex = [centre, far, near, near][2 * usize::from(has_near) + usize::from(has_far)];
            (apex, i8::from(has_near) - i8::from(has_far & !has_near), has_near & has_far)
        };
        let (x, keeps_x, has_two_x) = axis(0, near.x, self.centre.x, far.x);
        let (y, keeps_y, has_two_y) = axis(1, near.y, self.centre.y, far.y);
        let mut add = |x, y, is_negative| {
            quadrants.push(Quadrant { leaf, square, apex: Vector::new(x, y), keeps: [keeps_x, keeps_y], is_negative });
        };
        add(x, y, false);
        if has_two_x {
            add(far.x, y, true);
        }
        if has_two_y {
            add(x, far.y, true);
        }
        if has_two_x & has_two_y {
            add(far.x, far.y, false);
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
