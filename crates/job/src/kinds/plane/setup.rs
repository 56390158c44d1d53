//! From checked options to the solver's problem.

use cvtopt_formats::limits;
use cvtopt_mesh::Plan;
use cvtopt_solve::geometry::Point;
use cvtopt_solve::objectives::{
    EqualArea, GradientFormula, MidpointOffset, ObjectiveError, ShortEdges, TargetArea, WeightedSum,
};
use cvtopt_solve::{Options, Problem, Shares, SolveError, Start};

use super::budget::Budget;
use super::grading;
use super::layers::{Layers, Projected};
use super::task::Task;
use crate::context::Context;
use crate::error::refuse;
use crate::key::{AREAS, DENSITY, EDGE_RATIO, GRADIENT, N, SIZE};
use crate::load::density::{self, Source};
use crate::load::formula;
use crate::load::frame::Frame;
use crate::load::guides::{GuideLayer, Role};
use crate::load::proportions;
use crate::load::sites::GivenSites;
use crate::record::Wants;
use crate::subject::Subject;
use crate::wording::Limits;
use crate::{Error, Proportions, Result, Solve};

/// A problem that is ready to run, and what it takes to write its result as the input came.
pub(super) struct Setup {
    pub(super) task: Task,
    pub(super) problem: Problem,
    pub(super) plan: Option<Plan>,
    pub(super) options: Options,
    pub(super) limits: Limits,
    pub(super) frame: Frame,
    pub(super) sites: GivenSites,
    /// In the plane.
    pub(super) guides: Vec<GuideLayer>,
    /// Whether ρ is the user's own, so that its integrals mean something to them.
    pub(super) has_masses: bool,
    /// The width of an image's pixel in the plane.
    pub(super) pixel_width: f64,
}

impl Setup {
    /// The density is read only once the count is known to fit, and is dropped as soon as it is in the plane.
    pub(super) fn prepare<'a>(
        task: Task,
        job: &Solve,
        read_density: impl FnOnce() -> Result<Source<'a>>,
        wants: Wants,
        context: &Context<'_>,
    ) -> Result<Self> {
        let budget = Budget::new(task, job, wants);
        budget.check_cells(job.n.unwrap_or(0), context)?;
        let source = read_density()?;
        let layers = Layers::read(job, source.raster(), context)?;
        let shares = read_shares(job, context)?;
        let stated = stated_count(task, job, &layers.sites, shares.as_ref())?;
        budget.check_cells(stated.unwrap_or(0), context)?;

        let corner = source.default_corner(stated.unwrap_or(1));
        let Projected { plane, sites, fixed, free, guides } = layers.project(&job.region, corner, context)?;
        let (density, count_of_widths) = match job.grading.cell_size {
            Some(width) => grading::graded(&plane.domain, &guides, width, job.grading.growth())?,
            None => (source.build(&plane, stated.unwrap_or(1), context)?, 0),
        };
        drop(source);
        let cells = stated.unwrap_or(count_of_widths.max(fixed.len()));
        budget.check(cells, plane.domain.segments().len(), plane.frame.is_lon_lat(), context)?;
        if density.is_some() && job.gradient_formula() == GradientFormula::Vertex {
            refuse!("{GRADIENT} vertex cannot be used with {DENSITY}: that formula holds only for a constant density");
        }

        let size = plane.domain.bounds().size();
        let mut problem = Problem::new(plane.domain, cells);
        problem.gradient_formula = job.gradient_formula();
        problem.energy_weight = job.energy_weight.unwrap_or(problem.energy_weight);
        problem.terms = terms(job, &plane.frame)?;
        problem.density = density;
        problem.shares = shares;
        problem.min_edge = job.min_edge;
        problem.fixed = fixed;

        let mut options = job.solver_options();
        if job.sites.is_some() || task == Task::Evaluate {
            options.start = Start::Sites(free);
        }
        options.time_limit = context.time_left(job.search.time_limit);
        Ok(Self {
            task,
            has_masses: job.grading.cell_size.is_none() && problem.density.is_some(),
            problem,
            plan: grading::plan(&guides, job.convex),
            limits: Limits { max_iterations: options.max_iterations, seconds: job.search.time_limit },
            options,
            frame: plane.frame,
            sites,
            guides,
            pixel_width: (size.x / corner[0] * size.y / corner[1]).sqrt(),
        })
    }

    /// Whether the options are about a mesh, so that there is one even if none is written.
    pub(super) fn asks_for_mesh(&self) -> bool {
        self.plan.is_some() || self.guides.iter().any(|guide| guide.role == Role::RefineWithin)
    }

    pub(super) fn has_guarantees(&self) -> bool {
        self.problem.shares.is_some() || self.problem.min_edge.is_some()
    }

    /// The given sites that are not fixed, in the plane.
    pub(super) fn free_sites(&self) -> &[Point] {
        if let Start::Sites(sites) = &self.options.start { sites } else { &[] }
    }

    /// The solver's error in terms of the options, and of the input's coordinates.
    pub(super) fn explain(&self, error: SolveError) -> Error {
        match error {
            SolveError::Sites(error) => self.sites.explain(&error),
            SolveError::Objective(
                error @ (ObjectiveError::InvalidDensity { .. } | ObjectiveError::InvalidMass { .. }),
            ) => density::explain(error, &Subject::of(DENSITY), &self.frame),
            SolveError::Objective(error @ ObjectiveError::InvalidSize { .. }) => {
                density::explain(error, &Subject::of(SIZE), &self.frame)
            }
            SolveError::InvalidArea { .. } => Subject::of(AREAS).error(error),
            other => Error::input(other),
        }
    }
}

fn read_shares(job: &Solve, context: &Context<'_>) -> Result<Option<Shares>> {
    Ok(match &job.areas {
        Some(areas) => Some(Shares::Areas(proportions::positive(areas, AREAS, context)?)),
        None if job.equal_area => Some(Shares::EqualArea),
        None if job.equal_mass => Some(Shares::EqualMass),
        None => None,
    })
}

/// A number of cells, and the words that say where it comes from.
struct Count {
    cells: usize,
    subject: Subject,
    words: String,
}

/// The count on which the options and the files agree; `None` if it is to follow from the widths.
fn stated_count(task: Task, job: &Solve, sites: &GivenSites, shares: Option<&Shares>) -> Result<Option<usize>> {
    let GivenSites { fixed, free } = sites;
    let mut counts = Vec::new();
    if let Some(cells) = job.n {
        counts.push(Count { cells, subject: Subject::of(N), words: format!("{N} is {cells}") });
    }
    if job.sites.is_some() || task == Task::Evaluate {
        let words = match (fixed.len(), free.len()) {
            (0, count) => format!("{} holds {count} sites", free.subject),
            (count, 0) => format!("{} holds {count} sites", fixed.subject),
            (first, second) => format!("{} and {} hold {first} + {second} sites", fixed.subject, free.subject),
        };
        counts.push(Count { cells: sites.len(), subject: free.subject.clone(), words });
    }
    if let Some(Shares::Areas(areas)) = shares {
        let subject = Subject::new(AREAS, job.areas.as_ref().and_then(Proportions::path));
        counts.push(Count { cells: areas.len(), words: format!("{subject} holds {} areas", areas.len()), subject });
    }

    let Some(Count { cells, subject, words }) = counts.first() else {
        return Ok(job.grading.cell_size.is_none().then_some(fixed.len()));
    };
    let fault = if let Some(other) = counts.iter().find(|other| other.cells != *cells) {
        format!("{words}, but {}; both are the number of cells", other.words)
    } else if !(1..=limits::SITES).contains(cells) {
        format!("{words}; the number of cells must be from 1 to the limit of {}", limits::SITES)
    } else if *cells < fixed.len() {
        format!(
            "{words}, but {} holds {} sites; the number of cells includes the fixed ones",
            fixed.subject,
            fixed.len()
        )
    } else {
        return Ok(Some(*cells));
    };
    Err(Error::Input(subject.is_in(fault)))
}

/// What is added to the energy.
fn terms(job: &Solve, frame: &Frame) -> Result<WeightedSum> {
    let area_weight = job.area_weight.unwrap_or(0.0);
    let mut terms = match &job.size {
        Some(text) => {
            let formula = formula::parse(text, SIZE)?;
            let frame = frame.clone();
            WeightedSum::new().with(area_weight, TargetArea::new(move |site| frame.value_and_gradient(&formula, site)))
        }
        None => WeightedSum::new().with(area_weight, EqualArea),
    };
    if let Some((weight, ratio)) = job.edge_weight.zip(job.edge_ratio) {
        terms = terms.with(weight, ShortEdges::new(ratio).map_err(|error| Subject::of(EDGE_RATIO).error(error))?);
    }
    Ok(terms.with(job.midpoint_weight.unwrap_or(0.0), MidpointOffset))
}
