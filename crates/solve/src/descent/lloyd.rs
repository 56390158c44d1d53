//! Lloyd's iteration: every free site moves to its centroid.

use cvtopt_geometry::Vector;
use cvtopt_objectives::Tessellation;

use super::{Descent, settings};
use crate::measure::projected;
use crate::numerics::minimiser::StallTest;
use crate::relocate::fill_vacancies;
use crate::run::Run;
use crate::{SolveError, Stop, Tolerance};

pub(super) fn minimise(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    tolerance: Tolerance,
) -> Result<Descent, SolveError> {
    let problem = run.problem;
    let mut centroids = tessellation.diagram().sites_by_cell().to_vec();
    let (mut stall, mut stepped) = (StallTest::new(), false);
    run.monitor.evaluations += 1;
    loop {
        let scale = problem.energy_weight / (tessellation.mean_mass() * problem.domain.area());
        let (mut value, mut residual) = (0.0, 0.0f64);
        let cells = tessellation.diagram().cells_as_stored().zip(tessellation.moments_by_cell());
        for ((cell, moments), centroid) in cells.zip(&mut centroids) {
            value += scale * moments.energy;
            if cell.site_index() >= problem.fixed.len() {
                let offset: Vector = moments.moment / moments.mass;
                *centroid = cell.site() + offset;
                residual = residual.max(match tolerance {
                    Tolerance::Scaled(_) => offset.length() / cell.area().sqrt(),
                    Tolerance::ProjectedGradient(_) => {
                        projected(moments.moment * (-2.0 * scale), cell.site(), problem.domain.bounds(), problem.unit())
                    }
                });
            }
        }
        if std::mem::replace(&mut stepped, true) {
            run.monitor.record_step(value, residual);
        }
        let stop = if residual <= tolerance.value() { Some(Stop::Converged) } else { run.limit() };
        if stop.is_some() {
            return Ok(Descent { stop, value });
        }
        if stall.has_stalled(value, settings(tessellation, tolerance).noise(value), residual)
            || !run.try_move_to(tessellation, &centroids)?
        {
            return Ok(Descent { stop: Some(Stop::Stalled), value });
        }
        fill_vacancies(run, tessellation)?;
    }
}
