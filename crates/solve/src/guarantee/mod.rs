//! Guarantees: constraints that hold exactly on the result.
//!
//! Projecting a plain CVT onto them would cost much energy, and a penalty alone never quite gets there.
//! So [`rounds`] of descent on a [`lagrangian`] first find a low-energy diagram that nearly meets them,
//! and the [`finish`] then removes what is left.

mod finish;
mod lagrangian;
mod nearest_miss;
mod rounds;

use cvtopt_geometry::{Point, Rect};
use cvtopt_objectives::Tessellation;

use crate::constraints::Constraints;
use crate::constraints::penalty::Penalty;
use crate::descent::{Goal, QuasiNewton, descend, descend_briefly};
use crate::error::SolveError;
use crate::measure::violation;
use crate::monitor::report_stage;
use crate::options::{Method, Tolerance};
use crate::relocate::fill_vacancies_within;
use crate::run::Run;
use crate::summary::Stop;
use rounds::Rounds;

/// The problem without its guarantees is solved to this tolerance. Under shares, which then move every site, that only
/// has to tell what they cost. A bound on sides moves few sites, and the rest keep the places that they find here.
const PLAIN_TOLERANCE: Tolerance = Tolerance::Scaled(1e-3);
const STEPS_BEFORE_SHARES: usize = 100;
const STEPS_BEFORE_SIDES: usize = 400;

/// Penalties are scaled to the objective, but by no less than this, so that an objective of zero still has some.
const LEAST_WEIGHT: f64 = 1e-6;

/// Bounds that hold no site back.
const EVERYWHERE: Rect = Rect { min: Point::new(-f64::MAX, -f64::MAX), max: Point::new(f64::MAX, f64::MAX) };

pub(crate) struct Outcome {
    pub(crate) stop: Stop,
    pub(crate) value: f64,
    /// Zero if every guarantee holds.
    pub(crate) violation: f64,
    pub(crate) unconstrained_energy: f64,
}

/// Minimises the objective under the guarantees, from the tessellation's sites.
pub(crate) fn impose(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<Outcome, SolveError> {
    let problem = run.problem;
    let mut method = QuasiNewton::new(tessellation);
    let start = tessellation.diagram().sites_by_cell().to_vec();
    descend_unconstrained(run, tessellation, &mut method)?;
    let plain = run.values(tessellation)?;
    report_stage!(
        run.monitor,
        energy = plain.energy,
        iterations = run.monitor.iterations,
        "descended without the guarantees"
    );
    // The plain CVT spreads the sites in another way than such shares do, so the start is the better one.
    let is_uneven = problem.uneven_areas().is_some() || (problem.shares.is_some() && problem.density.is_some());
    if is_uneven && run.options.method == Method::Auto && run.limit().is_none() {
        run.return_to(tessellation, &start)?;
    }
    drop(start);

    let weight = (plain.objective / plain.energy).abs().max(problem.energy_weight).max(LEAST_WEIGHT);
    let penalty = Penalty::new(Constraints::new(problem, tessellation), tessellation, weight);
    let has_settled = Rounds::new(penalty, method, run.options.tolerance).run(run, tessellation)?;
    fill_vacancies_within(run, tessellation, problem.movable(), EVERYWHERE, &[])?;

    let violation = violation(problem, tessellation);
    let stop = if has_settled && violation == 0.0 {
        Stop::Converged
    } else if let Some(limit) = run.limit() {
        limit
    } else if violation > 0.0 {
        Stop::GuaranteeUnmet
    } else {
        Stop::Stalled
    };
    let value = run.values(tessellation)?.objective;
    report_stage!(
        run.monitor,
        stop = stop.name(),
        objective = value,
        iterations = run.monitor.iterations,
        "ended the descent under the guarantees"
    );
    Ok(Outcome { stop, value, violation, unconstrained_energy: plain.energy })
}

/// Descends on the objective without the guarantees.
fn descend_unconstrained(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    method: &mut QuasiNewton,
) -> Result<(), SolveError> {
    let problem = run.problem;
    let goal = Goal::objective(problem);
    if run.options.method != Method::Auto {
        descend(run, tessellation, run.options.tolerance)?;
    } else if problem.shares.is_none() {
        descend_briefly(run, tessellation, goal, PLAIN_TOLERANCE, STEPS_BEFORE_SIDES)?;
    } else if problem.density.is_some() {
        descend_briefly(run, tessellation, goal, PLAIN_TOLERANCE, STEPS_BEFORE_SHARES)?;
    } else {
        // Momentum would save no time here, and L-BFGS leaves less of the long waves that make areas differ.
        method.minimise(run, tessellation, goal, PLAIN_TOLERANCE, STEPS_BEFORE_SHARES)?;
    }
    Ok(())
}
