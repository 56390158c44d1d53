//! Meeting the guarantees exactly, by damped least-norm Gauss-Newton steps.

use cvtopt_geometry::{Cell, CellId, Point, Vector};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::Pullback;

use super::Constraints;
use super::linear::{Normal, Sparse};
use crate::run::Run;
use crate::{Phase, SolveError};

/// A side joins the system when its ratio is within this of the bound, and is aimed twice as far from it.
const EDGE_BAND: f64 = 1e-3;

/// Shares are driven this far inside their bound, so that another program's arithmetic agrees.
const SHARE_SAFETY: f64 = 0.01;

/// No site moves more than this share of its cell's width in a step, past which no linear model holds.
const MAX_MOVE: f64 = 0.3;

/// How far a diagram is from the guarantees.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Misfit {
    /// The sum of the squared violations.
    pub(super) squares: f64,
    /// The largest relative miss of a share.
    pub(super) share: f64,
    /// The number of cells with a side that is too short.
    pub(super) short_cells: usize,
}

/// The linearised constraints, in variables that are each site's motion over its cell's width.
struct System {
    jacobian: Sparse<Vector>,
    wanted: Vec<f64>,
    position: Vec<f64>,
    /// Each cell's width; zero for a fixed site.
    widths: Vec<f64>,
    is_wide: bool,
}

impl System {
    fn push(&mut self, terms: &mut Vec<(CellId, Vector)>, wanted: f64, place: Point) {
        terms.iter_mut().for_each(|(cell, slope)| *slope = *slope * self.widths[cell.index()]);
        self.jacobian.push_terms(terms);
        self.wanted.push(wanted);
        self.position.push(if self.is_wide { place.x } else { place.y });
    }
}

/// The number of a cell's sides over their total length.
fn per_mean_side(cell: Cell<'_>) -> (f64, f64) {
    let (count, perimeter) = cell.sides().fold((0.0, 0.0), |sums, side| (sums.0 + 1.0, sums.1 + side.length()));
    (count / perimeter, count)
}

impl Constraints<'_> {
    pub(super) fn misfit(&self, tessellation: &Tessellation) -> Misfit {
        let mut misfit = Misfit::default();
        for cell in tessellation.diagram().cells_as_stored() {
            if let Some(targets) = &self.targets {
                let miss = targets.miss(tessellation, cell);
                misfit.squares += miss * miss;
                misfit.share = misfit.share.max(miss.abs());
            }
            if let Some(required) = self.problem.min_edge
                && let Some(ratio) = cell.edge_ratio().filter(|&ratio| ratio < required + EDGE_BAND)
            {
                let per_mean = per_mean_side(cell).0;
                misfit.squares += cell
                    .sides()
                    .map(|side| (required + EDGE_BAND - side.length() * per_mean).max(0.0).powi(2))
                    .sum::<f64>();
                misfit.short_cells += usize::from(ratio < required + 1e-9);
            }
        }
        let breaches = self.anchors.iter().flat_map(|anchor| anchor.breaches(tessellation.diagram(), 0.1));
        misfit.squares += breaches.map(|breach| breach.depth * breach.depth).sum::<f64>();
        misfit
    }

    fn allowed_miss(&self) -> f64 {
        self.targets.as_ref().map_or(0.0, |targets| targets.bound().1)
    }

    fn linearise(&self, tessellation: &Tessellation) -> Result<System, SolveError> {
        let (diagram, size) = (tessellation.diagram(), self.problem.domain.bounds().size());
        let width = |cell: Cell<'_>| {
            if cell.site_index() < self.problem.fixed.len() { 0.0 } else { self.width(tessellation, cell) }
        };
        let widths = diagram.cells_as_stored().map(width).collect();
        let mut system = System {
            jacobian: Sparse::new(),
            wanted: Vec::new(),
            position: Vec::new(),
            widths,
            is_wide: size.x > size.y,
        };
        let mut terms = Vec::new();
        for cell in diagram.cells_as_stored() {
            if let Some(targets) = &self.targets {
                let per_target = 1.0 / (targets.mean(tessellation) * targets.share(cell));
                for edge in cell.edges().filter(|edge| edge.neighbour().is_some()) {
                    terms.add_flux(edge, targets.edge_moments(tessellation, edge)?, per_target);
                }
                system.push(&mut terms, -targets.miss(tessellation, cell), cell.site());
            }
            let Some(required) = self.problem.min_edge else { continue };
            let (per_mean, count) = per_mean_side(cell);
            for short in cell.sides().filter(|side| side.length() * per_mean < required + EDGE_BAND) {
                let ratio = short.length() * per_mean;
                terms.add_side_length(short, per_mean);
                cell.sides().for_each(|side| terms.add_side_length(side, -ratio * per_mean / count));
                system.push(&mut terms, required + 2.0 * EDGE_BAND - ratio, cell.site());
            }
        }
        for breach in self.anchors.iter().flat_map(|anchor| anchor.breaches(diagram, 0.1)) {
            terms.extend(breach.slopes);
            system.push(&mut terms, -1.1 * breach.depth, diagram.cell(breach.slopes[0].0).site());
        }
        Ok(system)
    }

    /// Takes up to `max_steps` steps, each of which lowers the misfit. Returns the misfit left, or `None`
    /// once the guarantees hold.
    pub(super) fn project(
        &self,
        run: &mut Run<'_>,
        tessellation: &mut Tessellation,
        max_steps: usize,
    ) -> Result<Option<Misfit>, SolveError> {
        run.phase = Phase::Projection;
        let mut misfit = self.misfit(tessellation);
        let holds =
            |misfit: Misfit, safety: f64| misfit.short_cells == 0 && misfit.share <= safety * self.allowed_miss();
        // Damping in proportion to the misfit keeps the convergence quadratic (Fan and Yuan, 2005).
        let (mut caution, mut slow_steps) = (0.1, 0);
        for _ in 0..max_steps {
            if holds(misfit, SHARE_SAFETY) || slow_steps > 6 || run.limit().is_some() {
                break;
            }
            let system = self.linearise(tessellation)?;
            let base = tessellation.diagram().sites_by_cell().to_vec();
            let normal = Normal::new(&system.jacobian, base.len(), &system.position);
            let worst = system.wanted.iter().fold(0.0f64, |worst, wanted| worst.max(wanted.abs()));
            let mut improved = None;
            for _ in 0..8 {
                let accuracy = (0.1 * SHARE_SAFETY * self.allowed_miss() / worst).max(worst).clamp(1e-7, 1e-2);
                let z = normal.solve(caution * worst, &system.wanted, accuracy, || run.limit().is_none());
                let motion = system.jacobian.transposed_times(&z, base.len());
                let position = |cell: CellId| {
                    let (index, length) = (cell.index(), motion[cell.index()].length());
                    base[index] + motion[index] * (system.widths[index] * (MAX_MOVE / length).min(1.0))
                };
                if run.try_move(tessellation, position)? && !has_vacancy(run, tessellation) {
                    improved = Some(self.misfit(tessellation)).filter(|next| next.squares < misfit.squares);
                }
                if improved.is_some() || holds(misfit, 1.0) {
                    break;
                }
                caution = (caution * 8.0).max(1e-4 / worst).min(1e12);
            }
            let Some(next) = improved else {
                run.try_move_to(tessellation, &base)?;
                break;
            };
            slow_steps = if next.squares > 0.97 * misfit.squares { slow_steps + 1 } else { 0 };
            (misfit, caution) = (next, (caution / 4.0).max(1e-6));
            run.record_step(misfit.squares, worst);
        }
        tracing::debug!(?misfit, run.evaluations, "projected");
        Ok((!holds(misfit, 1.0)).then_some(misfit))
    }
}

fn has_vacancy(run: &Run<'_>, tessellation: &Tessellation) -> bool {
    tessellation.diagram().empty_cells().any(|cell| cell.site_index() >= run.problem.fixed.len())
}
