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

/// Before it is subdivided, a mesh is evened out, with integrals of this accuracy, to this tolerance or for this many
/// evaluations.
const COARSE_QUADRATURE: f64 = 1e-2;
const COARSE_TOLERANCE: f64 = 2e-3;
const COARSE_EVALUATIONS: usize = 100;

/// A site that makes up the count goes up to this many widths from another, along each axis.
const ADDED_OFFSET: f64 = 0.25;

/// Sites are drawn from squares that each hold under this share of one.
const LARGEST_SHARE: f64 = 0.5;

pub(super) fn diagram(run: &mut Run<'_>, density: &Density) -> Result<Diagram, SphereError> {
    let count = run.problem.cells;
    // A mesh of n cells has 3n − 6 edges.
    let coarse_count = (count + 6) / 4;
    if coarse_count < COARSEST {
        return Diagram::new(&scatter(run, density, count), Some(density));
    }
    let mut coarse = Diagram::new(&scatter(run, density, coarse_count), Some(density))?;
    coarse.sharpen(COARSE_QUADRATURE);
    Descent::new(&coarse).minimise(run, &mut coarse, None, COARSE_TOLERANCE, COARSE_EVALUATIONS);
    tracing::debug!(from = coarse_count, to = count, "subdividing a coarse mesh");
    let sites = subdivide(run, coarse, count);
    Diagram::new(&sites, Some(density))
}

/// The sites, the middles of the edges between them, and up to three more to make up the `count`.
fn subdivide(run: &mut Run<'_>, diagram: Diagram, count: usize) -> Vec<Vector3> {
    let coarse = diagram.sites();
    let mut sites = Vec::with_capacity(count);
    for (index, &site) in coarse.iter().enumerate() {
        sites.push(site);
        diagram.for_each_neighbour(index, |other| {
            if other > index {
                sites.push((site + coarse[other]).normalised());
            }
        });
    }
    while sites.len() < count {
        let beside = run.random.index(coarse.len());
        sites.push(run.near(coarse[beside], ADDED_OFFSET * diagram.width(beside)));
    }
    sites
}

/// One site in each equal part of ∫√ρ along the space-filling curve.
fn scatter(run: &mut Run<'_>, density: &Density, count: usize) -> Vec<Vector3> {
    let tiles = tiles_along_curve(density, count);
    let sites_per_weight = count as f64 / tiles.iter().map(|tile| tile.weight).sum::<f64>();
    // A start well away from 0 and 1 keeps rounding from changing the count.
    let mut sites_due = 0.25 + 0.5 * run.random.fraction();
    let mut sites = Vec::with_capacity(count);
    for tile in tiles {
        sites_due += tile.weight * sites_per_weight;
        while sites.len() < (sites_due as usize).min(count) {
            let within = run.random.offset();
            sites.push(tile.square.place(within.x, within.y));
        }
    }
    sites
}

/// A square from which sites are drawn.
struct Tile {
    square: Square,
    /// About ∫√ρ.
    weight: f64,
    along_curve: u64,
}

/// Tiles the sphere finely enough for this many sites.
fn tiles_along_curve(density: &Density, count: usize) -> Vec<Tile> {
    let weigh = |square: Square| density.value(square.middle()).sqrt() * square.area_at(0.0, 0.0);
    let mut pending = density.smooth_squares();
    let total: f64 = pending.iter().flat_map(|square| square.quarters()).map(weigh).sum();
    let heaviest = LARGEST_SHARE * total / count as f64;
    let mut tiles = Vec::new();
    while let Some(square) = pending.pop() {
        let weight = weigh(square);
        if weight > heaviest {
            pending.extend(square.quarters());
        } else {
            tiles.push(Tile { square, weight, along_curve: place_along_curve(square.middle()) });
        }
    }
    tiles.sort_by_key(|tile| tile.along_curve);
    tiles
}
