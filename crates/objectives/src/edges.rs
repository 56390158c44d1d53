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
        let lengths = cell.sides().map(|side| side.length());
        let (count, perimeter) = lengths.clone().fold((0.0, 0.0), |sums, length| (sums.0 + 1.0, sums.1 + length));
        let per_mean = count / perimeter;
        let shortfall = |length: f64| (length * per_mean - self.ratio).min(0.0);
        let (cost, weighted) = lengths.fold((0.0, 0.0), |sums, length| {
            (sums.0 + shortfall(length) * shortfall(length), sums.1 + shortfall(length) * length)
        });
        // The paper's μ(E).
        let (factor, mean_shortfall) = (2.0 / perimeter, weighted / perimeter);
        derivative.add_side_lengths(cell, |side| factor * (shortfall(side.length()) - mean_shortfall));
        cost / count
    }
}

impl CellCriterion for ShortEdges {
    #[inline]
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        if cell.has_edge_ratio_below(self.ratio) { self.cost_of_violation(cell, derivative) } else { 0.0 }
    }
}
