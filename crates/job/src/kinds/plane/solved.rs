//! Sites and their cells, as the solver left them.

use std::sync::OnceLock;

use cvtopt_formats::geo_types::Coord;
use cvtopt_mesh::ConvexReport;
use cvtopt_solve::geometry::{Cell, Diagram, Mesh, Point};
use cvtopt_solve::{Shares, Solution, Start, Stipple};
use rayon::prelude::*;

use super::setup::Setup;
use super::task::Task;

/// Fewer cells than this are not worth another thread.
const CELLS_PER_TASK: usize = 4096;

/// Lists have an entry for each site, in order.
pub(super) struct Solved {
    pub(super) setup: Setup,
    pub(super) solution: Solution,
    /// Built when it is first needed, unless the job had a plan for it.
    pub(super) mesh: OnceLock<Mesh>,
    pub(super) followed: Option<Followed>,
    pub(super) dots: Option<Dots>,
}

/// How well a mesh follows its plan; the fields are those of [`cvtopt_mesh::Solution`].
pub(super) struct Followed {
    pub(super) convex: Option<ConvexReport>,
    pub(super) flawed_cells: Vec<usize>,
    pub(super) edges_not_followed: f64,
    pub(super) centres_not_followed: f64,
}

/// The dots of a stipple.
#[derive(Clone, Copy)]
pub(super) struct Dots {
    /// In the plane.
    pub(super) diameter: f64,
    pub(super) in_pixels: f64,
    /// The share of the domain that they cover.
    pub(super) ink: f64,
    /// The image's mean darkness there.
    pub(super) darkness: f64,
}

impl Dots {
    pub(super) fn new(stipple: &Stipple, in_pixels: Option<f64>, pixel_width: f64) -> Self {
        let diameter = in_pixels.map_or_else(|| stipple.matching_diameter(), |size| size * pixel_width);
        Self { diameter, in_pixels: diameter / pixel_width, ink: stipple.ink(diameter), darkness: stipple.darkness() }
    }
}

impl Solved {
    pub(super) fn new(solution: Solution, setup: Setup) -> Self {
        Self { setup, solution, mesh: OnceLock::new(), followed: None, dots: None }
    }

    pub(super) fn planned(solution: cvtopt_mesh::Solution, setup: Setup) -> Self {
        let cvtopt_mesh::Solution {
            voronoi, mesh, convex, flawed_cells, edges_not_followed, centres_not_followed, ..
        } = solution;
        let followed = Some(Followed { convex, flawed_cells, edges_not_followed, centres_not_followed });
        Self { mesh: mesh.into(), followed, ..Self::new(voronoi, setup) }
    }

    /// Degrees round the solver's sites. This measures the sites as they will be written instead, so that a
    /// run that reads them back has the same diagram to the bit; unless the rounding would undo convergence.
    pub(super) fn settle_on_written_sites(&mut self) {
        let Setup { frame, problem, options, .. } = &self.setup;
        if !frame.is_lon_lat() {
            return;
        }
        let written = self.per_cell(|cell| self.site(cell)).split_off(problem.fixed.len());
        let in_plane: Vec<Point> = written.par_iter().map(|&site| frame.forward(site)).collect();
        let Ok(mut settled) = cvtopt_solve::evaluate(problem, &in_plane, options.tolerance) else { return };
        let old = &self.solution.summary;
        let new = &mut settled.summary;
        let keeps_convergence = self.setup.has_guarantees() || new.converged() == old.converged();
        if new.unmet.len() != old.unmet.len() || !keeps_convergence {
            return;
        }
        new.iterations = old.iterations;
        new.evaluations += old.evaluations;
        new.elapsed += old.elapsed;
        new.stop = old.stop;
        new.unconstrained_energy = old.unconstrained_energy;
        self.solution = settled;
        self.setup.sites.free.given = written;
        self.setup.options.start = Start::Sites(in_plane);
    }

    /// In m² for longitude and latitude.
    pub(super) fn areas(&self) -> Vec<f64> {
        self.convex_mesh().map_or_else(|| self.per_cell(|cell| cell.area()), |mesh| mesh.report().site_areas.clone())
    }

    pub(super) fn convex_report(&self) -> Option<&ConvexReport> {
        self.followed.as_ref()?.convex.as_ref()
    }

    /// The mesh, if its cells take the place of the diagram's in every output.
    pub(super) fn convex_mesh(&self) -> Option<&Mesh> {
        self.convex_report().and(self.mesh.get())
    }

    pub(super) fn diagram(&self) -> &Diagram {
        self.solution.diagram()
    }

    /// A cell's site in the input's coordinates. One that was given and has not moved is exactly as it came.
    pub(super) fn site(&self, cell: Cell<'_>) -> Coord {
        let Setup { task, problem, sites, frame, .. } = &self.setup;
        let is_unmoved = match cell.site_index().checked_sub(problem.fixed.len()) {
            Some(free) => *task == Task::Evaluate || self.setup.free_sites().get(free) == Some(&cell.site()),
            None => true,
        };
        sites.get(cell.site_index()).filter(|_| is_unmoved).unwrap_or_else(|| frame.inverse(cell.site()))
    }

    /// The cells whose sites are outside the domain, in order.
    pub(super) fn cells_of_sites_outside(&self) -> impl Iterator<Item = Cell<'_>> {
        let diagram = self.diagram();
        diagram.cells().filter(|cell| !cell.is_interior() && !diagram.domain().contains(cell.site()))
    }

    /// Something for each cell, in the order of the sites, on the current pool.
    pub(super) fn per_cell<T: Send>(&self, value: impl Fn(Cell<'_>) -> T + Sync) -> Vec<T> {
        let diagram = self.diagram();
        let cell = |index| diagram.cell_of_site(index).expect("the index is below the count");
        (0..diagram.cell_count()).into_par_iter().with_min_len(CELLS_PER_TASK).map(|index| value(cell(index))).collect()
    }

    /// Each of `areas` over its site's target, or over the mean, less 1.
    pub(super) fn area_errors(&self, areas: &[f64]) -> Vec<f64> {
        let mean = self.solution.tessellation.mean_area();
        let Some(Shares::Areas(shares)) = &self.setup.problem.shares else {
            return areas.iter().map(|area| area / mean - 1.0).collect();
        };
        let mean_share: f64 = shares.iter().map(|share| share / shares.len() as f64).sum();
        areas.iter().zip(shares).map(|(area, share)| area / (mean * (share / mean_share)) - 1.0).collect()
    }
}
