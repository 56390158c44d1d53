//! A local search round each *knot*: a place where no small move meets the guarantees, such as a headland that
//! needs its cells laid out another way. The numbers here were set by trial on real outlines.
//!
//! The sites round a knot are copied into a small diagram of their own. There a trial costs little, so
//! they can be scattered and projected many times over, until a layout meets the guarantees.

use std::sync::Arc;

use cvtopt_geometry::{Cell, CellId, Diagram, Point};
use cvtopt_objectives::Tessellation;

use super::projection::NoEmptyCell;
use super::{Constraints, Misfit, Scope};
use crate::error::SolveError;
use crate::numerics::order::sorted_by;
use crate::numerics::random::Random;
use crate::problem::Movable;
use crate::relocate::site_within;
use crate::run::Run;

/// Sites this many cells from the knot may move.
const FREE_RINGS: usize = 3;

/// The most layouts tried for a knot in one pass.
const TRIALS: usize = 60;

/// Gauss-Newton steps in every trial, and in one that shows promise.
const FIRST_STEPS: usize = 8;
const STEPS: usize = 40;

/// The search may go on from a layout whose misfit is worse by this much, to get out of a dead end.
const SETBACK: f64 = 0.02;

/// The search ends with the best of this many layouts that work, or this many trials after the first.
const CHOICES: usize = 3;
const TRIALS_FOR_CHOICE: usize = 15;

/// A patch holds every site within this many times its cells' reach: twice, and a margin for their moves.
/// At k times that distance it keeps one boundary site in k times this many.
const CONTEXT: f64 = 2.5;
const THINNING: f64 = 3.0;

/// The share of scatters that are centred on a short side, and the most sites in one.
const AT_SIDE: f64 = 0.6;
const MOST_SCATTERED: usize = 8;

/// Scatters grow by this share of their full size with each trial.
const BOLDER: f64 = 0.15;

/// The sites near a knot, in a diagram of their own.
struct Patch<'a> {
    tessellation: Tessellation,
    constraints: Constraints<'a>,
    /// The whole diagram's cell for each site.
    cells: Vec<CellId>,
}

fn neighbours(cell: Cell<'_>) -> impl Iterator<Item = Cell<'_>> {
    cell.edges().filter_map(|edge| edge.neighbour())
}

impl<'a> Patch<'a> {
    fn around(knot: CellId, whole: &Tessellation, constraints: &Constraints<'a>) -> Result<Self, SolveError> {
        let (diagram, problem) = (whole.diagram(), constraints.problem);
        let mut rings = vec![usize::MAX; diagram.cell_count()];
        let (mut cells, mut visited) = (vec![knot], 0);
        rings[knot.index()] = 0;
        while let Some(&cell) = cells.get(visited).filter(|cell| rings[cell.index()] <= FREE_RINGS) {
            visited += 1;
            for other in neighbours(diagram.cell(cell)).map(Cell::id) {
                if rings[other.index()] == usize::MAX {
                    rings[other.index()] = rings[cell.index()] + 1;
                    cells.push(other);
                }
            }
        }
        // Any site that could take a part of these cells, or lose one to them, lies within twice their reach.
        let reach = |cell: Cell<'_>| cell.edges().map(|edge| edge.start().offset().length()).fold(0.0, f64::max);
        let centre = diagram.cell(knot).site();
        let radius = cells
            .iter()
            .map(|&id| diagram.cell(id))
            .map(|cell| (cell.site() - centre).length() + CONTEXT * reach(cell))
            .fold(0.0, f64::max);
        // Ever fewer of the sites beyond are enough to keep a scattered site from claiming a far shore.
        let is_context = |cell: &Cell<'_>| {
            let distance = (cell.site() - centre).length() / radius;
            let stride = if distance < 1.0 {
                1
            } else if cell.is_interior() {
                0
            } else {
                (THINNING * distance) as usize
            };
            rings[cell.id().index()] == usize::MAX && cell.id().index().checked_rem(stride) == Some(0)
        };
        let mut order: Vec<_> = diagram.cells_as_stored().filter(is_context).map(Cell::id).collect();
        let edges = order.len();
        order.extend(&cells[visited..]);
        let shares = order.len();
        let is_fixed = |id: &&CellId| !constraints.movable.includes(diagram.cell(**id));
        order.extend(cells[..visited].iter().filter(is_fixed));
        let free = order.len();
        order.extend(cells[..visited].iter().filter(|id| !is_fixed(id)));

        let patch =
            Diagram::new(diagram.domain(), &order.iter().map(|&id| diagram.cell(id).site()).collect::<Vec<_>>())?;
        let tessellation = match &problem.density {
            Some(density) if constraints.targets.as_ref().is_some_and(|targets| targets.need_density(whole)) => {
                Tessellation::with_density(patch, Arc::clone(density))?
            }
            _ => Tessellation::new(patch),
        };
        let targets = constraints.targets.as_ref().map(|targets| targets.within(whole, &tessellation, &order));
        let (movable, scope) =
            (Movable::all_but_first(free), Scope { first_on_rim: edges, first_exact: shares, is_patch: true });
        let constraints = Constraints { problem, targets, movable, scope };
        Ok(Self { tessellation, constraints, cells: order })
    }

    fn free_cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.constraints.movable.cells(self.tessellation.diagram())
    }

    fn free_sites(&self) -> Vec<Point> {
        self.free_cells().map(Cell::site).collect()
    }

    /// A cell that breaks a guarantee, the worse the likelier, and its shortest side or its centre.
    fn trouble(&self, random: &mut Random) -> Option<(Cell<'_>, Point)> {
        let Self { tessellation, constraints, .. } = self;
        let weigh = |cell| (cell, constraints.misfit_of(tessellation, cell).squares * random.fraction());
        let (cell, _) = tessellation.diagram().cells().map(weigh).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let side =
            cell.sides().min_by(|a, b| a.length().total_cmp(&b.length())).filter(|_| random.fraction() < AT_SIDE);
        let middle = side.map(|side| cell.site() + (side.start().offset() + side.end().offset()) * 0.5);
        Some((cell, middle.or(cell.centroid()).unwrap_or(cell.site())))
    }

    /// Scatters the free sites near some trouble, and lets them even out a little.
    fn scatter(&mut self, run: &mut Run<'_, '_>, boldness: f64) -> Result<(), SolveError> {
        let Self { tessellation, constraints, .. } = &*self;
        let Some((worst, centre)) = self.trouble(&mut run.random) else { return Ok(()) };
        let (mut sites, width) =
            (tessellation.diagram().sites_by_cell().to_vec(), constraints.width(tessellation, worst));
        let near = sorted_by(&self.free_cells().collect::<Vec<_>>(), |cell| (cell.site() - centre).length());
        let near = &near[..near.len().min(2 + run.random.index(MOST_SCATTERED - 1))];
        let amount = boldness * (0.2 + run.random.fraction());
        for cell in near {
            sites[cell.id().index()] = cell.site() + run.random.offset() * (amount * width);
        }
        // A cell too long for its neck is best cut in two, and a spit is best left to one cell.
        if !near.is_empty() && worst.area() > 0.0 && run.random.fraction() < 0.5 * boldness {
            sites[near[run.random.index(near.len())].id().index()] = if run.random.fraction() < 0.5 {
                site_within(tessellation, worst.id(), &mut run.random)
            } else {
                centre + run.random.offset() * (0.3 * width)
            };
        }
        run.try_move_to(&mut self.tessellation, &sites)?.or_stay();
        for _ in 0..run.random.index(3) {
            self.free_cells().for_each(|cell| sites[cell.id().index()] = cell.centroid().unwrap_or(cell.site()));
            run.try_move_to(&mut self.tessellation, &sites)?.or_stay();
        }
        Ok(())
    }

    /// The free sites of the best layout that meets the guarantees, or else of the nearest miss.
    fn search(&mut self, run: &mut Run<'_, '_>) -> Result<Result<Vec<Point>, Vec<Point>>, SolveError> {
        let mut current = (f64::INFINITY, self.tessellation.diagram().sites_by_cell().to_vec());
        let mut nearest = (self.constraints.misfit(&self.tessellation).squares, self.free_sites());
        let (mut found, mut trials) = (Vec::new(), TRIALS);
        for trial in 0..TRIALS {
            if trial >= trials || found.len() == CHOICES || run.is_spent() {
                break;
            }
            if trial > 0 {
                run.return_to(&mut self.tessellation, &current.1)?;
                self.scatter(run, (BOLDER * trial as f64).min(1.0))?;
            }
            let mut misfit = self.constraints.project(run, &mut self.tessellation, &NoEmptyCell, FIRST_STEPS)?;
            if misfit.is_some_and(|misfit| misfit.squares < 2.0 * current.0 + SETBACK) {
                misfit = self.constraints.project(run, &mut self.tessellation, &NoEmptyCell, STEPS)?;
            }
            if self.free_cells().any(|cell| cell.area() <= 0.0) {
                continue;
            }
            let Some(Misfit { squares, .. }) = misfit else {
                // Over the squared area, so that small cells count as much as large ones.
                let shape = self.free_cells().map(|cell| cell.moments().energy / (cell.area() * cell.area()));
                found.push((shape.sum::<f64>(), self.free_sites()));
                trials = if trial == 0 { 0 } else { trials.min(trial + 1 + TRIALS_FOR_CHOICE) };
                continue;
            };
            if squares < nearest.0 {
                nearest = (squares, self.free_sites());
            }
            if squares < current.0 + SETBACK * run.random.fraction().powi(2) {
                current = (squares, self.tessellation.diagram().sites_by_cell().to_vec());
            }
        }
        tracing::debug!(found = found.len(), nearest = nearest.0, run.monitor.evaluations, "knot");
        Ok(found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|layout| layout.1).ok_or(nearest.1))
    }
}

/// Searches round each cell whose edge ratio is below `least`. A near miss is kept too: the projection
/// of the whole has more freedom, and the next pass goes on from there.
pub(crate) fn mend_short_edges(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    least: f64,
) -> Result<(), SolveError> {
    let ratio =
        |tessellation: &Tessellation, cell: CellId| tessellation.diagram().cell(cell).edge_ratio().unwrap_or(1.0);
    let knots: Vec<_> = tessellation
        .diagram()
        .cells_as_stored()
        .map(Cell::id)
        .filter(|&cell| ratio(tessellation, cell) < least)
        .collect();
    let mut given_up = vec![false; tessellation.diagram().cell_count()];
    for knot in sorted_by(&knots, |&cell| ratio(tessellation, cell)) {
        if given_up[knot.index()] || ratio(tessellation, knot) >= least || run.is_spent() {
            continue;
        }
        let mut patch = Patch::around(knot, tessellation, constraints)?;
        let found = patch.search(run)?;
        let free: Vec<_> = patch.free_cells().map(|cell| patch.cells[cell.site_index()]).collect();
        let layout = found.unwrap_or_else(|nearest| {
            free.iter().for_each(|cell| given_up[cell.index()] = true);
            nearest
        });
        run.try_move_some(tessellation, &free, &layout)?.or_stay();
    }
    Ok(())
}
