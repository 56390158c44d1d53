//! Power cells that hold given shares of the area, or of a density.

mod borders;
mod cells;
mod load;
mod objective;
mod relax;
mod transport;

use cvtopt_geometry::{Diagram, Domain, Point};

use cells::Cells;
pub(crate) use load::Load;
use objective::Objective;
use transport::ROUGH;

use crate::clock::Clock;
use crate::error::Result;
use crate::goal::Goal;
use crate::layout::Layout;
use crate::numbers::greatest;

/// Newton's method aims this far within the accuracy promised, since errors add up from landmass to landmass.
const AIM: f64 = 0.003;

/// The background fades by this factor at a time, until its load in any cell is this far within that accuracy.
const FADING: f64 = 0.03;
const FADED: f64 = 0.05;

/// Where cells differ in size, the energy gets this share of the steps, and the shapes the rest.
const ENERGY_STEPS: f64 = 0.15;

/// Such cells have far to go, and their loads need be only this near while they move.
const VERY_ROUGH: f64 = 1e-2;

pub(crate) struct PowerCells {
    cells: Cells,
    /// The relative error promised in a load.
    accuracy: f64,
    /// Whether the cells differ in size, by their shares or by the density.
    is_uneven: bool,
}

impl PowerCells {
    /// Cells that all have some land, wherever their sites are. The point `inland` must be inside the domain.
    pub(crate) fn new(
        domain: &Domain,
        sites: &[Point],
        goals: &[Goal],
        load: Option<Load>,
        inland: Point,
    ) -> Result<Self> {
        let mut cells = Cells::new(Diagram::new(domain, sites)?, load);
        cells.set_goals(goals);
        cells.give_all_land(inland)?;
        Ok(Self { cells, accuracy: ROUGH, is_uneven: false })
    }

    /// Sets the relative error promised in a load, and says whether the cells will differ in size.
    pub(crate) fn with(self, accuracy: f64, is_uneven: bool) -> Self {
        Self { accuracy, is_uneven, ..self }
    }

    /// Balances the cells while the load's background fades.
    fn fade(&mut self, clock: &mut Clock<'_>) -> Result<()> {
        let cells = &mut self.cells;
        while let Some(background) = cells.load.as_ref().map(|load| load.background) {
            let spread_thinnest = greatest(cells.indices().map(|index| cells.cell(index).area() / cells.target(index)));
            if background * spread_thinnest <= FADED * self.accuracy || !clock.may_finish() {
                break;
            }
            cells.balance((background * FADING).clamp(AIM * self.accuracy, ROUGH), clock)?;
            cells.set_background(background * FADING)?;
        }
        Ok(())
    }
}

impl Layout for PowerCells {
    fn diagram(&self) -> &Diagram {
        &self.cells.diagram
    }

    fn aim(&mut self, goals: &[Goal], clock: &mut Clock<'_>) -> Result<()> {
        self.cells.set_goals(goals);
        self.cells.balance(ROUGH, clock).map(drop)
    }

    fn relax(&mut self, steps: usize, clock: &mut Clock<'_>) -> Result<()> {
        if !self.is_uneven {
            return relax::relax(&mut self.cells, Objective::Energy, ROUGH, steps, clock);
        }
        let energy_steps = (ENERGY_STEPS * steps as f64).ceil() as usize;
        relax::relax(&mut self.cells, Objective::Energy, VERY_ROUGH, energy_steps, clock)?;
        relax::relax(&mut self.cells, Objective::Shapes, VERY_ROUGH, steps - energy_steps, clock)
    }

    fn finish(mut self, clock: &mut Clock<'_>) -> Result<Diagram> {
        self.fade(clock)?;
        self.cells.balance(AIM * self.accuracy, clock)?;
        clock.monitor.evaluations += self.cells.evaluations;
        Ok(self.cells.diagram)
    }
}
