//! Meeting the guarantees exactly, by damped least-norm Gauss-Newton steps.

use cvtopt_geometry::{Cell, CellId, Point, Side, Vector};
use cvtopt_objectives::Tessellation;
use cvtopt_sensitivity::{EdgeMoments, Pullback};

use super::constraints::{Constraints, EDGE_BAND, Misfit, SideTotals};
use super::groups::footholds;
use super::remote::for_each_ring;
use crate::SolveError;
use crate::numerics::least_norm::LeastNorm;
use crate::numerics::sparse::Sparse;
use crate::run::Run;

/// Sides up to this far above the bound are watched, in case a step would shorten them too much.
const EDGE_WATCH: f64 = 0.05;

/// The most times that a step is found again with more of the watched sides.
const MAX_ACTIVE_SETS: usize = 4;

/// Shares are driven this far inside their bound, so that another program's arithmetic agrees.
const SHARE_SAFETY: f64 = 0.01;

/// Steps in a row that may gain little, in the whole diagram and in a patch, which can be tried afresh.
const PATIENCE: usize = 15;
const PATCH_PATIENCE: usize = 5;

/// The work of a row of the linear system, beside that of evaluating a cell.
const ROW_WORK: usize = 25;

/// A piece whose √area is under this share of its cell's width is shallow.
const SHALLOW: f64 = 0.08;

/// No site moves more than this share of its cell's width in a step, past which no linear model holds.
const MAX_MOVE: f64 = 0.3;

/// The linearised constraints, in variables that are each site's motion over its cell's width.
struct System {
    jacobian: Sparse<Vector>,
    wanted: Vec<f64>,
    binding: Vec<bool>,
    position: Vec<f64>,
    /// Each cell's width; zero for a fixed site.
    widths: Vec<f64>,
    is_wide: bool,
}

impl System {
    /// Adds a row whose value should change by `wanted`. It is `binding`, or only watched.
    fn push(&mut self, terms: &mut Vec<(CellId, Vector)>, wanted: f64, binding: bool, place: Point) {
        terms.iter_mut().for_each(|(cell, slope)| *slope = *slope * self.widths[cell.index()]);
        self.jacobian.push_terms(terms);
        self.wanted.push(wanted);
        self.binding.push(binding);
        self.position.push(if self.is_wide { place.x } else { place.y });
    }

    /// The least motion that meets the binding rows. A watched row that it would break binds from then on.
    fn solve(&mut self, run: &mut Run<'_, '_>, damping: f64, accuracy: f64) -> Vec<Vector> {
        let mut motion = Vec::new();
        for _ in 0..MAX_ACTIVE_SETS {
            let rows: Vec<_> = (0..self.wanted.len()).filter(|&row| self.binding[row]).collect();
            let [wanted, position] =
                [&self.wanted, &self.position].map(|all| rows.iter().map(|&row| all[row]).collect::<Vec<_>>());
            let jacobian = &self.jacobian.select(&rows);
            let problem = LeastNorm { jacobian, columns: self.widths.len(), wanted: &wanted, position };
            motion = problem.solve(damping, accuracy, &mut |work| {
                run.work += work;
                run.monitor.keeps_going()
            });
            run.work += ROW_WORK * (rows.len() + 50);
            let mut is_final = true;
            for (row, binding) in self.binding.iter_mut().enumerate().filter(|row| !*row.1) {
                *binding = self.jacobian.row_times(row, &motion) < self.wanted[row] - EDGE_BAND;
                is_final &= !*binding;
            }
            if is_final {
                break;
            }
        }
        motion
    }
}

impl Constraints<'_> {
    fn linearise_land_masses(&self, tessellation: &Tessellation, system: &mut System) -> Result<(), SolveError> {
        let (misses, Some(targets)) = (self.land_misses(tessellation), &self.targets) else { return Ok(()) };
        let mut rows = vec![Vec::new(); misses.len()];
        for (cell, &land) in tessellation.diagram().cells_as_stored().zip(&self.land_masses) {
            let Some(land) = land else {
                self.watch_footholds(tessellation, cell, system);
                continue;
            };
            for edge in cell
                .edges()
                .filter(|edge| edge.neighbour().is_some_and(|other| self.land_masses[other.id().index()] != Some(land)))
            {
                rows[land].add_flux(edge, targets.edge_moments(tessellation, edge)?, 1.0 / targets.mean(tessellation));
            }
        }
        for (mut terms, miss) in rows.into_iter().zip(misses) {
            // These rows reach far, so they go last, where they widen the band of no other.
            system.push(&mut terms, -miss, true, Point::new(f64::MAX, f64::MAX));
        }
        Ok(())
    }

    /// Lets no step take more than half the depth of a spanning cell's piece, nor any of a shallow one.
    fn watch_footholds(&self, tessellation: &Tessellation, cell: Cell<'_>, system: &mut System) {
        let width = self.width(tessellation, cell);
        for_each_ring(cell.edges(), |ring, moments| {
            let (depth, mut terms) = (moments.mass.max(0.0).sqrt() / width, Vec::new());
            ring.for_each(|edge| terms.add_flux(edge, EdgeMoments::uniform(edge), 0.5 / (depth * width * width)));
            if depth > 0.0 && !terms.is_empty() {
                system.push(&mut terms, (SHALLOW - depth).clamp(-0.5 * depth, 0.0), false, cell.site());
            }
        });
    }

    fn linearise(&self, tessellation: &Tessellation, mobility: &[f64]) -> Result<System, SolveError> {
        let (diagram, size) = (tessellation.diagram(), self.problem.domain.bounds().size());
        let width = |cell: Cell<'_>| {
            if cell.site_index() < self.scope.free {
                0.0
            } else {
                mobility[cell.id().index()] * self.width(tessellation, cell)
            }
        };
        let widths = diagram.cells_as_stored().map(width).collect();
        let mut system = System {
            jacobian: Sparse::default(),
            wanted: Vec::new(),
            binding: Vec::new(),
            position: Vec::new(),
            widths,
            is_wide: size.x > size.y,
        };
        let mut terms = Vec::new();
        for cell in diagram.cells_as_stored() {
            let miss = self.share_miss(tessellation, cell);
            if let Some(targets) =
                self.targets.as_ref().filter(|_| miss != 0.0 || cell.site_index() >= self.scope.shares)
            {
                let per_target = 1.0 / (targets.mean(tessellation) * targets.share(cell));
                for edge in cell.edges().filter(|edge| edge.neighbour().is_some()) {
                    terms.add_flux(edge, targets.edge_moments(tessellation, edge)?, per_target);
                }
                system.push(&mut terms, -miss, true, cell.site());
            }
            let Some(required) =
                self.min_edge_of(cell).filter(|required| cell.has_edge_ratio_below(required + EDGE_WATCH))
            else {
                continue;
            };
            let SideTotals { count, per_mean, .. } = SideTotals::of(cell);
            for short in cell.sides().filter(|side| side.length() * per_mean < required + EDGE_WATCH) {
                let ratio = short.length() * per_mean;
                let is_short = |side: Side<'_>| side.start().kind() == short.start().kind();
                terms.add_side_lengths(cell, |side| per_mean * (f64::from(is_short(side)) - ratio / count));
                system.push(&mut terms, required + 2.0 * EDGE_BAND - ratio, ratio < required + EDGE_BAND, cell.site());
            }
        }
        for breach in self.all_anchors().flat_map(|anchor| anchor.breaches(diagram, MAX_MOVE)) {
            terms.extend(breach.slopes.map(|(cell, slope)| (cell, -slope)));
            system.push(
                &mut terms,
                breach.depth + EDGE_BAND,
                breach.depth > 0.0,
                diagram.cell(breach.slopes[0].0).site(),
            );
        }
        self.linearise_land_masses(tessellation, &mut system)?;
        Ok(system)
    }

    /// How each cell is doing, by cell.
    fn standing(&self, tessellation: &Tessellation) -> Vec<Standing> {
        let standing = |cell: Cell<'_>| Standing {
            misfit: self.misfit_of(tessellation, cell).squares.sqrt(),
            footholds: if self.land_masses.is_empty() { usize::from(cell.area() > 0.0) } else { footholds(cell) },
        };
        tessellation.diagram().cells_as_stored().map(standing).collect()
    }

    /// Takes up to `max_steps` steps, each of which lowers the misfit. Returns the misfit left, or `None`
    /// once the guarantees hold.
    ///
    /// Where a step goes wrong, only the sites there are slowed, so one hard place holds up no other.
    pub(super) fn project(
        &self,
        run: &mut Run<'_, '_>,
        tessellation: &mut Tessellation,
        max_steps: usize,
    ) -> Result<Option<Misfit>, SolveError> {
        let mut misfit = self.misfit(tessellation);
        let holds =
            |misfit: Misfit, safety: f64| misfit.short_cells == 0 && misfit.share <= safety * self.allowed_miss();
        let mut mobility = vec![1.0; tessellation.diagram().cell_count()];
        // Damping in proportion to the misfit keeps the convergence quadratic (Fan and Yuan, 2005).
        let (mut caution, mut idle_steps) = (0.1, 0);
        let patience = if self.scope.is_patch { PATCH_PATIENCE } else { PATIENCE };
        for _ in 0..max_steps {
            let patience = if run.is_spent() { 0 } else { patience };
            if holds(misfit, SHARE_SAFETY) || idle_steps > patience || run.limit().is_some() {
                break;
            }
            let (base, before) = (tessellation.diagram().sites_by_cell().to_vec(), self.standing(tessellation));
            let mut system = self.linearise(tessellation, &mobility)?;
            let binding = system.wanted.iter().zip(&system.binding).filter(|row| *row.1);
            let worst = binding.fold(0.0f64, |worst, row| worst.max(row.0.abs()));
            let accuracy = (0.1 * SHARE_SAFETY * self.allowed_miss() / worst).max(worst).clamp(1e-7, 1e-2);
            let motion = system.solve(run, caution * worst, accuracy);
            let position = |cell: CellId| {
                let (index, length) = (cell.index(), motion[cell.index()].length());
                base[index] + motion[index] * (system.widths[index] * (MAX_MOVE / length).min(1.0))
            };
            run.try_move(tessellation, position)?;
            let (next, after) = (self.misfit(tessellation), self.standing(tessellation));
            let is_cut_off = |cell: usize| {
                after[cell].footholds < before[cell].footholds
                    && (after[cell].footholds == 0 || self.land_masses.get(cell) == Some(&None))
            };
            let is_better = next.squares < misfit.squares && !(0..base.len()).any(is_cut_off);
            idle_steps = if is_better && next.squares < 0.97 * misfit.squares { 0 } else { idle_steps + 1 };
            if is_better {
                (misfit, caution) = (next, (caution / 3.0).max(1e-6));
                mobility.iter_mut().for_each(|mobility| *mobility = (1.3 * *mobility).min(1.0));
                run.monitor.record_step(misfit.squares, worst);
                continue;
            }
            run.try_move_to(tessellation, &base)?;
            if holds(misfit, 1.0) {
                break;
            }
            let most_harm =
                before.iter().zip(&after).map(|(before, after)| after.misfit - before.misfit).fold(0.0, f64::max);
            let is_harmed = |&cell: &usize| {
                is_cut_off(cell)
                    || (next.squares >= misfit.squares && after[cell].misfit - before[cell].misfit >= 0.3 * most_harm)
            };
            let mut slowed = vec![false; base.len()];
            for cell in
                (0..base.len()).filter(is_harmed).map(|cell| tessellation.diagram().cell(CellId::from_index(cell)))
            {
                cell.edges()
                    .filter_map(|edge| edge.neighbour())
                    .chain([cell])
                    .for_each(|cell| slowed[cell.id().index()] = true);
            }
            mobility.iter_mut().zip(slowed).filter(|entry| entry.1).for_each(|(mobility, _)| *mobility *= 0.4);
            caution = (caution * 3.0).max(1e-5 / worst).min(1e12);
        }
        if !self.scope.is_patch {
            tracing::debug!(?misfit, run.monitor.evaluations, "projected");
        }
        Ok((!holds(misfit, 1.0)).then_some(misfit))
    }
}

#[derive(Clone, Copy)]
struct Standing {
    misfit: f64,
    /// The pieces through which area can pass. No derivative leads back to one that is lost.
    footholds: usize,
}
