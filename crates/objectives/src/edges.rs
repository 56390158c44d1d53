//! The penalty on short edges.

use cvtopt_geometry::Cell;
use cvtopt_sensitivity::Pullback;

use crate::{CellCriterion, ObjectiveError};

/// J² = (1/n) Σᵢ (1/nᵢ) Σ min(0, |E| / Ēᵢ − c₂)², over the nᵢ [sides](Cell::sides) of cell i, of mean length Ēᵢ.
///
/// The paper defines it without the factor 1/n, but its tables have it. J² jumps when an edge flips.
#[derive(Clone, Copy, Debug)]
pub struct ShortEdges {
    ratio: f64,
}

impl ShortEdges {
    /// Penalises sides shorter than `ratio`, the paper's c₂, times their cell's mean.
    ///
    /// # Errors
    /// Unless 0 < `ratio` ≤ 1.
    pub fn new(ratio: f64) -> Result<Self, ObjectiveError> {
        if ratio > 0.0 && ratio <= 1.0 {
            Ok(Self { ratio })
        } else {
            Err(ObjectiveError::InvalidParameter {
                name: "the edge ratio",
                value: ratio,
                bound: "above 0 and at most 1",
            })
        }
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
        let (count, perimeter) = lengths.clone().fold((0.0, 0.0), |sums, length| (sums.0 + 1.0, sums.1 + length));
        let blank = Self { count, squares: 0.0, ratio, perimeter, per_mean: count / perimeter, mean: 0.0 };
        let (squares, weighted) = lengths.fold((0.0, 0.0), |sums, length| {
            let shortfall = blank.of_side(length);
            (sums.0 + shortfall * shortfall, sums.1 + shortfall * length)
        });
        Self { squares, mean: weighted / perimeter, ..blank }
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
        self.per_mean * (f64::from(is_own) - ratio / self.count)
    }

    #[inline]
    fn of_side(&self, length: f64) -> f64 {
        (self.ratio_of(length) - self.ratio).min(0.0)
    }
}
