//! Why a region has no partition.

use cvtopt_geometry::{DomainError, Point, SiteError};
use cvtopt_objectives::ObjectiveError;
use cvtopt_solve::SolveError;

/// Why a region could not be split. Shares, points and polygons are counted from 0, in the order given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum SplitError {
    /// The list of shares is empty.
    #[error("there must be at least 1 part")]
    NoParts,
    /// A share is not a positive number.
    #[error("share {index} is {value}; it must be finite and positive")]
    InvalidShare { index: usize, value: f64 },
    /// There are more fixed centres than parts.
    #[error("there are {fixed} fixed centres for {parts} parts")]
    TooManyFixed { fixed: usize, parts: usize },
    /// The count of a point or a polygon is negative or not finite.
    #[error("count {index} is {value}; it must be finite and not negative")]
    InvalidCount { index: usize, value: f64 },
    /// A point, or a vertex of a polygon, is not [valid](Point::is_valid).
    #[error("count {index} is at {point}, which is not finite or is too large")]
    InvalidPlace { index: usize, point: Point },
    /// A polygon has a count, and no area to spread it over.
    #[error("polygon {index} has a count, but no area")]
    FlatPolygon { index: usize },
    /// The load is zero throughout the domain.
    #[error("there is nothing to balance: the counts or the density are zero throughout the region")]
    NoLoad,
    /// Some part would have no point.
    #[error("there are {parts} parts, but only {points} distinct points with a weight in the region")]
    TooFewPoints { parts: usize, points: usize },
    /// A landmass is no valid domain.
    #[error(transparent)]
    Domain(#[from] DomainError),
    /// The centres make no diagram, the density failed, or the parts given are too many or too few.
    #[error(transparent)]
    Solve(#[from] SolveError),
    /// A part given to [`evaluate`](crate::evaluate) has a vertex outside the domain's bounding box.
    #[error("part {index} has a vertex at {point}, which is beyond the region's bounds")]
    PartOutOfBounds { index: usize, point: Point },
    /// [`Problem::tolerance`](crate::Problem::tolerance) is out of range.
    #[error("the tolerance is {value}; it must be at least 0 and less than 1")]
    #[non_exhaustive]
    InvalidTolerance { value: f64 },
    /// [`Problem::max_crossing`](crate::Problem::max_crossing) is out of range.
    #[error("the longest crossing allowed is {value}; it must not be negative")]
    #[non_exhaustive]
    InvalidCrossing { value: f64 },
    /// Some landmasses can have no part, since the straits around them are too wide. Parts with fixed centres, and
    /// the groups that those lie in, are not counted.
    #[error("{groups} groups of landmasses need a part each, but there are {parts}; a crossing of {crossing} would do")]
    #[non_exhaustive]
    TooFewParts { groups: usize, parts: usize, crossing: f64 },
}

impl From<SiteError> for SplitError {
    fn from(error: SiteError) -> Self {
        Self::Solve(error.into())
    }
}

impl From<ObjectiveError> for SplitError {
    fn from(error: ObjectiveError) -> Self {
        Self::Solve(error.into())
    }
}

pub(crate) type Result<T> = std::result::Result<T, SplitError>;
