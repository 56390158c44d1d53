//! The one way from a job to its outcome: check, load, project, run, record.

use crate::context::Context;
use crate::kinds::{plane, sphere, split};
use crate::message::Key;
use crate::origin::Origin;
use crate::product::Product;
use crate::record::{SideTables, Wants};
use crate::rules::Given;
use crate::{Host, Job, Outcome, Result};

/// Checks the options and the outputs, reads the inputs, does the work, and writes the outputs.
///
/// The work runs on the current [`rayon`] pool, and gives the same bits on any number of threads.
///
/// # Errors
/// If an option or an input is bad, or the machine fails. No output has then been touched. A result that falls
/// short is no error, nor is a bad feature among good ones in a split of each: see [`Outcome::shortfall`].
pub fn run(job: &Job, host: &dyn Host) -> Result<Outcome> {
    let mut context = Context::new(host);
    let given = Given(job.given_keys());
    let style = job.style();
    let origin = Origin::of(job);

    check(job, &given)?;
    let outputs = origin.check_outputs(&job.outputs(), context.files())?;
    context.outputs = Some(&outputs);
    let wants = Wants::of(&Vec::from_iter(outputs.formats()), style.dots);
    warn_of_unused(job, &given, &context);
    given.warn_of_style(&style, wants.map, &context);

    let product = perform(job, wants, &context)?;
    tracing::debug!(seconds = context.elapsed().as_secs_f64(), "finished the work");

    let mut outcome = Outcome::new(product, origin.lasting(context.files()));
    outcome.write_outputs(&outputs, &style, side_tables(job), &context)?;
    outcome.notices = context.into_notices();
    Ok(outcome)
}

/// Refuses what can be refused from the options alone.
fn check(job: &Job, given: &Given) -> Result<()> {
    job.check_bounds()?;
    match job {
        Job::Solve(solve) => plane::check_solve(solve, given),
        Job::Eval(eval) => plane::check_eval(eval, given),
        Job::Stipple(stipple) => plane::check_stipple(stipple, given),
        Job::Split(split) => split::check(split, given),
        Job::Sphere(_) => sphere::check(given),
    }
}

fn warn_of_unused(job: &Job, given: &Given, context: &Context<'_>) {
    for option in job.options().iter().filter(|option| option.is_ignored) {
        given.unused(Key(option.key), format_args!("on {}, which moves nothing", job.name()), context);
    }
    match job {
        Job::Solve(solve) => plane::warn_of_unused_in_solve(solve, given, context),
        Job::Eval(eval) => plane::warn_of_unused_in_problem(eval, given, context),
        Job::Sphere(sphere) => given.warn_of_grading(&sphere.grading, context),
        Job::Split(_) | Job::Stipple(_) => {}
    }
}

/// Loads the inputs, projects them, and runs the solver. What the outputs want counts towards the memory needed.
fn perform(job: &Job, wants: Wants, context: &Context<'_>) -> Result<Box<dyn Product>> {
    Ok(match job {
        Job::Solve(solve) => Box::new(plane::solve(solve, wants, context)?),
        Job::Eval(eval) => Box::new(plane::evaluate(eval, wants, context)?),
        Job::Stipple(stipple) => Box::new(plane::stipple(stipple, wants, context)?),
        Job::Split(split) => Box::new(split::run(split, context)?),
        Job::Sphere(sphere) => Box::new(sphere::run(sphere, wants, context)?),
    })
}

fn side_tables(job: &Job) -> SideTables<'_> {
    match job {
        Job::Solve(job) | Job::Eval(job) => {
            SideTables { reaches: job.reaches.as_deref(), barriers: job.barriers.as_deref() }
        }
        _ => SideTables::default(),
    }
}
