//! How much work some land gets. A count of steps, unlike a time, gives the same result in every run.

use super::land::Land;
use crate::measure::Measure;
use crate::plan::Task;

/// The work that land with all the parts may take, in cells times steps. Other land gets the root of its share.
const WORK: f64 = 300_000.0;

/// In that measure, what a cell costs under a density.
const DENSITY_COST: f64 = 8.0;

/// How many segments of the outline, and how many points, cost as much as a cell.
const SEGMENTS_PER_CELL: f64 = 16.0;
const POINTS_PER_CELL: f64 = 2.0;

/// What it costs to merge two cells and find their best cut, in cells of their own size.
const CUT_COST: f64 = 100.0;

/// Merged cells are seldom convex, which makes a density slow to integrate.
const DENSITY_CUT_COST: f64 = 300.0;

/// The steps of descent from one start.
const FEWEST_STEPS: usize = 6;
const MOST_STEPS: usize = 150;

/// Under a density, another start gains more than steps beyond these.
const MOST_DENSITY_STEPS: usize = 60;

/// Points get this many steps, however many they are.
const FEWEST_POINT_STEPS: usize = 20;

const MOST_STARTS: usize = 8;

/// What each start may take.
pub(super) struct Effort {
    pub(super) starts: usize,
    /// Moves of the sites.
    pub(super) steps: usize,
    /// Pairs of cells that are cut again for their shapes.
    pub(super) cuts: usize,
}

impl Effort {
    pub(super) fn new(land: &Land<'_>, task: &Task) -> Self {
        let cells = task.slots.len() as f64;
        let work = WORK * (cells / land.region.shares.len() as f64).min(1.0).sqrt();
        let plain_cost = cells + land.domain.segments().len() as f64 / SEGMENTS_PER_CELL;
        let (step_cost, steps) = match &land.measure {
            Measure::Area => (plain_cost, FEWEST_STEPS..=MOST_STEPS),
            Measure::Density(..) => (plain_cost * DENSITY_COST, FEWEST_STEPS..=MOST_DENSITY_STEPS),
            Measure::Points(points) => {
                (plain_cost + points.len() as f64 / POINTS_PER_CELL, FEWEST_POINT_STEPS..=MOST_STEPS)
            }
        };
        let affordable = (work / step_cost) as usize;
        let has_free_site = task.slots.iter().any(|slot| slot.centre.is_none());
        let starts = if has_free_site { (affordable / steps.end()).clamp(1, MOST_STARTS) } else { 1 };
        let cut_cost = if land.density.is_some() { DENSITY_CUT_COST } else { CUT_COST };
        let cuts = work / starts as f64 / (cut_cost * step_cost / cells);
        Self { starts, steps: affordable.clamp(*steps.start(), *steps.end()), cuts: cuts as usize }
    }
}
