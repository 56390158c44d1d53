//! A local search round each place where no small move meets the guarantees, such as a headland that needs its cells
//! laid out another way. The numbers in this folder were set by trial on real outlines.
//!
//! The sites there are copied into a [`Patch`]. In that a trial costs little, so they can be scattered and projected
//! many times over, until a layout meets the guarantees.

mod patch;
mod scatter;

use cvtopt_geometry::{Cell, CellId, Point};
use cvtopt_objectives::Tessellation;

use super::Constraints;
use super::projection::NoEmptyCell;
use crate::cell::edge_ratio;
use crate::error::SolveError;
use crate::numerics::order::{least_by, sorted_by};
use crate::run::Run;
use patch::Patch;
use scatter::scatter;

/// The most layouts tried for one place in one pass.
const TRIALS: usize = 60;

/// Gauss-Newton steps in every trial, and in one that shows promise.
const FIRST_STEPS: usize = 8;
const STEPS: usize = 40;

/// A trial shows promise if its misfit is under this many times that of the layout that it came from.
const PROMISING: f64 = 2.0;

/// The search may go on from a layout whose misfit is worse by this much, to get out of a dead end.
const SETBACK: f64 = 0.02;

/// The search ends with the best of this many layouts that work, or this many trials after the first.
const CHOICES: usize = 3;
const TRIALS_FOR_CHOICE: usize = 15;

/// Scatters grow by this share of their full size with each trial.
const GROWTH_PER_TRIAL: f64 = 0.15;

/// Some sites, and a score of which less is better.
struct Layout {
    sites: Vec<Point>,
    score: f64,
}

/// What a search finds.
struct Found {
    /// The free sites of the best layout that meets the guarantees, or else of the nearest miss.
    sites: Vec<Point>,
    meets_guarantees: bool,
}

/// Searches round each cell whose edge ratio is below `least`. A near miss is kept too: the projection
/// of the whole has more freedom, and the next pass goes on from there.
pub(crate) fn mend_short_edges(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    least: f64,
) -> Result<(), SolveError> {
    let ratio = |tessellation: &Tessellation, cell: CellId| edge_ratio(tessellation.diagram().cell(cell));
    let cells = tessellation.diagram().cells_as_stored().map(Cell::id);
    let failing: Vec<_> = cells.filter(|&cell| ratio(tessellation, cell) < least).collect();
    let mut is_given_up = vec![false; tessellation.diagram().cell_count()];
    for cell in sorted_by(&failing, |&cell| ratio(tessellation, cell)) {
        if is_given_up[cell.index()] || ratio(tessellation, cell) >= least || run.is_spent() {
            continue;
        }
        let mut patch = Patch::around(cell, tessellation, constraints)?;
        let found = search(run, &mut patch)?;
        let moved = patch.free_cells_in_whole();
        if !found.meets_guarantees {
            for cell in &moved {
                is_given_up[cell.index()] = true;
            }
        }
        run.try_move_some(tessellation, &moved, &found.sites)?.or_stay();
    }
    Ok(())
}

fn search(run: &mut Run<'_, '_>, patch: &mut Patch<'_>) -> Result<Found, SolveError> {
    // These two are scored by their misfit, and those that work by their shape.
    let mut current = Layout { sites: patch.all_sites(), score: f64::INFINITY };
    let mut nearest = Layout { sites: patch.free_sites(), score: patch.misfit() };
    let mut working = Vec::new();
    let mut trials = TRIALS;
    for trial in 0..TRIALS {
        if trial >= trials || working.len() == CHOICES || run.is_spent() {
            break;
        }
        if trial > 0 {
            run.return_to(&mut patch.tessellation, &current.sites)?;
            let size = (GROWTH_PER_TRIAL * trial as f64).min(1.0);
            scatter(run, patch, size)?;
        }
        let misfit = project(run, patch, PROMISING * current.score + SETBACK)?;
        if patch.free_cells().any(|cell| cell.area() <= 0.0) {
            continue;
        }
        let Some(misfit) = misfit else {
            working.push(Layout { sites: patch.free_sites(), score: shape_energy(patch) });
            // A layout that needed no scatter is taken at once.
            trials = if trial == 0 { 0 } else { trials.min(trial + 1 + TRIALS_FOR_CHOICE) };
            continue;
        };
        if misfit < nearest.score {
            nearest = Layout { sites: patch.free_sites(), score: misfit };
        }
        if misfit < current.score + SETBACK * run.random.fraction().powi(2) {
            current = Layout { sites: patch.all_sites(), score: misfit };
        }
    }
    tracing::trace!(working_layouts = working.len(), least_misfit = nearest.score, "searched round a short side");
    Ok(match least_by(working, |layout| layout.score) {
        Some(best) => Found { sites: best.sites, meets_guarantees: true },
        None => Found { sites: nearest.sites, meets_guarantees: false },
    })
}

/// Takes a few steps, and more if the misfit is then below `promising`. Returns it, or `None` if the guarantees hold.
fn project(run: &mut Run<'_, '_>, patch: &mut Patch<'_>, promising: f64) -> Result<Option<f64>, SolveError> {
    let mut misfit = patch.constraints.project(run, &mut patch.tessellation, &NoEmptyCell, FIRST_STEPS)?;
    if misfit.is_some_and(|misfit| misfit.squares < promising) {
        misfit = patch.constraints.project(run, &mut patch.tessellation, &NoEmptyCell, STEPS)?;
    }
    Ok(misfit.map(|misfit| misfit.squares))
}

/// The free cells' energies, each over its squared area, so that small cells count as much as large ones.
fn shape_energy(patch: &Patch<'_>) -> f64 {
    patch.free_cells().map(|cell| cell.moments().energy / (cell.area() * cell.area())).sum()
}
