//! The penalty on short edges.

use cvtopt_geometry::Cell;
use cvtopt_sensitivity::Pullback;

use crate::error::require;
use crate::{CellCriterion, ObjectiveError};

/// J² = (1/n) Σᵢ (1/nᵢ) Σ min(0, |E| / Ēᵢ − c₂)², over the nᵢ [sides](Cell::sides) of cell i, of mean length Ēᵢ.
///
/// The paper defines it without the factor 1/n, but its tables have it. J² jumps when an edge flips.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct ShortEdges {
    #[cfg_attr(feature = "serde", serde(deserialize_with = "checked_ratio"))]
    ratio: f64,
}

#[cfg(feature = "serde")]
fn checked_ratio<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    let ratio = serde::Deserialize::deserialize(deserializer)?;
    ShortEdges::new(ratio).map_err(serde::de::Error::custom)?;
    Ok(ratio)
}

impl ShortEdges {
    /// Penalises sides shorter than `ratio`, the paper's c₂, times their cell's mean.
    ///
    /// # Errors
    /// Unless 0 < `ratio` ≤ 1.
    pub fn new(ratio: f64) -> Result<Self, ObjectiveError> {
        require(ratio > 0.0 && ratio <= 1.0, "the edge ratio", ratio, "above 0 and at most 1")?;
        Ok(Self { ratio })
    }

    #[inline(never)]
    fn cost_of_violation(self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        let shortfalls = Shortfalls::of(cell.sides().map(|side| side.length()), self.ratio);
        derivative.add_side_lengths(cell, |side| shortfalls.slope(side.length()));
        shortfalls.squares / shortfalls.count
    }
}

impl CellCriterion for ShortEdges {
    #[inline]
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        if cell.has_edge_ratio_below(self.ratio) { self.cost_of_violation(cell, derivative) } else { 0.0 }
    }
}

/// One cell's term of J², from the lengths of its sides in any geometry. A side's shortfall is min(0, |E| / Ē − c₂).
#[derive(Clone, Copy, Debug)]
pub struct Shortfalls {
    /// The number of sides.
    pub count: f64,
    /// The sum of the squared shortfalls.
    pub squares: f64,
    ratio: f64,
    perimeter: f64,
    per_mean: f64,
    /// The mean shortfall, weighted by length.
    mean: f64,
}

impl Shortfalls {
    /// Measures the sides against `ratio`, the paper's c₂.
    #[inline]
    pub fn of(lengths: impl Iterator<Item = f64> + Clone, ratio: f64) -> Self {
        let mut count = 0.0;
        let mut perimeter = 0.0;
        lengths.clone().for_each(|length| {
            count += 1.0;
            perimeter += length;
        });
        let mut sides = Self { count, squares: 0.0, ratio, perimeter, per_mean: count / perimeter, mean: 0.0 };
        let mut weighted_sum = 0.0;
        lengths.for_each(|length| {
            let shortfall = sides.of_side(length);
            sides.squares += shortfall * shortfall;
            weighted_sum += shortfall * length;
        });
        sides.mean = weighted_sum / perimeter;
        sides
    }

    /// The derivative of `squares / count` with respect to a side of this length: the paper's μ(E).
    #[inline]
    pub fn slope(&self, length: f64) -> f64 {
        2.0 / self.perimeter * (self.of_side(length) - self.mean)
    }

    /// A side of this length over the mean side.
    #[inline]
    pub fn ratio_of(&self, length: f64) -> f64 {
        length * self.per_mean
    }

    /// The derivative of one side's `ratio` with respect to its own length, or to that of any other side.
    #[inline]
    pub fn ratio_slope(&self, ratio: f64, is_own: bool) -> f64 {
        let direct = if is_own { 1.0 } else { 0.0 };
        let through_mean = ratio / self.count;
        self.per_mean * (direct - through_mean)
    }

    #[inline]
    fn of_side(&self, length: f64) -> f64 {
        (self.ratio_of(length) - self.ratio).min(0.0)
    }
}
