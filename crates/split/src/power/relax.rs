//! Moving the sites by L-BFGS, to make the cells compact.

use cvtopt_geometry::Vector;
use cvtopt_solve::internal::{Function, Minimiser, Move, Reading, Settings, Slopes};

use super::borders::Borders;
use super::cells::{Cells, Generator};
use super::objective::Objective;
use crate::clock::Clock;
use crate::error::{Result, SplitError};

/// The descent ends when no site is drawn farther than this, over its cell's width.
const SETTLED: f64 = 2e-3;

/// Lowers the objective for up to `steps` evaluations. The loads must be within a relative `tolerance`, and stay so.
pub(super) fn relax(
    cells: &mut Cells,
    objective: Objective,
    tolerance: f64,
    steps: usize,
    clock: &mut Clock<'_>,
) -> Result<()> {
    if steps == 0 || cells.goals.iter().all(|goal| goal.centre.is_some()) || !clock.may_improve() {
        return Ok(());
    }
    let settings = Settings { max_evaluations: steps, accuracy: tolerance * tolerance, ..Settings::new(SETTLED) };
    let mut minimiser = Minimiser::new(cells.count());
    let mut descent = Descent { cells, objective, tolerance, clock, base: Vec::new(), is_at_base: false };
    minimiser.minimise(&mut descent, &settings).map(drop)
}

/// The objective of balanced cells, as a function of the sites alone. The unit of length is a mean cell's width.
struct Descent<'a, 'c> {
    cells: &'a mut Cells,
    objective: Objective,
    tolerance: f64,
    clock: &'a mut Clock<'c>,
    base: Vec<Generator>,
    is_at_base: bool,
}

impl Descent<'_, '_> {
    fn return_to_base(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.is_at_base, true) {
            self.cells.restore(&self.base)?;
        }
        Ok(())
    }
}

impl Function<2> for Descent<'_, '_> {
    type Error = SplitError;

    fn evaluate(&mut self, slopes: Slopes<'_, 2>) -> Result<Reading> {
        let cells = &*self.cells;
        let evaluation = self.objective.evaluate(cells)?;
        let mut residual = 0.0_f64;
        for (index, (gradient, stiffness)) in evaluation.gradient.into_iter().zip(evaluation.stiffness).enumerate() {
            if cells.goals[index].centre.is_some() {
                slopes.gradient[index] = [0.0; 2];
                slopes.masses[index] = f32::INFINITY;
                continue;
            }
            let slope = gradient * cells.mean().sqrt();
            slopes.gradient[index] = [slope.x as f32, slope.y as f32];
            slopes.masses[index] = (stiffness * cells.mean()) as f32;
            residual = residual.max(gradient.length() / (2.0 * stiffness * cells.cell(index).area().sqrt()));
        }
        Ok(Reading { value: evaluation.value / cells.count() as f64, residual, defects: 0 })
    }

    fn set_base(&mut self) {
        self.base = self.cells.generators();
        self.is_at_base = true;
    }

    fn move_along(&mut self, motion: &[[f32; 2]], step: f64) -> Result<Move> {
        self.return_to_base()?;
        if step == 0.0 {
            return Ok(Move::Made);
        }
        let length = step * self.cells.mean().sqrt();
        let shift = |index: usize| Vector::new(motion[index][0].into(), motion[index][1].into()) * length;
        let base = &self.base;

        // Weights that keep the loads to first order leave Newton's method little to do.
        let mut borders = Borders::of(self.cells)?;
        let mut lacks = self.cells.lacks();
        borders.subtract_gains(&mut lacks, |index| base[index].site, shift);
        let changes = borders.laplacian.solve(&lacks, self.cells.forcing());
        drop(borders);
        let moved = |index: usize| Generator {
            site: base[index].site + shift(index),
            weight: base[index].weight + changes[index] + shift(index).length_squared(),
        };

        self.is_at_base = false;
        if self.cells.place_alive(moved)? && self.cells.balance(self.tolerance, self.clock)? {
            return Ok(Move::Made);
        }
        self.return_to_base().map(|()| Move::Refused)
    }

    fn record_step(&mut self, reading: &Reading) {
        self.clock.monitor.evaluations += std::mem::take(&mut self.cells.evaluations);
        self.clock.monitor.record_step(reading.value, reading.residual);
    }

    fn is_halted(&self) -> bool {
        self.clock.monitor.limit().is_some()
    }
}
