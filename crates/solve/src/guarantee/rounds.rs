//! Rounds of descent under ever stiffer penalties, and then the finish.

use cvtopt_geometry::shared::CellSet;
use cvtopt_geometry::{Cell, CellId, Rect};
use cvtopt_objectives::Tessellation;

use super::finish::finish;
use super::lagrangian::Lagrangian;
use super::nearest_miss::NearestMiss;
use crate::constraints::penalty::Penalty;
use crate::descent::{Goal, LEAST_SLEEPING, QuasiNewton};
use crate::error::SolveError;
use crate::measure::uniform_energy;
use crate::monitor::{Phase, report_stage};
use crate::numerics::schedule::{MAX_ROUNDS, ROUND_LENGTH, STUBBORN, Schedule};
use crate::options::{Method, Tolerance};
use crate::problem::Problem;
use crate::relocate::fill_vacancies_within;
use crate::run::Run;
use crate::water::{Effort, Water};

/// The most finishes that may fail from one start. After that, another start is the better use of the work.
const MAX_FINISHES: usize = 3;

/// A *local* round moves only the sites within this many rings of a short side, and so needs only this many
/// evaluations. Beyond this share of the sites, a round moves them all.
const LOCAL_RINGS: usize = 2;
const LOCAL_ROUND_LENGTH: usize = 30;
const MOST_LOCAL_SHARE: f64 = 0.6;

pub(super) struct Rounds<'a> {
    penalty: Penalty<'a>,
    water: Water,
    method: QuasiNewton,
    schedule: Schedule,
    nearest: NearestMiss,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(penalty: Penalty<'a>, method: QuasiNewton, tolerance: Tolerance) -> Self {
        let scaled = if let Tolerance::Scaled(_) = tolerance { tolerance } else { Tolerance::default() };
        let schedule = Schedule::new(scaled.value());
        Self { penalty, water: Water::default(), method, schedule, nearest: NearestMiss::new() }
    }

    /// Leaves the sites where the guarantees hold, or at the nearest miss. Returns whether the descent had
    /// settled by then.
    pub(super) fn run(mut self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
        let mut failed_finishes = 0;
        for round in 0..MAX_ROUNDS {
            if run.is_spent() || failed_finishes == MAX_FINISHES {
                break;
            }
            run.monitor.phase = Phase::Penalty;
            self.prepare(run, tessellation, round, Effort::First)?;
            let objective = self.descend(run, tessellation)?;
            let stubborn = stubborn_cells(run.problem, tessellation);
            tracing::trace!(
                round,
                objective,
                stubborn_cells = stubborn,
                worst_miss = self.penalty.constraints.misfit(tessellation).worst_miss,
                "ended a round of penalties"
            );

            let is_due = self.schedule.end_round(objective, stubborn, run.problem.cells);
            // The crossings of water may never settle, so the last round is finished in any case.
            let is_last_chance = round + 1 == MAX_ROUNDS && failed_finishes == 0;
            if (is_due && self.water.has_settled()) || is_last_chance {
                let holds = self.finish(run, tessellation)?;
                report_stage!(
                    run.monitor,
                    rounds = round + 1,
                    holds,
                    "projected onto the guarantees, after rounds of penalties"
                );
                if holds {
                    return Ok(true);
                }
                failed_finishes += 1;
                self.prepare(run, tessellation, round, Effort::AfterFailure)?;
            }
        }
        self.remember(tessellation);
        run.return_to(tessellation, self.nearest.sites())?;
        Ok(failed_finishes > 0 && run.limit().is_none())
    }

    /// Where sites may go. In a box they stay inside, as in the paper; elsewhere they may leave the domain's bounds.
    fn bounds(&self) -> Rect {
        let domain = &self.penalty.constraints.problem.domain;
        let Rect { min, max } = domain.bounds();
        let size = max - min;
        if domain.is_box() { domain.bounds() } else { Rect { min: min - size, max: max + size } }
    }

    fn remember(&mut self, tessellation: &Tessellation) {
        let misfit = self.penalty.constraints.misfit(tessellation).squares.sqrt() * uniform_energy(tessellation);
        self.nearest.offer(tessellation, misfit);
    }

    /// Rearranges the sites for water if need be. The multipliers and the stiffness then no longer suit them.
    fn prepare(
        &mut self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        round: usize,
        effort: Effort,
    ) -> Result<(), SolveError> {
        let has_rearranged = self.water.rearrange(run, tessellation, &self.penalty.constraints, round, effort)?;
        if has_rearranged {
            self.penalty.clear_multipliers();
            self.schedule.soften();
        }
        Ok(())
    }

    /// One round. Returns the problem's own objective after it.
    fn descend(&mut self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<f64, SolveError> {
        self.penalty.follow(&self.schedule);
        let bounds = self.bounds();
        let terms = Lagrangian { penalty: &self.penalty, water: &self.water };
        let near = self.cells_near_short_sides(run, tessellation);
        let awake = near.as_deref();
        let goal =
            Goal { terms: Some(&terms), bounds, jump: self.penalty.jump(), awake, ..Goal::objective(run.problem) };
        let length = if awake.is_some() { LOCAL_ROUND_LENGTH } else { ROUND_LENGTH };
        self.method.minimise(run, tessellation, goal, Tolerance::default(), length)?;
        fill_vacancies_within(run, tessellation, goal.movable, bounds, &self.water.reserved_cells())?;
        self.penalty.update_multipliers(tessellation);
        Ok(run.values(tessellation)?.objective)
    }

    /// The only cells whose sites a round needs to move, if short sides are all that it has to mend and they are few.
    fn cells_near_short_sides(&self, run: &Run<'_, '_>, tessellation: &Tessellation) -> Option<Vec<CellId>> {
        let diagram = tessellation.diagram();
        let has_only_sides = run.problem.shares.is_none() && run.problem.terms.is_empty();
        if run.options.method != Method::Auto || !has_only_sides || diagram.cell_count() < LEAST_SLEEPING {
            return None;
        }
        let mut near = CellSet::default();
        near.reset(diagram.cell_count());
        near.extend(diagram.cells_as_stored().filter(|&cell| self.penalty.penalises_sides(cell)).map(Cell::id));
        for _ in 0..LOCAL_RINGS {
            near.grow(
                |cell, newcomers| diagram.for_each_delaunay_neighbour(cell, |other| newcomers.offer(other)),
                |_| true,
            );
        }
        let is_free = |&cell: &CellId| run.problem.movable().includes(diagram.cell(cell));
        let free = Vec::from_iter(near.members().iter().copied().filter(is_free));
        if free.len() as f64 > MOST_LOCAL_SHARE * diagram.cell_count() as f64 {
            return None;
        }
        Some(free)
    }

    /// Tries to make the guarantees exact. On failure the sites are put back.
    fn finish(&mut self, run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
        let before = tessellation.diagram().sites_by_cell().to_vec();
        self.remember(tessellation);
        if finish(run, tessellation, &self.penalty.constraints)? {
            return Ok(true);
        }
        self.remember(tessellation);
        run.return_to(tessellation, &before)?;
        Ok(false)
    }
}

/// The number of cells whose edge ratio is more than [`STUBBORN`] under the bound.
fn stubborn_cells(problem: &Problem, tessellation: &Tessellation) -> usize {
    let Some(required) = problem.min_edge else { return 0 };
    tessellation.diagram().cells_as_stored().filter(|cell| cell.has_edge_ratio_below(required - STUBBORN)).count()
}
