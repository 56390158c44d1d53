//! Tabulating a fineness: squares are split, level by level, until a bicubic follows it on each.

use rayon::prelude::*;

use super::fit::{Fineness, Fit};
use super::stitch::{Samples, stitch};
use super::table::{GRID_BITS, LEAF, Table};
use crate::cube::{Face, Square};
use crate::error::SphereError;

/// Leaves stop at a side of 2⁻²⁵ radians, where no two sites fit.
const DEEPEST: u32 = GRID_BITS - 4;

/// A function's table may have this many leaves for each cell, or this many in all. Even a density that is rough
/// everywhere then takes no more memory than the diagram.
const LEAVES_PER_CELL: usize = 2;
const LEAST_LEAF_BUDGET: usize = 400_000;

/// Squares in one parallel task, at the least.
const CHUNK: usize = 16;

/// How closely to follow.
pub(super) struct Plan {
    root_bits: u32,
    /// The relative error that a leaf may have.
    tolerance: f64,
    /// A square that holds fewer cells than this is a leaf in any case.
    fewest_cells: f64,
    count: Count,
}

/// How many cells the sphere will hold.
enum Count {
    Given(usize),
    /// The integral of the fineness squared, up to a limit.
    AtMost(usize),
}

impl Plan {
    /// For a caller's function, of which nothing is known but its samples.
    pub(super) fn for_function(cells: usize) -> Self {
        const NODES_PER_ROOT: usize = 4 * 4;
        // The roots' samples lie about half a degree apart, or else as far as the sites will.
        const LEAST_ROOT_BITS: u32 = 5;
        const MOST_ROOT_BITS: u32 = 9;
        let roots_per_face = cells / (usize::from(Face::COUNT) * NODES_PER_ROOT);
        let root_bits = (roots_per_face.max(1).ilog2() / 2).clamp(LEAST_ROOT_BITS, MOST_ROOT_BITS);
        Self { root_bits, tolerance: 2e-5, fewest_cells: 0.1, count: Count::Given(cells) }
    }

    /// For graded widths. Their peaks are known, so few roots will do.
    pub(super) fn for_widths(cell_limit: usize) -> Self {
        Self { root_bits: 3, tolerance: 5e-3, fewest_cells: 2.0, count: Count::AtMost(cell_limit) }
    }

    fn leaf_budget(&self) -> usize {
        match self.count {
            Count::Given(cells) => LEAVES_PER_CELL.saturating_mul(cells).max(LEAST_LEAF_BUDGET),
            Count::AtMost(_) => usize::MAX,
        }
    }

    /// The cells for each unit of the integral, from its part over the leaves so far and the fits of all the rest.
    fn cells_per_integral(&self, over_leaves: f64, fits: &[Fit]) -> Result<f64, SphereError> {
        match self.count {
            Count::Given(cells) => Ok(cells as f64 / (over_leaves + fits.iter().map(Fit::integral).sum::<f64>())),
            Count::AtMost(limit) => {
                let count = over_leaves + fits.iter().map(|fit| fit.integral_of(fit.least)).sum::<f64>();
                if count <= limit as f64 { Ok(1.0) } else { Err(SphereError::TooManyCells { count, limit }) }
            }
        }
    }
}

/// A table, with the integral of its square and the range of its samples.
pub(super) struct Built {
    pub(super) table: Table,
    pub(super) integral: f64,
    pub(super) least: f64,
    pub(super) most: f64,
}

pub(super) fn tabulate(fineness: &dyn Fineness, plan: &Plan) -> Result<Built, SphereError> {
    let mut tree = Vec::new();
    let mut leaves = Vec::new();
    let mut integral = 0.0;
    let mut least = f64::MAX;
    let mut most = 0.0;
    let mut level = Vec::from_iter(Square::grid(1 << plan.root_bits));
    for depth in plan.root_bits..=DEEPEST {
        let fits = fit_all(&level, fineness)?;
        let cells_per_integral = plan.cells_per_integral(integral, &fits)?;
        let is_coarse = |fit: &Fit| {
            let most_cells = fit.integral_of(fit.most) * cells_per_integral;
            fit.miss > plan.tolerance * fit.most && most_cells > plan.fewest_cells
        };
        let leaves_if_split = leaves.len() + fits.len() + 3 * fits.iter().filter(|fit| is_coarse(fit)).count();
        let may_split = depth < DEEPEST && leaves_if_split <= plan.leaf_budget();
        let next_level = tree.len() + fits.len();
        level.clear();
        for fit in &fits {
            if may_split && is_coarse(fit) {
                tree.push((next_level + level.len()) as u32);
                level.extend(fit.square.quarters());
            } else {
                tree.push(leaves.len() as u32 | LEAF);
                leaves.push(Samples { square: fit.square, values: fit.kept_values() });
                integral += fit.integral();
                least = least.min(fit.least);
                most = fit.most.max(most);
            }
        }
    }
    tracing::debug!(leaves = leaves.len(), "tabulated the density");
    let table = stitch(Table { root_bits: plan.root_bits, tree, leaves: Vec::new() }, &leaves);
    Ok(Built { table, integral, least, most })
}

/// An error is that of the first square to fail, on any number of threads.
fn fit_all(squares: &[Square], fineness: &dyn Fineness) -> Result<Vec<Fit>, SphereError> {
    let fits: Vec<_> = squares.par_iter().with_min_len(CHUNK).map(|&square| Fit::new(square, fineness)).collect();
    fits.into_iter().collect()
}
