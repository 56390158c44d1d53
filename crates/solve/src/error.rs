//! Why a run has no result.

use cvtopt_geometry::SiteError;
use cvtopt_objectives::ObjectiveError;

/// Why a problem could not be solved or evaluated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum SolveError {
    /// The sites given make no diagram. Their indices count the fixed sites first.
    #[error(transparent)]
    Sites(#[from] SiteError),
    /// An objective or the density failed.
    #[error(transparent)]
    Objective(ObjectiveError),
    /// A setting is out of its range.
    #[error("{name} is {value}; it must be {bound}")]
    InvalidParameter { name: &'static str, value: f64, bound: &'static str },
    /// A list does not fit the number of cells.
    #[error("there are {found} {what} for {cells} cells")]
    WrongCount { what: &'static str, found: usize, cells: usize },
    /// An entry of [`Shares::Areas`](crate::Shares::Areas), counted from 0, is not a positive number.
    #[error("area {index} is {value}; it must be finite and positive")]
    InvalidArea { index: usize, value: f64 },
    /// Two settings cannot be used together.
    #[error("{reason}")]
    Incompatible { reason: &'static str },
    /// The objective is NaN or infinite at the start.
    #[error("the objective or its gradient is not finite")]
    NotFinite,
    /// The cells would be too small to tell apart at the size of the domain's coordinates.
    #[error("the domain has no room for {cells} distinct cells at the precision of its coordinates")]
    NoRoom { cells: usize },
}

impl From<ObjectiveError> for SolveError {
    fn from(error: ObjectiveError) -> Self {
        match error {
            ObjectiveError::Sites(error) => Self::Sites(error),
            other => Self::Objective(other),
        }
    }
}

pub(crate) fn require(holds: bool, name: &'static str, value: f64, bound: &'static str) -> Result<(), SolveError> {
    if holds { Ok(()) } else { Err(SolveError::InvalidParameter { name, value, bound }) }
}
