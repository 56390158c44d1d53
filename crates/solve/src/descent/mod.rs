//! Minimisers for a smooth objective.

mod lbfgsb;
mod lloyd;
mod momentum;
mod quasi_newton;

use cvtopt_geometry::{CellId, Rect};
use cvtopt_objectives::{GradientFormula, Objective, Tessellation};

use crate::error::SolveError;
use crate::monitor::report_stage;
use crate::numerics::minimiser::Settings;
use crate::options::{Method, Tolerance};
use crate::problem::{Movable, Problem};
use crate::relocate::{fill_vacancies, separate_close_sites};
use crate::run::Run;
use crate::summary::Stop;
pub(crate) use momentum::LEAST_SLEEPING;
pub(crate) use quasi_newton::QuasiNewton;

/// The times that a descent resumes, after moving sites that lost their cells or met, or after a failed line search.
const MAX_RECOVERIES: usize = 12;

/// A relative fall in value that is clearly more than rounding.
const LEAST_GAIN: f64 = 1e-9;

/// What to minimise: `energy_weight` × G + `terms`.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(crate) energy_weight: f64,
    pub(crate) formula: GradientFormula,
    pub(crate) terms: Option<&'a dyn Objective>,
    pub(crate) movable: Movable,
    /// The box that holds the sites.
    pub(crate) bounds: Rect,
    /// A rise of the value up to this is put down to its jumps, and the step is judged by its slope.
    pub(crate) jump: f64,
    /// Whether a step may empty a cell, because the caller will move its site.
    pub(crate) allows_vacancies: bool,
    /// The only cells whose sites may move, in ascending order, if not all the movable ones may.
    pub(crate) awake: Option<&'a [CellId]>,
}

impl<'a> Goal<'a> {
    pub(crate) fn energy(problem: &Problem) -> Self {
        Self {
            energy_weight: 1.0,
            formula: problem.gradient_formula,
            terms: None,
            movable: problem.movable(),
            bounds: problem.domain.bounds(),
            jump: 0.0,
            allows_vacancies: true,
            awake: None,
        }
    }

    pub(crate) fn objective(problem: &'a Problem) -> Self {
        let terms: Option<&dyn Objective> = if problem.terms.is_empty() { None } else { Some(&problem.terms) };
        Self { energy_weight: problem.energy_weight, terms, ..Self::energy(problem) }
    }
}

/// How a descent ended. The tessellation is left at its last accepted step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Descent {
    /// `None` if it used up its steps.
    pub(crate) stop: Option<Stop>,
    pub(crate) value: f64,
}

/// Minimises the problem's objective by the method chosen.
///
/// A step may empty a cell: forbidding it would halt every site for the sake of one that is better off
/// elsewhere. That site is then moved, and the descent resumes. Only if cells keep emptying, as a term
/// may want them to, are such steps refused.
pub(crate) fn descend(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    tolerance: Tolerance,
) -> Result<Descent, SolveError> {
    let mut goal = Goal::objective(run.problem);
    let mut recoveries = 0;
    let mut last_value = f64::INFINITY;
    loop {
        goal.allows_vacancies = recoveries < MAX_RECOVERIES;
        if momentum::suits(run, tessellation, goal) {
            momentum::descend(run, tessellation, goal, tolerance, usize::MAX)?;
            report_stage!(
                run.monitor,
                iterations = run.monitor.iterations,
                "descended with momentum; L-BFGS takes over"
            );
        }
        // Where momentum has settled, L-BFGS only confirms it.
        let descent = match run.options.method {
            Method::Auto => QuasiNewton::new(tessellation).minimise(run, tessellation, goal, tolerance, usize::MAX),
            Method::Lbfgsb => lbfgsb::minimise(run, tessellation, tolerance, goal.allows_vacancies),
            Method::Lloyd => lloyd::minimise(run, tessellation, tolerance),
        }?;
        let is_stalled = descent.stop == Some(Stop::Stalled);
        let has_moved = goal.allows_vacancies && relocate_stuck_sites(run, tessellation, is_stalled)?;
        // L-BFGS-B gives up when one line search fails, though it may get on again with a clear memory.
        let has_gained = descent.value < last_value - LEAST_GAIN * descent.value.abs();
        let may_get_on = run.options.method == Method::Lbfgsb && is_stalled && has_gained;
        if recoveries == MAX_RECOVERIES || !(has_moved || may_get_on) {
            return Ok(descent);
        }
        last_value = descent.value;
        recoveries += 1;
    }
}

/// Moves the sites that lost their cells; or, after a stall, those that have all but met. Returns whether any moved.
fn relocate_stuck_sites(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    is_stalled: bool,
) -> Result<bool, SolveError> {
    if fill_vacancies(run, tessellation)? {
        return Ok(true);
    }
    if is_stalled { separate_close_sites(run, tessellation) } else { Ok(false) }
}

/// Descends a little way by the default method: to the tolerance, or for about this many steps.
pub(crate) fn descend_briefly(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    goal: Goal<'_>,
    tolerance: Tolerance,
    max_steps: usize,
) -> Result<(), SolveError> {
    if momentum::suits(run, tessellation, goal) {
        return momentum::descend(run, tessellation, goal, tolerance, max_steps);
    }
    QuasiNewton::new(tessellation).minimise(run, tessellation, goal, tolerance, max_steps)?;
    Ok(())
}

fn settings(tessellation: &Tessellation, tolerance: Tolerance) -> Settings {
    let accuracy = tessellation.density().map_or(0.0, |density| density.accuracy());
    Settings { accuracy, ..Settings::new(tolerance.value()) }
}
