//! Moves that no descent makes: a site jumps from where it is wasted to where it is needed.
//!
//! A *vacancy* is a cell with no mass. A *donor* gives up its site, and a *host* is split by it.

use cvtopt_geometry::{Cell, CellId, Point, Rect};
use cvtopt_objectives::Tessellation;

use crate::error::SolveError;
use crate::numerics::order::sorted_by;
use crate::numerics::random::Random;
use crate::problem::Movable;
use crate::run::Run;

/// Each round at least doubles the cells with mass unless it is unlucky, so this many is ample.
const MAX_ROUNDS: usize = 200;

/// A cell with this many times the energy of another is worth the other's site. At the optimum all
/// cells have about the same energy, whatever the density.
const CROWDED: f64 = 2.5;

/// A host must also have this many times the mean energy, which no cell of a settled lattice has.
const ABOVE_MEAN: f64 = 0.7 * CROWDED;

/// Sites nearer than this share of a cell's width are *twins*, whose gradients are too steep for any line search.
const TWINS: f64 = 1e-6;

/// From about this many cells on, the best tessellations are one crystal, and differ only along the boundary.
pub(crate) const CRYSTALLINE: usize = 300;

/// A site that would take over about half of `host`'s mass.
pub(crate) fn site_within(tessellation: &Tessellation, host: CellId, random: &mut Random) -> Point {
    let (cell, moments) = (tessellation.diagram().cell(host), tessellation.moments_by_cell()[host.index()]);
    let offset = moments.moment / moments.mass;
    let spread = (moments.energy / moments.mass - offset.length_squared()).max(0.0).sqrt().min(cell.area().sqrt());
    let site = cell.site() + offset + random.direction() * (spread * (0.2 + 0.6 * random.fraction()));
    tessellation.diagram().domain().bounds().clamp(site)
}

/// The cells that have mass, from the highest energy down.
fn by_falling_energy(tessellation: &Tessellation) -> Vec<CellId> {
    let moments = tessellation.moments_by_cell();
    let cells: Vec<_> = (0..moments.len()).filter(|&index| moments[index].mass > 0.0).map(CellId::from_index).collect();
    sorted_by(&cells, |cell| -moments[cell.index()].energy)
}

/// Brings every free site into the domain's box, and gives it a cell with mass. Returns whether any moved.
pub(crate) fn fill_vacancies(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
    fill_vacancies_within(run, tessellation, run.problem.movable(), run.problem.domain.bounds(), &[])
}

/// As [`fill_vacancies`], within other bounds, and leaving the `exempt` cells alone.
pub(crate) fn fill_vacancies_within(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    movable: Movable,
    bounds: Rect,
    exempt: &[CellId],
) -> Result<bool, SolveError> {
    for round in 0..MAX_ROUNDS {
        let (diagram, moments) = (tessellation.diagram(), tessellation.moments_by_cell());
        let is_vacant = |cell: &Cell<'_>| moments[cell.id().index()].mass <= 0.0 || cell.area() <= 0.0;
        let is_misplaced = |cell: &Cell<'_>| {
            (is_vacant(cell) || !bounds.contains(cell.site()))
                && movable.includes(*cell)
                && !exempt.contains(&cell.id())
        };
        let misplaced: Vec<_> = diagram.cells_as_stored().filter(is_misplaced).collect();
        if misplaced.is_empty() {
            return Ok(round > 0);
        }
        tracing::debug!(count = misplaced.len(), "moving sites that have no cell");
        let mut hosts = by_falling_energy(tessellation).into_iter().cycle();
        let mut sites = diagram.sites_by_cell().to_vec();
        for cell in misplaced {
            if let Some(host) = if is_vacant(&cell) { hosts.next() } else { Some(cell.id()) } {
                sites[cell.id().index()] = site_within(tessellation, host, &mut run.random);
            }
        }
        run.try_move_to(tessellation, &sites)?.or_stay();
    }
    Err(SolveError::NoRoom { cells: run.problem.cells })
}

/// Moves each free site at random by up to `amount` times its cell's width.
pub(crate) fn shake(run: &mut Run<'_, '_>, tessellation: &mut Tessellation, amount: f64) -> Result<(), SolveError> {
    let (movable, bounds) = (run.problem.movable(), run.problem.domain.bounds());
    let shaken = |cell: Cell<'_>| match !movable.includes(cell) {
        true => cell.site(),
        false => bounds.clamp(cell.site() + run.random.offset() * (amount * cell.area().sqrt())),
    };
    let sites: Vec<_> = tessellation.diagram().cells_as_stored().map(shaken).collect();
    run.try_move_to(tessellation, &sites)?.or_stay();
    fill_vacancies(run, tessellation).map(drop)
}

/// Nudges twins apart, each towards its own centroid. Returns whether there were any.
pub(crate) fn part_twins(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
    let (diagram, bounds) = (tessellation.diagram(), run.problem.domain.bounds());
    let mut sites = diagram.sites_by_cell().to_vec();
    for cell in run.problem.movable().cells(diagram) {
        let width = cell.area().sqrt();
        if cell
            .edges()
            .filter_map(|edge| edge.neighbour())
            .any(|other| (other.site() - cell.site()).length() < TWINS * width)
        {
            let inwards = cell.centroid().unwrap_or(cell.site()) - cell.site();
            sites[cell.id().index()] = bounds.clamp(cell.site() + inwards * 0.1 + run.random.offset() * (0.01 * width));
        }
    }
    Ok(sites != diagram.sites_by_cell() && run.try_move_to(tessellation, &sites)?.is_made())
}

/// Moves up to `most` sites from cells of low energy to crowded ones, such as those that reach over to
/// an island. Returns how many moved.
pub(crate) fn relieve_crowding(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    most: usize,
) -> Result<usize, SolveError> {
    let (diagram, moments) = (tessellation.diagram(), tessellation.moments_by_cell());
    let mean = moments.iter().map(|moments| moments.energy).sum::<f64>() / moments.len() as f64;
    if moments.iter().all(|moments| moments.energy < ABOVE_MEAN * mean) {
        return Ok(0);
    }
    let order = by_falling_energy(tessellation);
    let (mut sites, mut busy, mut moved) = (diagram.sites_by_cell().to_vec(), vec![false; moments.len()], 0);
    let mut donors = order.iter().rev().map(|&id| diagram.cell(id));
    for &host in order.iter().take(most) {
        // A cell alone on an island has little energy, but its site would be sorely missed.
        let can_spare = |cell: &Cell<'_>| {
            let mut neighbours = cell.edges().filter_map(|edge| edge.neighbour()).peekable();
            run.problem.movable().includes(*cell)
                && neighbours.peek().is_some()
                && neighbours.all(|other| !busy[other.id().index()])
        };
        let Some(donor) = donors.find(can_spare).map(Cell::id) else { break };
        let energy = moments[host.index()].energy;
        if energy < CROWDED * moments[donor.index()].energy || energy < ABOVE_MEAN * mean {
            break;
        }
        sites[donor.index()] = far_site_within(tessellation, host, &mut run.random);
        busy[donor.index()] = true;
        moved += 1;
    }
    if moved > 0 {
        run.try_move_to(tessellation, &sites)?.or_stay();
        fill_vacancies(run, tessellation)?;
    }
    Ok(moved)
}

/// For a cell in pieces, a site at its farthest corner; otherwise as [`site_within`].
fn far_site_within(tessellation: &Tessellation, host: CellId, random: &mut Random) -> Point {
    let cell = tessellation.diagram().cell(host);
    let in_pieces = cell.piece_count() > 1;
    let corners = cell.edges().map(|edge| edge.start().offset()).filter(|_| in_pieces);
    match corners.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared())) {
        Some(farthest) => cell.site() + farthest * 0.9,
        None => site_within(tessellation, host, random),
    }
}

/// Moves one free site, chosen at random, into another cell: in a crystal, from a small cell to a large one.
pub(crate) fn hop(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    let (diagram, problem) = (tessellation.diagram(), run.problem);
    let order = by_falling_energy(tessellation);
    let lean = run.random.fraction();
    let mut host = order[run.random.index(1 + ((order.len() - 1) as f64 * lean) as usize)];
    let mut donor = problem.movable().cells(diagram).nth(run.random.index(problem.free_count()));
    if problem.cells >= CRYSTALLINE {
        let mut extreme = || run.random.index(order.len().isqrt());
        host = order[extreme()];
        donor = order
            .iter()
            .rev()
            .map(|&id| diagram.cell(id))
            .filter(|&cell| problem.movable().includes(cell))
            .nth(extreme())
            .or(donor);
    }
    let Some(donor) = donor else { return Ok(()) };
    let mut sites = diagram.sites_by_cell().to_vec();
    sites[donor.id().index()] = far_site_within(tessellation, host, &mut run.random);
    run.try_move_to(tessellation, &sites)?.or_stay();
    fill_vacancies(run, tessellation).map(drop)
}
