//! Which cells are better.

use std::iter::Sum;

use geo_types::Polygon;

use crate::goal::Goal;
use crate::polygon::{contains, corner, moments_about, perimeter};

/// What a cell's outline costs, for each of the cell's widths, where a regular hexagon's shape costs 1. Elongation alone
/// would not mind a thin tail, or a cut along a neck of land in place of one across it.
const OUTLINE_COST: f64 = 0.25;

/// What a fixed centre costs, for each of the cell's widths that it lies from the centroid.
const OFF_CENTRE_COST: f64 = 1.0;

/// A fixed centre outside its cell is as bad as a strip nine times as long as it is wide.
const CENTRE_OUTSIDE_COST: f64 = 24.0;

/// Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Cost {
    pub(super) landless_cells: usize,
    /// Pieces beyond one for each cell.
    pub(super) strays: usize,
    pub(super) landings_missed: usize,
    /// The squares of the cells' elongations, and what their outlines and fixed centres cost.
    pub(super) shape: f64,
}

impl Cost {
    pub(super) fn of_cell(goal: &Goal, pieces: &[Polygon]) -> Self {
        let origin = pieces.first().map(corner).unwrap_or_default();
        let land = moments_about(pieces, origin);
        if land.mass <= 0.0 {
            return Self { landless_cells: 1, ..Self::default() };
        }
        let width = land.mass.sqrt();
        let outline: f64 = pieces.iter().map(perimeter).sum();
        let shape = goal.shape(origin, land);
        let mut badness = shape.elongation.powi(2) + OUTLINE_COST * outline / width;
        if let Some(centre) = goal.centre {
            badness += OFF_CENTRE_COST * (origin + shape.centre - centre).length() / width;
        }
        if !holds_centre(goal, pieces) {
            badness += CENTRE_OUTSIDE_COST;
        }
        let landings_missed = goal.landings.iter().filter(|landing| !landing.is_reached_by(pieces)).count();
        Self { landless_cells: 0, strays: pieces.len() - 1, landings_missed, shape: badness }
    }

    pub(super) fn of_pair(goals: [&Goal; 2], cells: [&[Polygon]; 2]) -> Self {
        goals.into_iter().zip(cells).map(|(goal, pieces)| Self::of_cell(goal, pieces)).sum()
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), |sum, cost| Self {
            landless_cells: sum.landless_cells + cost.landless_cells,
            strays: sum.strays + cost.strays,
            landings_missed: sum.landings_missed + cost.landings_missed,
            shape: sum.shape + cost.shape,
        })
    }
}

/// True of a goal that has no fixed centre.
pub(super) fn holds_centre(goal: &Goal, pieces: &[Polygon]) -> bool {
    goal.centre.is_none_or(|centre| pieces.iter().any(|piece| contains(piece, centre)))
}
