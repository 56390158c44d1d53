//! `sphere`: from its options to a mesh of the globe.

mod density;
mod guides;
mod meshed;

use cvtopt_formats::geo_types::Coord;
use cvtopt_formats::limits;
use cvtopt_sphere::{MIN_CELLS, Options, Point, Problem, SphereError};
use guides::Guides;
use meshed::Meshed;

use crate::context::Context;
use crate::error::refuse;
use crate::key::{CELL_SIZE, MIN_EDGE, N, SEED, SITES};
use crate::load::guides::{GuideLayer, Role};
use crate::load::sites::SiteList;
use crate::load::system::System;
use crate::message::Key;
use crate::product::Product;
use crate::record::Wants;
use crate::rules::Given;
use crate::wording::Limits;
use crate::{Error, Result, Sphere};

/// The radius of the Earth in MPAS, in metres.
const EARTH_RADIUS: f64 = 6_371_229.0;

/// Peak bytes for each cell, as measured on whole runs; and more for polygons, in degrees or in a picture.
const CELL_BYTES: u64 = 750;
const POLYGON_BYTES: u64 = 500;

pub(crate) fn check(given: &Given) -> Result<()> {
    given.check_grading()?;
    if !given.has_any(&[N, SITES, CELL_SIZE]) {
        refuse!("sphere needs a number of cells: give {N}, {SITES} or {CELL_SIZE}");
    }
    Ok(())
}

pub(crate) fn run(job: &Sphere, wants: Wants, context: &Context<'_>) -> Result<impl Product + use<>> {
    let mut system = System::of_sphere();
    let sites = SiteList::read(job.sites.as_slice(), SITES, &mut system, context)?;
    let guides = [(Role::Refine, &job.grading.refine[..]), (Role::RefineWithin, &job.grading.refine_within)];
    let guides = Guides::new(&GuideLayer::read_all(&guides, &mut system, context)?, context);
    let stated = stated_count(job, &sites)?;
    if let Some(cells) = stated {
        check_count(cells, if job.n.is_some() { N } else { SITES }, wants, context)?;
    }

    let radius = job.radius.unwrap_or(EARTH_RADIUS);
    let (density, count_of_widths) = match job.grading.cell_size {
        Some(width) => density::graded(radius, width, job.grading.growth(), &guides.refinements)?,
        None => (density::given(job.density.as_ref(), stated.unwrap_or(0), context)?, 0),
    };
    let mut problem = Problem::new(stated.unwrap_or(count_of_widths));
    problem.density = density;
    problem.min_edge = job.min_edge;
    if stated.is_none() {
        check_count(problem.cells, CELL_SIZE, wants, context)?;
    }

    let mut options = Options::default();
    options.seed = job.search.seed.unwrap_or(options.seed);
    options.tolerance = job.tol.unwrap_or(options.tolerance);
    options.max_iterations = job.max_iterations.unwrap_or(options.max_iterations);
    options.time_limit = context.time_left(job.search.time_limit);
    if job.sites.is_some() {
        options.sites = Some(sites.given.iter().copied().map(Point::from).collect());
    }
    let solution = cvtopt_sphere::solve_observed(&problem, &options, |step| context.step(step));
    let mut solution = solution.map_err(|error| explain(error, &sites))?;
    warn_of_obtuse_triangles(&solution.summary, job, context);
    // The integrals of a density that only grades the cells mean nothing to the user.
    solution.masses.take_if(|_| job.density.is_none());
    let limits = Limits { max_iterations: options.max_iterations, seconds: job.search.time_limit };
    Meshed::new(solution, radius, sites, guides, limits)
}

/// The count on which the options and the sites agree; `None` if it is to follow from the widths.
fn stated_count(job: &Sphere, sites: &SiteList) -> Result<Option<usize>> {
    if job.sites.is_none() {
        return Ok(job.n);
    }
    if let Some(cells) = job.n.filter(|&cells| cells != sites.len()) {
        refuse!("{N} is {cells}, but {} holds {} sites; both are the number of cells", sites.subject, sites.len());
    }
    Ok(Some(sites.len()))
}

fn check_count(cells: usize, option: Key, wants: Wants, context: &Context<'_>) -> Result<()> {
    if !(MIN_CELLS..=limits::SITES).contains(&cells) {
        refuse!(
            "{option} makes {cells} cells; their number must be from {MIN_CELLS} to the limit of {}",
            limits::SITES
        );
    }
    let cell_bytes = if wants.shapes || wants.map { CELL_BYTES + POLYGON_BYTES } else { CELL_BYTES };
    context.require_memory(format_args!("{cells} cells"), cells as u64 * cell_bytes)
}

fn warn_of_obtuse_triangles(summary: &cvtopt_sphere::Summary, job: &Sphere, context: &Context<'_>) {
    let remedy = match job.min_edge {
        None => format!("; {MIN_EDGE} 0.6 mends them"),
        Some(_) if summary.converged() => format!("; a gentler grading, or another {SEED}, may avoid them"),
        Some(_) => String::new(),
    };
    if let count @ 1.. = summary.obtuse_triangles {
        context.warn(format!("obtuse dual triangles, which MPAS does not allow for: {count}{remedy}"));
    }
}

/// The error in terms of files and rows.
fn explain(error: SphereError, sites: &SiteList) -> Error {
    let at = |index: usize| {
        sites.given.get(index).map(|Coord { x, y }| format!("the site ({x:?}, {y:?})")).unwrap_or_default()
    };
    match error {
        SphereError::InvalidSite { index, .. } => {
            sites.site(index).error(format_args!("{} is no longitude and latitude", at(index)))
        }
        SphereError::RepeatedSite { first, second, .. } => {
            let earlier = first.min(second);
            let later = first.max(second);
            sites.site(later).error(format_args!("{} is repeated from {}", at(later), sites.site(earlier)))
        }
        SphereError::OnOneCircle => sites.subject.error(error),
        other => Error::input(other),
    }
}
