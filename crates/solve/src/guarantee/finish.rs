//! From nearly meeting the guarantees to meeting them.

use cvtopt_geometry::Cell;
use cvtopt_objectives::Tessellation;

use super::constraints::Constraints;
use super::groups::{Groups, Link, land_masses};
use super::islands::Plan;
use super::{fans, knots, remote};
use crate::numerics::order::sorted_by;
use crate::run::Run;
use crate::{Phase, SolveError};

/// The most steps in one projection.
const PROJECTION_STEPS: usize = 100;

/// Short edges are untied and the whole projected again, until this many passes in a row gain little.
const UNTYING_PATIENCE: usize = 4;

/// At first, an edge ratio this near its bound is left to the projection.
const NEARLY: f64 = 0.02;

/// Layouts of the fans to choose among, and the work of fitting one span beside one other.
const LAYOUTS: usize = 24;
const LAYOUT_WORK: usize = 500;

/// A share that misses by this after a careful projection has met more than a want of freedom.
const FAR_OFF: f64 = 0.1;

/// The mending of shares ends after this many changes in a row that do not help.
const MENDING_PATIENCE: usize = 4;

/// Returns whether the guarantees now hold. If not, the sites are left at the nearest miss.
pub(super) fn finish(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &mut Constraints<'_>,
) -> Result<bool, SolveError> {
    if let Some(targets) = &constraints.targets
        && let Some(plan) = Plan::new(targets, tessellation, Link::Any)
    {
        plan.slide(run, targets, tessellation)?;
    }
    span_seas(run, tessellation, constraints, Link::Any)?;
    if project_across_water(run, tessellation, constraints)? {
        return Ok(true);
    }
    // A crossing may have failed, or be unable to pass enough. Change that place, and keep what helps.
    let (mut best, mut idle) = ((f64::INFINITY, Vec::new()), 0);
    loop {
        let misfit = constraints.misfit(tessellation);
        idle = if misfit.squares < 0.9 * best.0 { 0 } else { idle + 1 };
        if best.1.is_empty() || misfit.squares < best.0 {
            best = (misfit.squares, tessellation.diagram().sites_by_cell().to_vec());
        } else {
            run.try_move_to(tessellation, &best.1)?;
        }
        // Short edges that no untying has mended would only be met again, unless a missing crossing caused them.
        let can_mend = |targets| misfit.short_cells == 0 || Plan::new(targets, tessellation, Link::Any).is_some();
        if idle == MENDING_PATIENCE || !constraints.targets.as_ref().is_some_and(can_mend) || run.is_spent() {
            return Ok(false);
        }
        if idle % 2 == 1 || !span_seas(run, tessellation, constraints, Link::Wide)? {
            stir_bottleneck(run, tessellation, constraints)?;
        }
        if project_across_water(run, tessellation, constraints)? {
            return Ok(true);
        }
    }
}

/// Lays out fans over the water that area must still cross. Returns whether any site moved.
fn span_seas(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
    link: Link,
) -> Result<bool, SolveError> {
    let Some(targets) = &constraints.targets else { return Ok(false) };
    let Some(plan) = Plan::new(targets, tessellation, link) else { return Ok(false) };
    let (mut planned, before) = (Vec::new(), tessellation.diagram().clone());
    plan.add_spans(run, targets, tessellation, &mut planned);
    // Layouts are cheap beside a projection, so the one that starts nearest the targets is taken.
    let (mut best, mut spans) = (None, planned.clone());
    for attempt in 0.. {
        if planned.is_empty() || (attempt >= LAYOUTS && best.is_some()) || !run.monitor.keeps_going() || run.is_spent()
        {
            break;
        }
        // If they cannot all be laid out at once, some can, and the rest in a later pass.
        if attempt >= LAYOUTS {
            planned.retain(|_| run.random.fraction() < 0.8);
        }
        if attempt % 4 == 0 || attempt >= LAYOUTS {
            spans.clone_from(&planned);
        }
        run.work += spans.len() * (LAYOUT_WORK * spans.len() + run.problem.cells);
        let Some(sites) = fans::lay_out(&before, &spans, run.problem.fixed.len(), &mut run.random) else { continue };
        if run.try_move_to(tessellation, &sites)? {
            let groups = Groups::new(targets, tessellation, Link::Any).members.len();
            let score = (groups, constraints.misfit(tessellation).squares);

            best = best.filter(|(best, _)| *best < score).or(Some((score, sites)));
            // A fan may take in a cell that was a link to another island; that link then needs a span too.
            if let Some(plan) = Plan::new(targets, tessellation, Link::Any) {
                plan.add_spans(run, targets, tessellation, &mut spans);
            }
        }
    }
    best.map_or(Ok(false), |(_, sites)| run.try_move_to(tessellation, &sites))
}

/// Scatters a few sites where area is failing to pass: a projection that has stalled leaves equal
/// misses on each side of such a place, and a step between them.
fn stir_bottleneck(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &Constraints<'_>,
) -> Result<(), SolveError> {
    let diagram = tessellation.diagram();
    let miss = |cell: Cell<'_>| constraints.share_miss(tessellation, cell);
    let step = |cell: &Cell<'_>| {
        let others = cell.edges().filter_map(|edge| edge.neighbour()).map(miss);
        others.map(|other| (other - miss(*cell)).abs()).reduce(f64::max).unwrap_or(miss(*cell).abs())
    };
    let free: Vec<_> = diagram.cells().skip(run.problem.fixed.len()).collect();
    let steepest = sorted_by(&free, |cell| -step(cell));
    let Some(&centre) = steepest.get(run.random.index(steepest.len().min(3))) else { return Ok(()) };
    let (mut sites, width) = (diagram.sites_by_cell().to_vec(), constraints.width(tessellation, centre));
    let amount = width * (0.2 + 0.8 * run.random.fraction());
    for cell in
        sorted_by(&free, |cell| (cell.site() - centre.site()).length()).into_iter().take(1 + run.random.index(5))
    {
        sites[cell.id().index()] = cell.site() + run.random.offset() * amount;
    }
    run.try_move_to(tessellation, &sites).map(drop)
}

/// Projects, at first taking care that no cell loses its hold on an island.
fn project_across_water(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    constraints: &mut Constraints<'_>,
) -> Result<bool, SolveError> {
    let diagram = tessellation.diagram();
    if constraints.targets.is_some() && diagram.domain().part_areas().len() > 1 {
        let tethers = remote::tethers(diagram, |cell| constraints.width(tessellation, cell)).into_iter();
        constraints.tethers = tethers.map(|tether| tether.holding_with(-tether.gap(diagram) * tether.width)).collect();
        constraints.land_masses = land_masses(diagram);
        run.monitor.phase = Phase::Projection;
        let misfit = constraints.project(run, tessellation, PROJECTION_STEPS)?;
        (constraints.tethers, constraints.land_masses) = Default::default();
        // Without that care, a crossing that has failed would bring down the good ones too.
        if run.problem.min_edge.is_none() && misfit.is_some_and(|misfit| misfit.share > FAR_OFF) {
            return Ok(false);
        }
    }
    let (mut least, mut idle) = (f64::INFINITY, 0);
    for pass in 0.. {
        run.monitor.phase = Phase::LocalSearch;
        if let Some(required) = run.problem.min_edge {
            knots::untie(run, tessellation, constraints, required - if pass == 0 { NEARLY } else { 0.0 })?;
        }
        run.monitor.phase = Phase::Projection;
        let Some(misfit) = constraints.project(run, tessellation, PROJECTION_STEPS)? else { return Ok(true) };
        idle = if misfit.squares < 0.8 * least { 0 } else { idle + 1 };
        least = least.min(misfit.squares);
        if misfit.short_cells == 0 || idle == UNTYING_PATIENCE || run.is_spent() {
            break;
        }
    }
    Ok(false)
}
