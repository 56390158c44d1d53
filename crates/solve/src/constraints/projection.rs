//! Meeting the guarantees exactly, by damped least-norm Gauss-Newton steps.
//!
//! A site's *mobility*, at most 1, scales its part in a step. Where a step goes wrong, only the sites there lose
//! mobility, so one hard place holds up no other. The tuning values here were set by trial, on the square and on
//! real outlines, for the most successes.

use cvtopt_geometry::{Cell, CellId, Diagram, Point, Side};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::Pullback;

use super::{Constraints, Misfit, shortfalls};
use crate::error::SolveError;
use crate::numerics::active_set::{ActiveSet, EDGE_WATCH};
use crate::run::Run;

/// Shares are driven to this part of their allowed miss, so that another program's arithmetic agrees.
const SHARE_SAFETY: f64 = 0.01;

/// A step is *idle* unless it cuts the misfit to this share. A projection ends after this many in a row; sooner in
/// a patch, which can be tried afresh.
const GAIN: f64 = 0.97;
const PATIENCE: usize = 15;
const PATCH_PATIENCE: usize = 5;

/// The damping is a multiple of the worst violation, which keeps the convergence quadratic (Fan and Yuan, 2005).
/// The multiple begins at this, falls by this factor after a good step and rises by it after a bad one.
const FIRST_CAUTION: f64 = 0.1;
const CAUTION_FACTOR: f64 = 3.0;
const CAUTION_RANGE: [f64; 2] = [1e-6, 1e12];

/// After a bad step, less damping than this would only repeat it.
const LEAST_RETRY_DAMPING: f64 = 1e-5;

/// The range of a linear solve's relative residual: loose far from the solution, and never down to rounding.
const ACCURACY_RANGE: [f64; 2] = [1e-7, 1e-2];

/// Mobilities are multiplied by the first after a good step, and by the second where a step did harm.
const SPEED_UP: f64 = 1.3;
const SLOW_DOWN: f64 = 0.4;

/// A bad step is blamed on the cells whose misfit rose by this share of the largest rise.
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
        usize::from(cell.area() > 0.0)
    }
}

impl Safeguard for () {}

/// Where a point is along the domain's longer axis, by which rows are ordered.
pub(crate) fn position(diagram: &Diagram, point: Point) -> f64 {
    let size = diagram.domain().bounds().size();
    if size.x > size.y { point.x } else { point.y }
}

/// How one cell is doing.
#[derive(Clone, Copy)]
struct Standing {
    misfit: f64,
    vital_pieces: usize,
}

impl Constraints<'_> {
    fn linearise(&self, tessellation: &Tessellation, mobility: &[f64]) -> Result<ActiveSet, SolveError> {
        let diagram = tessellation.diagram();
        let width = |(cell, mobility): (Cell<'_>, &f64)| {
            if self.movable.includes(cell) { mobility * self.width(tessellation, cell) } else { 0.0 }
        };
        let mut rows = ActiveSet::new(diagram.cells_as_stored().zip(mobility).map(width).collect());
        let mut terms = Vec::new();
        for cell in diagram.cells_as_stored() {
            let (miss, position) = (self.share_miss(tessellation, cell), position(diagram, cell.site()));
            if let Some(targets) =
                self.targets.as_ref().filter(|_| miss != 0.0 || cell.site_index() >= self.scope.shares)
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

    /// Takes up to `max_steps` steps, each of which lowers the misfit. Returns the misfit left, or `None`
    /// once the guarantees hold.
    pub(crate) fn project(
        &self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        safeguard: &dyn Safeguard,
        max_steps: usize,
    ) -> Result<Option<Misfit>, SolveError> {
        let measure = |tessellation: &Tessellation| {
            let misfit = self.misfit(tessellation);
            Misfit { squares: misfit.squares + safeguard.squares(tessellation), ..misfit }
        };
        let standings = |tessellation: &Tessellation| -> Vec<_> {
            let standing = |cell: Cell<'_>| Standing {
                misfit: self.misfit_of(tessellation, cell).squares.sqrt(),
                vital_pieces: safeguard.vital_pieces(cell),
            };
            tessellation.diagram().cells_as_stored().map(standing).collect()
        };
        let holds =
            |misfit: Misfit, safety: f64| misfit.short_cells == 0 && misfit.share <= safety * self.allowed_miss();
        let (mut misfit, mut mobility) = (measure(tessellation), vec![1.0; tessellation.diagram().cell_count()]);
        let (mut caution, mut idle_steps) = (FIRST_CAUTION, 0);
        let patience = if self.scope.is_patch { PATCH_PATIENCE } else { PATIENCE };
        for _ in 0..max_steps {
            let patience = if run.is_spent() { 0 } else { patience };
            if holds(misfit, SHARE_SAFETY) || idle_steps > patience || run.limit().is_some() {
                break;
            }
            let (base, before) = (tessellation.diagram().sites_by_cell().to_vec(), standings(tessellation));
            let mut rows = self.linearise(tessellation, &mobility)?;
            safeguard.linearise(tessellation, &mut rows)?;
            let worst = rows.worst();
            let shifts = rows.solve(caution * worst, self.accuracy(worst), &mut |work| {
                run.work += work;
                run.monitor.keeps_going()
            });
            // A refused step leaves the misfit as it was, and so counts as a bad one.
            run.try_move(tessellation, |cell| base[cell.index()] + shifts[cell.index()])?.or_stay();
            let (next, after) = (measure(tessellation), standings(tessellation));
            let has_fallen = next.squares < misfit.squares;
            let is_good =
                has_fallen && before.iter().zip(&after).all(|(old, new)| new.vital_pieces >= old.vital_pieces);
            idle_steps = if is_good && next.squares < GAIN * misfit.squares { 0 } else { idle_steps + 1 };
            if is_good {
                (misfit, caution) = (next, (caution / CAUTION_FACTOR).max(CAUTION_RANGE[0]));
                mobility.iter_mut().for_each(|mobility| *mobility = (SPEED_UP * *mobility).min(1.0));
                run.monitor.record_step(misfit.squares, worst);
                continue;
            }
            run.return_to(tessellation, &base)?;
            if holds(misfit, 1.0) {
                break;
            }
            slow_down(tessellation.diagram(), harmed(&before, &after, has_fallen), &mut mobility);
            caution = (caution * CAUTION_FACTOR).max(LEAST_RETRY_DAMPING / worst).min(CAUTION_RANGE[1]);
        }
        if !self.scope.is_patch {
            tracing::debug!(?misfit, run.monitor.evaluations, "projected");
        }
        Ok((!holds(misfit, 1.0)).then_some(misfit))
    }

    /// An inexact Newton step need only be as good as the `worst` violation is small, and never better than would
    /// leave a tenth of the miss aimed for.
    fn accuracy(&self, worst: f64) -> f64 {
        (0.1 * SHARE_SAFETY * self.allowed_miss() / worst).max(worst).clamp(ACCURACY_RANGE[0], ACCURACY_RANGE[1])
    }
}

/// The cells to blame for a bad step. If the whole misfit `has_fallen`, they are only those that lost a piece.
fn harmed(before: &[Standing], after: &[Standing], has_fallen: bool) -> impl Iterator<Item = CellId> {
    let rise = |cell: usize| after[cell].misfit - before[cell].misfit;
    let most = (0..before.len()).map(rise).fold(0.0, f64::max);
    let is_harmed = move |&cell: &usize| {
        after[cell].vital_pieces < before[cell].vital_pieces || (!has_fallen && rise(cell) >= BLAME * most)
    };
    (0..before.len()).filter(is_harmed).map(CellId::from_index)
}

/// Lowers the mobility of these cells and their neighbours.
fn slow_down(diagram: &Diagram, cells: impl Iterator<Item = CellId>, mobility: &mut [f64]) {
    let mut slowed = vec![false; mobility.len()];
    for cell in cells.map(|id| diagram.cell(id)) {
        let around = cell.edges().filter_map(|edge| edge.neighbour()).chain([cell]);
        around.for_each(|cell| slowed[cell.id().index()] = true);
    }
    mobility.iter_mut().zip(slowed).filter(|entry| entry.1).for_each(|(mobility, _)| *mobility *= SLOW_DOWN);
}
