//! Checking the guarantees on a diagram.

use cvtopt_geometry::{Cell, CellId};
use cvtopt_objectives::Tessellation;
use rayon::prelude::*;

use super::{CHUNK, Targets};
use crate::problem::Problem;
use crate::summary::{Guarantee, Unmet};

/// The guarantees that do not hold.
pub(crate) fn unmet(problem: &Problem, tessellation: &Tessellation) -> Vec<Unmet> {
    let diagram = tessellation.diagram();
    // `excess` is how far a cell is past the bound, with its value.
    let check = |guarantee, required, excess: &(dyn Fn(Cell<'_>) -> (f64, f64) + Sync)| {
        let cells = (0..diagram.cell_count())
            .into_par_iter()
            .with_min_len(CHUNK)
            .map(|index| diagram.cell(CellId::from_index(index)));
        let judged = cells.map(|cell| (excess(cell), cell.site_index())).map(|((by, value), site)| (by, value, site));
        Unmet::among(guarantee, required, judged.filter(|cell| cell.0 > 0.0 || cell.0.is_nan()).collect())
    };
    let shares = Targets::of(problem, tessellation).and_then(|targets| {
        let (guarantee, allowed) = targets.bound();
        check(guarantee, allowed, &|cell| {
            let miss = targets.miss(tessellation, cell).abs();
            (miss - allowed, miss)
        })
    });
    let edges = problem.min_edge.and_then(|required| {
        check(Guarantee::MinEdge, required, &|cell| {
            let ratio = cell.edge_ratio().unwrap_or(1.0);
            (required - ratio, ratio)
        })
    });
    shares.into_iter().chain(edges).collect()
}

/// One number for how badly guarantees are missed; zero if none is.
pub(crate) fn violation(problem: &Problem, tessellation: &Tessellation) -> f64 {
    let misses = unmet(problem, tessellation).into_iter().map(|unmet| (unmet.reached - unmet.required).abs());
    misses.fold(0.0, |sum, miss| sum + miss) * uniform_energy(tessellation)
}

/// G for ρ ≡ 1. Misses are weighed by it, since one that is a little nearer is not worth a diagram of slivers.
pub(crate) fn uniform_energy(tessellation: &Tessellation) -> f64 {
    let diagram = tessellation.diagram();
    let energy: f64 = diagram.cells_as_stored().map(|cell| cell.moments().energy).sum();
    energy / diagram.domain().area() / tessellation.mean_area()
}
