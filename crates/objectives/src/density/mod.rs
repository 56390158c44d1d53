//! Densities, the paper's ρ.

mod function;
mod graded;
mod image;

use cvtopt_geometry::{Cell, Edge, Moments};
use cvtopt_sensitivity::EdgeMoments;

use crate::ObjectiveError;
pub use function::FunctionDensity;
pub use graded::{GradedDensity, Refinement};
pub use image::ImageDensity;

/// A density ρ ≥ 0, known by its integrals. Only its proportions matter.
pub trait Density: Send + Sync {
    /// The integrals of ρ over a cell, about its site.
    ///
    /// # Errors
    /// If ρ is negative or not finite in the cell.
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError>;

    /// The integrals of ρ along an edge, which give the derivative of a cell's mass.
    ///
    /// # Errors
    /// If ρ is negative or not finite on the edge.
    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError>;

    /// The relative error to expect in a cell's integrals. Solvers take smaller changes of the energy
    /// for noise, and judge a step by its gradient instead.
    fn accuracy(&self) -> f64;
}

fn require_positive(name: &'static str, value: f64) -> Result<(), ObjectiveError> {
    let is_positive = value > 0.0 && value.is_finite();
    is_positive.then_some(()).ok_or(ObjectiveError::InvalidParameter { name, value, bound: "finite and positive" })
}
