//! Stipples: equal dots whose number follows an image's darkness.
//!
//! The sites of a centroidal tessellation gather only as √ρ, and settle into rows. Here each dot has a power cell
//! with the same mass, as in de Goes and others' *Blue noise through optimal transport* (2012), so the dots gather
//! as ρ itself. They are spread from coarse to fine, and are left before they form a lattice.

mod ink;
mod snap;
mod spread;

use std::ops::ControlFlow;
use std::sync::Arc;

use cvtopt_geometry::Domain;
use cvtopt_objectives::Density;

use crate::error::SolveError;
use crate::measure::measure;
use crate::monitor::{Monitor, Progress};
use crate::options::Options;
use crate::problem::Problem;
use crate::summary::{Solution, Stop};

/// The result of [`stipple`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stipple {
    /// The dots as sites, with their Voronoi cells. They are in the order of a space-filling curve, so that a pen
    /// has little way to go. [`Stop::Converged`] means that every step was taken.
    pub solution: Solution,
}

impl Stipple {
    /// The mean of ρ over the domain.
    pub fn darkness(&self) -> f64 {
        self.solution.tessellation.mean_mass() / self.solution.tessellation.mean_area()
    }

    /// The share of the domain that dots of this diameter cover.
    pub fn ink(&self, diameter: f64) -> f64 {
        ink::cover(self.solution.diagram(), 0.5 * diameter).share
    }

    /// The diameter at which [`Self::ink`] is [`Self::darkness`], allowing for dots that overlap.
    pub fn matching_diameter(&self) -> f64 {
        2.0 * ink::radius_for(self.solution.diagram(), self.darkness())
    }
}

/// Places `dots` dots in the domain, in proportion to `darkness`, and none where that is 0.
///
/// Of the options it takes the seed and the time limit.
///
/// ```
/// use std::sync::Arc;
///
/// use cvtopt_solve::geometry::{Domain, Point};
/// use cvtopt_solve::objectives::ImageDensity;
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(2.0, 1.0))?;
/// let image = Arc::new(ImageDensity::new(2, 1, &[0.2, 0.6], domain.bounds())?);
/// let stipple = cvtopt_solve::stipple(&domain, image, 1000, &Default::default())?;
/// let on_the_left = stipple.solution.diagram().cells().filter(|cell| cell.site().x < 1.0).count();
/// assert!(on_the_left.abs_diff(250) < 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If there are no dots or too many, or the density fails or is 0 everywhere.
pub fn stipple(
    domain: &Domain,
    darkness: Arc<dyn Density>,
    dots: usize,
    options: &Options,
) -> Result<Stipple, SolveError> {
    stipple_observed(domain, darkness, dots, options, |_| ControlFlow::Continue(()))
}

/// As [`stipple`], calling `observer` after every step. If it breaks, the run ends with the dots as they are.
///
/// # Errors
/// As [`stipple`].
pub fn stipple_observed(
    domain: &Domain,
    darkness: Arc<dyn Density>,
    dots: usize,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Stipple, SolveError> {
    let problem = Problem { density: Some(darkness.clone()), ..Problem::new(domain.clone(), dots) };
    problem.check()?;
    let mut monitor = Monitor::new(usize::MAX, options.time_limit, &mut observer);
    let sites = rayon::scope(|_| spread::dots(domain, &darkness, dots, options.seed, &mut monitor))?;
    let stop = monitor.limit().unwrap_or(Stop::Converged);
    let mut solution = measure(&problem, problem.tessellate(&sites)?)?;
    let summary = &mut solution.summary;
    summary.iterations = monitor.iterations;
    // The measurement was one more.
    summary.evaluations = monitor.evaluations + 1;
    summary.stop = stop;
    summary.elapsed = monitor.elapsed();
    Ok(Stipple { solution })
}
