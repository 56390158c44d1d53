//! A continuous function on the sphere: a bicubic on each leaf of a quadtree over the cube's maps.

use cvtopt_geometry::Vector;

use crate::cube::{Face, Square};
use crate::vector::Vector3;

/// Where a bicubic is given by its values, along each axis: the Gauss-Lobatto nodes, ±1 and ±1/√5.
pub(super) const NODES: [f64; 4] = [-1.0, -0.447_213_595_499_957_9, 0.447_213_595_499_957_9, 1.0];

/// The weights of the Gauss-Lobatto rule, adding up to 1.
pub(super) const WEIGHTS: [f64; 4] = [1.0 / 12.0, 5.0 / 12.0, 5.0 / 12.0, 1.0 / 12.0];

/// A map is searched as a grid with this many bits along each axis, which bounds the tree's depth.
pub(super) const GRID_BITS: u32 = 30;

/// Marks an entry of the tree as the number of a leaf, and not that of the first of four quarters.
pub(super) const LEAF: u32 = 1 << 31;

/// Something at each pair of nodes, row by row.
pub(super) type Grid = [[f64; 4]; 4];

/// The coefficients of vʲ uⁱ.
#[derive(Clone, Copy)]
pub(super) struct Bicubic(Grid);

impl Bicubic {
    pub(super) fn through(values: Grid) -> Self {
        let cubic = |[a, b, c, d]: [f64; 4]| {
            let (even, odd) = ([0.5 * (d + a), 0.5 * (c + b)], [0.5 * (d - a), 0.5 * (c - b) / NODES[2]]);
            let (square, cube) = (1.25 * (even[0] - even[1]), 1.25 * (odd[0] - odd[1]));
            [even[0] - square, odd[0] - cube, square, cube]
        };
        let rows = values.map(cubic);
        let columns = [0, 1, 2, 3].map(|i| cubic(rows.map(|row| row[i])));
        Self([0, 1, 2, 3].map(|j| columns.map(|column| column[j])))
    }

    #[inline]
    pub(super) fn value(&self, Vector { x: u, y: v }: Vector) -> f64 {
        let [a, b, c, d] = &self.0;
        cubic(std::array::from_fn(|i| cubic([a[i], b[i], c[i], d[i]], v)), u)
    }

    #[inline]
    fn value_and_gradient(&self, Vector { x: u, y: v }: Vector) -> (f64, Vector) {
        let [a, b, c, d] = &self.0;
        let row = std::array::from_fn(|i| cubic([a[i], b[i], c[i], d[i]], v));
        let rises = std::array::from_fn(|i| cubic_slope([a[i], b[i], c[i], d[i]], v));
        (cubic(row, u), Vector::new(cubic_slope(row, u), cubic(rises, u)))
    }
}

#[inline]
fn cubic([a, b, c, d]: [f64; 4], t: f64) -> f64 {
    (a + b * t) + (c + d * t) * (t * t)
}

#[inline]
fn cubic_slope([_, b, c, d]: [f64; 4], t: f64) -> f64 {
    b + c * (2.0 * t) + d * (3.0 * t * t)
}

pub(super) struct Table {
    /// Each map starts as a grid of roots, with this many bits along each axis.
    pub(super) root_bits: u32,
    /// The roots as in [`Square::grid`], and then the quarters of each square that was split.
    pub(super) tree: Vec<u32>,
    pub(super) leaves: Vec<Bicubic>,
}

impl Table {
    /// The leaf at a point of a map, the point's coordinates in it, and how many times finer those are.
    #[inline]
    pub(super) fn locate(&self, face: Face, at: Vector) -> (usize, Vector, f64) {
        const HALF: f64 = (1u32 << (GRID_BITS - 1)) as f64;
        let [column, row] = [at.x, at.y].map(|t| (((t + 1.0) * HALF) as u32).min((1 << GRID_BITS) - 1));
        let mut shift = GRID_BITS - self.root_bits;
        let root = (u32::from(face.0) << self.root_bits | row >> shift) << self.root_bits | column >> shift;
        let mut entry = self.tree[root as usize];
        while entry & LEAF == 0 {
            shift -= 1;
            entry = self.tree[(entry + (row >> shift & 1) * 2 + (column >> shift & 1)) as usize];
        }
        let scale = f64::from(1u32 << (GRID_BITS - shift));
        let within = |t: f64, index: u32| (t + 1.0) * scale - f64::from(2 * (index >> shift) + 1);
        ((entry & !LEAF) as usize, Vector::new(within(at.x, column), within(at.y, row)), scale)
    }

    /// The value on a vector's ray.
    #[inline]
    pub(super) fn value(&self, vector: Vector3) -> f64 {
        let face = Face::above(vector);
        let (leaf, within, _) = self.locate(face, face.project(vector));
        self.leaves[leaf].value(within)
    }

    #[inline]
    pub(super) fn value_and_gradient(&self, place: Vector3) -> (f64, Vector3) {
        let face = Face::above(place);
        let (across, height) = face.resolve(place);
        let (per_height, at) = (1.0 / height, across * (1.0 / height));
        let (leaf, within, scale) = self.locate(face, at);
        let (value, slope) = self.leaves[leaf].value_and_gradient(within);
        let slope = slope * (scale * per_height);
        (value, face.compose(slope, -slope.dot(at)))
    }

    /// Visits the square of each leaf.
    pub(super) fn for_each_leaf(&self, mut visit: impl FnMut(Square, usize)) {
        let mut pending: Vec<_> = Square::grid(1 << self.root_bits).zip(self.tree.iter().copied()).collect();
        while let Some((square, entry)) = pending.pop() {
            match entry & LEAF {
                0 => pending.extend(square.quarters().into_iter().zip(self.tree[entry as usize..].iter().copied())),
                _ => visit(square, (entry & !LEAF) as usize),
            }
        }
    }
}
