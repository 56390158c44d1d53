//! One run's books: its counts, its limits and its observer.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use cvtopt_geometry::{CellId, Point, SiteError};
use cvtopt_objectives::{ObjectiveError, Tessellation};

use crate::random::Random;
use crate::{Options, Problem, SolveError, Stop};

/// What the solver is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Spreading the sites by the density. These steps are not iterations.
    Start,
    /// Minimising the objective.
    Descent,
    /// Minimising it under growing penalties for the guarantees.
    Penalty,
    /// Moving the sites as little as it takes to meet the guarantees exactly.
    Projection,
    /// Trying other layouts for a few cells that break a guarantee. These steps are not iterations.
    LocalSearch,
}

/// What an observer is told after each step, and again during a long one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What the solver is doing.
    pub phase: Phase,
    /// The number of starts tried before this one.
    pub restart: usize,
    /// The steps from this start.
    pub iterations: usize,
    /// Every evaluation so far.
    pub evaluations: usize,
    /// The value that this phase lowers.
    pub value: f64,
    /// What this phase drives to zero: the figure that the tolerance bounds, or the worst violation.
    pub residual: f64,
    /// The time so far.
    pub elapsed: Duration,
}

/// A guarantee is given up after this much work, some tens of seconds, and this many evaluations besides.
const BASE_WORK: usize = 200_000_000;
const EVALUATIONS: usize = 4000;

/// The work of one evaluation.
fn cost(cells: usize, problem: &Problem, has_density: bool) -> usize {
    // Quadrature over a few large cells takes about as long as over some hundreds of small ones.
    let plain = cells + problem.domain.segments().len() / 2 + 30;
    if has_density { 8 * (plain + 500) } else { plain }
}

type Observer<'a> = &'a mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send);

pub(crate) struct Run<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    pub(crate) random: Random,
    pub(crate) phase: Phase,
    pub(crate) restart: usize,
    pub(crate) iterations: usize,
    pub(crate) evaluations: usize,
    /// The effort so far, in evaluations of one plain cell. Unlike time, it is the same on every machine.
    pub(crate) work: usize,
    /// The work after which a guarantee is given up.
    pub(crate) share_of_work: usize,
    observer: Observer<'a>,
    /// The last figures reported.
    value: f64,
    residual: f64,
    began: Instant,
    interrupted: bool,
}

impl<'a> Run<'a> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options, observer: Observer<'a>) -> Self {
        let share = BASE_WORK + EVALUATIONS * cost(problem.cells, problem, problem.density.is_some());
        Self {
            problem,
            options,
            random: Random::new(options.seed),
            phase: Phase::Start,
            restart: 0,
            iterations: 0,
            evaluations: 0,
            work: 0,
            share_of_work: share.saturating_mul(options.restarts.saturating_add(1)),
            observer,
            value: 0.0,
            residual: 0.0,
            began: Instant::now(),
            interrupted: false,
        }
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// The limit, if any, that forbids another step.
    pub(crate) fn limit(&self) -> Option<Stop> {
        if self.interrupted {
            Some(Stop::Interrupted)
        } else if self.options.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            Some(Stop::TimeLimit)
        } else if self.phase != Phase::Start && self.iterations >= self.options.max_iterations {
            Some(Stop::IterationLimit)
        } else {
            None
        }
    }

    /// Whether the search for a way to meet the guarantees has had its share of work, or must stop.
    pub(crate) fn is_spent(&self) -> bool {
        self.work > self.share_of_work || self.limit().is_some()
    }

    /// Works on another problem, within this run's clock and counts, and with a share of work of its own.
    pub(crate) fn nested<T>(
        &mut self,
        problem: &Problem,
        options: &Options,
        share_of_work: usize,
        work: impl FnOnce(&mut Run<'_>) -> T,
    ) -> T {
        let Self { evaluations, began, interrupted, .. } = *self;
        let mut inner =
            Run { evaluations, began, interrupted, share_of_work, ..Run::new(problem, options, self.observer) };
        let result = work(&mut inner);
        (self.iterations, self.evaluations) = (inner.iterations, inner.evaluations);
        (self.work, self.interrupted) = (self.work + inner.work, inner.interrupted);
        result
    }

    pub(crate) fn record_step(&mut self, value: f64, residual: f64) {
        self.iterations += usize::from(!matches!(self.phase, Phase::Start | Phase::LocalSearch));
        tracing::trace!(phase = ?self.phase, self.iterations, value, residual);
        (self.value, self.residual) = (value, residual);
        self.keeps_going();
    }

    /// Lets the observer speak, as a long step must now and then, and says whether no limit is reached.
    pub(crate) fn keeps_going(&mut self) -> bool {
        let Self { phase, restart, iterations, evaluations, value, residual, .. } = *self;
        let progress = Progress { phase, restart, iterations, evaluations, value, residual, elapsed: self.elapsed() };
        self.interrupted = self.interrupted || (self.observer)(&progress).is_break();
        self.limit().is_none()
    }

    /// Moves the sites, as one evaluation. Returns false, with the sites unmoved, if two would meet or
    /// one would leave the finite plane.
    pub(crate) fn try_move(
        &mut self,
        tessellation: &mut Tessellation,
        position: impl Fn(CellId) -> Point + Sync,
    ) -> Result<bool, SolveError> {
        self.evaluations += 1;
        self.work += cost(tessellation.diagram().cell_count(), self.problem, tessellation.density().is_some());
        match tessellation.move_cells(position) {
            Ok(()) => Ok(true),
            Err(ObjectiveError::Sites(SiteError::Repeated { .. } | SiteError::Invalid { .. })) => Ok(false),
            Err(error) => Err(error.into()),
        }
    }

    /// As [`Self::try_move`], to sites listed by cell.
    pub(crate) fn try_move_to(&mut self, tessellation: &mut Tessellation, sites: &[Point]) -> Result<bool, SolveError> {
        self.try_move(tessellation, |cell| sites[cell.index()])
    }

    /// The number of sites at the head of the order that must not move in this phase.
    pub(crate) fn fixed_count(&self) -> usize {
        if self.phase == Phase::Start { 0 } else { self.problem.fixed.len() }
    }
}
