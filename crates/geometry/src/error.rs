//! What can be wrong with a domain or with sites.

use crate::{MAX_COORDINATE, MAX_SITES, MAX_WEIGHT, Point};

/// Why polygons do not make a [`Domain`](crate::Domain). Ring 0 is a polygon's shell; its holes follow.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum DomainError {
    /// There is no polygon with area.
    #[error("the domain has no area")]
    Empty,
    /// A coordinate is not finite, or is too large.
    #[error("polygon {polygon}, ring {ring}: {point} is not finite or exceeds {MAX_COORDINATE:e}")]
    InvalidVertex { polygon: usize, ring: usize, point: Point },
    /// A ring has fewer than three distinct vertices, or its area is zero.
    #[error("polygon {polygon}, ring {ring} encloses no area")]
    FlatRing { polygon: usize, ring: usize },
    /// Two boundary segments cross or overlap.
    #[error("the boundary crosses or overlaps itself near {near}")]
    SelfIntersection { near: Point },
    /// A shell lies inside another polygon, or a hole outside its own.
    #[error("polygon {polygon}, ring {ring} is misplaced: polygons may not overlap, and a hole must lie in its shell")]
    MisplacedRing { polygon: usize, ring: usize },
}

/// Why sites do not make a [`Diagram`](crate::Diagram). Sites are counted from 0, in the order given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum SiteError {
    /// No site was given.
    #[error("there are no sites")]
    Empty,
    /// There are more than [`MAX_SITES`].
    #[error("{count} sites are more than the limit of {MAX_SITES}")]
    TooMany { count: usize },
    /// A coordinate is not finite, or is too large.
    #[error("site {index} at {point} is not finite or exceeds {MAX_COORDINATE:e}")]
    Invalid { index: usize, point: Point },
    /// Two sites coincide.
    #[error("sites {first} and {second} are both at {point}")]
    Repeated { first: usize, second: usize, point: Point },
    /// A move gave another number of sites than the diagram has.
    #[error("expected {expected} sites, found {found}")]
    WrongCount { expected: usize, found: usize },
    /// An array of sites is not n × 2.
    #[error("an array of sites needs 2 columns, found {found}")]
    WrongColumns { found: usize },
    /// A weight is not finite, or is too large.
    #[error("the weight {weight} of site {index} is not finite or exceeds {MAX_WEIGHT:.0e}")]
    InvalidWeight { index: usize, weight: f64 },
    /// There is not one weight for each site.
    #[error("expected {expected} weights, found {found}")]
    WrongWeightCount { expected: usize, found: usize },
    /// A move names a cell that the diagram does not have.
    #[error("there is no cell {index} among {count}")]
    NoSuchCell { index: usize, count: usize },
}
