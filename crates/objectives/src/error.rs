//! Why an objective has no value.

use cvtopt_geometry::{Point, SiteError};

/// Why an objective could not be built or evaluated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum ObjectiveError {
    /// The sites make no diagram.
    #[error(transparent)]
    Sites(#[from] SiteError),
    /// ρ is negative or not finite somewhere in the domain.
    #[error("the density is {value} at {point}; it must be finite and not negative")]
    InvalidDensity { point: Point, value: f64 },
    /// ρ has no finite, positive integral.
    #[error("the density integrates to {mass} over the domain; that must be finite and positive")]
    InvalidMass { mass: f64 },
    /// ψ or its gradient is not finite at a site.
    #[error("the size function or its gradient is not finite at {point}")]
    InvalidSize { point: Point },
    /// The second gradient formula was asked for with a density.
    #[error("the vertex formula for the gradient holds only for a constant density")]
    VertexFormulaWithDensity,
    /// A setting is out of its range.
    #[error("{name} is {value}; it must be {bound}")]
    InvalidParameter { name: &'static str, value: f64, bound: &'static str },
    /// A user's own objective or density failed.
    #[error("{0}")]
    Custom(String),
}
