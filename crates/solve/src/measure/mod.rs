//! Measuring a diagram in full precision, apart from whatever the solver believed on the way.

mod residual;
mod targets;
mod verify;

use std::time::Duration;

use cvtopt_geometry::{Cell, CellId, Diagram};
use cvtopt_objectives::{Energy, Objective, Tessellation};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use crate::cell::edge_ratio;
use crate::error::SolveError;
use crate::problem::Problem;
use crate::summary::{Solution, Stop, Summary};
pub(crate) use residual::{Scales, along_bounds};
pub(crate) use targets::Targets;
pub(crate) use verify::{uniform_energy, unmet, violation};

/// Cells in one parallel task.
const CHUNK: usize = 2048;

fn cells_in_parallel(diagram: &Diagram) -> impl ParallelIterator<Item = Cell<'_>> {
    (0..diagram.cell_count()).into_par_iter().with_min_len(CHUNK).map(|index| diagram.cell(CellId::from_index(index)))
}

/// Figures that combine exactly, in any order.
#[derive(Clone, Copy, Default)]
struct Extremes {
    projected_gradient: f64,
    centroid_offset: f64,
    scaled_gradient: f64,
    area_error: f64,
    mass_error: f64,
    min_edge_ratio: f64,
    in_pieces: usize,
    empty: usize,
    not_finite: bool,
}

impl Extremes {
    fn merge(self, other: Self) -> Self {
        Self {
            projected_gradient: self.projected_gradient.max(other.projected_gradient),
            centroid_offset: self.centroid_offset.max(other.centroid_offset),
            scaled_gradient: self.scaled_gradient.max(other.scaled_gradient),
            area_error: self.area_error.max(other.area_error),
            mass_error: self.mass_error.max(other.mass_error),
            min_edge_ratio: self.min_edge_ratio.min(other.min_edge_ratio),
            in_pieces: self.in_pieces + other.in_pieces,
            empty: self.empty + other.empty,
            not_finite: self.not_finite || other.not_finite,
        }
    }
}

/// The summary has one evaluation, no iterations, and a stop that the caller must set.
pub(crate) fn measure(problem: &Problem, tessellation: Tessellation) -> Result<Solution, SolveError> {
    let diagram = tessellation.diagram();
    let mut gradient = Gradient::zero(diagram);
    let energy =
        Energy::new(problem.gradient_formula).accumulate(&tessellation, problem.energy_weight, &mut gradient)?;
    let objective = problem.energy_weight * energy + problem.terms.accumulate(&tessellation, 1.0, &mut gradient)?;

    let areas = Targets::areas(problem, &tessellation);
    let scales = Scales::new(&tessellation, problem.energy_weight, problem.terms.is_empty());
    let of_cell = |cell: Cell<'_>| {
        let index = cell.id().index();
        let moments = tessellation.moments_by_cell()[index];
        let slope = gradient.by_cell()[index];
        let mut figures = Extremes {
            area_error: areas.miss(&tessellation, cell).abs(),
            mass_error: (moments.mass / tessellation.mean_mass() - 1.0).abs(),
            min_edge_ratio: edge_ratio(cell),
            in_pieces: if cell.piece_count() > 1 { 1 } else { 0 },
            empty: if cell.area() <= 0.0 { 1 } else { 0 },
            not_finite: !(slope.x + slope.y).is_finite(),
            ..Extremes::default()
        };
        if problem.movable().includes(cell) {
            figures.projected_gradient = scales.projected_gradient(cell.site(), slope);
            figures.centroid_offset = residual::centroid_offset(cell, moments);
            figures.scaled_gradient = scales.scaled_gradient(cell, moments, slope);
        }
        figures
    };
    let found = cells_in_parallel(diagram).map(of_cell).reduce_with(Extremes::merge).unwrap_or_default();
    if found.not_finite || !objective.is_finite() {
        return Err(SolveError::NotFinite);
    }
    let summary = Summary {
        cells: problem.cells,
        objective,
        energy,
        unconstrained_energy: None,
        projected_gradient: found.projected_gradient,
        centroid_offset: found.centroid_offset,
        scaled_gradient: found.scaled_gradient,
        area_error: found.area_error,
        mass_error: found.mass_error,
        min_edge_ratio: found.min_edge_ratio,
        cells_in_pieces: found.in_pieces,
        empty_cells: found.empty,
        iterations: 0,
        evaluations: 1,
        elapsed: Duration::ZERO,
        stop: Stop::NotOptimised,
        unmet: unmet(problem, &tessellation),
    };
    Ok(Solution { tessellation, gradient, summary })
}
