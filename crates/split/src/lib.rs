//! Splits a region into compact, whole parts with exact shares of its area or population.
//!
//! ```
//! use cvtopt_split::geometry::{Domain, Point};
//! use cvtopt_split::{Options, Problem, split};
//!
//! let square = |x: f64, side: f64| [[[x, 0.0], [x + side, 0.0], [x + side, side], [x, side]].map(Point::from)];
//! let mainland_and_island = Domain::from_polygons([square(0.0, 4.0), square(5.0, 2.0)])?;
//!
//! let partition = split(&Problem::new(mainland_and_island, 8), &Options::default())?;
//! assert!(partition.parts.iter().all(|part| (part.area - 2.5).abs() < 2.5e-9));
//! // The island holds 1.6 shares, so one part must cross the water.
//! assert_eq!((partition.summary.parts_across_water, partition.summary.parts_broken), (1, 0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A *landmass* is one polygon of the domain, and the *load* is what the parts share: area, or what a
//! [`Balance`] names. A plan first says how much of each part lies on which landmass. Each landmass is then
//! cut into the cells of a power diagram, whose weights meet the shares and whose sites make them compact. Where
//! a coast breaks a cell, pairs of cells are merged and cut again, until each is in one piece.
//!
//! Work runs on the current `rayon` pool. The same problem and seed give the same bits on any number of
//! threads, unless a time limit or an observer ends the run.
//!
//! Two options of `cvtopt-solve` have no counterpart here. There is no `Start`, since the plan decides how many sites
//! each landmass gets, and a result keeps the polygons but not the power diagrams behind them. There is no `Tolerance`
//! on a gradient, since the parts are made compact within a budget of work; [`Balance`] says how exactly shares are met.
//!
//! With the `serde` feature, [`Options`], [`Islands`] and the [`Summary`] can be stored.
//!
//! `cargo run -p cvtopt-split --example strata` cuts a field into compact strata for a soil survey.

mod census;
mod clock;
mod error;
mod evaluate;
mod goal;
mod holding;
mod landmass;
mod layout;
mod measure;
mod numbers;
mod owners;
mod partition;
mod plan;
mod points;
mod polygon;
mod power;
mod problem;
mod queue;
mod recut;
mod region;
mod run;
mod tiling;
mod water;

use std::ops::ControlFlow;

pub use census::CensusDensity;
use clock::Clock;
pub use cvtopt_geometry as geometry;
pub use cvtopt_objectives as objectives;
pub use cvtopt_solve::{Phase, Progress, SolveError, Stop};
pub use error::SplitError;
pub use geo_types;
pub use partition::{Part, Partition, Summary};
pub use problem::{Balance, Islands, Options, Problem};

/// For the project's own crates. It may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::census::Tile;
    pub use crate::measure::mass_of;
    pub use crate::problem::Sketch;
}

/// Splits the domain.
///
/// A run that reaches its time limit stops making the parts compact, and takes about a second more at most to meet the
/// shares. A share that is not met is no error: [`Summary::parts_inexact`] counts it.
///
/// # Errors
/// If the problem is invalid, or there is no load in the domain, or the density fails.
pub fn split(problem: &Problem, options: &Options) -> Result<Partition, SplitError> {
    split_observed(problem, options, |_| ControlFlow::Continue(()))
}

/// As [`split`], calling `observer` after every step. If it breaks, the run ends as at a time limit.
///
/// # Errors
/// As [`split`].
pub fn split_observed(
    problem: &Problem,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Partition, SplitError> {
    problem.check()?;
    // Entering the pool once spares each of the many short parallel passes a hand-over between threads.
    rayon::scope(|_| run::run(problem, options.seed, &mut Clock::new(options.time_limit, &mut observer)))
}

/// Measures given parts, one for each share in order, and changes none.
///
/// [`Summary::stop`] says whether they meet their shares. They should be valid polygons that tile the domain, with
/// rings of either winding. That is not checked: a gap or an overlap shows only in the loads. A point on a border
/// counts for one of the parts there.
///
/// # Errors
/// As [`split`], or if the count of parts is not the problem's, or one reaches beyond the domain's bounding box.
pub fn evaluate(problem: &Problem, parts: &[geo_types::MultiPolygon]) -> Result<Partition, SplitError> {
    problem.check()?;
    evaluate::evaluate(problem, parts)
}
