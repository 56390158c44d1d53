//! The schedule: rounds of descent under stiffer penalties, and then the finish.

use cvtopt_geometry::{Cell, Point, Rect};
use cvtopt_objectives::Tessellation;

use super::finish::finish;
use super::groups::Link;
use super::islands::Plan;
use super::penalty::Penalty;
use super::verify::sprawl;
use super::{energy_and_objective, remote};
use crate::descent::{Goal, QuasiNewton};
use crate::numerics::schedule::{MAX_ROUNDS, ROUND_LENGTH, STUBBORN, Schedule};
use crate::relocate::fill_vacancies_within;
use crate::run::Run;
use crate::{Phase, SolveError, Tolerance};

/// The most finishes that may fail from one start.
const MAX_FINISHES: usize = 3;

pub(super) struct Rounds<'a> {
    penalty: Penalty<'a>,
    method: QuasiNewton,
    schedule: Schedule,
    /// Rounds to wait before looking at the islands again, while cells reach for their anchors.
    patience: usize,
    /// The sites that came nearest to the guarantees, and their misfit.
    nearest: (f64, Vec<Point>),
}

impl<'a> Rounds<'a> {
    pub(super) fn new(penalty: Penalty<'a>, method: QuasiNewton, tolerance: Tolerance) -> Self {
        let scaled = if let Tolerance::Scaled(_) = tolerance { tolerance } else { Tolerance::default() };
        Self {
            penalty,
            method,
            schedule: Schedule::new(scaled.value()),
            patience: 0,
            nearest: (f64::INFINITY, Vec::new()),
        }
    }

    /// Leaves the sites where the guarantees hold, or at the nearest miss. Returns whether the descent had
    /// settled by then.
    pub(super) fn run(mut self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
        let mut finishes = 0;
        for round in 0..MAX_ROUNDS {
            if run.is_spent() || finishes == MAX_FINISHES {
                break;
            }
            run.monitor.phase = Phase::Penalty;
            let is_busy = self.tend_islands(run, tessellation, round, Link::Any)?;
            let value = self.descend(run, tessellation)?;
            tracing::debug!(round, value, run.monitor.evaluations, misfit = ?self.penalty.constraints.misfit(tessellation));

            let is_stubborn = |cell: &Cell<'_>| {
                run.problem.min_edge.is_some_and(|required| cell.has_edge_ratio_below(required - STUBBORN))
            };
            let stubborn = tessellation.diagram().cells_as_stored().filter(is_stubborn).count();
            let is_ready = self.schedule.end_round(value, stubborn, run.problem.cells) && !is_busy;
            // Anchors may pass an islet to and fro for ever.
            if is_ready || (round + 1 == MAX_ROUNDS && finishes == 0) {
                if self.finish(run, tessellation)? {
                    return Ok(true);
                }
                finishes += 1;
                self.patience = 0;
                self.tend_islands(run, tessellation, round, Link::Wide)?;
            }
        }
        self.remember(tessellation);
        run.try_move_to(tessellation, &self.nearest.1)?;
        Ok(finishes > 0 && run.limit().is_none())
    }

    /// Where sites may go. In a box they stay inside, as in the paper; off a coast they need the sea.
    fn bounds(&self) -> Rect {
        let domain = &self.penalty.constraints.problem.domain;
        let Rect { min, max } = domain.bounds();
        if domain.is_box() { domain.bounds() } else { Rect { min: min - (max - min), max: max + (max - min) } }
    }

    fn remember(&mut self, tessellation: &Tessellation) {
        let misfit = self.penalty.constraints.misfit(tessellation).squares.sqrt() * sprawl(tessellation);
        if self.nearest.1.is_empty() || misfit < self.nearest.0 {
            self.nearest = (misfit, tessellation.diagram().sites_by_cell().to_vec());
        }
    }

    /// One round. Returns the problem's own objective after it.
    fn descend(&mut self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<f64, SolveError> {
        self.penalty.follow(&self.schedule);
        let (bounds, penalty) = (self.bounds(), &mut self.penalty);
        let goal = Goal { terms: Some(&*penalty), bounds, jump: penalty.jump(), ..Goal::objective(run.problem) };
        self.method.minimise(run, tessellation, goal, Tolerance::default(), ROUND_LENGTH)?;
        let anchored: Vec<_> = penalty.constraints.anchors.iter().map(|anchor| anchor.cell).collect();
        fill_vacancies_within(run, tessellation, bounds, &anchored)?;
        penalty.update_multipliers(tessellation);
        Ok(energy_and_objective(run, tessellation)?.1)
    }

    /// Shares the sites among the islands, and anchors cells across the straits. Returns whether that
    /// is still going on.
    fn tend_islands(
        &mut self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        round: usize,
        link: Link,
    ) -> Result<bool, SolveError> {
        let constraints = &mut self.penalty.constraints;
        let Some(targets) = &constraints.targets else { return Ok(false) };
        let holding = constraints.anchors.iter().all(|anchor| anchor.gap(tessellation.diagram()) < 0.0);
        self.patience = self.patience.saturating_sub(if holding { 3 } else { 1 });
        let mut replanned = false;
        if self.patience == 0
            && let Some(plan) = Plan::new(targets, tessellation, link)
        {
            replanned = plan.share_out(run, targets, tessellation, &constraints.anchors, round)?;
            if !replanned && round > 0 && plan.bridge_straits(run, targets, tessellation, &mut constraints.anchors) {
                (replanned, self.patience) = (true, 6);
            }
        }
        let diagram = tessellation.diagram();
        constraints.anchors.iter_mut().for_each(|anchor| anchor.tighten(diagram));
        constraints.tethers = remote::tethers(diagram, |cell| targets.width(tessellation, cell));
        if replanned {
            self.penalty.clear_multipliers();
            self.schedule.soften();
        }
        Ok(replanned || self.patience > 0)
    }

    /// Tries to make the guarantees exact. On failure the sites are put back.
    fn finish(&mut self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
        let before = tessellation.diagram().sites_by_cell().to_vec();
        let anchors = std::mem::take(&mut self.penalty.constraints.anchors);
        self.penalty.constraints.tethers.clear();
        self.remember(tessellation);
        if finish(run, tessellation, &mut self.penalty.constraints)? {
            return Ok(true);
        }
        self.remember(tessellation);
        self.penalty.constraints.anchors = anchors;
        run.try_move_to(tessellation, &before)?;
        Ok(false)
    }
}
