//! What a run returns.

use std::time::Duration;

use cvtopt_solve::{Guarantee, Stop, Unmet};

use crate::descent::{centroid_offset, energy};
use crate::diagram::{Cell, Diagram};
use crate::mesh::{Mesh, in_order_of_rank};
use crate::min_edge::Bounds;
use crate::run::Run;

/// A mesh and its measurements. Lists are in the order of the sites.
#[derive(Clone, Debug)]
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
    pub(crate) fn measure(run: &Run<'_>, diagram: &Diagram, stop: Stop, unconstrained_energy: Option<f64>) -> Self {
        let shapes =
            in_order_of_rank(diagram, diagram.map_cells(|cell| [cell.area(), cell.edge_ratio(), quality(cell)]));
        let least = |figure: usize| shapes.iter().map(|shape| shape[figure]).fold(1.0, f64::min);
        let [areas, edge_ratios] = [0, 1].map(|figure| Vec::from_iter(shapes.iter().map(|shape| shape[figure])));
        let unmet =
            run.problem.min_edge.filter(|&required| !Bounds::on_sides(required).hold(diagram)).and_then(|required| {
                let failing = edge_ratios.iter().enumerate().filter(|cell| *cell.1 < required);
                Unmet::among(
                    Guarantee::MinEdge,
                    required,
                    failing.map(|(site, &ratio)| (required - ratio, ratio, site)).collect(),
                )
            });
        let mesh = Mesh::new(diagram);
        let density = diagram.density();
        let densities = density.map(|density| {
            Vec::from_iter(mesh.centres().iter().map(|&site| density.value(site.into()) * density.unit()))
        });
        let masses = density.map(|density| {
            in_order_of_rank(diagram, diagram.masses()).into_iter().map(|mass| mass * density.unit()).collect()
        });
        let summary = Summary {
            cells: diagram.cell_count(),
            energy: energy(diagram),
            unconstrained_energy,
            centroid_offset: centroid_offset(diagram),
            min_edge_ratio: least(1),
            cell_quality: least(2),
            obtuse_triangles: mesh.obtuse_triangles(),
            not_hexagons: mesh.offsets().windows(2).filter(|ends| ends[1] - ends[0] != 6).count(),
            iterations: run.monitor.iterations,
            evaluations: run.monitor.evaluations,
            elapsed: run.monitor.elapsed(),
            stop,
            unmet: Vec::from_iter(unmet),
        };
        Self { mesh, areas, edge_ratios, densities, masses, summary }
    }
}

fn quality(cell: &Cell) -> f64 {
    let squares = cell.sides.iter().map(|side| (side.end - side.start).length_squared());
    let (least, most) =
        squares.fold((f64::INFINITY, 0f64), |(least, most), square| (square.min(least), most.max(square)));
    (least / most).sqrt()
}
