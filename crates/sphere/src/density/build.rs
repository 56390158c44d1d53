//! Tabulating a fineness: squares are split, level by level, until a bicubic follows it on each.

use cvtopt_geometry::Vector;
use rayon::prelude::*;

use super::table::{Bicubic, GRID_BITS, Grid, LEAF, NODES, Table, WEIGHTS};
use crate::cube::{Face, Square};
use crate::error::SphereError;
use crate::vector::Vector3;

/// Where a bicubic is compared with the fineness: between its nodes, where it strays most.
const CHECKS: [f64; 3] = [-0.75, 0.0, 0.75];

/// A bicubic that misses by this share of its largest value lies across a jump, where it would overshoot.
const JUMP: f64 = 0.1;

/// A square hides a peak if its samples fall short of the peak by this factor.
const HIDDEN_PEAK: f64 = 1.2;

/// Leaves stop at a side of 2⁻²⁵ radians, where no two sites fit.
const DEEPEST: u32 = GRID_BITS - 4;

/// Something to tabulate: ρ^¼, which is in proportion to one over the cells' width.
pub(super) trait Fineness: Sync {
    fn at(&self, place: Vector3) -> Result<f64, SphereError>;

    /// The greatest value within `reach` of a place, if that is known.
    fn peak(&self, _place: Vector3, _reach: f64) -> f64 {
        0.0
    }
}

/// How closely to follow.
pub(super) struct Plan {
    pub(super) root_bits: u32,
    /// The relative error that a leaf may have.
    pub(super) tolerance: f64,
    /// A square that holds fewer cells than this is a leaf in any case.
    pub(super) fewest_cells: f64,
    pub(super) count: Count,
}

/// How many cells the sphere will hold.
pub(super) enum Count {
    Given(usize),
    /// The integral of the fineness squared, up to a limit.
    AtMost(usize),
}

/// A table, with the integral of its square and the range of its samples.
pub(super) struct Built {
    pub(super) table: Table,
    pub(super) integral: f64,
    pub(super) range: [f64; 2],
}

/// What sampling a square finds.
struct Fit {
    square: Square,
    values: Grid,
    least: f64,
    most: f64,
    /// The bicubic's largest miss; infinite if the square hides a peak.
    miss: f64,
    is_jump: bool,
}

impl Fit {
    fn new(square: Square, fineness: &dyn Fineness) -> Result<Self, SphereError> {
        let mut values = [[0.0; 4]; 4];
        for (k, value) in values.as_flattened_mut().iter_mut().enumerate() {
            *value = fineness.at(square.place(NODES[k % 4], NODES[k / 4]))?;
        }
        let (bicubic, mut miss) = (Bicubic::through(values), 0f64);
        let range = |[least, most]: [f64; 2], &value: &f64| [least.min(value), most.max(value)];
        let mut bounds = values.as_flattened().iter().fold([f64::INFINITY, 0.0], range);
        for (u, v) in CHECKS.into_iter().flat_map(|v| CHECKS.map(|u| (u, v))) {
            let value = fineness.at(square.place(u, v))?;
            (bounds, miss) = (range(bounds, &value), miss.max((value - bicubic.value(Vector::new(u, v))).abs()));
        }
        let ([least, most], peak) = (bounds, fineness.peak(square.place(0.0, 0.0), square.reach()));
        let is_jump = miss > JUMP * most;
        let (most, miss) = if peak > HIDDEN_PEAK * most { (peak, f64::INFINITY) } else { (most, miss) };
        Ok(Self { square, values, least, most, miss, is_jump })
    }

    /// The integral of the fineness squared.
    fn integral(&self) -> f64 {
        let term = |(k, value): (usize, &f64)| {
            value * value * WEIGHTS[k % 4] * WEIGHTS[k / 4] * self.square.area_at(NODES[k % 4], NODES[k / 4])
        };
        self.values.as_flattened().iter().enumerate().map(term).sum()
    }

    /// That integral if the fineness were this everywhere.
    fn integral_of(&self, value: f64) -> f64 {
        value * value * self.square.area_at(0.0, 0.0)
    }

    /// The values to keep. Across a jump they become the control points of a Bézier patch, which stays in their range.
    fn kept_values(&self) -> Grid {
        let shares = NODES.map(|node| {
            let (t, s) = (0.5 + 0.5 * node, 0.5 - 0.5 * node);
            [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
        });
        let blend = |values: [f64; 4], shares: [f64; 4]| values.iter().zip(shares).map(|(a, b)| a * b).sum::<f64>();
        let blended = |of_rows| shares.map(|of_columns| blend(self.values.map(|row| blend(row, of_columns)), of_rows));
        if self.is_jump { shares.map(blended) } else { self.values }
    }
}

pub(super) fn tabulate(fineness: &dyn Fineness, plan: &Plan) -> Result<Built, SphereError> {
    // Even a density that is rough everywhere then takes no more memory than the diagram.
    const LEAST_LEAF_BUDGET: usize = 400_000;
    let (mut tree, mut leaves) = (Vec::new(), Vec::new());
    let (mut level, mut integral, mut range) =
        (Vec::from_iter(Square::grid(1 << plan.root_bits)), 0.0, [f64::MAX, 0.0]);
    for depth in plan.root_bits..=DEEPEST {
        let fits: Vec<_> = level.par_iter().with_min_len(16).map(|&square| Fit::new(square, fineness)).collect();
        let fits = fits.into_iter().collect::<Result<Vec<_>, _>>()?;
        let (cells_per_integral, budget) = match plan.count {
            Count::Given(cells) => {
                let whole = integral + fits.iter().map(Fit::integral).sum::<f64>();
                (cells as f64 / whole, (2 * cells).max(LEAST_LEAF_BUDGET))
            }
            Count::AtMost(limit) => {
                let count = integral + fits.iter().map(|fit| fit.integral_of(fit.least)).sum::<f64>();
                (count <= limit as f64)
                    .then_some((1.0, usize::MAX))
                    .ok_or(SphereError::TooManyCells { count, limit })?
            }
        };
        let is_coarse = |fit: &Fit| {
            fit.miss > plan.tolerance * fit.most && fit.integral_of(fit.most) * cells_per_integral > plan.fewest_cells
        };
        let may_split = depth < DEEPEST
            && leaves.len() + fits.len() + 3 * fits.iter().filter(|fit| is_coarse(fit)).count() <= budget;
        let next_level = tree.len() + fits.len();
        level.clear();
        for fit in &fits {
            if may_split && is_coarse(fit) {
                tree.push((next_level + level.len()) as u32);
                level.extend(fit.square.quarters());
            } else {
                tree.push(leaves.len() as u32 | LEAF);
                leaves.push((fit.square, fit.kept_values()));
                (integral, range) = (integral + fit.integral(), [range[0].min(fit.least), fit.most.max(range[1])]);
            }
        }
    }
    tracing::debug!(leaves = leaves.len(), "tabulated");
    Ok(Built { table: stitch(Table { root_bits: plan.root_bits, tree, leaves: Vec::new() }, &leaves), integral, range })
}

/// Gives the table its bicubics, and makes it continuous: a node on a leaf's rim takes the value that the earliest
/// leaf there has. Larger leaves come earlier, and along a part of their side they are still one cubic.
fn stitch(mut table: Table, leaves: &[(Square, Grid)]) -> Table {
    // Under the least leaf's side, and over the search grid's.
    const NUDGE: f64 = 4.0 / (1u32 << GRID_BITS) as f64;
    table.leaves.reserve_exact(leaves.len());
    for (own, &(square, mut values)) in leaves.iter().enumerate() {
        for (k, value) in values.as_flattened_mut().iter_mut().enumerate() {
            let node = Vector::new(NODES[k % 4], NODES[k / 4]);
            let (at, outward) =
                (square.centre + node * square.half, Vector::new(node.x.trunc(), node.y.trunc()) * NUDGE);
            let leaf_at = |nudge: Vector| {
                let vector = square.face.compose(at + nudge, 1.0);
                let face = Face::above(vector);
                table.locate(face, face.project(vector)).0
            };
            let earliest = match outward {
                Vector { x: 0.0, y: 0.0 } => own,
                Vector { x: 0.0, .. } | Vector { y: 0.0, .. } => leaf_at(outward),
                Vector { x, y } => leaf_at(outward).min(leaf_at(Vector::new(x, -y))).min(leaf_at(Vector::new(-x, y))),
            };
            if earliest < own {
                *value = table.leaves[earliest].value(leaves[earliest].0.coordinates(square.face.compose(at, 1.0)));
            }
        }
        table.leaves.push(Bicubic::through(values));
    }
    table
}
