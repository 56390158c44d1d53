//! One run: its problem, its random numbers, and its budget of work.
//!
//! *Work* is effort counted in evaluations of one plain cell. Unlike time, it is the same on every machine.

use cvtopt_geometry::{CellId, Point, SiteError};
use cvtopt_objectives::{Energy, Objective, ObjectiveError, Tessellation};

use crate::error::SolveError;
use crate::monitor::Monitor;
use crate::numerics::budget::Budget;
use crate::numerics::minimiser::Move;
use crate::numerics::random::Random;
use crate::options::Options;
use crate::problem::Problem;
use crate::summary::Stop;

/// A guarantee is given up after this much work, some tens of seconds, and this many evaluations besides.
const BASE_WORK: u64 = 200_000_000;
const EVALUATIONS: u64 = 4000;

/// An evaluation's overhead, in cells. As timed, a density multiplies the work by this factor, and integrating it
/// over a few large cells takes as long as over this many small ones.
const OVERHEAD: u64 = 30;
const DENSITY_FACTOR: u64 = 8;
const DENSITY_OVERHEAD: u64 = 500;

/// A step with momentum mostly takes a density from a model, which multiplies the work only by this factor.
const MODEL_FACTOR: u64 = 3;

/// The work of one evaluation. Clipping a segment of the boundary is half a cell's.
fn cost(cells: usize, problem: &Problem, has_density: bool) -> u64 {
    let plain = (cells + problem.domain.segments().len() / 2) as u64 + OVERHEAD;
    if has_density { DENSITY_FACTOR * (plain + DENSITY_OVERHEAD) } else { plain }
}

/// Whether a move failed only because sites met or strayed. It is then refused; any other failure is an error.
pub(crate) fn is_refusal(error: &SiteError) -> bool {
    matches!(error, SiteError::Repeated { .. } | SiteError::Invalid { .. })
}

fn made_or_refused(outcome: Result<(), ObjectiveError>) -> Result<Move, SolveError> {
    match outcome {
        Ok(()) => Ok(Move::Made),
        Err(ObjectiveError::Sites(error)) if is_refusal(&error) => Ok(Move::Refused),
        Err(error) => Err(error.into()),
    }
}

/// What a tessellation scores.
pub(crate) struct Values {
    /// G.
    pub(crate) energy: f64,
    /// The problem's weighted sum.
    pub(crate) objective: f64,
}

pub(crate) struct Run<'a, 'o> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    pub(crate) monitor: &'a mut Monitor<'o>,
    pub(crate) random: Random,
    /// The work so far, and that after which a guarantee is given up.
    pub(crate) budget: Budget,
}

impl<'a, 'o> Run<'a, 'o> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options, monitor: &'a mut Monitor<'o>) -> Self {
        let per_start = BASE_WORK + EVALUATIONS * cost(problem.cells, problem, problem.density.is_some());
        let starts = (options.restarts as u64).saturating_add(1);
        let budget = Budget::new(per_start.saturating_mul(starts));
        Self { problem, options, monitor, random: Random::new(options.seed), budget }
    }

    /// The limit, if any, that forbids another step.
    pub(crate) fn limit(&self) -> Option<Stop> {
        self.monitor.limit()
    }

    /// Whether the search for a way to meet the guarantees has used its budget, or must stop.
    pub(crate) fn is_spent(&self) -> bool {
        self.budget.is_spent() || self.limit().is_some()
    }

    /// Calls the observer, as a long step must now and then, and says whether the search may go on.
    pub(crate) fn keeps_going(&mut self) -> bool {
        self.monitor.keeps_going() && !self.is_spent()
    }

    /// Works on another problem, within this run's clock and counts, and with a budget of its own.
    pub(crate) fn nested<T>(
        &mut self,
        problem: &Problem,
        options: &Options,
        allowed_work: u64,
        task: impl FnOnce(&mut Run<'_, 'o>) -> T,
    ) -> T {
        self.monitor.nested(|monitor| {
            let mut inner = Run { budget: Budget::new(allowed_work), ..Run::new(problem, options, monitor) };
            let result = task(&mut inner);
            self.budget.spend(inner.budget.used());
            result
        })
    }

    /// Moves the sites, as one evaluation.
    pub(crate) fn try_move(
        &mut self,
        tessellation: &mut Tessellation,
        position: impl Fn(CellId) -> Point + Sync,
    ) -> Result<Move, SolveError> {
        self.count_evaluation(tessellation);
        made_or_refused(tessellation.move_cells(position))
    }

    /// As [`Self::try_move`], for the sites of some cells.
    pub(crate) fn try_move_some(
        &mut self,
        tessellation: &mut Tessellation,
        cells: &[CellId],
        sites: &[Point],
    ) -> Result<Move, SolveError> {
        self.count_evaluation(tessellation);
        made_or_refused(tessellation.move_some_cells(cells, sites))
    }

    /// As [`Self::try_move`], to sites listed by cell.
    pub(crate) fn try_move_to(&mut self, tessellation: &mut Tessellation, sites: &[Point]) -> Result<Move, SolveError> {
        self.try_move(tessellation, |cell| sites[cell.index()])
    }

    /// Goes back to sites that the tessellation has had, so that a refusal is an error.
    pub(crate) fn return_to(&mut self, tessellation: &mut Tessellation, sites: &[Point]) -> Result<(), SolveError> {
        self.count_evaluation(tessellation);
        Ok(tessellation.move_cells(|cell| sites[cell.index()])?)
    }

    /// G and the problem's objective, as one evaluation.
    pub(crate) fn values(&mut self, tessellation: &Tessellation) -> Result<Values, SolveError> {
        self.monitor.evaluations += 1;
        let (energy, mut gradient) = Energy::default().value_and_gradient(tessellation)?;
        let terms = self.problem.terms.accumulate(tessellation, 0.0, &mut gradient)?;
        Ok(Values { energy, objective: self.problem.energy_weight * energy + terms })
    }

    /// Counts a step with momentum, which moves some of the `cells` of a diagram.
    pub(crate) fn count_partial_evaluation(&mut self, moved: usize, cells: usize) {
        self.monitor.evaluations += 1;
        let factor = if self.problem.density.is_some() { MODEL_FACTOR } else { 1 };
        let share = moved as f64 / cells as f64;
        let whole = factor * cost(cells, self.problem, false);
        self.budget.spend((share * whole as f64) as u64 + OVERHEAD);
    }

    fn count_evaluation(&mut self, tessellation: &Tessellation) {
        self.monitor.evaluations += 1;
        self.budget.spend(cost(tessellation.diagram().cell_count(), self.problem, tessellation.density().is_some()));
    }
}
