//! First positions for the sites.

mod even;
mod graded;
mod lattice;
mod rows;
mod uniform;

use cvtopt_geometry::{Point, SiteError};
use cvtopt_objectives::Tessellation;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::error::SolveError;
use crate::monitor::Phase;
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
    } else if run.options.start == Start::Random {
        return Ok(Sampler::new(&problem.domain).random(problem.free_count(), &mut run.random));
    } else if let Some(areas) = problem.uneven_areas() {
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
    let entries = sites.iter().enumerate().map(|(index, &site)| GeomWithData::new(<[f64; 2]>::from(site), index));
    let (mut tree, mut dropped) = (RTree::bulk_load(entries.collect()), vec![false; sites.len()]);
    for &fixed in &problem.fixed {
        if let Some(nearest) = tree.pop_nearest_neighbor(problem.domain.bounds().clamp(fixed).into()) {
            dropped[nearest.data] = true;
        }
    }
    sites.into_iter().zip(dropped).filter(|site| !site.1).map(|site| site.0).collect()
}
