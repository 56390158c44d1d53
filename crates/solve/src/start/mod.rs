//! First positions for the sites.

mod even;
mod graded;
mod lattice;
mod notched;
mod rows;
mod uniform;

use cvtopt_geometry::shared::PointIndex;
use cvtopt_geometry::{Point, SiteError};
use cvtopt_objectives::Tessellation;

use crate::error::SolveError;
use crate::monitor::{Phase, report_stage};
use crate::options::Start;
use crate::problem::{Problem, Shares};
use crate::run::Run;
use even::even;
use uniform::Sampler;

/// The start for the run's current restart.
pub(crate) fn begin(run: &mut Run<'_, '_>) -> Result<Tessellation, SolveError> {
    let problem = run.problem;
    run.monitor.phase = Phase::Start;
    if let Start::Sites(sites) = &run.options.start {
        return problem.tessellate(sites);
    }
    let free = free_sites(run)?;
    report_stage!(run.monitor, sites = free.len(), start = ?run.options.start, "placed the starting sites");
    problem.tessellate(&free).map_err(|error| match error {
        SolveError::Sites(SiteError::Repeated { second, .. }) if second >= problem.fixed.len() => {
            SolveError::NoRoom { cells: problem.cells }
        }
        other => other,
    })
}

/// The solver's own places for the free sites.
pub(crate) fn free_sites(run: &mut Run<'_, '_>) -> Result<Vec<Point>, SolveError> {
    let problem = run.problem;
    if problem.free_count() == 0 {
        return Ok(Vec::new());
    }
    if run.options.start == Start::Random {
        return Ok(Sampler::new(&problem.domain).random(problem.free_count(), &mut run.random));
    }
    if let Some(areas) = problem.uneven_areas() {
        return Ok(Sampler::new(&problem.domain).by_size(areas, &mut run.random));
    }
    let sites = match &problem.shares {
        None | Some(Shares::EqualMass) if problem.density.is_some() => graded::sites(run)?,
        _ => even(run, problem.cells),
    };
    Ok(make_room_for_fixed(problem, sites))
}

/// Drops the site nearest to each fixed one.
fn make_room_for_fixed(problem: &Problem, sites: Vec<Point>) -> Vec<Point> {
    if problem.fixed.is_empty() {
        return sites;
    }
    let mut remaining = PointIndex::numbered(sites.iter().copied());
    let mut is_kept = vec![true; sites.len()];
    for &fixed in &problem.fixed {
        if let Some(nearest) = remaining.take_nearest(problem.domain.bounds().clamp(fixed)) {
            is_kept[nearest] = false;
        }
    }
    sites.into_iter().zip(is_kept).filter(|&(_, is_kept)| is_kept).map(|(site, _)| site).collect()
}
