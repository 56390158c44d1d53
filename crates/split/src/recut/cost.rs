//! Which cells are better.

use std::iter::Sum;

use geo_types::Polygon;

use crate::goal::Goal;
use crate::polygon::{area, contains, corner, moments_about};

/// What a border as long as a cell is wide costs that cell, where a regular hexagon's shape costs 1. Elongation alone
/// would not mind a cut along a neck of land, in place of one across it.
const BORDER_COST: f64 = 0.15;

/// Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Cost {
    pub(super) landless_cells: usize,
    /// Pieces beyond one for each cell.
    pub(super) strays: usize,
    /// Fixed centres that are not in their cells.
    pub(super) centres_outside: usize,
    /// The sum of the squares of the cells' elongations.
    pub(super) shape: f64,
}

impl Cost {
    pub(super) fn of_cell(goal: &Goal, pieces: &[Polygon]) -> Self {
        let origin = pieces.first().map(corner).unwrap_or_default();
        let land = moments_about(pieces, origin);
        if land.mass <= 0.0 {
            return Self { landless_cells: 1, ..Self::default() };
        }
        Self {
            landless_cells: 0,
            strays: pieces.len() - 1,
            centres_outside: usize::from(!holds_centre(goal, pieces)),
            shape: goal.shape(origin, land).elongation.powi(2),
        }
    }

    /// Of two cells, with the border between them.
    pub(super) fn of_pair(goals: [&Goal; 2], cells: [&[Polygon]; 2], border: f64) -> Self {
        let mut cost: Self = (0..2).map(|side| Self::of_cell(goals[side], cells[side])).sum();
        if cost.landless_cells == 0 {
            cost.shape += cells.map(|pieces| BORDER_COST * border / area(pieces).sqrt()).iter().sum::<f64>();
        }
        cost
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, cost| Self {
            landless_cells: sum.landless_cells + cost.landless_cells,
            strays: sum.strays + cost.strays,
            centres_outside: sum.centres_outside + cost.centres_outside,
            shape: sum.shape + cost.shape,
        })
    }
}

/// True of a goal that has no fixed centre.
pub(super) fn holds_centre(goal: &Goal, pieces: &[Polygon]) -> bool {
    goal.centre.is_none_or(|centre| pieces.iter().any(|piece| contains(piece, centre)))
}
