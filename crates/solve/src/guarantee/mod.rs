//! Guarantees: constraints that hold exactly on the result.
//!
//! Projecting a plain CVT onto them would cost much energy, and a penalty alone never quite gets there.
//! So [`rounds`] of descent under a [`penalty`] first find a low-energy diagram that nearly meets them,
//! and a [`projection`] in the [`finish`] then removes what is left. Two things defeat both, and have their own remedies:
//! water that area must cross ([`islands`], [`fans`], and last [`offshore`]), and shores that force short
//! edges ([`knots`]).

mod anchor;
mod constraints;
mod crossings;
mod fans;
mod finish;
mod groups;
mod islands;
mod knots;
mod offshore;
mod penalty;
mod projection;
mod remote;
mod rounds;
mod targets;
mod verify;

use cvtopt_geometry::Rect;
use cvtopt_objectives::{Energy, Objective, Tessellation};

use crate::descent::{Goal, QuasiNewton, descend};
use crate::relocate::fill_vacancies_within;
use crate::run::Run;
use crate::{Method, SolveError, Stop, Tolerance};
use constraints::{Constraints, Scope};
use penalty::Penalty;
use rounds::Rounds;
pub(crate) use targets::Targets;
pub(crate) use verify::unmet;

/// The problem without its guarantees is solved only well enough to tell what they cost.
const PLAIN_TOLERANCE: Tolerance = Tolerance::Scaled(1e-3);
const PLAIN_EVALUATIONS: usize = 100;

pub(crate) struct Outcome {
    pub(crate) stop: Stop,
    pub(crate) value: f64,
    /// Zero if every guarantee holds.
    pub(crate) violation: f64,
    pub(crate) unconstrained_energy: f64,
}

fn energy_and_objective(run: &mut Run<'_, '_>, tessellation: &Tessellation) -> Result<(f64, f64), SolveError> {
    run.monitor.evaluations += 1;
    let (energy, mut gradient) = Energy::default().value_and_gradient(tessellation)?;
    Ok((energy, run.problem.energy_weight * energy + run.problem.terms.accumulate(tessellation, 0.0, &mut gradient)?))
}

/// Minimises the objective under the guarantees, from the tessellation's sites.
pub(crate) fn impose(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<Outcome, SolveError> {
    let problem = run.problem;
    let start = tessellation.diagram().sites_by_cell().to_vec();
    let mut method = QuasiNewton::new(tessellation);
    if run.options.method == Method::Auto {
        method.minimise(run, tessellation, Goal::objective(problem), PLAIN_TOLERANCE, PLAIN_EVALUATIONS)?;
    } else {
        descend(run, tessellation, run.options.tolerance)?;
    }
    let (unconstrained_energy, objective) = energy_and_objective(run, tessellation)?;
    // The plain CVT spreads the sites in another way than such shares do, so the start is the better one.
    let is_uneven = problem.uneven_areas().is_some() || (problem.shares.is_some() && problem.density.is_some());
    if is_uneven && run.options.method == Method::Auto && run.limit().is_none() {
        run.try_move_to(tessellation, &start)?;
    }
    drop(start);

    let weight = (objective / unconstrained_energy).abs().max(problem.energy_weight).max(1e-6);
    let scope = Scope { edges: 0, shares: 0, free: problem.fixed.len(), is_patch: false };
    let constraints = Constraints::new(problem, Targets::of(problem, tessellation), scope);
    let has_settled = Rounds::new(Penalty::new(constraints, tessellation, weight), method, run.options.tolerance)
        .run(run, tessellation)?;
    let everywhere = Rect::around([-f64::MAX, f64::MAX].map(|far| [far; 2].into()));
    fill_vacancies_within(run, tessellation, everywhere, &[])?;

    let violation = verify::violation(problem, tessellation);
    let failure = if violation > 0.0 { Stop::GuaranteeUnmet } else { Stop::Stalled };
    let stop = if has_settled && violation == 0.0 { Stop::Converged } else { run.limit().unwrap_or(failure) };
    Ok(Outcome { stop, value: energy_and_objective(run, tessellation)?.1, violation, unconstrained_energy })
}

/// The last resort for equal areas among far islands: the diagram and its objective, if it works.
pub(crate) fn serve_from_offshore(run: &mut Run<'_, '_>) -> Result<Option<(Tessellation, f64)>, SolveError> {
    let share = run.budget.saturating_add(run.budget / 2);
    let Some(tessellation) = run.nested(run.problem, run.options, share, offshore::solve)? else { return Ok(None) };
    let value = energy_and_objective(run, &tessellation)?.1;
    Ok(Some((tessellation, value)))
}
