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
    fn cost_of_violation(self, cell: Cell<'_>, count: f64, perimeter: f64, derivative: &mut impl Pullback) -> f64 {
        let shortfall = |length: f64| (length * count / perimeter - self.ratio).min(0.0);
        let (mut cost, mut weighted) = (0.0, 0.0);
        for length in cell.sides().map(|side| side.length()) {
            cost += shortfall(length) * shortfall(length);
            weighted += shortfall(length) * length / perimeter;
        }
        for side in cell.sides() {
            // The paper's μ(E).
            derivative.add_side_length(side, 2.0 / perimeter * (shortfall(side.length()) - weighted));
        }
        cost / count
    }
}

impl CellCriterion for ShortEdges {
    #[inline]
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
        let (mut count, mut perimeter, mut shortest) = (0.0, 0.0, f64::INFINITY);
        for length in cell.sides().map(|side| side.length()) {
            count += 1.0;
            perimeter += length;
            shortest = if length < shortest { length } else { shortest };
        }
        if shortest * count < self.ratio * perimeter {
            self.cost_of_violation(cell, count, perimeter, derivative)
        } else {
            0.0
        }
    }
}
