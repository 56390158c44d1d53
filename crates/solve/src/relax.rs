//! Improving the solver's own start by moves that a descent would not make.
//!
//! The values here were set by trial on real outlines.

use cvtopt_objectives::Tessellation;

use crate::descent::{Goal, QuasiNewton, descend_briefly};
use crate::error::SolveError;
use crate::options::Tolerance;
use crate::relocate::{fill_vacancies, hop, relieve_crowding};
use crate::run::Run;

/// Enough to rank starts by their energy, at about half the cost of converging.
pub(crate) const ROUGH: Tolerance = Tolerance::Scaled(2e-3);

/// Steps after which a rough descent ends anyway.
const ROUGH_STEPS: usize = 60;

/// The most batches of sites that move to crowded cells, the steps before each, and the fewest cells for each site.
const MAX_TRANSFERS: usize = 8;
const STEPS_PER_TRANSFER: usize = 24;
const CELLS_PER_TRANSFER: usize = 16;

/// Each hop costs a descent of all the cells, so there are at most this many, and this many cells times hops.
const MAX_HOPS: usize = 48;
const HOPPING_WORK: usize = 80_000;

/// Descends a little way on G.
pub(crate) fn descend_roughly(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    descend_briefly(run, tessellation, Goal::energy(run.problem), ROUGH, ROUGH_STEPS)?;
    fill_vacancies(run, tessellation)?;
    Ok(())
}

/// Gives the sites of a lattice that an outline has cut to the places that need them, such as islands.
pub(crate) fn relax(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    let problem = run.problem;
    if problem.density.is_some() || problem.is_plain_box() {
        return Ok(());
    }
    for _ in 0..MAX_TRANSFERS {
        descend_briefly(run, tessellation, Goal::energy(problem), ROUGH, STEPS_PER_TRANSFER)?;
        fill_vacancies(run, tessellation)?;
        if run.limit().is_some() {
            break;
        }
        let moved = relieve_crowding(run, tessellation, problem.cells.div_ceil(CELLS_PER_TRANSFER))?;
        if moved == 0 {
            break;
        }
    }
    Ok(())
}

/// Basin hopping: moves one site at a time from a small cell to a large one, and keeps each move that lowers G.
pub(crate) fn keep_good_hops(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    let mut energy = rough_minimum(run, tessellation)?;
    let hops = (HOPPING_WORK / run.problem.cells).min(MAX_HOPS);
    for _ in 0..hops {
        if run.limit().is_some() {
            break;
        }
        let before = tessellation.diagram().sites_by_cell().to_vec();
        hop(run, tessellation)?;
        let after_hop = rough_minimum(run, tessellation)?;
        if after_hop < energy {
            energy = after_hop;
        } else {
            run.return_to(tessellation, &before)?;
        }
    }
    Ok(())
}

/// Descends a little way on G, and returns it. A hop gains so little that every site must relax to show it, so
/// none may sleep.
fn rough_minimum(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<f64, SolveError> {
    let goal = Goal::energy(run.problem);
    let descent = QuasiNewton::new(tessellation).minimise(run, tessellation, goal, ROUGH, ROUGH_STEPS)?;
    fill_vacancies(run, tessellation)?;
    Ok(descent.value)
}
