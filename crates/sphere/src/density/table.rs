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
pub(super) struct Bicubic {
    coefficients: Grid,
}

impl Bicubic {
    pub(super) fn through(values: Grid) -> Self {
        let rows = values.map(cubic_through);
        let columns = [0, 1, 2, 3].map(|i| cubic_through(rows.map(|row| row[i])));
        Self { coefficients: [0, 1, 2, 3].map(|j| columns.map(|column| column[j])) }
    }

    #[inline]
    pub(super) fn value(&self, Vector { x: u, y: v }: Vector) -> f64 {
        let [a, b, c, d] = &self.coefficients;
        cubic(std::array::from_fn(|i| cubic([a[i], b[i], c[i], d[i]], v)), u)
    }

    #[inline]
    fn value_and_gradient(&self, Vector { x: u, y: v }: Vector) -> (f64, Vector) {
        let [a, b, c, d] = &self.coefficients;
        let row = std::array::from_fn(|i| cubic([a[i], b[i], c[i], d[i]], v));
        let rises = std::array::from_fn(|i| cubic_slope([a[i], b[i], c[i], d[i]], v));
        (cubic(row, u), Vector::new(cubic_slope(row, u), cubic(rises, u)))
    }
}

/// The coefficients of the cubic with these values at the [`NODES`].
fn cubic_through([a, b, c, d]: [f64; 4]) -> [f64; 4] {
    // The even part, and the odd part over t, are linear in t², which is 1 at the outer nodes and 1/5 at the inner.
    const PER_GAP: f64 = 5.0 / 4.0;
    let outer_even = 0.5 * (d + a);
    let inner_even = 0.5 * (c + b);
    let outer_odd = 0.5 * (d - a);
    let inner_odd = 0.5 * (c - b) / NODES[2];
    let square = PER_GAP * (outer_even - inner_even);
    let cube = PER_GAP * (outer_odd - inner_odd);
    [outer_even - square, outer_odd - cube, square, cube]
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

/// Where a point of a map lies in a [`Table`].
pub(super) struct Location {
    pub(super) leaf: usize,
    /// The point's coordinates in the leaf.
    within: Vector,
    /// How many times finer those are than the map's.
    scale: f64,
}

impl Table {
    #[inline]
    pub(super) fn locate(&self, face: Face, at: Vector) -> Location {
        const HALF: f64 = (1u32 << (GRID_BITS - 1)) as f64;
        let [column, row] = [at.x, at.y].map(|t| (((t + 1.0) * HALF) as u32).min((1 << GRID_BITS) - 1));
        // The bits of the column and the row that lie within the current square.
        let mut shift = GRID_BITS - self.root_bits;
        let root_row = (u32::from(face.number) << self.root_bits) | (row >> shift);
        let root = (root_row << self.root_bits) | (column >> shift);
        let mut entry = self.tree[root as usize];
        while entry & LEAF == 0 {
            shift -= 1;
            let quarter = (row >> shift & 1) * 2 + (column >> shift & 1);
            entry = self.tree[(entry + quarter) as usize];
        }
        let scale = f64::from(1u32 << (GRID_BITS - shift));
        let within = |t: f64, index: u32| (t + 1.0) * scale - f64::from(2 * (index >> shift) + 1);
        Location { leaf: (entry & !LEAF) as usize, within: Vector::new(within(at.x, column), within(at.y, row)), scale }
    }

    /// The value on a vector's ray.
    #[inline]
    pub(super) fn value(&self, vector: Vector3) -> f64 {
        let face = Face::above(vector);
        let Location { leaf, within, .. } = self.locate(face, face.project(vector));
        self.leaves[leaf].value(within)
    }

    #[inline]
    pub(super) fn value_and_gradient(&self, place: Vector3) -> (f64, Vector3) {
        let face = Face::above(place);
        let (across, height) = face.resolve(place);
        let per_height = 1.0 / height;
        let at = across * per_height;
        let Location { leaf, within, scale } = self.locate(face, at);
        let (value, slope) = self.leaves[leaf].value_and_gradient(within);
        let slope = slope * (scale * per_height);
        (value, face.compose(slope, -slope.dot(at)))
    }

    pub(super) fn leaf_squares(&self) -> Vec<Square> {
        let mut squares = Vec::with_capacity(self.leaves.len());
        let mut pending: Vec<_> = Square::grid(1 << self.root_bits).zip(&self.tree).collect();
        while let Some((square, &entry)) = pending.pop() {
            if entry & LEAF == 0 {
                pending.extend(square.quarters().into_iter().zip(&self.tree[entry as usize..]));
            } else {
                squares.push(square);
            }
        }
        squares
    }
}
