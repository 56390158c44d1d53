//! From checked options to the solver's problem, and through the solver.

use std::time::Instant;

use cvtopt_formats::{Outputs, limits};
use cvtopt_mesh::Plan;
use cvtopt_solve::geometry::Point;
use cvtopt_solve::objectives::{
    EqualArea, GradientFormula, MidpointOffset, ObjectiveError, ShortEdges, TargetArea, WeightedSum,
};
use cvtopt_solve::{Options, Problem, Shares, SolveError, Start, Stipple};

use crate::density::{self, Source};
use crate::error::refuse;
use crate::frame::Frame;
use crate::guides::{self, GuideLayer};
use crate::inputs::{Layers, Plane};
use crate::memory::{self, Size};
use crate::outcome::Dots;
use crate::product::{Kind, Origin};
use crate::sites::GivenSites;
use crate::{Error, Observer, Outcome, Request, Result, Role, Task, check, misshapen};

/// A problem that is ready to run, and what it takes to write its result as the input came.
pub(crate) struct Job {
    pub(crate) task: Task,
    pub(crate) problem: Problem,
    pub(crate) plan: Option<Plan>,
    pub(crate) options: Options,
    pub(crate) frame: Frame,
    pub(crate) sites: GivenSites,
    /// In the plane.
    pub(crate) guides: Vec<GuideLayer>,
    /// Whether ρ is the user's own, so that its integrals mean something to them.
    pub(crate) has_masses: bool,
    pub(crate) origin: Origin,
    /// The width of an image's pixel in the plane, and `--dot-size`.
    pixel: f64,
    dot_size: Option<f64>,
    began: Instant,
}

impl Job {
    pub(crate) fn prepare(request: &Request, outputs: &Outputs, observer: &mut dyn Observer) -> Result<Self> {
        let began = Instant::now();
        memory::check(request, outputs, Size { cells: request.cells.unwrap_or(0), ..Size::default() })?;
        let source = Source::read(request.density.as_ref())?;
        let mut layers = Layers::read(request, &source, observer)?;
        let shares = read_shares(request)?;
        let stated = stated_count(request, &layers.sites, shares.as_ref())?;

        let side = (stated.unwrap_or(1) as f64).sqrt();
        let corner = source.image().map_or([side; 2], |image| [image.width as f64, image.height as f64]);
        memory::check(request, outputs, Size { cells: stated.unwrap_or(0), ..Size::default() })?;
        let Plane { outline, fixed, free, guides } = layers.take_plane(request, corner, observer)?;
        let (density, wanted) = match request.cell_size {
            Some(width) => density::graded(&outline.domain, &guides, width, request.growth)?,
            None => (source.build(&outline, stated.unwrap_or(1), observer)?, 0),
        };
        drop(source);
        let (cells, frame, size) =
            (stated.unwrap_or(wanted.max(fixed.len())), outline.frame, outline.domain.bounds().size());
        let vertices = outline.domain.segments().len();
        memory::check(request, outputs, Size { cells, vertices, is_lon_lat: frame.is_lon_lat() })?;

        let mut problem = Problem::new(outline.domain, cells);
        problem.gradient_formula = check::gradient_formula(request)?;
        if density.is_some() && problem.gradient_formula == GradientFormula::Vertex {
            refuse!("--gradient vertex cannot be used with --density: that formula holds only for a constant density");
        }
        problem.energy_weight = request.energy_weight.unwrap_or(problem.energy_weight);
        problem.terms = terms(request, &frame)?;
        (problem.density, problem.shares, problem.min_edge, problem.fixed) = (density, shares, request.min_edge, fixed);
        let mut options = check::solver_options(request)?;
        if request.sites.is_some() || request.task == Task::Evaluate {
            options.start = Start::Sites(free);
        }
        Ok(Self {
            task: request.task,
            has_masses: request.density.is_some() && problem.density.is_some(),
            problem,
            plan: guides::plan(&guides, request.convex),
            options,
            frame,
            sites: layers.sites,
            guides,
            origin: Origin::new(Kind::Cells, &request.input_paths(), request),
            pixel: (size.x / corner[0] * size.y / corner[1]).sqrt(),
            dot_size: request.dot_size,
            began,
        })
    }

    pub(crate) fn run(self, observer: &mut dyn Observer) -> Result<Outcome> {
        let (problem, mut options) = (&self.problem, self.options.clone());
        options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()));
        let step = |progress: &_| observer.step(progress);
        let explain = |error| self.explain(error);
        let outcome = match (self.task, &self.plan, &problem.density) {
            (Task::Stipple, _, Some(darkness)) => {
                let stipple =
                    cvtopt_solve::stipple_observed(&problem.domain, darkness.clone(), problem.cells, &options, step);
                let stipple = stipple.map_err(explain)?;
                let dots = Some(self.dots(&stipple));
                Outcome { dots, ..Outcome::new(self, stipple.solution) }
            }
            (Task::Evaluate, Some(plan), _) => {
                let solution =
                    cvtopt_mesh::evaluate(problem, plan, self.free_sites(), options.tolerance).map_err(explain)?;
                Outcome::planned(self, solution)
            }
            (_, Some(plan), _) => {
                let solution = cvtopt_mesh::solve_observed(problem, plan, &options, step).map_err(explain)?;
                Outcome::planned(self, solution)
            }
            (Task::Evaluate, ..) => {
                let solution =
                    cvtopt_solve::evaluate(problem, self.free_sites(), options.tolerance).map_err(explain)?;
                Outcome::new(self, solution)
            }
            _ => {
                let solution = cvtopt_solve::solve_observed(problem, &options, step).map_err(explain)?;
                let mut outcome = Outcome::new(self, solution);
                outcome.settle_on_written_sites();
                outcome
            }
        };
        misshapen::warn(&outcome, observer);
        Ok(outcome)
    }

    fn dots(&self, stipple: &Stipple) -> Dots {
        let diameter = self.dot_size.map_or_else(|| stipple.matching_diameter(), |size| size * self.pixel);
        Dots { diameter, in_pixels: diameter / self.pixel, ink: stipple.ink(diameter), darkness: stipple.darkness() }
    }

    /// Whether the options are about a mesh, so that there is one even if none is written.
    pub(crate) fn asks_for_mesh(&self) -> bool {
        self.plan.is_some() || self.guides.iter().any(|guide| guide.role == Role::RefineWithin)
    }

    pub(crate) fn has_guarantees(&self) -> bool {
        self.problem.shares.is_some() || self.problem.min_edge.is_some()
    }

    /// The given sites that are not fixed, in the plane.
    pub(crate) fn free_sites(&self) -> &[Point] {
        if let Start::Sites(sites) = &self.options.start { sites } else { &[] }
    }

    /// The solver's error in terms of the options, and of the input's coordinates.
    fn explain(&self, error: SolveError) -> Error {
        match error {
            SolveError::Sites(error) => self.sites.explain(&error),
            SolveError::Objective(
                error @ (ObjectiveError::InvalidDensity { .. } | ObjectiveError::InvalidMass { .. }),
            ) => density::explain(error, "--density", &self.frame),
            SolveError::Objective(error @ ObjectiveError::InvalidSize { .. }) => {
                density::explain(error, "--size", &self.frame)
            }
            SolveError::InvalidArea { .. } => Error::at("--areas", error),
            other => Error::Input(other.to_string()),
        }
    }
}

fn read_shares(request: &Request) -> Result<Option<Shares>> {
    let from_file = request.areas_file.as_ref().map(cvtopt_formats::read_proportions).transpose()?;
    let areas = from_file.or_else(|| request.areas.clone()).map(Shares::Areas);
    Ok(areas.or(request.equal_area.then_some(Shares::EqualArea)).or(request.equal_mass.then_some(Shares::EqualMass)))
}

/// The count on which the options and the files agree; `None` if it is to follow from the widths.
fn stated_count(request: &Request, sites: &GivenSites, shares: Option<&Shares>) -> Result<Option<usize>> {
    let GivenSites { fixed, free } = sites;
    let mut counts = Vec::from_iter(request.cells.map(|cells| (cells, format!("-n is {cells}"))));
    if request.sites.is_some() || request.task == Task::Evaluate {
        let holds = match (fixed.len(), free.len()) {
            (0, count) => format!("{} holds {count} sites", free.name),
            (count, 0) => format!("{} holds {count} sites", fixed.name),
            (first, second) => format!("{} and {} hold {first} + {second} sites", fixed.name, free.name),
        };
        counts.push((sites.len(), holds));
    }
    if let Some(Shares::Areas(areas)) = shares {
        let name = request.areas_file.as_ref().map_or("--areas".to_owned(), |path| path.display().to_string());
        counts.push((areas.len(), format!("{name} holds {} areas", areas.len())));
    }
    let Some((count, source)) = counts.first() else {
        return Ok(request.cell_size.is_none().then_some(fixed.len()));
    };
    if let Some((_, other)) = counts.iter().find(|other| other.0 != *count) {
        refuse!("{source}, but {other}; both are the number of cells");
    }
    if !(1..=limits::SITES).contains(count) {
        refuse!("{source}; the number of cells must be from 1 to the limit of {}", limits::SITES);
    }
    if *count < fixed.len() {
        refuse!(
            "{source}, but {} holds {} sites; the number of cells includes the fixed ones",
            fixed.name,
            fixed.len()
        );
    }
    Ok(Some(*count))
}

/// What is added to the energy.
fn terms(request: &Request, frame: &Frame) -> Result<WeightedSum> {
    let area_weight = request.area_weight.unwrap_or(0.0);
    let mut terms = match &request.size {
        Some(text) => {
            let (formula, frame) = (density::parse_formula("--size", text)?, frame.clone());
            WeightedSum::new().with(area_weight, TargetArea::new(move |site| frame.value_and_gradient(&formula, site)))
        }
        None => WeightedSum::new().with(area_weight, EqualArea),
    };
    if let Some((weight, ratio)) = request.edge_weight.zip(request.edge_ratio) {
        terms = terms.with(weight, ShortEdges::new(ratio).map_err(|error| Error::at("--edge-ratio", error))?);
    }
    Ok(terms.with(request.midpoint_weight.unwrap_or(0.0), MidpointOffset))
}
