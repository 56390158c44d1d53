//! Improving the solver's own start by moves that a descent would not make.
//!
//! To *melt* a lattice is to shake it hard and descend again. The values here were set by trial on real outlines.

use cvtopt_objectives::Tessellation;

use crate::descent::{Goal, QuasiNewton};
use crate::error::SolveError;
use crate::options::Tolerance;
use crate::relocate::{fill_vacancies, hop, relieve_crowding, shake};
use crate::run::Run;

/// Enough to rank starts by their energy, at about half the cost of converging.
pub(crate) const ROUGH: Tolerance = Tolerance::Scaled(2e-3);

/// Evaluations after which a rough descent ends anyway.
const ROUGH_EVALUATIONS: usize = 60;

/// The most batches of sites that move to crowded cells, and the cells for each site of the first batch.
const MAX_TRANSFERS: usize = 8;
const CELLS_PER_TRANSFER: usize = 16;

/// A domain is thin if more than one cell in this many meets its boundary.
const THIN: usize = 8;

/// Fewer cells than this get many starts instead of melting.
const LEAST_MELTED: usize = 200;

/// The shakes, in cell widths, that melt a lattice and then anneal it.
const MELTS: [f64; 4] = [0.9, 0.5, 0.45, 0.4];

/// Each trade costs a descent of all the cells, so there are at most this many, and this many cells times trades.
const MAX_TRADES: usize = 48;
const TRADING_WORK: usize = 80_000;

/// Descends a little way on G, and returns it.
pub(crate) fn descend_roughly(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    evaluations: Option<usize>,
) -> Result<f64, SolveError> {
    let evaluations = evaluations.unwrap_or(ROUGH_EVALUATIONS);
    let descent =
        QuasiNewton::new(tessellation).minimise(run, tessellation, Goal::energy(run.problem), ROUGH, evaluations)?;
    fill_vacancies(run, tessellation)?;
    Ok(descent.value)
}

/// Descends on G, and tries larger changes for as long as they lower it.
pub(crate) fn relax(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    let problem = run.problem;
    let is_fitted = problem.density.is_some() || (problem.domain.is_box() && problem.fixed.is_empty());
    if is_fitted && problem.terms.is_empty() {
        return Ok(());
    }
    let mut energy = descend_roughly(run, tessellation, None)?;
    if is_fitted {
        return Ok(());
    }
    let mut most = problem.cells.div_ceil(CELLS_PER_TRANSFER);
    for _ in 0..MAX_TRANSFERS {
        let before = tessellation.diagram().sites_by_cell().to_vec();
        let moved = if run.limit().is_none() { relieve_crowding(run, tessellation, most)? } else { 0 };
        if moved == 0 {
            break;
        }
        if !keep_if_lower(run, tessellation, &before, &mut energy, None)? {
            most = moved / 4;
        }
    }
    // In a thin domain a lattice is at odds with most of the shore. Melting keeps its even spread, and
    // lets the cells line up with the shore instead.
    let on_shore = tessellation.diagram().cells_as_stored().filter(|cell| !cell.is_interior()).count();
    if on_shore * THIN > problem.cells && problem.cells >= LEAST_MELTED {
        for amount in MELTS {
            if run.limit().is_some() {
                break;
            }
            let before = tessellation.diagram().sites_by_cell().to_vec();
            shake(run, tessellation, amount)?;
            keep_if_lower(run, tessellation, &before, &mut energy, Some(2 * ROUGH_EVALUATIONS))?;
        }
    }
    Ok(())
}

/// Moves one site at a time from a small cell to a large one, and keeps each move that lowers G.
pub(crate) fn trade_sites(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    let mut energy = descend_roughly(run, tessellation, None)?;
    for _ in 0..(TRADING_WORK / run.problem.cells).min(MAX_TRADES) {
        if run.limit().is_none() {
            let before = tessellation.diagram().sites_by_cell().to_vec();
            hop(run, tessellation)?;
            keep_if_lower(run, tessellation, &before, &mut energy, None)?;
        }
    }
    Ok(())
}

/// Descends from a change, and goes back to the sites `before` it unless the energy fell.
fn keep_if_lower(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    before: &[cvtopt_geometry::Point],
    energy: &mut f64,
    evaluations: Option<usize>,
) -> Result<bool, SolveError> {
    let changed = descend_roughly(run, tessellation, evaluations)?;
    let is_lower = changed < *energy;
    if is_lower {
        *energy = changed;
    } else {
        run.return_to(tessellation, before)?;
    }
    Ok(is_lower)
}
