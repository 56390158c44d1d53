//! Meeting the guarantees exactly: the plane's side of a [`GaussNewton`] projection.
//!
//! A site's *mobility*, at most 1, scales its part in a step. Where a step goes wrong, only the sites there lose
//! mobility, so one hard place holds up no other. The tuning values here were set by trial, on the square and on
//! real outlines, for the most successes.

use cvtopt_geometry::{Cell, CellId, Diagram, Point, Side, Vector};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::Pullback;

use super::{Constraints, Misfit, shortfalls};
use crate::cell::neighbours;
use crate::error::SolveError;
use crate::numerics::active_set::{ActiveSet, EDGE_WATCH};
use crate::numerics::gauss_newton::{Constrained, GaussNewton, Verdict};
use crate::run::Run;

/// Shares are driven to this part of their allowed miss, so that another program's arithmetic agrees.
const SHARE_SAFETY: f64 = 0.01;

/// The idle steps in a row that end a projection; fewer in a patch, which can be tried afresh.
const MAX_IDLE_STEPS: usize = 16;
const MAX_IDLE_STEPS_IN_PATCH: usize = 6;

/// The range of a linear solve's relative residual: loose far from the solution, and never down to rounding.
const FINEST_ACCURACY: f64 = 1e-7;
const COARSEST_ACCURACY: f64 = 1e-2;

/// A linear solve need not leave less than this part of the miss that is aimed for.
const SOLVE_SAFETY: f64 = 0.1;

/// Mobilities are multiplied by the first after a step that is kept, and by the second where a step did harm.
const SPEED_UP: f64 = 1.3;
const SLOW_DOWN: f64 = 0.4;

/// An undone step is blamed on the cells whose misfit rose by this share of the largest rise.
const BLAME: f64 = 0.3;

/// Conditions that a caller adds to one projection. By default there is one: no cell may empty.
pub(crate) trait Safeguard {
    /// The sum of their squared violations.
    fn squares(&self, _tessellation: &Tessellation) -> f64 {
        0.0
    }

    /// Adds their rows.
    fn linearise(&self, _tessellation: &Tessellation, _rows: &mut ActiveSet) -> Result<(), SolveError> {
        Ok(())
    }

    /// The count of a cell's pieces that a step must not lower, as no derivative leads back to a lost one.
    fn vital_pieces(&self, cell: Cell<'_>) -> usize {
        if cell.area() > 0.0 { 1 } else { 0 }
    }
}

/// The default safeguard.
pub(crate) struct NoEmptyCell;

impl Safeguard for NoEmptyCell {}

/// Where a point is along the domain's longer axis, by which rows are ordered.
pub(crate) fn position(diagram: &Diagram, point: Point) -> f64 {
    let size = diagram.domain().bounds().size();
    if size.x > size.y { point.x } else { point.y }
}

impl Constraints<'_> {
    /// Takes up to `max_steps` steps, each of which lowers the misfit. Returns the misfit left, or `None`
    /// once the guarantees hold.
    pub(crate) fn project(
        &self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        safeguard: &dyn Safeguard,
        max_steps: usize,
    ) -> Result<Option<Misfit>, SolveError> {
        let method = GaussNewton {
            max_steps,
            good_fall: 0.97,
            max_idle_steps: if self.scope.is_patch { MAX_IDLE_STEPS_IN_PATCH } else { MAX_IDLE_STEPS },
            damping_factor: 3.0,
            least_multiple: 1e-6,
            most_multiple: 1e12,
            least_retry_damping: 1e-5,
        };
        let first = self.misfit_under(safeguard, tessellation);
        let mut projection = Projection {
            constraints: self,
            safeguard,
            run,
            misfit: first,
            mobility: vec![1.0; tessellation.diagram().cell_count()],
            tessellation,
            step: Step::default(),
        };
        method.project(&mut projection, first.squares)?;
        let misfit = projection.misfit;
        let holds = self.are_met(misfit, self.allowed_miss());
        if !self.scope.is_patch {
            let Misfit { worst_miss, short_cells, .. } = misfit;
            tracing::trace!(holds, worst_miss, short_cells, "ended a projection");
        }
        Ok(if holds { None } else { Some(misfit) })
    }

    fn are_met(&self, misfit: Misfit, allowed_miss: f64) -> bool {
        misfit.short_cells == 0 && misfit.worst_miss <= allowed_miss
    }

    fn misfit_under(&self, safeguard: &dyn Safeguard, tessellation: &Tessellation) -> Misfit {
        let mut misfit = self.misfit(tessellation);
        misfit.squares += safeguard.squares(tessellation);
        misfit
    }

    /// A row for each cell's share, and for each side that is too short or nearly so.
    fn linearise(&self, tessellation: &Tessellation, mobility: &[f64]) -> Result<ActiveSet, SolveError> {
        let diagram = tessellation.diagram();
        let width = |(cell, mobility): (Cell<'_>, &f64)| {
            if self.movable.includes(cell) { mobility * self.width(tessellation, cell) } else { 0.0 }
        };
        let mut rows = ActiveSet::new(diagram.cells_as_stored().zip(mobility).map(width).collect());
        let mut terms = Vec::new();
        for cell in diagram.cells_as_stored() {
            let miss = self.share_miss(tessellation, cell);
            let position = position(diagram, cell.site());
            if let Some(targets) = &self.targets
                && (miss != 0.0 || cell.site_index() >= self.scope.first_exact)
            {
                let per_target = 1.0 / (targets.mean(tessellation) * targets.share(cell));
                for edge in cell.edges().filter(|edge| edge.neighbour().is_some()) {
                    terms.add_flux(edge, targets.edge_moments(tessellation, edge)?, per_target);
                }
                rows.push(&mut terms, -miss, true, position);
            }
            let Some(bound) = self.edge_bound_near(cell, EDGE_WATCH) else { continue };
            let sides = shortfalls(cell, bound);
            for short in cell.sides().filter(|side| sides.ratio_of(side.length()) < bound + EDGE_WATCH) {
                let ratio = sides.ratio_of(short.length());
                let is_short = |side: Side<'_>| side.start().kind() == short.start().kind();
                terms.add_side_lengths(cell, |side| sides.ratio_slope(ratio, is_short(side)));
                rows.push_at_least(&mut terms, ratio, bound, position);
            }
        }
        Ok(rows)
    }
}

/// A projection under way.
struct Projection<'a, 'r, 'o> {
    constraints: &'a Constraints<'a>,
    safeguard: &'a dyn Safeguard,
    run: &'a mut Run<'r, 'o>,
    tessellation: &'a mut Tessellation,
    /// After the last step that was kept.
    misfit: Misfit,
    /// By cell.
    mobility: Vec<f64>,
    step: Step,
}

/// The step being tried. Its lists are by cell.
#[derive(Default)]
struct Step {
    base: Vec<Point>,
    before: Vec<Standing>,
    after: Vec<Standing>,
    /// After the step.
    misfit: Misfit,
}

/// How one cell is doing.
#[derive(Clone, Copy)]
struct Standing {
    misfit: f64,
    vital_pieces: usize,
}

impl Step {
    fn has_lost_piece(&self, cell: usize) -> bool {
        self.after[cell].vital_pieces < self.before[cell].vital_pieces
    }

    /// The cells to blame for undoing it. If the whole misfit `has_fallen`, they are only those that lost a piece.
    fn harmed_cells(&self, has_fallen: bool) -> impl Iterator<Item = CellId> {
        let cells = 0..self.before.len();
        let rise = |cell: usize| self.after[cell].misfit - self.before[cell].misfit;
        let largest_rise = cells.clone().map(rise).fold(0.0, f64::max);
        let is_harmed =
            move |&cell: &usize| self.has_lost_piece(cell) || (!has_fallen && rise(cell) >= BLAME * largest_rise);
        cells.filter(is_harmed).map(CellId::from_index)
    }
}

impl Projection<'_, '_, '_> {
    fn standings(&self) -> Vec<Standing> {
        let standing = |cell: Cell<'_>| Standing {
            misfit: self.constraints.misfit_of(self.tessellation, cell).squares.sqrt(),
            vital_pieces: self.safeguard.vital_pieces(cell),
        };
        self.tessellation.diagram().cells_as_stored().map(standing).collect()
    }

    /// Lowers the mobility of the cells that the step harmed, and of their neighbours.
    fn slow_down(&mut self) {
        let has_fallen = self.step.misfit.squares < self.misfit.squares;
        let mut is_slowed = vec![false; self.mobility.len()];
        for id in self.step.harmed_cells(has_fallen) {
            is_slowed[id.index()] = true;
            for neighbour in neighbours(self.tessellation.diagram().cell(id)) {
                is_slowed[neighbour.id().index()] = true;
            }
        }
        for (mobility, is_slowed) in self.mobility.iter_mut().zip(is_slowed) {
            if is_slowed {
                *mobility *= SLOW_DOWN;
            }
        }
    }
}

impl Constrained for Projection<'_, '_, '_> {
    type Error = SolveError;

    fn is_over(&self, last: Option<Verdict>) -> bool {
        // The margin of safety is not worth a second try at a step.
        let safety = if last == Some(Verdict::Undone) { 1.0 } else { SHARE_SAFETY };
        let holds = self.constraints.are_met(self.misfit, safety * self.constraints.allowed_miss());
        // Good steps may go on past the budget.
        let is_idle = matches!(last, Some(Verdict::Slight | Verdict::Undone));
        holds || (is_idle && self.run.is_spent()) || self.run.limit().is_some()
    }

    fn linearise(&mut self) -> Result<ActiveSet, SolveError> {
        // The last step's lists go first, to make room.
        self.step = Step::default();
        self.step.base = self.tessellation.diagram().sites_by_cell().to_vec();
        self.step.before = self.standings();
        let mut rows = self.constraints.linearise(self.tessellation, &self.mobility)?;
        self.safeguard.linearise(self.tessellation, &mut rows)?;
        Ok(rows)
    }

    /// An inexact Newton step need only be as good as the `worst` violation is small.
    fn accuracy(&self, worst: f64) -> f64 {
        let enough = SOLVE_SAFETY * SHARE_SAFETY * self.constraints.allowed_miss() / worst;
        enough.max(worst).clamp(FINEST_ACCURACY, COARSEST_ACCURACY)
    }

    fn spend(&mut self, work: usize) -> bool {
        self.run.budget.spend(work as u64);
        self.run.monitor.keeps_going()
    }

    fn try_step(&mut self, shifts: &[Vector]) -> Result<Option<f64>, SolveError> {
        let base = &self.step.base;
        // A refused step leaves the misfit as it was, and so is undone.
        self.run.try_move(self.tessellation, |cell| base[cell.index()] + shifts[cell.index()])?.or_stay();
        self.step.misfit = self.constraints.misfit_under(self.safeguard, self.tessellation);
        self.step.after = self.standings();
        if (0..self.mobility.len()).any(|cell| self.step.has_lost_piece(cell)) {
            return Ok(None);
        }
        Ok(Some(self.step.misfit.squares))
    }

    fn keep_step(&mut self, misfit: f64, worst: f64) {
        self.misfit = self.step.misfit;
        for mobility in &mut self.mobility {
            *mobility = (SPEED_UP * *mobility).min(1.0);
        }
        self.run.monitor.record_step(misfit, worst);
    }

    fn undo_step(&mut self) -> Result<(), SolveError> {
        self.run.return_to(self.tessellation, &self.step.base)?;
        self.slow_down();
        Ok(())
    }
}
