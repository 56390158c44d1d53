//! Sampling a fineness on one square, and judging how well a bicubic follows it there.

use cvtopt_geometry::Vector;

use super::table::{Bicubic, Grid, NODES, WEIGHTS};
use crate::cube::Square;
use crate::error::SphereError;
use crate::vector::Vector3;

/// Where a bicubic is compared with the fineness: between its nodes, where it strays most.
const CHECKS: [f64; 3] = [-0.75, 0.0, 0.75];

/// A bicubic that misses by this share of its largest value lies across a jump, where it would overshoot.
const JUMP: f64 = 0.1;

/// A square hides a peak if its samples fall short of the peak by this factor.
const HIDDEN_PEAK: f64 = 1.2;

/// Something to tabulate: ρ^¼, which is in proportion to one over the cells' width.
pub(super) trait Fineness: Sync {
    fn at(&self, place: Vector3) -> Result<f64, SphereError>;

    /// The greatest value within `reach` of a place, if that is known.
    fn peak(&self, _place: Vector3, _reach: f64) -> f64 {
        0.0
    }
}

/// What sampling a square finds.
pub(super) struct Fit {
    pub(super) square: Square,
    values: Grid,
    /// The least sample.
    pub(super) least: f64,
    /// The greatest sample, or a peak that the samples missed.
    pub(super) most: f64,
    /// The bicubic's largest miss; infinite if the square hides a peak.
    pub(super) miss: f64,
    is_jump: bool,
}

impl Fit {
    pub(super) fn new(square: Square, fineness: &dyn Fineness) -> Result<Self, SphereError> {
        let mut least = f64::INFINITY;
        let mut most = 0f64;
        let mut sample = |u, v| -> Result<f64, SphereError> {
            let value = fineness.at(square.place(u, v))?;
            least = least.min(value);
            most = most.max(value);
            Ok(value)
        };
        let mut values = [[0.0; 4]; 4];
        for (row, v) in values.iter_mut().zip(NODES) {
            for (value, u) in row.iter_mut().zip(NODES) {
                *value = sample(u, v)?;
            }
        }
        let bicubic = Bicubic::through(values);
        let mut miss = 0f64;
        for v in CHECKS {
            for u in CHECKS {
                miss = miss.max((sample(u, v)? - bicubic.value(Vector::new(u, v))).abs());
            }
        }
        let is_jump = miss > JUMP * most;
        let peak = fineness.peak(square.middle(), square.reach());
        if peak > HIDDEN_PEAK * most {
            most = peak;
            miss = f64::INFINITY;
        }
        Ok(Self { square, values, least, most, miss, is_jump })
    }

    /// The integral of the fineness squared.
    pub(super) fn integral(&self) -> f64 {
        let term = |(k, value): (usize, &f64)| {
            let column = k % 4;
            let row = k / 4;
            value * value * WEIGHTS[column] * WEIGHTS[row] * self.square.area_at(NODES[column], NODES[row])
        };
        self.values.as_flattened().iter().enumerate().map(term).sum()
    }

    /// That integral if the fineness were this everywhere.
    pub(super) fn integral_of(&self, value: f64) -> f64 {
        value * value * self.square.area_at(0.0, 0.0)
    }

    /// The values to keep. Across a jump they become the control points of a Bézier patch, which stays in their range.
    pub(super) fn kept_values(&self) -> Grid {
        if !self.is_jump {
            return self.values;
        }
        let shares = NODES.map(bernstein);
        let blend = |values: [f64; 4], shares: [f64; 4]| values.iter().zip(shares).map(|(a, b)| a * b).sum::<f64>();
        let patch_at = |of_rows, of_columns| blend(self.values.map(|row| blend(row, of_columns)), of_rows);
        shares.map(|of_rows| shares.map(|of_columns| patch_at(of_rows, of_columns)))
    }
}

/// The cubic Bernstein polynomials on [−1, 1].
fn bernstein(at: f64) -> [f64; 4] {
    let t = 0.5 + 0.5 * at;
    let s = 0.5 - 0.5 * at;
    [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
}
