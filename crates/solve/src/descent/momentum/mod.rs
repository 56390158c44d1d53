//! The default method for G alone: a diagram, presented to [`settle`].

mod estimator;
mod kernel;
mod model;
mod threshold;

use cvtopt_geometry::shared::windows;
use cvtopt_geometry::{CellId, Diagram, Moments, Point, Rect, Vector};
use cvtopt_objectives::{GradientFormula, Tessellation};
use rayon::prelude::*;

use super::Goal;
use crate::error::SolveError;
use crate::numerics::momentum::{GROUP, Plan, Pull, Space, settle};
use crate::options::{Method, Start, Tolerance};
use crate::run::{Run, is_refusal};
use estimator::{Estimator, Query};
use threshold::Threshold;

/// The energy is summed for the observer once the sites have moved this many times each, on average.
const MOVES_PER_SUM: usize = 4;

/// Cells in one part of that sum. It is fixed, so the order of the additions is.
const SUMMED_TOGETHER: usize = 4096;

/// With fewer cells than this, few sites can sleep, and L-BFGS is the quicker.
pub(crate) const LEAST_SLEEPING: usize = 200;

/// A lattice that fits its box has only long waves to lose, so there L-BFGS is the quicker up to this many cells.
const LEAST_SLEEPING_IN_LATTICE: usize = 20_000;

/// The [`Plan::warm_up`] of a full descent. Random sites have further to go.
const WARM_UP: usize = 64;
const RANDOM_WARM_UP: usize = 120;

/// A descent of fewer steps than this has none to spare for a warm-up.
const LEAST_WARMED: usize = 128;

/// The [`Plan::patience`] at the default tolerance. A looser one lets more sites sleep, so it goes as the root of the
/// tolerance, up to this factor.
const PATIENCE: f64 = 50.0;
const MOST_LOOSENESS: f64 = 2.0;

/// A density multiplies the patience by this, because L-BFGS, which would take over, is then much the dearer.
const DENSITY_PATIENCE: f64 = 5.0;

/// Whether momentum is the way to a goal.
pub(super) fn suits(run: &Run<'_, '_>, tessellation: &Tessellation, goal: Goal<'_>) -> bool {
    let is_lattice = run.options.start == Start::Auto && run.problem.is_plain_box();
    let least = if is_lattice { LEAST_SLEEPING_IN_LATTICE } else { LEAST_SLEEPING };
    let is_energy_alone = goal.terms.is_none() && goal.formula == GradientFormula::Centroid;
    // Momentum cannot refuse a step that empties a cell.
    run.options.method == Method::Auto
        && is_energy_alone
        && goal.allows_vacancies
        && tessellation.diagram().cell_count() >= least
}

fn plan(run: &Run<'_, '_>, threshold: Threshold, max_steps: usize) -> Plan {
    let warm_up = if run.options.start == Start::Random { RANDOM_WARM_UP } else { WARM_UP };
    let looseness = (threshold.settled_widths / Tolerance::default().value()).sqrt().min(MOST_LOOSENESS);
    let density_factor = if run.problem.density.is_some() { DENSITY_PATIENCE } else { 1.0 };
    Plan {
        warm_up: if max_steps >= LEAST_WARMED { Some(warm_up) } else { None },
        patience: PATIENCE * looseness * density_factor,
        max_steps,
    }
}

/// Steps towards a minimum of G, and leaves the tessellation with its true integrals.
pub(super) fn descend(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    goal: Goal<'_>,
    tolerance: Tolerance,
    max_steps: usize,
) -> Result<(), SolveError> {
    let threshold = Threshold::new(tessellation, goal.movable, tolerance, goal.energy_weight);
    let plan = plan(run, threshold, max_steps);
    let per_energy = goal.energy_weight / (tessellation.mean_mass() * run.problem.domain.area());
    let energy = per_energy * total_energy(tessellation.moments_by_cell());
    tessellation.rearrange(|diagram, density| {
        let estimator = density.map(|(density, integrals)| Estimator::new(density, integrals, diagram));
        let mut plane = Plane { run, diagram, estimator, threshold, bounds: goal.bounds, per_energy, energy, moves: 0 };
        settle(&mut plane, plan)
    })?
}

fn total_energy(cells: &[Moments]) -> f64 {
    let sum = |cells: &[Moments]| cells.iter().map(|cell| cell.energy).sum::<f64>();
    let parts: Vec<_> = cells.par_chunks(SUMMED_TOGETHER).map(sum).collect();
    parts.into_iter().sum()
}

struct Plane<'a, 'r, 'o> {
    run: &'a mut Run<'r, 'o>,
    diagram: &'a mut Diagram,
    /// `None` for ρ ≡ 1, whose true pulls the diagram has.
    estimator: Option<Estimator<'a>>,
    threshold: Threshold,
    bounds: Rect,
    /// Turns the sum of the cells' energies into the objective.
    per_energy: f64,
    /// The objective when it was last summed, and the moves of single sites since.
    energy: f64,
    moves: usize,
}

impl Plane<'_, '_, '_> {
    fn pull(
        &mut self,
        cells: &[CellId],
        steps: usize,
        must_be_true: bool,
        pulls: &mut [Pull],
    ) -> Result<(), SolveError> {
        let query = Query { diagram: self.diagram, threshold: self.threshold, steps, must_be_true };
        if let Some(estimator) = &mut self.estimator {
            return Ok(estimator.pull(query, cells, pulls)?);
        }
        (cells.par_chunks(GROUP), windows(pulls, cells, GROUP)).into_par_iter().for_each(|(cells, mut pulls)| {
            for cell in cells.iter().map(|&id| query.diagram.cell(id)) {
                pulls[cell.id()] = query.threshold.true_pull(cell, cell.moments());
            }
        });
        Ok(())
    }
}

impl Space for Plane<'_, '_, '_> {
    type Error = SolveError;

    fn count(&self) -> usize {
        self.diagram.cell_count()
    }

    #[inline]
    fn is_free(&self, cell: CellId) -> bool {
        self.threshold.movable.includes(self.diagram.cell(cell))
    }

    #[inline]
    fn neighbours(&self, cell: CellId, visit: impl FnMut(CellId)) {
        self.diagram.for_each_delaunay_neighbour(cell, visit);
    }

    fn estimate(&mut self, cells: &[CellId], steps: usize, pulls: &mut [Pull]) -> Result<(), SolveError> {
        self.pull(cells, steps, false, pulls)
    }

    fn confirm(&mut self, cells: &[CellId], steps: usize, pulls: &mut [Pull]) -> Result<(), SolveError> {
        self.pull(cells, steps, true, pulls)
    }

    #[inline]
    fn displaced(&self, cell: CellId, by: Vector) -> Point {
        self.bounds.clamp(self.diagram.cell(cell).site() + by)
    }

    fn move_sites(&mut self, cells: &[CellId], sites: &[Point]) -> Result<Option<&[CellId]>, SolveError> {
        self.run.count_partial_evaluation(cells.len(), self.diagram.cell_count());
        self.moves += cells.len();
        match self.diagram.move_some_cells(cells, sites) {
            Ok(touched) => Ok(Some(touched)),
            Err(error) if is_refusal(&error) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    fn record_step(&mut self, residual: f64) {
        if self.moves >= MOVES_PER_SUM * self.count() {
            let integrals = self.estimator.as_ref().map_or(self.diagram.moments_by_cell(), Estimator::integrals);
            self.energy = self.per_energy * total_energy(integrals);
            self.moves = 0;
        }
        self.run.monitor.record_step(self.energy, residual * self.threshold.settled_residual);
    }

    fn is_halted(&self) -> bool {
        self.run.limit().is_some()
    }
}
