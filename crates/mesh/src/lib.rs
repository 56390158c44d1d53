//! Voronoi meshes for solvers: convex cells that follow rivers, faults and outlines.
//!
//! A [`Plan`] says what the mesh of a [`Problem`] must follow. [`solve`] pins the sites
//! that this takes, optimises the others, and mends what is then wrong with the cells as they will be written.
//!
//! ```
//! use cvtopt_mesh::geometry::{Domain, Point};
//! use cvtopt_mesh::{Line, Locator, Options, Plan, Problem, solve};
//!
//! let outline = [[0.0, 0.0], [8.0, 0.0], [8.0, 3.0], [3.0, 3.0], [3.0, 7.0], [0.0, 7.0]];
//! let mut problem = Problem::new(Domain::from_polygons([[outline.map(Point::from)]])?, 144);
//! problem.min_edge = Some(0.3);
//! let fault = [Point::new(5.0, -1.0), Point::new(6.0, 4.0)];
//! let mut plan = Plan::default();
//! plan.convex = true;
//! plan.edges_on = vec![Line::new(fault, 0.5)];
//!
//! let solution = solve(&problem, &plan, &Options::default())?;
//! assert!(solution.summary.converged());
//! let length: f64 = Locator::new(&solution.mesh).barriers(&fault).iter().map(|face| face.length).sum();
//! assert!((length - 0.6 * 26f64.sqrt()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A *width* is the root of a cell's area. The same input and seed give the same bits on any number of threads.
//!
//! The problem, the options and the summary are those of `cvtopt-solve`, and are re-exported with all that they hold.
//! With the `serde` feature, options, plans, summaries, reports, reaches and barriers can be stored.
//!
//! `cargo run -p cvtopt-mesh --example aquifer` makes a groundwater model's grid, with a well, a river and a fault.

mod adjust;
mod convex;
mod layout;
mod locate;
mod outline;
mod plan;
mod plane;
mod search;
mod solution;
mod widths;

use std::ops::ControlFlow;

pub use convex::{ConvexMesh, ConvexReport, edge_ratio};
pub use cvtopt_geometry as geometry;
pub use cvtopt_geometry::geo_types;
pub use cvtopt_solve::{
    Guarantee, Method, Options, Phase, Problem, Progress, Shares, Solution as VoronoiSolution, SolveError, Start, Stop,
    Summary, Tolerance, Unmet, objectives,
};
pub use locate::{Barrier, Locator, Reach};
pub use plan::{Line, Plan};
pub use solution::Solution;

/// Places the sites, and makes their mesh. The problem's density should grade the cells to the widths of the lines.
///
/// A run that reaches a limit, or leaves a flaw, is no error: it returns its best result, and the summary says so.
///
/// # Errors
/// As [`cvtopt_solve::solve`]; or if a line is not valid, the problem has shares, or it has too few cells for the lines.
pub fn solve(problem: &Problem, plan: &Plan, options: &Options) -> Result<Solution, SolveError> {
    solve_observed(problem, plan, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`], calling `observer` after every step. If it breaks, the run ends with its best result.
///
/// # Errors
/// As [`solve`].
pub fn solve_observed(
    problem: &Problem,
    plan: &Plan,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Solution, SolveError> {
    plan.check(problem)?;
    search::search(problem, plan, options, &mut observer)
}

/// Makes and measures the mesh of the problem's fixed sites followed by `sites`, and moves nothing.
///
/// # Errors
/// As [`solve`], or if the count of sites is not the problem's.
pub fn evaluate(
    problem: &Problem,
    plan: &Plan,
    sites: &[geometry::Point],
    tolerance: Tolerance,
) -> Result<Solution, SolveError> {
    plan.check(problem)?;
    Solution::measure(problem, plan, sites, tolerance)
}
