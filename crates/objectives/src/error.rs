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
    /// A raster's values do not fill its rows and columns.
    #[error("an image of {columns} by {rows} pixels cannot have {values} values; it needs one a pixel, and a pixel")]
    InvalidRaster { columns: usize, rows: usize, values: usize },
    /// A pixel is negative or not finite. Rows count from 0 at the top.
    #[error("the pixel in column {column} of row {row} is {value}; it must be finite and not negative")]
    InvalidPixel { column: usize, row: usize, value: f64 },
    /// A point to refine at is not [valid](Point::is_valid).
    #[error("cannot refine at {point}: a coordinate is not finite, or too large")]
    InvalidRefinement { point: Point },
    /// The widths asked for make too many cells.
    #[error("these cell widths make about {count:.0} cells; the limit is {limit}")]
    TooManyCells { count: f64, limit: usize },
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

/// Refuses a setting unless its `bound` holds.
pub(crate) fn require(holds: bool, name: &'static str, value: f64, bound: &'static str) -> Result<(), ObjectiveError> {
    if holds { Ok(()) } else { Err(ObjectiveError::InvalidParameter { name, value, bound }) }
}

pub(crate) fn require_positive(name: &'static str, value: f64) -> Result<(), ObjectiveError> {
    require(value > 0.0 && value.is_finite(), name, value, "finite and positive")
}
