//! The guarantee on short sides, met as in the plane: rounds of descent under a growing [`penalty`] find a mesh of
//! low energy that nearly meets it, and a [`projection`] removes what is left.

mod penalty;
mod projection;

use cvtopt_solve::internal::{MAX_ROUNDS, STUBBORN, Schedule};
use cvtopt_solve::{Phase, Stop};

use crate::descent::{Descent, energy};
use crate::diagram::Diagram;
use crate::run::Run;
pub(crate) use penalty::Penalty;
use projection::{misfit, project};

/// An edge ratio must clear its bound by this, so that another program's arithmetic agrees.
const SAFETY: f64 = 1e-9;

/// The guarantee moves sites off their centroids by far more than this share of a width, so neither the quadrature
/// nor the descent before the penalty need be better.
const ROUGH: f64 = 2e-3;

/// The evaluations in a round. With no boundary to settle, half as many as in the plane do as well.
const ROUND_LENGTH: usize = 40;

/// Where the projection fails, sites are scattered by up to this share of a width.
const SCATTER: f64 = 0.5;

/// The cells under the bound, and their edge ratios.
pub(crate) fn short_cells(diagram: &Diagram, bound: f64) -> impl Iterator<Item = (usize, f64)> {
    let ratios =
        diagram.gather_below(move |_| bound, |cell, found| found.push((cell.index as usize, cell.edge_ratio())));
    ratios.filter(move |cell| cell.1 < bound)
}

pub(crate) fn holds(diagram: &Diagram, required: f64) -> bool {
    short_cells(diagram, (required + SAFETY).min(1.0 - SAFETY)).next().is_none()
}

/// Minimises the energy under the guarantee, or leaves the nearest miss. Also returns the energy without it.
pub(crate) fn impose(run: &mut Run<'_>, diagram: &mut Diagram, required: f64) -> (Stop, f64) {
    let (mut descent, tolerance) = (Descent::new(diagram), run.options.tolerance);
    diagram.sharpen(ROUGH);
    descent.minimise(run, diagram, None, ROUGH, ROUND_LENGTH);
    diagram.sharpen(ROUGH);
    let unconstrained_energy = energy(diagram);

    let (mut penalty, mut schedule) = (Penalty::new(diagram, required), Schedule::new(tolerance));
    let mut nearest = (f64::INFINITY, Vec::new());
    for round in 0..MAX_ROUNDS {
        if run.is_halted() {
            break;
        }
        run.monitor.phase = Phase::Penalty;
        penalty.stiffness = schedule.edge_stiffness();
        descent.minimise(run, diagram, Some(&penalty), tolerance, ROUND_LENGTH);
        let stubborn = penalty.update(diagram).into_iter().filter(|&ratio| ratio < required - STUBBORN).count();
        tracing::debug!(round, stubborn, energy = energy(diagram));
        if !schedule.end_round(energy(diagram), stubborn, diagram.cell_count()) || run.is_halted() {
            continue;
        }
        run.monitor.phase = Phase::Projection;
        if project(run, diagram, required) {
            return (Stop::Converged, unconstrained_energy.min(energy(diagram)));
        }
        if misfit(diagram, required) < nearest.0 {
            nearest = (misfit(diagram, required), diagram.sites().to_vec());
        }
        scatter_knots(run, diagram, required);
    }
    if nearest.0 < misfit(diagram, required) {
        diagram.return_to(&nearest.1);
    }
    let failure = if holds(diagram, required) { Stop::Stalled } else { Stop::GuaranteeUnmet };
    (run.monitor.limit().unwrap_or(failure), unconstrained_energy.min(energy(diagram)))
}

/// Scatters the sites round each cell that no small move mends, so that the next round lays them out another way.
fn scatter_knots(run: &mut Run<'_>, diagram: &mut Diagram, required: f64) {
    let mut amounts = vec![0.0; diagram.cell_count()];
    let knots: Vec<_> = short_cells(diagram, required - STUBBORN).collect();
    tracing::debug!(knots = knots.len());
    for (index, _) in knots {
        amounts[index] = SCATTER;
        diagram.for_each_neighbour(index, |neighbour| amounts[neighbour] = SCATTER);
    }
    run.shake(diagram, |index| amounts[index]);
}
