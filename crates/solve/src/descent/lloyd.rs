//! Lloyd's iteration: every free site moves to its centroid.

use cvtopt_objectives::Tessellation;

use super::{Descent, settings};
use crate::error::SolveError;
use crate::measure::Scales;
use crate::numerics::minimiser::StallTest;
use crate::options::Tolerance;
use crate::relocate::fill_vacancies;
use crate::run::Run;
use crate::summary::Stop;

pub(super) fn minimise(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    tolerance: Tolerance,
) -> Result<Descent, SolveError> {
    let problem = run.problem;
    let mut centroids = tessellation.diagram().sites_by_cell().to_vec();
    let mut stall = StallTest::new();
    let mut has_stepped = false;
    run.monitor.evaluations += 1;
    loop {
        let scale = problem.energy_weight / (tessellation.mean_mass() * problem.domain.area());
        let scales = Scales::new(tessellation, problem.energy_weight, true);
        let mut value = 0.0;
        let mut residual = 0.0f64;
        let cells = tessellation.diagram().cells_as_stored().zip(tessellation.moments_by_cell());
        for ((cell, moments), centroid) in cells.zip(&mut centroids) {
            value += scale * moments.energy;
            if problem.movable().includes(cell) {
                *centroid = cell.site() + moments.moment / moments.mass;
                let gradient = moments.moment * (-2.0 * scale);
                residual = residual.max(scales.residual(tolerance, cell, *moments, gradient));
            }
        }
        if has_stepped {
            run.monitor.record_step(value, residual);
        }
        let stop = if residual <= tolerance.value() { Some(Stop::Converged) } else { run.limit() };
        if stop.is_some() {
            return Ok(Descent { stop, value });
        }
        let stalled = Descent { stop: Some(Stop::Stalled), value };
        let noise = settings(tessellation, tolerance).noise(value);
        if stall.has_stalled(value, noise, residual) {
            return Ok(stalled);
        }
        if !run.try_move_to(tessellation, &centroids)?.is_made() {
            return Ok(stalled);
        }
        fill_vacancies(run, tessellation)?;
        has_stepped = true;
    }
}
