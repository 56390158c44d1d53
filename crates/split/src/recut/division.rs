//! A landmass's cells as polygons, with their goals and their loads.

use cvtopt_geometry::Vector;
use cvtopt_geometry::shared::{along, dissolve};
use geo_types::Polygon;
use rayon::prelude::*;

use super::cost::Cost;
use super::line::Line;
use super::pair::{Cut, Pair};
use crate::error::Result;
use crate::goal::Goal;
use crate::measure::Measure;
use crate::polygon::{area, corner};
use crate::tiling::{Border, Tiling};

/// A load is *met* within this share of its allowance, which leaves the rest for errors that add up from landmass to
/// landmass.
const MET: f64 = 0.3;

/// With points, it is met within this share of the cell's heaviest. A cut can always come within a half.
const MET_BY_POINTS: f64 = 0.75;

/// A miss within this share of the allowance is not worth a broken cell, or another start.
const ACCEPTED: f64 = 0.75;

/// Rounding moves a cell's outline by about this share of its coordinates.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Cells in one parallel task.
const CHUNK: usize = 64;

#[derive(Clone)]
pub(crate) struct Division<'a> {
    pub(super) tiling: Tiling,
    pub(super) goals: &'a [Goal],
    pub(super) measure: &'a Measure<'a>,
    /// By cell.
    pub(super) loads: Vec<f64>,
    /// By cell, the error within which its load is met.
    pub(super) precisions: Vec<f64>,
    /// By cell, whether it has changed since its shape was last improved.
    pub(super) is_changed: Vec<bool>,
}

impl<'a> Division<'a> {
    /// Takes a cell for each goal.
    pub(crate) fn new(tiling: Tiling, goals: &'a [Goal], measure: &'a Measure<'a>) -> Result<Self> {
        let cells = (0..goals.len()).into_par_iter().with_min_len(CHUNK);
        let loads: Vec<_> = cells.map(|cell| measure.load(tiling.pieces(cell))).collect();
        let loads = loads.into_iter().collect::<Result<_>>()?;
        let precision = |(cell, goal): (usize, &Goal)| match measure {
            Measure::Points(_) if tiling.pieces(cell).is_empty() => goal.allowance,
            Measure::Points(_) => MET_BY_POINTS * measure.within(tiling.pieces(cell)).heaviest(),
            _ => f64::max(MET * goal.allowance, goal.load * relative_rounding(tiling.pieces(cell))),
        };
        let precisions = goals.iter().enumerate().map(precision).collect();
        Ok(Self { tiling, goals, measure, loads, precisions, is_changed: vec![false; goals.len()] })
    }

    pub(crate) fn into_cells(self) -> Vec<Vec<Polygon>> {
        self.tiling.into_cells()
    }

    pub(super) fn cells(&self) -> std::ops::Range<usize> {
        0..self.goals.len()
    }

    /// What a cell has over its goal.
    pub(super) fn excess(&self, cell: usize) -> f64 {
        self.loads[cell] - self.goals[cell].load
    }

    pub(super) fn is_within_leeway(&self, cell: usize) -> bool {
        let goal = &self.goals[cell];
        self.excess(cell).abs() <= self.precisions[cell].max(goal.leeway + ACCEPTED * goal.allowance)
    }

    pub(super) fn cost_of(&self, cell: usize) -> Cost {
        Cost::of_cell(&self.goals[cell], self.tiling.pieces(cell))
    }

    pub(super) fn borders(&self, cell: usize) -> Vec<Border> {
        self.tiling.borders(self.tiling.pieces(cell))
    }

    /// Merges two cells, to cut them again so that the first has the load `wanted`.
    pub(super) fn pair(&self, cells @ [first, second]: [usize; 2], wanted: f64) -> Pair<'a> {
        let land = dissolve(cells.into_iter().flat_map(|cell| self.tiling.pieces(cell))).0;
        let measure = self.measure.within(&land);
        let precision = match measure {
            Measure::Points(_) => measure.heaviest() / 2.0,
            _ => self.precisions[first].min(self.precisions[second]),
        };
        let border = match self.borders(first).into_iter().find(|border| border.neighbour == second) {
            Some(Border { longest_edge: edge @ [start, end], .. }) => {
                Line { through: along(edge, 0.5), normal: (start - end).perp() / (start - end).length() }
            }
            None => Line { through: land.first().map(corner).unwrap_or_default(), normal: Vector::new(1.0, 0.0) },
        };
        let total = self.loads[first] + self.loads[second];
        Pair {
            goals: cells.map(|cell| &self.goals[cell]),
            land,
            measure,
            wanted,
            total,
            precision,
            border,
            onward: Vec::new(),
        }
    }

    pub(super) fn apply(&mut self, cells @ [first, second]: [usize; 2], cut: Cut) {
        self.loads[second] += self.loads[first] - cut.load;
        self.loads[first] = cut.load;
        self.replace(cells, cut.halves.sides);
    }

    pub(super) fn replace(&mut self, cells: [usize; 2], pieces: [Vec<Polygon>; 2]) {
        self.tiling.replace(cells.into_iter().zip(pieces).collect());
        for cell in cells {
            self.is_changed[cell] = true;
        }
    }
}

/// The relative error in a cell's area that rounding its vertices can make.
fn relative_rounding(pieces: &[Polygon]) -> f64 {
    let Some(corner) = pieces.first().map(corner) else { return 0.0 };
    ROUNDING * (corner.x.abs() + corner.y.abs()) / area(pieces).sqrt()
}
