//! One run: its problem, its random numbers, and its budget of work.
//!
//! *Work* is effort counted in evaluations of one plain cell. Unlike time, it is the same on every machine.

use cvtopt_geometry::{CellId, Point, SiteError};
use cvtopt_objectives::{ObjectiveError, Tessellation};

use crate::monitor::Monitor;
use crate::numerics::random::Random;
use crate::{Options, Phase, Problem, SolveError, Stop};

/// A guarantee is given up after this much work, some tens of seconds, and this many evaluations besides.
const BASE_WORK: usize = 200_000_000;
const EVALUATIONS: usize = 4000;

/// The work of one evaluation.
fn cost(cells: usize, problem: &Problem, has_density: bool) -> usize {
    // Quadrature over a few large cells takes about as long as over some hundreds of small ones.
    let plain = cells + problem.domain.segments().len() / 2 + 30;
    if has_density { 8 * (plain + 500) } else { plain }
}

pub(crate) struct Run<'a, 'o> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    pub(crate) monitor: &'a mut Monitor<'o>,
    pub(crate) random: Random,
    /// The work so far.
    pub(crate) work: usize,
    /// The work after which a guarantee is given up.
    pub(crate) budget: usize,
}

impl<'a, 'o> Run<'a, 'o> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options, monitor: &'a mut Monitor<'o>) -> Self {
        let per_start = BASE_WORK + EVALUATIONS * cost(problem.cells, problem, problem.density.is_some());
        let budget = per_start.saturating_mul(options.restarts.saturating_add(1));
        Self { problem, options, monitor, random: Random::new(options.seed), work: 0, budget }
    }

    /// The limit, if any, that forbids another step.
    pub(crate) fn limit(&self) -> Option<Stop> {
        self.monitor.limit()
    }

    /// Whether the search for a way to meet the guarantees has used its budget, or must stop.
    pub(crate) fn is_spent(&self) -> bool {
        self.work > self.budget || self.limit().is_some()
    }

    /// Works on another problem, within this run's clock and counts, and with a budget of its own.
    pub(crate) fn nested<T>(
        &mut self,
        problem: &Problem,
        options: &Options,
        budget: usize,
        work: impl FnOnce(&mut Run<'_, 'o>) -> T,
    ) -> T {
        self.monitor.nested(|monitor| {
            let mut inner = Run { budget, ..Run::new(problem, options, monitor) };
            let result = work(&mut inner);
            self.work += inner.work;
            result
        })
    }

    /// Moves the sites, as one evaluation. Returns false, with the sites unmoved, if two would meet or
    /// one would leave the finite plane.
    pub(crate) fn try_move(
        &mut self,
        tessellation: &mut Tessellation,
        position: impl Fn(CellId) -> Point + Sync,
    ) -> Result<bool, SolveError> {
        self.monitor.evaluations += 1;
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
        if self.monitor.phase == Phase::Start { 0 } else { self.problem.fixed.len() }
    }
}
