//! Sites with weights.

use crate::{MAX_COORDINATE, Point};

/// The largest size of a weight, which is a squared length.
pub const MAX_WEIGHT: f64 = MAX_COORDINATE * MAX_COORDINATE;

/// Smaller weights are read as zero, so that no product in a predicate underflows.
const MIN_WEIGHT: f64 = 1e-84;

/// A site a with a weight w. Its power at x is |x − a|² − w, and x belongs to the site of least power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighted {
    pub(crate) point: Point,
    pub(crate) weight: f64,
}

impl From<Point> for Weighted {
    #[inline]
    fn from(point: Point) -> Self {
        Self { point, weight: 0.0 }
    }
}

#[inline]
pub(crate) fn flushed_weight(weight: f64) -> f64 {
    if weight.abs() < MIN_WEIGHT { 0.0 } else { weight }
}
