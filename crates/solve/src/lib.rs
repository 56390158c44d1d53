//! Centroidal Voronoi tessellations under geometric guarantees.
//!
//! A [`Problem`] says what is wanted and [`Options`] how to look for it. [`solve`] returns a
//! [`Solution`]: the diagram, and a [`Summary`] that says why the run ended.
//!
//! ```
//! use cvtopt_solve::geometry::{Domain, Point};
//! use cvtopt_solve::{Options, Problem, Shares, solve};
//!
//! let outline = [[0.0, 0.0], [8.0, 0.0], [8.0, 3.0], [3.0, 3.0], [3.0, 7.0], [0.0, 7.0]];
//! let mut problem = Problem::new(Domain::from_polygons([[outline.map(Point::from)]])?, 12);
//! problem.shares = Some(Shares::EqualArea);
//!
//! let solution = solve(&problem, &Options::default())?;
//! assert!(solution.summary.converged());
//! assert!(solution.diagram().cells().all(|cell| (cell.area() - 3.0).abs() < 3e-9));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Work runs on the current `rayon` pool. The same problem, options and seed give the same bits on any
//! number of threads, unless a time limit or an observer ends the run.
//!
//! `cargo run -p cvtopt-solve --example paper` adds one of the paper's terms to G, and the example `criterion` adds a
//! term of its own. A run tells of its stages in `tracing` events at the debug level, and of its steps at the trace
//! level.
//!
//! The feature `serde` gives `Serialize` and `Deserialize` to [`Options`], [`Shares`], [`Summary`], [`Progress`] and
//! the types within them.

mod cell;
mod constraints;
mod descent;
mod error;
mod guarantee;
#[doc(hidden)]
pub mod internal;
mod measure;
mod monitor;
mod numerics;
mod options;
mod problem;
mod relax;
mod relocate;
mod run;
mod search;
mod start;
mod stipple;
mod summary;
mod water;

use std::ops::ControlFlow;

pub use cvtopt_geometry as geometry;
pub use cvtopt_objectives as objectives;
pub use error::SolveError;
pub use monitor::{Phase, Progress};
pub use options::{Method, Options, Start, Tolerance};
pub use problem::{Problem, Shares};
pub use stipple::{Stipple, stipple, stipple_observed};
pub use summary::{Guarantee, Solution, Stop, Summary, Unmet};

/// Optimises the sites.
///
/// A run that reaches a limit, or misses a guarantee, is no error: it returns its best result, and
/// [`Summary::stop`] says what happened. Every free site of a result has a cell with area.
///
/// # Errors
/// If the problem or the options are invalid, or an objective or the density fails.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, SolveError> {
    solve_observed(problem, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`], calling `observer` after every step. If it breaks, the run ends with its best result.
///
/// # Errors
/// As [`solve`].
pub fn solve_observed(
    problem: &Problem,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Solution, SolveError> {
    problem.check()?;
    options.check(problem)?;
    let mut monitor = monitor::Monitor::new(options.max_iterations, options.time_limit, &mut observer);
    // Entering the pool once spares each of the many short parallel passes a hand-over between threads.
    rayon::scope(|_| search::search(&mut run::Run::new(problem, options, &mut monitor)))
}

/// Measures the diagram of the problem's fixed sites followed by `sites`, and moves nothing.
///
/// The sites may be on or outside the boundary. [`Summary::stop`] says whether they meet the tolerance
/// and the guarantees as they are.
///
/// # Errors
/// As [`solve`], or if the count of sites is not the problem's.
pub fn evaluate(problem: &Problem, sites: &[geometry::Point], tolerance: Tolerance) -> Result<Solution, SolveError> {
    problem.check()?;
    tolerance.check()?;
    let began = web_time::Instant::now();
    let mut solution = measure::measure(problem, problem.tessellate(sites)?)?;
    let summary = &mut solution.summary;
    summary.stop = if !summary.unmet.is_empty() {
        Stop::GuaranteeUnmet
    } else if tolerance.is_met_by(summary) {
        Stop::Converged
    } else {
        Stop::NotOptimised
    };
    summary.elapsed = began.elapsed();
    Ok(solution)
}
