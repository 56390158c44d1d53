//! First positions for the sites.

mod graded;
mod lattice;
mod rows;
mod uniform;

use cvtopt_geometry::{Point, SiteError};
use cvtopt_objectives::Tessellation;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::run::Run;
use crate::{Phase, Problem, Shares, SolveError, Start};
use uniform::Sampler;

/// After this many lattices, further starts take turns with random ones, which vary more.
const LATTICES_FIRST: usize = 8;

/// The start for the run's current restart. Sites given by the caller serve only for the first.
pub(crate) fn begin(run: &mut Run<'_>) -> Result<Tessellation, SolveError> {
    let problem = run.problem;
    run.phase = Phase::Start;
    let free = match &run.options.start {
        Start::Sites(sites) if run.restart == 0 => return problem.tessellate(sites),
        _ if problem.free_count() == 0 => Vec::new(),
        Start::Random => Sampler::new(&problem.domain).random(problem.free_count(), &mut run.random),
        _ => fitted(run)?,
    };
    problem.tessellate(&free).map_err(|error| match error {
        SolveError::Sites(SiteError::Repeated { second, .. }) if second >= problem.fixed.len() => {
            SolveError::NoRoom { cells: problem.cells }
        }
        other => other,
    })
}

fn fitted(run: &mut Run<'_>) -> Result<Vec<Point>, SolveError> {
    let problem = run.problem;
    if let Some(areas) = problem.uneven_areas() {
        return Ok(Sampler::new(&problem.domain).by_size(areas, &mut run.random));
    }
    let sites = match &problem.shares {
        None | Some(Shares::EqualMass) if problem.density.is_some() => graded::sites(run)?,
        _ => even(run, problem.cells),
    };
    Ok(make_room_for_fixed(problem, sites))
}

/// `count` evenly spread sites.
fn even(run: &mut Run<'_>, count: usize) -> Vec<Point> {
    let (domain, restart, random) = (&run.problem.domain, run.restart, &mut run.random);
    let lattice = if restart >= LATTICES_FIRST && restart % 2 == 0 {
        None
    } else if domain.is_box() && restart < LATTICES_FIRST {
        let fill = if restart % 2 == 0 { rows::framed_sites } else { rows::sites };
        Some(fill(domain.bounds(), count, restart / 2, random))
    } else {
        lattice::sites(domain, count, random)
    };
    lattice.unwrap_or_else(|| Sampler::new(domain).random(count, random))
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
