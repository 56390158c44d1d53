//! A result, in the input's coordinates.

use std::sync::OnceLock;

use cvtopt_formats::geo_types::Coord;
use cvtopt_solve::geometry::{Cell, Diagram, Mesh, Point};
use cvtopt_solve::{Shares, Solution, Start};
use rayon::prelude::*;

use crate::frame::Frame;
use crate::job::Job;
use crate::{Result, Task, on_threads};

/// The result of a job, which can be summarised and saved. Lists have an entry for each site, in order.
pub struct Outcome {
    pub(crate) job: Job,
    pub(crate) solution: Solution,
    /// Built when it is first needed.
    pub(crate) mesh: OnceLock<Mesh>,
}

impl Outcome {
    pub(crate) fn new(job: Job, solution: Solution) -> Self {
        Self { job, solution, mesh: OnceLock::new() }
    }

    /// Degrees round the solver's sites. This measures the sites as they will be written instead, so that a
    /// run that reads them back has the same diagram to the bit; unless the rounding would undo convergence.
    pub(crate) fn settle_on_written_sites(&mut self) {
        let Job { task: Task::Solve, frame: Frame { projection: Some(projection), .. }, problem, .. } = &self.job
        else {
            return;
        };
        let written = self.per_cell(|cell| self.site(cell)).split_off(problem.fixed.len());
        let plane: Vec<Point> = written.par_iter().map(|&site| projection.forward(site).into()).collect();
        let Ok(mut settled) = cvtopt_solve::evaluate(problem, &plane, self.job.options.tolerance) else { return };
        let (new, old) = (&mut settled.summary, &self.solution.summary);
        if new.unmet.len() == old.unmet.len() && (self.job.has_guarantees() || new.converged() == old.converged()) {
            (new.iterations, new.evaluations) = (old.iterations, old.evaluations + new.evaluations);
            (new.elapsed, new.stop) = (old.elapsed + new.elapsed, old.stop);
            new.unconstrained_energy = old.unconstrained_energy;
            (self.solution, self.job.sites.free.given, self.job.options.start) =
                (settled, written, Start::Sites(plane));
        }
    }

    /// The sites. One that was given and has not moved has exactly the coordinates that it came with.
    pub fn sites(&self) -> Vec<[f64; 2]> {
        self.diagram().cells().map(|cell| self.site(cell).into()).collect()
    }

    /// The cells' areas; in m² for longitude and latitude.
    pub fn areas(&self) -> Vec<f64> {
        self.diagram().cells().map(Cell::area).collect()
    }

    /// The objective's gradient with respect to the sites, in the input's coordinates.
    pub fn gradient(&self) -> Vec<[f64; 2]> {
        let slopes = self.solution.gradient.by_cell();
        let restore = |cell: Cell<'_>| self.job.frame.restore_gradient(cell.site(), slopes[cell.id().index()]);
        self.diagram().cells().map(restore).collect()
    }

    /// The coordinate system's name, such as `EPSG:32718`, if it has a code.
    pub fn crs(&self) -> Option<String> {
        self.job.frame.crs.epsg().map(|code| format!("EPSG:{code}"))
    }

    pub(crate) fn diagram(&self) -> &Diagram {
        self.solution.diagram()
    }

    pub(crate) fn site(&self, cell: Cell<'_>) -> Coord {
        let Job { task, problem, sites, frame, .. } = &self.job;
        let is_unmoved = match cell.site_index().checked_sub(problem.fixed.len()) {
            Some(free) => *task == Task::Evaluate || self.job.free_sites().get(free) == Some(&cell.site()),
            None => true,
        };
        sites.get(cell.site_index()).filter(|_| is_unmoved).unwrap_or_else(|| frame.inverse(cell.site()))
    }

    /// Something for each cell, in the order of the sites, on the current pool.
    pub(crate) fn per_cell<T: Send>(&self, value: impl Fn(Cell<'_>) -> T + Sync) -> Vec<T> {
        let diagram = self.diagram();
        let cell = |index| diagram.cell_of_site(index).expect("the index is below the count");
        (0..diagram.cell_count()).into_par_iter().with_min_len(4096).map(|index| value(cell(index))).collect()
    }

    /// Each of `areas` over its site's target, or over the mean, less 1.
    pub(crate) fn area_errors(&self, areas: &[f64]) -> Vec<f64> {
        let mean = self.solution.tessellation.mean_area();
        let Some(Shares::Areas(shares)) = &self.job.problem.shares else {
            return areas.iter().map(|area| area / mean - 1.0).collect();
        };
        let mean_share: f64 = shares.iter().map(|share| share / shares.len() as f64).sum();
        areas.iter().zip(shares).map(|(area, share)| area / (mean * (share / mean_share)) - 1.0).collect()
    }

    /// Runs later work on as many threads as the job had.
    pub(crate) fn on_threads<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        on_threads(self.job.threads, work)
    }
}
