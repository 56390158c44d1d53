//! How to look for a solution.

use std::time::Duration;

use cvtopt_geometry::Point;

use crate::error::{SolveError, require};
use crate::problem::Problem;
use crate::summary::Summary;

/// The method, the start and the limits. Begin from `Options::default()` and change fields.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Options {
    /// The minimiser.
    pub method: Method,
    /// Where the free sites begin.
    pub start: Start,
    /// Seeds every random choice.
    pub seed: u64,
    /// Starts to try beyond those that the solver would; the best result is kept.
    pub restarts: usize,
    /// When a run has converged.
    pub tolerance: Tolerance,
    /// The most steps from one start; 100,000 at first.
    pub max_iterations: usize,
    /// The time after which no new step begins.
    pub time_limit: Option<Duration>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            start: Start::default(),
            seed: 0,
            restarts: 0,
            tolerance: Tolerance::default(),
            max_iterations: 100_000,
            time_limit: None,
        }
    }
}

/// The minimiser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// Lloyd's step with momentum for G alone; L-BFGS for other terms, for few cells, and to finish. It shakes a
    /// given start, so as not to stay on a saddle, but returns a converged one unchanged unless that helps.
    #[default]
    Auto,
    /// The paper's L-BFGS-B with five pairs, bounded by the domain's box, from exactly the start given.
    /// Guarantees are then imposed on its result as on any other.
    Lbfgsb,
    /// Lloyd's iteration, a baseline for G alone.
    Lloyd,
}

/// Where the free sites begin.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Start {
    /// A lattice fitted to the domain, or sites spread by the density; several starts where they are cheap.
    #[default]
    Auto,
    /// The paper's uniformly random sites.
    Random,
    /// These sites, whose order the result keeps after the fixed ones. One whose cell is empty is moved.
    Sites(Vec<Point>),
}

/// When a run has converged.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Tolerance {
    /// On [`Summary::scaled_gradient`], which means the same at any count. The default is 10⁻⁴.
    Scaled(f64),
    /// The paper's rule, on [`Summary::projected_gradient`]. It loosens as the count grows.
    ProjectedGradient(f64),
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::Scaled(1e-4)
    }
}

impl Tolerance {
    /// The bound itself.
    pub fn value(self) -> f64 {
        let (Self::Scaled(value) | Self::ProjectedGradient(value)) = self;
        value
    }

    /// The figure of a summary that the bound applies to.
    pub fn measured_in(self, summary: &Summary) -> f64 {
        match self {
            Self::Scaled(_) => summary.scaled_gradient,
            Self::ProjectedGradient(_) => summary.projected_gradient,
        }
    }

    pub(crate) fn is_met_by(self, summary: &Summary) -> bool {
        self.measured_in(summary) <= self.value()
    }

    pub(crate) fn check(self) -> Result<(), SolveError> {
        let value = self.value();
        require(value.is_finite() && value >= 0.0, "the tolerance", value, "finite and not negative")
    }
}

impl Options {
    pub(crate) fn check(&self, problem: &Problem) -> Result<(), SolveError> {
        self.tolerance.check()?;
        if self.method == Method::Lloyd && (!problem.terms.is_empty() || problem.has_guarantees()) {
            let reason = "Lloyd's method minimises the energy alone, with no other term or guarantee";
            return Err(SolveError::Incompatible { reason });
        }
        if problem.energy_weight == 0.0 && problem.terms.is_empty() {
            let reason = "there is nothing to minimise: the energy's weight is 0 and there is no other term";
            return Err(SolveError::Incompatible { reason });
        }
        Ok(())
    }
}
