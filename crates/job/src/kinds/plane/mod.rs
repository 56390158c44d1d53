//! `solve`, `eval` and `stipple`: sites in the plane, and their Voronoi cells.

mod budget;
mod check;
mod grading;
mod grid;
mod layers;
mod misshapen;
mod record;
mod report;
mod setup;
mod solved;
mod task;

pub(crate) use check::{check_eval, check_solve, check_stipple, warn_of_unused_in_problem, warn_of_unused_in_solve};
use setup::Setup;
use solved::{Dots, Solved};
use task::Task;

use crate::context::Context;
use crate::error::refuse;
use crate::key::{DENSITY, IMAGE};
use crate::load::density::Source;
use crate::product::Product;
use crate::record::Wants;
use crate::{Result, Solve, Stipple};

pub(crate) fn solve(job: &Solve, wants: Wants, context: &Context<'_>) -> Result<impl Product + use<>> {
    let read_density = || Source::read(job.density.as_ref(), DENSITY, context);
    let setup = Setup::prepare(Task::Solve, job, read_density, wants, context)?;
    let step = |progress: &_| context.step(progress);
    let solved = match &setup.plan {
        Some(plan) => {
            let solution = cvtopt_mesh::solve_observed(&setup.problem, plan, &setup.options, step);
            Solved::planned(solution.map_err(|error| setup.explain(error))?, setup)
        }
        None => {
            let solution = cvtopt_solve::solve_observed(&setup.problem, &setup.options, step);
            let mut solved = Solved::new(solution.map_err(|error| setup.explain(error))?, setup);
            solved.settle_on_written_sites();
            solved
        }
    };
    misshapen::warn_of_cells(&solved, context);
    misshapen::warn_of_plan(&solved, context);
    Ok(solved)
}

pub(crate) fn evaluate(job: &Solve, wants: Wants, context: &Context<'_>) -> Result<impl Product + use<>> {
    let read_density = || Source::read(job.density.as_ref(), DENSITY, context);
    let setup = Setup::prepare(Task::Evaluate, job, read_density, wants, context)?;
    let tolerance = setup.options.tolerance;
    let solved = match &setup.plan {
        Some(plan) => {
            let solution = cvtopt_mesh::evaluate(&setup.problem, plan, setup.free_sites(), tolerance);
            Solved::planned(solution.map_err(|error| setup.explain(error))?, setup)
        }
        None => {
            let solution = cvtopt_solve::evaluate(&setup.problem, setup.free_sites(), tolerance);
            Solved::new(solution.map_err(|error| setup.explain(error))?, setup)
        }
    };
    misshapen::warn_of_plan(&solved, context);
    Ok(solved)
}

pub(crate) fn stipple(job: &Stipple, wants: Wants, context: &Context<'_>) -> Result<impl Product + use<>> {
    let cells = Solve { n: job.n, region: job.region.clone(), search: job.search.clone(), ..Solve::default() };
    let read_density = || Source::read(job.image.as_ref(), IMAGE, context);
    let setup = Setup::prepare(Task::Stipple, &cells, read_density, wants, context)?;
    let Setup { problem, options, .. } = &setup;
    let Some(darkness) = problem.density.clone() else { refuse!("{IMAGE} has no darkness to follow") };
    let step = |progress: &_| context.step(progress);
    let stipple = cvtopt_solve::stipple_observed(&problem.domain, darkness, problem.cells, options, step);
    let stipple = stipple.map_err(|error| setup.explain(error))?;
    let dots = Dots::new(&stipple, job.dot_size, setup.pixel_width);
    Ok(Solved { dots: Some(dots), ..Solved::new(stipple.solution, setup) })
}
