//! Sites spread by a density, as √ρ.
//!
//! A descent moves sites only locally, and leaves about a tenth of the cells with five or seven sides. So a coarse
//! mesh is found first, and a site is then put on each of its edges. That keeps the numbers right from region to
//! region, adds only hexagons, and does most of the work on a quarter of the cells.

use crate::cube::{Square, place_along_curve};
use crate::density::Density;
use crate::descent::Descent;
use crate::diagram::Diagram;
use crate::error::SphereError;
use crate::run::Run;
use crate::vector::Vector3;

/// A mesh with fewer cells than this is not worth subdividing.
const COARSEST: usize = 200;

/// The times that a mesh is subdivided.
const SUBDIVISIONS: usize = 1;

/// Before that it is evened out, with integrals of this accuracy, to this tolerance or for this many evaluations.
const COARSE_QUADRATURE: f64 = 1e-2;
const COARSE_TOLERANCE: f64 = 2e-3;
const COARSE_EVALUATIONS: usize = 100;

/// Sites are drawn from squares that each hold under this share of one.
const GRAIN: f64 = 0.5;

pub(super) fn diagram(run: &mut Run<'_>, density: &Density) -> Result<Diagram, SphereError> {
    // A mesh of n cells has 3n − 6 edges.
    let coarser = |&count: &usize| Some((count + 6) / 4).filter(|&count| count >= COARSEST);
    let mut counts: Vec<_> = std::iter::successors(Some(run.problem.cells), coarser).take(1 + SUBDIVISIONS).collect();
    let mut diagram = Diagram::new(&scatter(run, density, counts.pop().unwrap_or_default()), Some(density))?;
    for count in counts.into_iter().rev() {
        diagram.sharpen(COARSE_QUADRATURE);
        Descent::new(&diagram).minimise(run, &mut diagram, None, COARSE_TOLERANCE, COARSE_EVALUATIONS);
        let sites = subdivide(run, diagram, count);
        diagram = Diagram::new(&sites, Some(density))?;
    }
    Ok(diagram)
}

/// The sites, the middles of the edges between them, and up to three more to make up the `count`.
fn subdivide(run: &mut Run<'_>, diagram: Diagram, count: usize) -> Vec<Vector3> {
    let (coarse, mut sites) = (diagram.sites(), Vec::with_capacity(count));
    for (index, &site) in coarse.iter().enumerate() {
        sites.push(site);
        diagram.for_each_neighbour(index, |other| {
            sites.extend((other > index).then(|| (site + coarse[other]).normalised()))
        });
    }
    while sites.len() < count {
        let host = run.random.index(coarse.len());
        sites.push(run.near(coarse[host], 0.25 * diagram.moments(host).area.sqrt()));
    }
    sites
}

/// One site in each equal part of ∫√ρ along the space-filling curve.
fn scatter(run: &mut Run<'_>, density: &Density, count: usize) -> Vec<Vector3> {
    let weigh = |square: Square| density.value(square.place(0.0, 0.0)).sqrt() * square.area_at(0.0, 0.0);
    let (mut pending, mut grains) = (Vec::new(), Vec::new());
    density.for_each_square(|square| pending.push(square));
    let heaviest = GRAIN * pending.iter().flat_map(|square| square.quarters()).map(weigh).sum::<f64>() / count as f64;
    while let Some(square) = pending.pop() {
        match weigh(square) {
            weight if weight > heaviest => pending.extend(square.quarters()),
            weight => grains.push((place_along_curve(square.place(0.0, 0.0)), square, weight)),
        }
    }
    grains.sort_by_key(|grain| grain.0);
    let per_weight = count as f64 / grains.iter().map(|grain| grain.2).sum::<f64>();
    let (mut owed, mut sites) = (0.25 + 0.5 * run.random.fraction(), Vec::with_capacity(count));
    for (_, square, weight) in grains {
        owed += weight * per_weight;
        while sites.len() < (owed as usize).min(count) {
            let within = run.random.offset();
            sites.push(square.place(within.x, within.y));
        }
    }
    sites
}
