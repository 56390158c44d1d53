//! `cvtopt sphere`: from its options to a mesh of the globe.

mod density;
mod guides;
mod outcome;

use std::time::Instant;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::{Outputs, limits};
use cvtopt_sphere::{MIN_CELLS, Options, Point, Problem, SphereError};
use guides::Guides;
pub use outcome::SphereOutcome;

use crate::error::refuse;
use crate::guides::GuideLayer;
use crate::product::{Kind, Origin, Product};
use crate::record::Wants;
use crate::sites::SiteList;
use crate::system::System;
use crate::threads::on_threads;
use crate::{Error, Observer, Request, Result, check, memory};

/// The radius of the Earth in MPAS, in metres.
const EARTH_RADIUS: f64 = 6_371_229.0;

/// Peak bytes for each cell, as measured on whole runs; and more for polygons, in degrees or in a picture.
const CELL_BYTES: u64 = 750;
const POLYGON_BYTES: u64 = 500;

/// Checks the options and the outputs, reads the inputs, meshes the sphere, and writes the outputs.
///
/// # Errors
/// As [`run`](crate::run).
pub fn sphere(request: &Request, observer: &mut dyn Observer) -> Result<SphereOutcome> {
    check::check_sphere(request)?;
    let outputs = Kind::Sphere.check_outputs(&request.outputs, &request.input_paths())?;
    on_threads(request.threads, || {
        let outcome = solve(request, &outputs, observer)?;
        outcome.warn(request, observer);
        let record = outcome.build_record(Wants::of(&outputs, request.style.dots))?;
        record.write(&outputs, [None; 2], request.style, observer)?;
        drop(record);
        Ok(outcome)
    })
}

fn solve(request: &Request, outputs: &Outputs, observer: &mut dyn Observer) -> Result<SphereOutcome> {
    let (began, radius) = (Instant::now(), request.radius.unwrap_or(EARTH_RADIUS));
    let mut system = System::of_sphere();
    let sites = SiteList::read(request.sites.as_slice(), "--sites", &mut system, observer)?;
    let guides = Guides::new(&GuideLayer::read_all(&request.guides, &mut system, observer)?, observer);
    let given = request.sites.is_some().then(|| sites.len());
    if let Some((cells, given)) = request.cells.zip(given).filter(|(cells, given)| cells != given) {
        refuse!("-n is {cells}, but {} holds {given} sites; both are the number of cells", sites.name);
    }
    let has_polygons = outputs.needs_shapes() || outputs.needs_picture();
    let check_count = |cells: usize| {
        if !(MIN_CELLS..=limits::SITES).contains(&cells) {
            refuse!(
                "that makes {cells} cells; their number must be from {MIN_CELLS} to the limit of {}",
                limits::SITES
            );
        }
        memory::require(
            &format!("{cells} cells"),
            cells as u64 * (CELL_BYTES + if has_polygons { POLYGON_BYTES } else { 0 }),
        )
    };
    let stated = request.cells.or(given);
    stated.map(check_count).transpose()?;
    let (density, wanted) = match request.cell_size {
        Some(width) => density::graded(radius, width, request.growth, &guides.refinements)?,
        None => (density::given(request.density.as_ref(), stated.unwrap_or(0), observer)?, 0),
    };
    let mut problem = Problem::new(stated.unwrap_or(wanted));
    (problem.density, problem.min_edge) = (density, request.min_edge);
    check_count(problem.cells)?;

    let (planar, mut options) = (check::solver_options(request)?, Options::default());
    (options.seed, options.tolerance, options.max_iterations) =
        (planar.seed, planar.tolerance.value(), planar.max_iterations);
    options.time_limit = planar.time_limit.map(|limit| limit.saturating_sub(began.elapsed()));
    options.sites = given.map(|_| sites.given.iter().copied().map(Point::from).collect());
    let solution = cvtopt_sphere::solve_observed(&problem, &options, |step| observer.step(step));
    let solution = solution.map_err(|error| explain(error, &sites))?;
    let origin = Origin::new(Kind::Sphere, &request.input_paths(), request);
    Ok(SphereOutcome::new(solution, radius, request, sites, guides, origin))
}

/// The error in terms of files and rows.
fn explain(error: SphereError, sites: &SiteList) -> Error {
    let at = |index: usize| {
        sites.given.get(index).map(|Coord { x, y }| format!("the site ({x:?}, {y:?})")).unwrap_or_default()
    };
    match error {
        SphereError::InvalidSite { index, .. } => {
            Error::at(sites.place(index), format_args!("{} is no longitude and latitude", at(index)))
        }
        SphereError::RepeatedSite { first, second, .. } => {
            let [first, second] = [first.min(second), first.max(second)];
            Error::at(sites.place(second), format_args!("{} is repeated from {}", at(second), sites.place(first)))
        }
        SphereError::OnOneCircle => Error::at(&sites.name, error),
        other => Error::Input(other.to_string()),
    }
}
