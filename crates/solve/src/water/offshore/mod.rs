//! Equal areas on far islands, from sites out at sea.
//!
//! An island that is no whole number of cells must give the rest to a site across the water, its *host*.
//! None of its own sites may be much nearer than that one, so here they all go out to a circle through the
//! host. The problem then falls apart: [`clusters`] of islands get their [`arcs`] of sites, each
//! cluster's [`wedges`] are found by a method that needs no good start, and the mainland is an ordinary
//! problem in which the hosts are fixed sites with smaller shares.
//!
//! A *chart* is one way to part the domain into mainland and clusters. A *station* is a site that is placed here,
//! and a *mooring* is a station just off the mainland, whose cell is mostly there.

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
use clusters::Chart;

/// Layouts to draw, in all and for each way of parting the domain.
const LAYOUTS: usize = 300;
const LAYOUTS_PER_CHART: usize = 5;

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
    let budget = run.budget.allowed().saturating_add(run.budget.allowed() / 2);
    run.nested(run.problem, run.options, budget, |run| solve(run, search))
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
    let (mut chart, mut has_stayed_ashore) = (None, false);
    for draw in 0..LAYOUTS {
        if !run.monitor.keeps_going() || run.is_spent() {
            break;
        }
        if draw % LAYOUTS_PER_CHART == 0 {
            chart = Chart::draw(run, FITS[draw / LAYOUTS_PER_CHART % FITS.len()]);
        }
        let Some(chart) = &chart else { continue };
        let Some(mut layout) = Layout::draw(run, chart) else { continue };
        // With no site at sea, the mainland's problem is nearly the one that has failed.
        if layout.at_sea().next().is_none() && std::mem::replace(&mut has_stayed_ashore, true) {
            continue;
        }
        if !wedges::settle(run, chart, &mut layout)? || !keeps_apart(run, chart, &layout)? {
            continue;
        }
        if let Some(tessellation) = join_mainland(run, chart, &layout, search)? {
            return Ok(Some(tessellation));
        }
    }
    Ok(None)
}

/// Whether the sites at sea keep their areas when all are in one diagram.
/// A site at every point of the mainland's shore stands in for the mainland's own.
fn keeps_apart(run: &mut Run<'_, '_>, chart: &Chart, layout: &Layout) -> Result<bool, SolveError> {
    let mut sites: Vec<_> = layout.at_sea().chain(layout.moorings().map(|mooring| mooring.point)).collect();
    // Parts may touch, so a point of the shore may be there twice.
    let shore: BTreeSet<_> = chart.shore.iter().map(|point| point.map(f64::to_bits)).collect();
    sites.extend(shore.into_iter().map(|point| Point::from(point.map(f64::from_bits))));
    run.budget.spend((sites.len() + run.problem.domain.segments().len()) as u64);
    let Ok(diagram) = Diagram::new(&run.problem.domain, &sites) else { return Ok(false) };
    let misses = diagram.cells().take(layout.at_sea().count()).map(|cell| cell.area() / chart.width.powi(2) - 1.0);
    let worst = misses.fold(0.0, |worst: f64, miss| worst.max(miss.abs()));
    tracing::debug!(worst, "sites at sea");
    Ok(worst < MENDABLE)
}

/// Solves the mainland, and puts the whole together.
fn join_mainland(
    run: &mut Run<'_, '_>,
    chart: &Chart,
    layout: &Layout,
    search: Search,
) -> Result<Option<Tessellation>, SolveError> {
    let problem = run.problem;
    let cells = problem.cells.saturating_sub(layout.at_sea().count());
    let (mut fixed, mut areas) = (problem.fixed.clone(), vec![1.0; problem.fixed.len()]);
    for mooring in layout.moorings() {
        fixed.push(mooring.point);
        areas.push(1.0 - mooring.load);
    }
    if fixed.len() >= cells || fixed[problem.fixed.len()..].iter().any(|site| problem.fixed.contains(site)) {
        return Ok(None);
    }
    areas.resize(cells, 1.0);
    let shares = Some(Shares::Areas(areas));
    let mainland = Problem { domain: chart.mainland.clone(), cells, fixed, shares, ..problem.clone() };
    let options = Options { seed: run.random.seed(), restarts: 0, ..run.options.clone() };
    let solution = run.nested(&mainland, &options, run.budget.allowed() / MAINLAND_SOLVES, search)?;
    tracing::debug!(cells, stop = solution.summary.stop.name(), solution.summary.area_error, "mainland");
    if !solution.summary.converged() {
        return Ok(None);
    }
    let free: Vec<_> = solution.diagram().sites().skip(problem.fixed.len()).chain(layout.at_sea()).collect();
    let mut tessellation = problem.tessellate(&free)?;
    Constraints::new(problem, &tessellation).project(run, &mut tessellation, &NoEmptyCell, PROJECTION_STEPS)?;
    Ok(unmet(problem, &tessellation).is_empty().then_some(tessellation))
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
            (problem.shares, problem.fixed) = (Some(Shares::EqualArea), vec![Point::new(9.0, 9.0)]);
            let (options, mut observer) = (Options { seed, ..Options::default() }, |_: &_| ControlFlow::Continue(()));
            let mut monitor = crate::monitor::Monitor::new(options.max_iterations, None, &mut observer);
            let tessellation =
                solve(&mut Run::new(&problem, &options, &mut monitor), crate::search::search).unwrap().unwrap();
            let (diagram, area) = (tessellation.diagram(), problem.domain.area() / cells as f64);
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
