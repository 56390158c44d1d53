//! Centroidal Voronoi meshes of the sphere, uniform or graded, with no short edges.
//!
//! A [`Problem`] says what is wanted and [`Options`] how to look for it. [`solve`] returns a [`Solution`]: the
//! [`Mesh`], and a [`Summary`] that says why the run ended. [`evaluate`] measures sites that came from elsewhere.
//!
//! ```
//! use cvtopt_sphere::{Density, Options, Point, Problem, Refinement, solve};
//!
//! // On the Earth, in kilometres: cells of 1000, and of 300 at Reykjavík.
//! let reykjavik = Refinement::point(Point::new(-21.9, 64.1), 300.0);
//! let density = Density::graded(6371.229, 1000.0, 1.2, &[reykjavik], 1_000_000)?;
//! let mut problem = Problem::new(density.cell_count());
//! problem.density = Some(density);
//! problem.min_edge = Some(0.6);
//!
//! let solution = solve(&problem, &Options::default())?;
//! assert!(solution.summary.converged() && solution.summary.min_edge_ratio >= 0.6);
//! assert_eq!(solution.mesh.triangles().len(), 2 * problem.cells - 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `cargo run -p cvtopt-sphere --example regional_mesh` grades a global mesh towards a region, and reports its quality.
//!
//! The energy is G = Σ ∫ρ |x − a|², over the cell of each site a, with distances along chords. At a minimum each
//! site lies on the ray through its cell's centroid. The sphere has radius 1.
//!
//! Work runs on the current `rayon` pool. The same problem, options and seed give the same bits on any
//! number of threads, unless a time limit or an observer ends the run.
//!
//! The feature `serde` serialises [`Options`], [`Refinement`]s, and a [`Solution`] with its mesh and summary.
//!
//! # Beside the plane
//!
//! The names are those of the [`planar`] solver, with these differences.
//!
//! - A [`Point`] is a longitude and a latitude in degrees.
//! - There is no box to project onto, and so no [`Tolerance::ProjectedGradient`]. [`Options::tolerance`] is the value
//!   of the one kind that is left, [`Tolerance::Scaled`].
//! - There is no [`Method`](planar::Method): the paper's L-BFGS-B needs that box, and momentum is no quicker here.
//! - A run has one start, and no restarts.
//! - G is the only term, so [`Summary::centroid_offset`] stands for the plane's scaled gradient as well.
//! - A result holds a [`Mesh`] of unit vectors, since a [`Diagram`](geometry::Diagram) is flat.

mod cube;
mod density;
mod descent;
mod diagram;
mod error;
mod gauss;
mod mesh;
mod min_edge;
mod options;
mod problem;
mod run;
mod search;
mod short_way;
mod start;
mod summary;
mod vector;

use std::ops::ControlFlow;

pub use cvtopt_geometry as geometry;
pub use cvtopt_geometry::Point;
pub use cvtopt_objectives::Refinement;
pub use cvtopt_solve as planar;
pub use cvtopt_solve::{Guarantee, Phase, Progress, Start, Stop, Tolerance, Unmet};
pub use density::Density;
pub use error::SphereError;
pub use mesh::Mesh;
pub use ndarray;
pub use options::Options;
pub use problem::Problem;
pub use summary::{Solution, Summary};

/// What the project's other crates share with this crate. It is no part of the stable API.
#[doc(hidden)]
pub mod shared {
    pub use crate::short_way::ShortWay;
}

/// The fewest cells: the corners of a tetrahedron.
pub const MIN_CELLS: usize = 4;

/// Optimises the sites.
///
/// A run that reaches a limit, or misses its guarantee, is no error: it returns its best result, and
/// [`Summary::stop`] says what happened.
///
/// # Errors
/// If the problem or the options are invalid, or the sites given have no diagram.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, SphereError> {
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
) -> Result<Solution, SphereError> {
    problem.check()?;
    options.check(problem)?;
    // Entering the pool once spares each of the many short parallel passes a hand-over between threads.
    rayon::scope(|_| search::search(&mut run::Run::new(problem, options, &mut observer)))
}

/// Measures the mesh of `sites`, which are longitudes and latitudes in degrees, and moves nothing.
///
/// [`Summary::stop`] says whether they meet the tolerance and the guarantee as they are.
///
/// ```
/// use cvtopt_sphere::{Point, Problem, Tolerance, evaluate};
///
/// let octahedron = [[0.0, 90.0], [0.0, -90.0], [0.0, 0.0], [90.0, 0.0], [180.0, 0.0], [-90.0, 0.0]];
/// let solution = evaluate(&Problem::new(6), &octahedron.map(Point::from), Tolerance::default())?;
/// assert!(solution.summary.converged());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`solve`], or if the count of sites is not the problem's, or the tolerance is not [`Tolerance::Scaled`].
pub fn evaluate(problem: &Problem, sites: &[Point], tolerance: Tolerance) -> Result<Solution, SphereError> {
    let options = Options {
        start: Start::Sites(sites.to_vec()),
        tolerance: options::offset_allowed_by(tolerance)?,
        ..Options::default()
    };
    problem.check()?;
    options.check(problem)?;
    let mut observer = |_: &Progress| ControlFlow::Continue(());
    rayon::scope(|_| search::measure_start(&mut run::Run::new(problem, &options, &mut observer)))
}
