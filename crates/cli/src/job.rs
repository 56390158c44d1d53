//! From checked options to the solver's problem, and through the solver.

use std::path::PathBuf;
use std::time::Instant;

use cvtopt_formats::geo_types::{Coord, LineString};
use cvtopt_formats::{Outputs, limits};
use cvtopt_solve::geometry::Point;
use cvtopt_solve::objectives::{
    EqualArea, GradientFormula, MidpointOffset, ObjectiveError, ShortEdges, TargetArea, WeightedSum,
};
use cvtopt_solve::{Options, Problem, Shares, SolveError, Start};

use crate::density::{self, Source};
use crate::error::refuse;
use crate::frame::Frame;
use crate::inputs::{Layers, Plane};
use crate::memory::{self, Size};
use crate::sites::GivenSites;
use crate::system::PlaneDomain;
use crate::{Error, Notice, Observer, Outcome, Request, Result, Task, check};

/// A problem that is ready to run, and what it takes to write its result as the input came.
pub(crate) struct Job {
    pub(crate) task: Task,
    pub(crate) problem: Problem,
    pub(crate) options: Options,
    pub(crate) frame: Frame,
    pub(crate) sites: GivenSites,
    /// Whether ρ is the user's own, so that its integrals mean something to them.
    pub(crate) has_masses: bool,
    /// The lines and the points that pictures show, in the plane.
    pub(crate) lines: Vec<LineString>,
    pub(crate) marks: Vec<Coord>,
    pub(crate) input_paths: Vec<PathBuf>,
    pub(crate) threads: Option<usize>,
    began: Instant,
}

impl Job {
    pub(crate) fn prepare(request: &Request, outputs: &Outputs, observer: &mut dyn Observer) -> Result<Self> {
        let began = Instant::now();
        memory::check(request, outputs, Size { cells: request.cells.unwrap_or(0), ..Size::default() })?;
        let source = Source::read(request.density.as_ref())?;
        let mut layers = Layers::read(request, observer)?;
        let shares = read_shares(request)?;
        let stated = stated_count(request, &layers.sites, shares.as_ref())?;

        let (corner, pixels) = match source.image() {
            Some(image) => ([image.width as f64, image.height as f64], image.width * image.height),
            None => ([(stated.unwrap_or(1) as f64).sqrt(); 2], 0),
        };
        memory::check(request, outputs, Size { cells: stated.unwrap_or(0), pixels, ..Size::default() })?;
        let plane = layers.take_plane(request, corner, observer)?;
        let (density, wanted) = match request.cell_size {
            Some(width) => density::graded(&plane, width, request.growth)?,
            None => {
                let (frame, domain) = (plane.frame.clone(), plane.domain.clone());
                (source.build(&PlaneDomain { frame, domain, input_bounds: plane.input_bounds })?, 0)
            }
        };
        drop(source);
        let cells = stated.unwrap_or(wanted.max(plane.fixed.len()));
        memory::check(request, outputs, Size { cells, pixels, is_lon_lat: plane.frame.is_lon_lat() })?;

        let mut problem = Problem::new(plane.domain.clone(), cells);
        problem.gradient_formula = check::gradient_formula(request)?;
        if density.is_some() && problem.gradient_formula == GradientFormula::Vertex {
            refuse!("--gradient vertex cannot be used with --density: that formula holds only for a constant density");
        }
        problem.energy_weight = request.energy_weight.unwrap_or(problem.energy_weight);
        problem.terms = terms(request, &plane.frame)?;
        (problem.density, problem.shares, problem.min_edge) = (density, shares, request.min_edge);

        let Plane { frame, fixed, free, refinements, .. } = plane;
        let features = || refinements.iter().map(|(features, _)| features);
        let lines = features().flat_map(|features| features.lines.clone()).collect();
        let points = features().flat_map(|features| features.points.clone());
        let marks = points.chain(fixed.iter().map(|&site| site.into())).collect();
        problem.fixed = fixed;
        let mut options = check::solver_options(request)?;
        if request.sites.is_some() || request.task == Task::Evaluate {
            options.start = Start::Sites(free);
        }
        Ok(Self {
            task: request.task,
            has_masses: request.density.is_some() && problem.density.is_some(),
            problem,
            options,
            frame,
            sites: layers.sites,
            lines,
            marks,
            input_paths: request.input_paths().iter().flat_map(std::path::absolute).collect(),
            threads: request.threads,
            began,
        })
    }

    pub(crate) fn run(mut self, observer: &mut dyn Observer) -> Result<Outcome> {
        let asked = self.options.time_limit;
        self.options.time_limit = asked.map(|limit| limit.saturating_sub(self.began.elapsed()));
        let solution = match self.task {
            Task::Solve => cvtopt_solve::solve_observed(&self.problem, &self.options, |step| observer.step(step)),
            Task::Evaluate => cvtopt_solve::evaluate(&self.problem, self.free_sites(), self.options.tolerance),
        };
        self.options.time_limit = asked;
        let solution = solution.map_err(|error| self.explain(error))?;
        if self.task == Task::Solve {
            let cells = solution.diagram().cells().take(self.problem.fixed.len());
            let empty: Vec<_> = cells.filter(|cell| cell.area() <= 0.0).map(|cell| cell.site_index()).collect();
            if let Some(&first) = empty.first() {
                let (place, count) = (self.sites.fixed.place(first), empty.len());
                let cause = "the fixed site is outside the domain, and its cell is empty";
                observer.notice(Notice::Warning(format!("{place}: {cause} (such sites: {count})")));
            }
        }
        if self.task == Task::Solve && matches!(self.problem.shares, Some(Shares::EqualArea | Shares::Areas(_))) {
            crate::misshapen::warn(solution.diagram(), observer);
        }
        let mut outcome = Outcome::new(self, solution);
        outcome.settle_on_written_sites();
        Ok(outcome)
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
        let mut error = match error {
            SolveError::Sites(error) => return self.sites.explain(&error),
            SolveError::Objective(error) => error,
            SolveError::InvalidArea { .. } => return Error::at("--areas", error),
            other => return Error::Input(other.to_string()),
        };
        if let ObjectiveError::InvalidDensity { point, .. } | ObjectiveError::InvalidSize { point } = &mut error {
            *point = self.frame.restore(*point).into();
        }
        match error {
            ObjectiveError::InvalidDensity { .. } | ObjectiveError::InvalidMass { .. } => Error::at("--density", error),
            ObjectiveError::InvalidSize { .. } => Error::at("--size", error),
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
