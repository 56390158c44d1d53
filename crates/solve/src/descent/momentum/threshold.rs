//! How near to its centroid a site must be under a tolerance, which a [`Pull`] carries as its slack.

use cvtopt_geometry::{Cell, Moments, Vector};
use cvtopt_objectives::Tessellation;

use crate::numerics::momentum::Pull;
use crate::options::Tolerance;
use crate::problem::Movable;

/// L-BFGS checks the result in single precision, with a margin of its own, so this one is wider.
const SAFETY: f64 = 1.0 - 1e-4;

/// No site is asked to come nearer to its centroid than this many widths. What is left by then is long waves, which
/// L-BFGS and its preconditioner remove sooner.
const FINEST: f64 = 5e-5;

/// The longest offset from its centroid at which a site meets the tolerance.
#[derive(Clone, Copy)]
enum Allowance {
    /// This many widths of its cell.
    Widths(f64),
    /// This over its cell's mass.
    OverMass(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Threshold {
    pub(super) movable: Movable,
    allowance: Allowance,
    /// About the offset at which a site has settled: in widths, and as the tolerance measures it.
    pub(super) settled_widths: f64,
    pub(super) settled_residual: f64,
}

impl Threshold {
    pub(super) fn new(tessellation: &Tessellation, movable: Movable, tolerance: Tolerance, energy_weight: f64) -> Self {
        let count = tessellation.diagram().cell_count() as f64;
        let widths_per_residual = match tolerance {
            Tolerance::Scaled(_) => 1.0,
            // For a mean cell, G's gradient is 2 × offset / count.
            Tolerance::ProjectedGradient(_) => 0.5 * count / energy_weight,
        };
        let allowance = match tolerance {
            Tolerance::Scaled(bound) => Allowance::Widths(SAFETY * bound),
            Tolerance::ProjectedGradient(bound) => {
                let mean_offset = SAFETY * bound * widths_per_residual * tessellation.mean_area().sqrt();
                Allowance::OverMass(mean_offset * tessellation.mean_mass())
            }
        };
        let settled_widths = (tolerance.value() * widths_per_residual).max(FINEST);
        Self { movable, allowance, settled_widths, settled_residual: settled_widths / widths_per_residual }
    }

    #[inline]
    pub(super) fn pull(self, cell: Cell<'_>, offset: Vector, mass: f64) -> Pull {
        let area = cell.area();
        if !(mass > 0.0 && area > 0.0 && self.movable.includes(cell)) {
            return Pull::default();
        }
        let allowed = match self.allowance {
            Allowance::Widths(widths) => widths * widths * area,
            Allowance::OverMass(product) => (product / mass) * (product / mass),
        };
        let least = FINEST * FINEST * area;
        Pull { offset, area, slack: if allowed > least { allowed } else { least } }
    }

    #[inline]
    pub(super) fn true_pull(self, cell: Cell<'_>, Moments { mass, moment, .. }: Moments) -> Pull {
        self.pull(cell, moment * (1.0 / mass), mass)
    }
}
