//! What a run returns.

use std::time::Duration;

use cvtopt_solve::{Guarantee, Stop, Unmet};

use crate::descent::{centroid_offset, energy};
use crate::diagram::{Cell, Diagram};
use crate::mesh::{Mesh, in_order_of_rank};
use crate::min_edge::Bounds;
use crate::run::{Outcome, Run};

/// A mesh and its measurements. Lists are in the order of the sites.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Solution {
    /// The mesh.
    pub mesh: Mesh,
    /// Each cell's area; they add up to 4π.
    pub areas: Vec<f64>,
    /// Each cell's shortest side over its mean side.
    pub edge_ratios: Vec<f64>,
    /// ρ at each site, if there is a density.
    pub densities: Option<Vec<f64>>,
    /// Each cell's ∫ρ, if there is a density.
    pub masses: Option<Vec<f64>>,
    /// The figures, and how the run ended.
    pub summary: Summary,
}

/// Figures measured on the final mesh, with the mean cell area and the mean of ρ scaled to 1.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// The number of cells.
    pub cells: usize,
    /// G. The quadrature is chosen for the centroids, and gives this to about four digits.
    pub energy: f64,
    /// The least G that the run saw without the guarantee; the difference is what that costs.
    pub unconstrained_energy: Option<f64>,
    /// The largest distance from a site to the ray through its centroid, over the root of its cell's area.
    pub centroid_offset: f64,
    /// The least ratio of a cell's shortest side to its mean side.
    pub min_edge_ratio: f64,
    /// The least ratio of a cell's shortest side to its longest, both as chords.
    pub cell_quality: f64,
    /// The number of dual triangles with an angle of over 90° between their chords. The vertex of such a triangle
    /// lies outside it, which MPAS does not allow for.
    pub obtuse_triangles: usize,
    /// The number of cells that have other than six sides.
    pub not_hexagons: usize,
    /// The steps taken on all the cells.
    pub iterations: usize,
    /// Every evaluation, including those of a coarser start.
    pub evaluations: usize,
    /// The time taken.
    pub elapsed: Duration,
    /// Why the run ended.
    pub stop: Stop,
    /// The guarantee, if it does not hold.
    pub unmet: Vec<Unmet>,
}

impl Summary {
    /// Whether the run converged and the guarantee holds.
    pub fn converged(&self) -> bool {
        self.stop == Stop::Converged
    }
}

impl Solution {
    pub(crate) fn measure(run: &Run<'_>, diagram: &Diagram, outcome: Outcome) -> Self {
        let shapes = in_order_of_rank(diagram, diagram.map_cells(Shape::of));
        let areas = Vec::from_iter(shapes.iter().map(|shape| shape.area));
        let edge_ratios = Vec::from_iter(shapes.iter().map(|shape| shape.edge_ratio));
        let unmet = run.problem.min_edge.and_then(|required| unmet_edge_ratio(diagram, &edge_ratios, required));
        let mesh = Mesh::new(diagram);
        let densities = diagram.density().map(|density| {
            Vec::from_iter(mesh.centres().iter().map(|&site| density.value(site.into()) * density.unit()))
        });
        let masses = diagram.density().map(|density| {
            in_order_of_rank(diagram, diagram.masses()).into_iter().map(|mass| mass * density.unit()).collect()
        });
        let summary = Summary {
            cells: diagram.cell_count(),
            energy: energy(diagram),
            unconstrained_energy: outcome.unconstrained_energy,
            centroid_offset: centroid_offset(diagram),
            min_edge_ratio: edge_ratios.iter().copied().fold(1.0, f64::min),
            cell_quality: shapes.iter().map(|shape| shape.quality).fold(1.0, f64::min),
            obtuse_triangles: mesh.obtuse_triangles(),
            not_hexagons: mesh.offsets().windows(2).filter(|ends| ends[1] - ends[0] != 6).count(),
            iterations: run.monitor.iterations,
            evaluations: run.monitor.evaluations,
            elapsed: run.monitor.elapsed(),
            stop: outcome.stop,
            unmet: Vec::from_iter(unmet),
        };
        Self { mesh, areas, edge_ratios, densities, masses, summary }
    }
}

/// The cells that break the guarantee, if any do. `edge_ratios` are in the order of the sites.
fn unmet_edge_ratio(diagram: &Diagram, edge_ratios: &[f64], required: f64) -> Option<Unmet> {
    if Bounds::on_sides(required).hold(diagram) {
        return None;
    }
    let failing = edge_ratios.iter().copied().enumerate().filter(|&(_, ratio)| ratio < required);
    let misses = failing.map(|(site, ratio)| (required - ratio, ratio, site));
    Unmet::among(Guarantee::MinEdge, required, misses.collect())
}

/// What is measured on each cell.
#[derive(Clone, Copy)]
struct Shape {
    area: f64,
    edge_ratio: f64,
    /// The shortest side over the longest, both as chords.
    quality: f64,
}

impl Shape {
    fn of(cell: &Cell) -> Self {
        let squares = cell.sides.iter().map(|side| (side.end - side.start).length_squared());
        let shortest = squares.clone().fold(f64::INFINITY, f64::min);
        let longest = squares.fold(0.0, f64::max);
        Self { area: cell.area(), edge_ratio: cell.edge_ratio(), quality: (shortest / longest).sqrt() }
    }
}
