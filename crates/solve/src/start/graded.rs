//! Sites spread by a density: as √ρ, which minimises G in the plane, or as ρ for equal masses.
//!
//! A descent moves sites only locally, so it cannot correct their numbers from region to region. Here a
//! coarse tessellation is refined again and again, each cell getting the sites that its own integrals
//! call for. The cells adapt to ρ as they go, so even a narrow peak is resolved. The last levels of a large
//! count are subdivided instead, which leaves fewer defects for the descent to move.

use cvtopt_geometry::{Cell, Moments, Point};
use cvtopt_objectives::Tessellation;

use super::even::even;
use crate::cell::neighbours;
use crate::descent::{Goal, QuasiNewton, descend_briefly};
use crate::error::SolveError;
use crate::numerics::order::{doublings, evenly_spaced};
use crate::numerics::random::{Interval, Random};
use crate::options::{Method, Tolerance};
use crate::problem::{Movable, Shares};
use crate::relocate::{fill_vacancies_within, site_within};
use crate::run::Run;

/// The first level has at most this many sites.
const COARSEST: usize = 48;

/// That level is resampled this many more times, so that it closes in on the peaks while that is cheap.
const COARSEST_REPEATS: usize = 3;

/// The remainder with which a resampling begins: about a half, so that it rounds to the nearest.
const FIRST_REMAINDER: Interval = Interval { start: 0.25, length: 0.5 };

/// Steps after each refinement, to even out the new sites before they are weighed.
const SMOOTHING_STEPS: usize = 4;

/// A count of at least this is reached by subdividing, up to this many times. More would leave the grading coarse.
const LEAST_SUBDIVIDED: usize = 2500;
const SUBDIVISIONS: usize = 2;

/// Cells with more [`steepness`] than this are too coarse for the grading, and subdividing them would raise G by up to
/// 0.1%. Neighbours then differ in width by about half.
const STEEPEST_SUBDIVIDED: f64 = 0.16;

/// A tessellation is evened out before it is subdivided: to this tolerance, or else for this many steps with momentum,
/// or evaluations without.
const COARSE_TOLERANCE: Tolerance = Tolerance::Scaled(2e-3);
const COARSE_STEPS: usize = 80;
const COARSE_EVALUATIONS: usize = 100;

/// As many sites as the problem has cells.
pub(super) fn sites(run: &mut Run<'_, '_>) -> Result<Vec<Point>, SolveError> {
    subdivided(run, run.problem.cells, SUBDIVISIONS)
}

/// Sites from subdividing a coarser tessellation, which is itself found so, to this many `levels`.
fn subdivided(run: &mut Run<'_, '_>, count: usize, levels: usize) -> Result<Vec<Point>, SolveError> {
    if levels == 0 || count < LEAST_SUBDIVIDED || run.problem.shares.is_some() {
        return refined(run, count);
    }
    let goal = Goal { movable: Movable::ALL, ..Goal::energy(run.problem) };
    // Each site has about three edges to itself.
    let sites = subdivided(run, count.div_ceil(4), levels - 1)?;
    let mut coarse = run.problem.tessellate_any(&sites)?;
    fill_vacancies_within(run, &mut coarse, goal.movable, goal.bounds, &[])?;
    // The other methods are baselines, so their start stays the same from release to release.
    let is_default = run.options.method == Method::Auto;
    if is_default && steepness(&coarse) > STEEPEST_SUBDIVIDED {
        return resampled(run, sites, [count.div_ceil(2), count]);
    }
    let steps = if is_default { COARSE_STEPS } else { COARSE_EVALUATIONS };
    descend_briefly(run, &mut coarse, goal, COARSE_TOLERANCE, steps)?;
    Ok(subdivide(&coarse, count, &mut run.random))
}

/// The coarse sites and one on each edge, so that all the new cells are hexagons; with a few more or fewer, for `count`.
fn subdivide(coarse: &Tessellation, count: usize, random: &mut Random) -> Vec<Point> {
    let mut sites = Vec::with_capacity(count);
    let mut on_boundary = Vec::new();
    for cell in coarse.diagram().cells_as_stored() {
        let mut later = Vec::from_iter(neighbours(cell).filter(|other| other.id() > cell.id()));
        later.sort_by_key(|other| other.id());
        later.dedup_by_key(|other| other.id());
        sites.push(cell.site());
        sites.extend(later.into_iter().map(|other| cell.site() + (other.site() - cell.site()) * 0.5));
        if !cell.is_interior() {
            on_boundary.push(cell.id());
        }
    }
    // Cells on the boundary have fewer edges, so what is missing goes to them.
    let missing = count.saturating_sub(sites.len());
    for host in evenly_spaced(missing, on_boundary.len()) {
        sites.push(site_within(coarse, on_boundary[host], random));
    }
    while sites.len() > count {
        sites.swap_remove(random.index(sites.len()));
    }
    sites
}

/// How far ρ draws a cell's centroid from its centre of area, in widths, on average.
fn steepness(tessellation: &Tessellation) -> f64 {
    let diagram = tessellation.diagram();
    let shift = |(cell, weighted): (Cell<'_>, &Moments)| {
        let offset = weighted.moment / weighted.mass - cell.moments().moment / cell.area();
        offset.length() / cell.area().sqrt()
    };
    diagram.cells_as_stored().zip(tessellation.moments_by_cell()).map(shift).sum::<f64>() / diagram.cell_count() as f64
}

/// Sites from doubling their number again and again.
fn refined(run: &mut Run<'_, '_>, cells: usize) -> Result<Vec<Point>, SolveError> {
    let counts = doublings(COARSEST, cells);
    let repeats = [counts[0]; COARSEST_REPEATS];
    let sites = even(run, COARSEST);
    resampled(run, sites, repeats.into_iter().chain(counts))
}

/// Smooths some sites and resamples them, to each of the `counts` in turn.
fn resampled(
    run: &mut Run<'_, '_>,
    mut sites: Vec<Point>,
    counts: impl IntoIterator<Item = usize>,
) -> Result<Vec<Point>, SolveError> {
    let problem = run.problem;
    // The fixed sites are not among these yet.
    let goal = Goal { movable: Movable::ALL, ..Goal::energy(problem) };
    for count in counts {
        let mut tessellation = problem.tessellate_any(&sites)?;
        fill_vacancies_within(run, &mut tessellation, goal.movable, goal.bounds, &[])?;
        let mut method = QuasiNewton::new(&tessellation);
        method.minimise(run, &mut tessellation, goal, Tolerance::Scaled(0.0), SMOOTHING_STEPS)?;
        sites = resample(run, &tessellation, count);
    }
    Ok(sites)
}

/// Shares `count` sites among the cells. Remainders pass along the storage curve, so they stay local.
fn resample(run: &mut Run<'_, '_>, tessellation: &Tessellation, count: usize) -> Vec<Point> {
    let by_mass = run.problem.shares == Some(Shares::EqualMass);
    // A cell of mass m and energy e has the area (e/m)/0.16 if ρ is even, and less if ρ is gathered in a
    // part of it. With that area, √(m × area) estimates ∫√ρ: so the weight is √e.
    let weigh = |moments: &Moments| if by_mass { moments.mass } else { moments.energy.max(0.0).sqrt() };
    let weights: Vec<_> = tessellation.moments_by_cell().iter().map(weigh).collect();
    let scale = count as f64 / weights.iter().sum::<f64>();
    let bounds = run.problem.domain.bounds();
    let mut owed = run.random.within(FIRST_REMAINDER);
    let mut sites: Vec<Point> = Vec::with_capacity(count);
    for (cell, weight) in tessellation.diagram().cells_as_stored().zip(weights) {
        owed += weight * scale;
        let children = (owed as usize).min(count) - sites.len();
        if children == 1 {
            sites.push(cell.site());
            continue;
        }
        for child in 0..children {
            // Every second child mirrors the one before it about the old site, if it can.
            let mirrored = sites.last().map(|&last| cell.site() + (cell.site() - last));
            let site = match mirrored {
                Some(mirrored) if child % 2 == 1 && bounds.contains(mirrored) => mirrored,
                _ => site_within(tessellation, cell.id(), &mut run.random),
            };
            sites.push(site);
        }
    }
    sites
}
