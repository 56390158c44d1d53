//! Guarantees: constraints that hold exactly on the result.
//!
//! Projecting a plain CVT onto them would cost much energy, and a penalty alone never quite gets there.
//! So an augmented Lagrangian first finds a low-energy diagram that nearly meets them, and Gauss-Newton
//! steps then remove what is left.

mod islands;
mod linear;
mod penalty;
mod projection;
mod targets;
mod verify;

use cvtopt_geometry::{Cell, Point, Rect};
use cvtopt_objectives::{Energy, Objective, Tessellation};

use crate::descent::{Goal, QuasiNewton, descend};
use crate::relocate::fill_vacancies;
use crate::run::Run;
use crate::{Method, Phase, Problem, Shares, SolveError, Stop, Tolerance};
use islands::Anchor;
use penalty::Penalty;
pub(crate) use targets::Targets;
pub(crate) use verify::unmet;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// All that must hold.
struct Constraints<'a> {
    problem: &'a Problem,
    targets: Option<Targets>,
    anchors: Vec<Anchor>,
}

impl Constraints<'_> {
    /// The width that a cell should have.
    fn width(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        match &self.targets {
            Some(targets) if !targets.need_density(tessellation) => {
                (targets.share(cell) * tessellation.mean_area()).sqrt()
            }
            _ => cell.area().sqrt(),
        }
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
    let constraints = Constraints { problem, targets: Targets::of(problem, tessellation), anchors: Vec::new() };
    let mut penalty = Penalty::new(constraints, tessellation, weight);

    let bounds = problem.domain.bounds();
    let roomy = Rect::around([bounds.min - bounds.size(), bounds.max + bounds.size()]);
    let mut last = f64::INFINITY;
    let mut met = false;
    let mut level = 0;
    for round in 0..knob("ROUNDS", 40.0) as i32 {
        if run.limit().is_some() {
            break;
        }
        run.phase = Phase::Penalty;
        if let Constraints { targets: Some(targets), anchors, .. } = &mut penalty.constraints {
            if round < 4 && islands::share_out(run, targets, tessellation)? {
                penalty.forget_multipliers();
                level = 0;
            } else if round >= 1 && islands::bridge(run, targets, tessellation, anchors)? {
                penalty.forget_multipliers();
                level = 0;
            }
        }
        penalty.share_stiffness = (knob("MU", 1.0) * knob("GROW", 2.0).powi(level)).min(knob("MUMAX", 100.0));
        penalty.edge_stiffness = (knob("NU", 0.2) * knob("GROW", 2.0).powi(level)).min(knob("NUMAX", 5.0));
        level += 1;
        let bounds = if penalty.constraints.anchors.is_empty() { bounds } else { roomy };
        let goal = Goal { terms: Some(&penalty), bounds, jump: penalty.jump(), ..Goal::objective(problem) };
        let descent =
            method.minimise(run, tessellation, goal, Tolerance::Scaled(1e-4), knob("STEPS", 80.0) as usize)?;
        penalty.update_multipliers(tessellation);
        let value = energy_and_objective(run, tessellation)?.1;
        let misfit = penalty.constraints.misfit(tessellation);
        tracing::debug!(round, value, ?misfit, run.evaluations, stop = ?descent.stop);
        let settled = (value - std::mem::replace(&mut last, value)).abs() < knob("SETTLE", 3e-4) * value.abs();
        if (settled && level > 2) || level > knob("LEVELS", 8.0) as i32 {
            met = penalty.constraints.project(run, tessellation, 60)?.is_none();
            if met {
                break;
            }
            if problem.min_edge.is_some() {
                let required = problem.min_edge.unwrap_or(0.0);
                let diagram = tessellation.diagram();
                let mut sites: Vec<Point> = diagram.sites_by_cell().to_vec();
                for cell in diagram
                    .cells_as_stored()
                    .filter(|cell| cell.edge_ratio().is_some_and(|ratio| ratio < required - knob("KICKAT", 0.02)))
                {
                    for other in cell
                        .edges()
                        .filter_map(|edge| edge.neighbour())
                        .chain([cell])
                        .filter(|cell| cell.site_index() >= problem.fixed.len())
                    {
                        sites[other.id().index()] =
                            other.site() + run.random.offset() * (knob("KICK", 0.3) * other.area().sqrt());
                    }
                }
                run.try_move_to(tessellation, &sites)?;
                fill_vacancies(run, tessellation)?;
            }
        }
    }
    let violation = verify::violation(&unmet(problem, tessellation));
    let stop = if met {
        Stop::Converged
    } else {
        run.limit().unwrap_or(if violation > 0.0 { Stop::GuaranteeUnmet } else { Stop::Stalled })
    };
    Ok(Outcome { stop, value: energy_and_objective(run, tessellation)?.1, violation, unconstrained_energy })
}
