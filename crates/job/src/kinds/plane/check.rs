//! What can be said from the options alone.

use std::path::Path;

use cvtopt_formats::{Format, Raster};

use crate::context::Context;
use crate::error::refuse;
use crate::key::{
    AREA_WEIGHT, AREAS, BARRIERS, CELL_SIZE, CENTRES_ON, CONVEX, EDGE_RATIO, EDGE_WEIGHT, EDGES_ON, ENERGY_WEIGHT,
    EQUAL_AREA, EQUAL_MASS, FIXED, GRADIENT, IMAGE, MERGE_SITES, METHOD, MIDPOINT_WEIGHT, N, PGTOL, REACHES, SITES,
    SIZE, START, TOL,
};
use crate::rules::{BOTH_COUNT_CELLS, BOTH_SIZE_CELLS, GUIDES, Given};
use crate::subject::Subject;
use crate::{Density, Gradient, Method, Result, Solve, Start, Stipple};

pub(crate) fn check_solve(job: &Solve, given: &Given) -> Result<()> {
    check_problem(job, given)?;
    if job.start == Some(Start::Random) && given.has(SITES) {
        refuse!("{START} random cannot be used with {SITES}: both give the start");
    }
    if job.method == Some(Method::Lloyd) && (job.has_terms() || job.has_guarantees()) {
        let other = if job.has_terms() { "another term's weight" } else { "a guarantee" };
        refuse!("{METHOD} lloyd cannot be used with {other}: it minimises the energy alone");
    }
    if !given.has_any(&[N, SITES, FIXED, AREAS, CELL_SIZE]) {
        refuse!("solve needs a number of cells: give {N}, {SITES}, {AREAS} or {CELL_SIZE}");
    }
    if job.energy_weight == Some(0.0) && !job.has_terms() {
        refuse!(
            "{ENERGY_WEIGHT} 0 needs something else to minimise: give {AREA_WEIGHT}, {EDGE_WEIGHT} or {MIDPOINT_WEIGHT}"
        );
    }
    Ok(())
}

pub(crate) fn check_eval(job: &Solve, given: &Given) -> Result<()> {
    check_problem(job, given)?;
    if !given.has_any(&[SITES, FIXED]) {
        refuse!("eval needs the sites to measure: give {SITES}");
    }
    Ok(())
}

pub(crate) fn check_stipple(job: &Stipple, given: &Given) -> Result<()> {
    given.check_region()?;
    if !given.has(N) {
        refuse!("stipple needs {N}, the number of dots");
    }
    let other_name = match &job.image {
        None => refuse!("stipple needs {IMAGE}"),
        Some(Density::File(path)) if !Raster::is_image_path(path) => path,
        Some(Density::Formula(text)) => Path::new(text),
        Some(Density::File(_) | Density::Pixels { .. }) => return Ok(()),
    };
    Err(Subject::new(IMAGE, Some(other_name)).error("an image must be a .png, a .jpg or a .jpeg"))
}

fn check_problem(job: &Solve, given: &Given) -> Result<()> {
    given.check_region()?;
    given.apart(&[TOL], &[PGTOL], "a run stops by one rule")?;
    given.apart(&[AREAS], &[CELL_SIZE], BOTH_COUNT_CELLS)?;
    given.apart(&[EQUAL_AREA], &[AREAS, EQUAL_MASS], BOTH_SIZE_CELLS)?;
    given.apart(&[EQUAL_MASS], &[AREAS], BOTH_SIZE_CELLS)?;
    given.apart(&[EQUAL_AREA, EQUAL_MASS], &GUIDES, BOTH_SIZE_CELLS)?;
    given.apart(&[EQUAL_AREA, AREAS, EQUAL_MASS], &[CONVEX], "the outline moves, and the shares with it")?;
    if let Some(guide) = given.first_of(&GUIDES).filter(|_| job.gradient == Some(Gradient::Vertex)) {
        refuse!("{GRADIENT} vertex cannot be used with {guide}: that formula holds only for a constant density");
    }

    given.check_grading()?;
    given.needs(REACHES, CENTRES_ON, "")?;
    given.needs(BARRIERS, EDGES_ON, "")?;
    given.needs_domain(CELL_SIZE, false)?;
    given.needs(SIZE, AREA_WEIGHT, "")?;
    given.needs(EDGE_RATIO, EDGE_WEIGHT, "")?;
    given.needs(EDGE_WEIGHT, EDGE_RATIO, "")?;

    for (option, path) in [(REACHES, &job.reaches), (BARRIERS, &job.barriers)] {
        if let Some(path) = path.as_ref().filter(|path| Format::of(path) != Some(Format::Csv)) {
            refuse!("{option} is {}; it must be a .csv", path.display());
        }
    }
    Ok(())
}

pub(crate) fn warn_of_unused_in_solve(job: &Solve, given: &Given, context: &Context<'_>) {
    warn_of_unused_in_problem(job, given, context);
    if given.has(SITES) {
        given.unused(START, format_args!("with {SITES}, which gives the start"), context);
    }
}

pub(crate) fn warn_of_unused_in_problem(job: &Solve, given: &Given, context: &Context<'_>) {
    given.warn_of_grading(&job.grading, context);
    if !given.has_any(&[SITES, FIXED]) {
        given.unused(MERGE_SITES, format_args!("without {SITES} or {FIXED}"), context);
    }
    let weighted = [
        (SIZE, AREA_WEIGHT, job.area_weight),
        (EDGE_RATIO, EDGE_WEIGHT, job.edge_weight),
        (GRADIENT, ENERGY_WEIGHT, job.energy_weight),
    ];
    for (option, weight, value) in weighted {
        if value == Some(0.0) {
            given.unused(option, format_args!("when {weight} is 0"), context);
        }
    }
}
