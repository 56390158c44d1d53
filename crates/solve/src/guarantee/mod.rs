//! Guarantees: constraints that hold exactly on the result.
//!
//! Projecting a plain CVT onto them would cost much energy, and a penalty alone never quite gets there.
//! So an augmented Lagrangian first finds a low-energy diagram that nearly meets them, and Gauss-Newton
//! steps then remove what is left.

mod anchor;
mod fans;
mod islands;
mod knots;
mod linear;
mod penalty;
mod projection;
mod remote;
mod rounds;
mod targets;
mod verify;

use cvtopt_geometry::{Cell, Rect};
use cvtopt_objectives::{Energy, Objective, Tessellation};

use crate::descent::{Goal, QuasiNewton, descend};
use crate::relocate::fill_vacancies_within;
use crate::run::Run;
use crate::{Method, Problem, Shares, SolveError, Stop, Tolerance};
use anchor::Anchor;

use penalty::Penalty;
use rounds::Rounds;
pub(crate) use targets::Targets;
pub(crate) use verify::unmet;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// Which sites take part, by the index from which each role begins. In a patch, the first sites only
/// surround the others, the next have their edges kept, and the last have their shares kept too.
#[derive(Clone, Copy)]
struct Scope {
    edges: usize,
    shares: usize,
    free: usize,
}

/// All that must hold.
struct Constraints<'a> {
    problem: &'a Problem,
    targets: Option<Targets>,
    scope: Scope,
    /// These make cells span the water that area must cross.
    anchors: Vec<Anchor>,
    /// These keep far islands in the cells that have them.
    tethers: Vec<Anchor>,
    /// See [`islands::land_masses`]; empty if there is only one.
    land_masses: Vec<Option<usize>>,
}

impl Constraints<'_> {
    /// The width that a cell should have.
    fn width(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        self.targets.as_ref().map_or_else(|| cell.area().sqrt(), |targets| targets.width(tessellation, cell))
    }

    fn min_edge_of(&self, cell: Cell<'_>) -> Option<f64> {
        self.problem.min_edge.filter(|_| cell.site_index() >= self.scope.edges)
    }

    fn needs_density(&self, tessellation: &Tessellation) -> bool {
        self.targets.as_ref().is_some_and(|targets| targets.need_density(tessellation))
    }

    fn all_anchors(&self) -> impl Iterator<Item = Anchor> {
        self.anchors.iter().chain(&self.tethers).copied()
    }
}

pub(crate) struct Outcome {
    pub(crate) stop: Stop,
    pub(crate) value: f64,
    pub(crate) violation: f64,
    pub(crate) unconstrained_energy: f64,
}

fn energy_and_objective(run: &mut Run<'_>, tessellation: &Tessellation) -> Result<(f64, f64), SolveError> {
    run.evaluations += 1;
    let (energy, mut gradient) = Energy::default().value_and_gradient(tessellation)?;
    Ok((energy, run.problem.energy_weight * energy + run.problem.terms.accumulate(tessellation, 0.0, &mut gradient)?))
}

pub(crate) fn impose(run: &mut Run<'_>, tessellation: &mut Tessellation) -> Result<Outcome, SolveError> {
    let problem = run.problem;
    let start = tessellation.diagram().sites_by_cell().to_vec();
    let mut method = QuasiNewton::new(tessellation);
    if run.options.method == Method::Auto {
        method.minimise(run, tessellation, Goal::objective(problem), Tolerance::Scaled(1e-3), 100)?;
    } else {
        descend(run, tessellation, run.options.tolerance)?;
    }
    let (unconstrained_energy, objective) = energy_and_objective(run, tessellation)?;
    let evens_out =
        matches!(problem.shares, Some(Shares::Areas(_))) || (problem.shares.is_some() && problem.density.is_some());
    if evens_out && run.options.method == Method::Auto && run.limit().is_none() {
        run.try_move_to(tessellation, &start)?;
    }
    let weight = (objective / unconstrained_energy).abs().max(problem.energy_weight).max(1e-6);
    let constraints = Constraints { problem, targets: Targets::of(problem, tessellation), scope: Scope { edges: 0, shares: 0, free: problem.fixed.len() }, anchors: Vec::new(), tethers: Vec::new(), land_masses: Vec::new() };
    let met = Rounds::new(Penalty::new(constraints, tessellation, weight), method).run(run, tessellation)?;
    fill_vacancies_within(run, tessellation, Rect::around([-1.0, 1.0].map(|sign| [sign * f64::MAX; 2].into())), &[])?;
    let violation = verify::violation(&unmet(problem, tessellation));
    let stop = if met {
        Stop::Converged
    } else {
        run.limit().unwrap_or(if violation > 0.0 { Stop::GuaranteeUnmet } else { Stop::Stalled })
    };
    Ok(Outcome { stop, value: energy_and_objective(run, tessellation)?.1, violation, unconstrained_energy })
}
