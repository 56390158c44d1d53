//! What the project's other solvers share with this one. It is no part of the stable API.

use std::ops::ControlFlow;

use cvtopt_geometry::Point;
pub use cvtopt_objectives::Shortfalls;

use crate::error::SolveError;
pub use crate::monitor::{Monitor, Observer};
pub use crate::numerics::active_set::{ActiveSet, BINDING_MARGIN, EDGE_WATCH, MAX_MOVE};
pub use crate::numerics::budget::Budget;
pub use crate::numerics::gauss_newton::{Constrained, GaussNewton, Verdict};
pub use crate::numerics::laplacian::Laplacian;
pub use crate::numerics::least_norm::LeastNorm;
pub use crate::numerics::minimiser::{Ending, Function, Minimiser, Minimum, Move, Reading, Settings, Slopes};
pub use crate::numerics::order::{ascending, sorted_by};
pub use crate::numerics::random::Random;
pub use crate::numerics::schedule::{EdgeAims, MAX_ROUNDS, ROUND_LENGTH, STUBBORN, Schedule};
pub use crate::numerics::sparse::Sparse;
use crate::options::Options;
use crate::problem::Problem;
use crate::run::Run;
use crate::summary::Solution;
use crate::{search, start};

/// [`attempt_once`] gives up on a guarantee after this share of the usual work.
const BRIEF: f64 = 0.15;

/// Solves from one start, and soon gives up on a guarantee, for a caller that will go on from there by other means.
///
/// # Errors
/// As [`solve`](crate::solve).
pub fn attempt_once(problem: &Problem, options: &Options, monitor: &mut Monitor<'_>) -> Result<Solution, SolveError> {
    problem.check()?;
    options.check(problem)?;
    let mut run = Run::new(problem, options, monitor);
    run.budget = Budget::new((BRIEF * run.budget.allowed() as f64) as u64);
    rayon::scope(|_| search::search_once(&mut run))
}

/// The sites from which [`solve`](crate::solve) would begin its start number `restart`, the fixed ones first.
///
/// They are a lattice, or follow √ρ; under [`Shares`](crate::Shares) they follow the areas asked, or ρ itself.
///
/// # Errors
/// As [`solve`](crate::solve).
pub fn default_start(problem: &Problem, seed: u64, restart: usize) -> Result<Vec<Point>, SolveError> {
    problem.check()?;
    let options = Options { seed, ..Options::default() };
    let mut observer = |_: &_| ControlFlow::Continue(());
    let mut monitor = Monitor::new(options.max_iterations, None, &mut observer);
    monitor.restart = restart;
    let free = start::free_sites(&mut Run::new(problem, &options, &mut monitor))?;
    Ok([problem.fixed.clone(), free].concat())
}
