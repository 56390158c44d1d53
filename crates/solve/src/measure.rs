//! Measuring a diagram in full precision, apart from whatever the solver believed on the way.

use std::time::Duration;

use cvtopt_geometry::{Cell, CellId, Rect, Vector};
use cvtopt_objectives::{Energy, Objective, Tessellation};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use crate::descent::Scales;
use crate::guarantee::{self, Targets};
use crate::{Problem, Solution, SolveError, Stop, Summary};

/// Figures that combine exactly, in any order.
#[derive(Clone, Copy, Default)]
struct Extremes {
    projected_gradient: f64,
    centroid_offset: f64,
    scaled_gradient: f64,
    area_error: f64,
    mass_error: f64,
    /// One over the least edge ratio would round, so its negative is kept.
    negated_edge_ratio: f64,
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
            negated_edge_ratio: self.negated_edge_ratio.max(other.negated_edge_ratio),
            in_pieces: self.in_pieces + other.in_pieces,
            empty: self.empty + other.empty,
            not_finite: self.not_finite || other.not_finite,
        }
    }
}

/// The gradient less what pushes a site out through the side of the box that it is on.
#[inline]
pub(crate) fn along_bounds(gradient: Vector, site: cvtopt_geometry::Point, bounds: Rect) -> Vector {
    let keep = |slope: f64, at: f64, min: f64, max: f64| {
        if (at == min && slope > 0.0) || (at == max && slope < 0.0) { 0.0 } else { slope }
    };
    Vector::new(
        keep(gradient.x, site.x, bounds.min.x, bounds.max.x),
        keep(gradient.y, site.y, bounds.min.y, bounds.max.y),
    )
}

/// The largest component of P(a − ∇f) − a for one site, in units of the mean cell's width.
pub(crate) fn projected(gradient: Vector, site: cvtopt_geometry::Point, bounds: Rect, unit: f64) -> f64 {
    let (low, high, step) = ((bounds.min - site) / unit, (bounds.max - site) / unit, gradient * -unit);
    step.x.max(low.x).min(high.x).abs().max(step.y.max(low.y).min(high.y).abs())
}

/// The summary has one evaluation, no iterations, and a stop that the caller must set.
pub(crate) fn measure(problem: &Problem, tessellation: Tessellation) -> Result<Solution, SolveError> {
    let diagram = tessellation.diagram();
    let mut gradient = Gradient::zero(diagram);
    let energy =
        Energy::new(problem.gradient_formula).accumulate(&tessellation, problem.energy_weight, &mut gradient)?;
    let objective = problem.energy_weight * energy + problem.terms.accumulate(&tessellation, 1.0, &mut gradient)?;

    let (areas, bounds) = (Targets::areas(problem, &tessellation), problem.domain.bounds());
    let scales = Scales::new(&tessellation, problem.energy_weight, problem.terms.is_empty());
    let of_cell = |cell: Cell<'_>| {
        let index = cell.id().index();
        let (moments, slope) = (tessellation.moments_by_cell()[index], gradient.by_cell()[index]);
        let mut figures = Extremes {
            area_error: areas.miss(&tessellation, cell).abs(),
            mass_error: (moments.mass / tessellation.mean_mass() - 1.0).abs(),
            negated_edge_ratio: -cell.edge_ratio().unwrap_or(1.0),
            in_pieces: usize::from(cell.piece_count() > 1),
            empty: usize::from(cell.area() <= 0.0),
            not_finite: !(slope.x + slope.y).is_finite(),
            ..Extremes::default()
        };
        if cell.site_index() >= problem.fixed.len() {
            figures.projected_gradient = projected(slope, cell.site(), bounds, scales.unit);
            if moments.mass > 0.0 && cell.area() > 0.0 {
                figures.centroid_offset = (moments.moment / moments.mass).length() / cell.area().sqrt();
            }
            figures.scaled_gradient = match problem.terms.is_empty() {
                true => figures.centroid_offset,
                false => scales.scaled_gradient(along_bounds(slope, cell.site(), bounds), moments.mass, cell.area()),
            };
        }
        figures
    };
    let cells =
        (0..problem.cells).into_par_iter().with_min_len(2048).map(|index| diagram.cell(CellId::from_index(index)));
    let found = cells.map(of_cell).reduce_with(Extremes::merge).unwrap_or_default();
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
        min_edge_ratio: -found.negated_edge_ratio,
        cells_in_pieces: found.in_pieces,
        empty_cells: found.empty,
        iterations: 0,
        evaluations: 1,
        elapsed: Duration::ZERO,
        stop: Stop::NotOptimised,
        unmet: guarantee::unmet(problem, &tessellation),
    };
    Ok(Solution { tessellation, gradient, summary })
}
