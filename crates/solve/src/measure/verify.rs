//! Checking the guarantees on a diagram.

use cvtopt_geometry::{Cell, Diagram};
use cvtopt_objectives::Tessellation;
use rayon::prelude::*;

use super::{Targets, cells_in_parallel};
use crate::cell::edge_ratio;
use crate::problem::Problem;
use crate::summary::{Guarantee, Unmet};

/// The guarantees that do not hold.
pub(crate) fn unmet(problem: &Problem, tessellation: &Tessellation) -> Vec<Unmet> {
    let diagram = tessellation.diagram();
    let mut unmet = Vec::new();
    if let Some(targets) = Targets::of(problem, tessellation) {
        let miss = |cell: Cell<'_>| targets.miss(tessellation, cell).abs();
        unmet.extend(check(diagram, targets.guarantee(), targets.allowed_miss(), &miss));
    }
    if let Some(required) = problem.min_edge {
        unmet.extend(check(diagram, Guarantee::MinEdge, required, &edge_ratio));
    }
    unmet
}

/// Checks each cell's `value` against the guarantee's bound.
fn check(
    diagram: &Diagram,
    guarantee: Guarantee,
    bound: f64,
    value: &(dyn Fn(Cell<'_>) -> f64 + Sync),
) -> Option<Unmet> {
    let failure = |cell: Cell<'_>| {
        let value = value(cell);
        let excess = if guarantee == Guarantee::MinEdge { bound - value } else { value - bound };
        if excess <= 0.0 {
            return None;
        }
        Some((excess, value, cell.site_index()))
    };
    Unmet::among(guarantee, bound, cells_in_parallel(diagram).filter_map(failure).collect())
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
