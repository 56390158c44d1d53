//! A result of `solve`, `eval` or `stipple`, in the input's coordinates.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use cvtopt_formats::geo_types::{Coord, MultiPolygon, Polygon};
use cvtopt_mesh::ConvexReport;
use cvtopt_solve::geometry::{Cell, Diagram, Mesh, MeshCell, Point};
use cvtopt_solve::{Shares, Solution, Start};
use rayon::prelude::*;

use crate::frame::Frame;
use crate::job::Job;
use crate::product::{Origin, Product};
use crate::record::{Map, Record, Wants};
use crate::{Result, Task, guides};

/// Sites and their cells. Lists have an entry for each site, in order.
pub struct Outcome {
    pub(crate) job: Job,
    pub(crate) solution: Solution,
    /// Built when it is first needed, unless the job had a plan for it.
    pub(crate) mesh: OnceLock<Mesh>,
    pub(crate) followed: Option<Followed>,
    pub(crate) dots: Option<Dots>,
}

/// How well a mesh follows its plan; the fields are those of [`cvtopt_mesh::Solution`].
pub(crate) struct Followed {
    pub(crate) convex: Option<ConvexReport>,
    pub(crate) flawed_cells: Vec<usize>,
    pub(crate) edges_not_followed: f64,
    pub(crate) centres_not_followed: f64,
}

/// The dots of a stipple.
#[derive(Clone, Copy)]
pub(crate) struct Dots {
    /// In the plane.
    pub(crate) diameter: f64,
    pub(crate) in_pixels: f64,
    /// The share of the domain that they cover, and the image's mean darkness there.
    pub(crate) ink: f64,
    pub(crate) darkness: f64,
}

impl Outcome {
    pub(crate) fn new(job: Job, solution: Solution) -> Self {
        Self { job, solution, mesh: OnceLock::new(), followed: None, dots: None }
    }

    pub(crate) fn planned(job: Job, solution: cvtopt_mesh::Solution) -> Self {
        let cvtopt_mesh::Solution {
            voronoi, mesh, convex, flawed_cells, edges_not_followed, centres_not_followed, ..
        } = solution;
        let followed = Some(Followed { convex, flawed_cells, edges_not_followed, centres_not_followed });
        Self { mesh: mesh.into(), followed, ..Self::new(job, voronoi) }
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
        self.convex_mesh().map_or_else(|| self.per_cell(|cell| cell.area()), |mesh| mesh.report().site_areas.clone())
    }

    /// The mesh, if its cells take the place of the diagram's in every output.
    pub(crate) fn convex_mesh(&self) -> Option<&Mesh> {
        self.mesh.get().filter(|_| self.followed.as_ref().is_some_and(|followed| followed.convex.is_some()))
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

    /// Something for each site from the ring of its convex cell, or the default if it has none.
    fn per_ring<T: Clone + Default>(&self, mesh: &Mesh, value: impl Fn(MeshCell<'_>, &[Point]) -> T) -> Vec<T> {
        let mut values = vec![T::default(); self.diagram().cell_count()];
        for cell in mesh.cells() {
            let ring = cell.vertices().iter().chain(&cell.vertices()[..1]).map(|&vertex| mesh.vertices()[vertex]);
            values[cell.site_index()] = value(cell, &Vec::from_iter(ring));
        }
        values
    }

    fn polygons(&self) -> Vec<MultiPolygon> {
        let Some(mesh) = self.convex_mesh() else { return self.diagram().polygons().collect() };
        let rings = self
            .per_ring(mesh, |_, ring| Some(Polygon::new(ring.iter().copied().map(Coord::from).collect(), Vec::new())));
        rings.into_iter().map(|ring| MultiPolygon(Vec::from_iter(ring))).collect()
    }

    fn masses(&self) -> Vec<f64> {
        let (tessellation, domain) = (&self.solution.tessellation, self.diagram().domain());
        let Some((mesh, density)) = self.convex_mesh().zip(tessellation.density()) else {
            return self.per_cell(|cell| tessellation.moments_by_cell()[cell.id().index()].mass);
        };
        // A convex cell may reach out to where a formula is undefined, and then has no mass to give.
        self.per_ring(mesh, |cell, ring| {
            let edges = Vec::from_iter(ring.windows(2).map(|ends| [ends[0] - cell.centre(), ends[1] - cell.centre()]));
            density.polygon_moments(domain, cell.centre(), &edges).map_or(f64::NAN, |moments| moments.mass)
        })
    }

    fn map(&self, shapes: Arc<Vec<MultiPolygon>>, areas: &[f64]) -> Map {
        let (bounds, (lines, mut marks)) = (self.diagram().domain().bounds(), guides::overlay(&self.job.guides));
        marks.extend(self.job.problem.fixed.iter().map(|&site| Coord::from(site)));
        let edge_ratios = match self.convex_mesh() {
            Some(mesh) => self.per_ring(mesh, |cell, _| cvtopt_mesh::edge_ratio(mesh, cell)),
            None => self.per_cell(|cell| cell.edge_ratio().unwrap_or(1.0)),
        };
        Map {
            sites: self.per_cell(|cell| cell.site().into()),
            frame: Some([bounds.min.into(), bounds.max.into()]),
            errors: self.area_errors(areas),
            widths: areas.iter().map(|area| area.sqrt()).collect(),
            is_graded: false,
            dot_size: self.dots.map(|dots| dots.diameter),
            shapes,
            lines,
            marks,
            edge_ratios,
        }
    }
}

impl Product for Outcome {
    fn summary(&self) -> serde_json::Value {
        self.summary()
    }

    fn report(&self) -> String {
        self.report()
    }

    fn shortfall(&self) -> Option<String> {
        self.shortfall()
    }

    fn gradient(&self) -> Vec<[f64; 2]> {
        let slopes = self.solution.gradient.by_cell();
        let restore = |cell: Cell<'_>| self.job.frame.restore_gradient(cell.site(), slopes[cell.id().index()]);
        self.diagram().cells().map(restore).collect()
    }

    fn origin(&self) -> &Origin {
        &self.job.origin
    }

    fn build_record(&self, wants: Wants) -> Result<Cow<'_, Record>> {
        let job = &self.job;
        let (sites, crs) = (self.per_cell(|cell| self.site(cell)), job.frame.crs.clone());
        let mut record = Record { sites, areas: self.areas(), crs, ..Record::default() };
        record.table.attributes = job.sites.attributes();
        if job.has_masses {
            record.table.push_reals("mass", self.masses());
        }
        // Plain dots take their size from the area covered, which for a box is the frame's.
        let draws_cells = wants.map && self.dots.is_none() && !(wants.dots && job.problem.domain.is_box());
        let polygons = Arc::new(if wants.shapes || draws_cells { self.polygons() } else { Vec::new() });
        if wants.shapes {
            record.shapes = job.frame.restore_cells(&polygons).map_or_else(|| Arc::clone(&polygons), Arc::new);
        }
        if wants.map {
            record.map = self.map(if draws_cells { polygons } else { Arc::default() }, &record.areas);
        }
        record.grid = (wants.grid || job.asks_for_mesh()).then(|| self.grid(&self.mesh(wants.is_copy)));
        Ok(Cow::Owned(record))
    }
}
