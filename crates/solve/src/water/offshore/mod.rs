//! Equal areas on far islands, from sites out at sea.
//!
//! An island that is no whole number of cells must give the rest to a site across the water, its *host*.
//! None of its own sites may be much nearer than that one, so here they all go out to a circle through the
//! host. The problem then falls apart: [`clusters`] of islands get their [`arcs`] of sites, each
//! cluster's [`wedges`] are found by a method that needs no good start, and the mainland is an ordinary
//! problem in which the hosts are fixed sites with smaller shares.
//!
//! A host that belongs to the mainland is *coastal*: it lies just off the shore, and most of its cell is on land there.

mod arcs;
mod clusters;
mod elimination;
mod wedges;

use std::collections::BTreeSet;

use cvtopt_geometry::{Diagram, Point};
use cvtopt_objectives::Tessellation;

use crate::constraints::Constraints;
use crate::constraints::projection::NoEmptyCell;
use crate::error::SolveError;
use crate::measure::unmet;
use crate::monitor::Phase;
use crate::options::{Options, Start};
use crate::problem::{Problem, Shares};
use crate::run::Run;
use crate::summary::Solution;
use arcs::Layout;
use clusters::Partition;

/// Layouts to draw, in all and for each way of parting the domain.
const LAYOUTS: usize = 300;
const LAYOUTS_PER_PARTITION: usize = 5;

/// One solve of the mainland gets the work divided by this, since a layout may leave it no room.
const MAINLAND_SOLVES: u64 = 6;

/// How large a cluster may be beside the water that leads to it. The boldest come first, as they leave the
/// mainland's solve, which is the dearest part, the least to do.
const FITS: [f64; 6] = [3.5, 2.6, 2.0, 1.5, 1.1, 0.7];

/// What rounding, or an islet that two cells share, leaves for the final projection to mend.
const MENDABLE: f64 = 1e-3;
const PROJECTION_STEPS: usize = 30;

/// The whole solver, which the mainland is handed back to.
pub(crate) type Search = fn(&mut Run<'_, '_>) -> Result<Solution, SolveError>;

/// A diagram of equal areas, if the problem has far islands and this finds one. It gets half as much work again
/// as the run itself.
pub(crate) fn last_resort(run: &mut Run<'_, '_>, search: Search) -> Result<Option<Tessellation>, SolveError> {
    let allowed_work = run.budget.allowed().saturating_add(run.budget.allowed() / 2);
    run.nested(run.problem, run.options, allowed_work, |run| solve(run, search))
}

fn solve(run: &mut Run<'_, '_>, search: Search) -> Result<Option<Tessellation>, SolveError> {
    let problem = run.problem;
    // Wedges have short edges, and a start that was given is not to be thrown away.
    if problem.shares != Some(Shares::EqualArea)
        || problem.min_edge.is_some()
        || matches!(run.options.start, Start::Sites(_))
    {
        return Ok(None);
    }
    run.monitor.phase = Phase::LocalSearch;
    tracing::debug!("trying sites out at sea, in case far islands stand in the way of equal areas");
    let mut partition = None;
    let mut has_tried_none_at_sea = false;
    for draw in 0..LAYOUTS {
        if !run.keeps_going() {
            break;
        }
        if draw % LAYOUTS_PER_PARTITION == 0 {
            let fit = FITS[draw / LAYOUTS_PER_PARTITION % FITS.len()];
            partition = Partition::draw(run, fit);
        }
        let Some(partition) = &partition else { continue };
        let Some(mut layout) = Layout::draw(run, partition) else { continue };
        // With no site at sea, the mainland's problem is nearly the one that has failed, so one try is enough.
        if layout.at_sea().next().is_none() {
            if has_tried_none_at_sea {
                continue;
            }
            has_tried_none_at_sea = true;
        }
        let has_settled = wedges::settle(run, partition, &mut layout);
        if !has_settled || !keeps_apart(run, partition, &layout) {
            continue;
        }
        if let Some(tessellation) = join_mainland(run, partition, &layout, search)? {
            return Ok(Some(tessellation));
        }
    }
    Ok(None)
}

/// Whether the sites at sea keep their areas when all are in one diagram.
/// A site at every point of the mainland's shore stands in for the mainland's own.
fn keeps_apart(run: &mut Run<'_, '_>, partition: &Partition, layout: &Layout) -> bool {
    let mut sites: Vec<_> = layout.at_sea().chain(layout.coastal().map(|site| site.point)).collect();
    // Parts may touch, so a point of the shore may be there twice.
    let shore: BTreeSet<_> = partition.shore.points().map(|point| [point.x, point.y].map(f64::to_bits)).collect();
    sites.extend(shore.into_iter().map(|point| Point::from(point.map(f64::from_bits))));
    run.budget.spend((sites.len() + run.problem.domain.segments().len()) as u64);
    let Ok(diagram) = Diagram::new(&run.problem.domain, &sites) else { return false };
    let misses = diagram.cells().take(layout.at_sea().count()).map(|cell| cell.area() / partition.width.powi(2) - 1.0);
    let worst = misses.fold(0.0, |worst: f64, miss| worst.max(miss.abs()));
    tracing::trace!(worst_miss = worst, "put all the sites at sea in one diagram");
    worst < MENDABLE
}

/// Solves the mainland, and puts the whole together.
fn join_mainland(
    run: &mut Run<'_, '_>,
    partition: &Partition,
    layout: &Layout,
    search: Search,
) -> Result<Option<Tessellation>, SolveError> {
    let problem = run.problem;
    let cells = problem.cells.saturating_sub(layout.at_sea().count());
    let mut fixed = problem.fixed.clone();
    let mut areas = vec![1.0; fixed.len()];
    for site in layout.coastal() {
        fixed.push(site.point);
        areas.push(1.0 - site.load);
    }
    let has_repeat = layout.coastal().any(|site| problem.fixed.contains(&site.point));
    if fixed.len() >= cells || has_repeat {
        return Ok(None);
    }
    areas.resize(cells, 1.0);
    let shares = Some(Shares::Areas(areas));
    let mainland = Problem { domain: partition.mainland.clone(), cells, fixed, shares, ..problem.clone() };
    let options = Options { seed: run.random.seed(), restarts: 0, ..run.options.clone() };
    let solution = run.nested(&mainland, &options, run.budget.allowed() / MAINLAND_SOLVES, search)?;
    tracing::debug!(cells, stop = solution.summary.stop.name(), "solved the mainland apart from the far islands");
    if !solution.summary.converged() {
        return Ok(None);
    }
    let free: Vec<_> = solution.diagram().sites().skip(problem.fixed.len()).chain(layout.at_sea()).collect();
    let mut tessellation = problem.tessellate(&free)?;
    Constraints::new(problem, &tessellation).project(run, &mut tessellation, &NoEmptyCell, PROJECTION_STEPS)?;
    if !unmet(problem, &tessellation).is_empty() {
        return Ok(None);
    }
    Ok(Some(tessellation))
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use cvtopt_geometry::Domain;

    use super::*;

    /// A mainland, a group of islands over a sea, an island beyond those, and a speck.
    fn archipelago() -> Domain {
        let parts = [
            [0.0, 0.0, 20.0],
            [70.0, 5.0, 4.0],
            [76.0, 11.0, 3.1],
            [69.0, 13.0, 1.7],
            [160.0, 40.0, 3.3],
            [-50.0, -60.0, 0.3],
        ];
        let kite = |[x, y, size]: [f64; 3]| {
            [[[0.0, 0.0], [1.0, 0.2], [0.9, 1.0], [0.1, 0.7]].map(|[a, b]| Point::new(x + size * a, y + size * b))]
        };
        Domain::from_polygons(parts.map(kite)).unwrap()
    }

    #[test]
    fn every_cell_has_its_area_and_the_mainland_stays_compact() {
        for (cells, seed) in [(60, 0), (300, 1), (700, 2)] {
            let mut problem = Problem::new(archipelago(), cells);
            problem.shares = Some(Shares::EqualArea);
            problem.fixed = vec![Point::new(9.0, 9.0)];
            let options = Options { seed, ..Options::default() };
            let mut observer = |_: &_| ControlFlow::Continue(());
            let mut monitor = crate::monitor::Monitor::new(options.max_iterations, None, &mut observer);
            let tessellation =
                solve(&mut Run::new(&problem, &options, &mut monitor), crate::search::search).unwrap().unwrap();
            let diagram = tessellation.diagram();
            let area = problem.domain.area() / cells as f64;
            assert_eq!(diagram.sites().next(), Some(problem.fixed[0]));
            for cell in diagram.cells() {
                let corners =
                    cell.edges().map(|edge| [edge.start(), edge.end()].map(|end| end.position() - Point::default()));
                let shoelace: f64 = corners.map(|[a, b]| a.cross(b) / 2.0).sum();
                assert!((shoelace / area - 1.0).abs() < 1e-9, "{cell:?} of {cells}");
            }
            let round = diagram.cells().filter(|cell| cell.moments().energy < 0.25 * area * area).count();
            assert!(round * 4 > cells * 3, "{round} of {cells}");
        }
    }
}
