//! Moves that no descent makes: a site jumps from where it is wasted to where it is needed.
//!
//! A *vacancy* is a cell with no mass. A *donor* gives up its site, and a *host* is split by it. A cell's *width* is
//! the root of its area.

use cvtopt_geometry::{Cell, CellId, Point, Rect};
use cvtopt_objectives::Tessellation;

use crate::cell::{centre, neighbours};
use crate::error::SolveError;
use crate::numerics::order::{greatest_by, sorted_by};
use crate::numerics::random::{Interval, Random};
use crate::problem::Movable;
use crate::run::Run;

/// Each round at least doubles the cells with mass unless it is unlucky, so this many is ample.
const MAX_ROUNDS: usize = 200;

/// A site that splits a host starts at this share of the host's radius of gyration from its centre of mass.
const FROM_CENTRE: Interval = Interval { start: 0.2, length: 0.6 };

/// In a host that is in pieces, it starts this share of the way to the farthest corner.
const TOWARDS_CORNER: f64 = 0.9;

/// A cell with this many times the energy of another is worth the other's site. At the optimum all
/// cells have about the same energy, whatever the density.
const CROWDED: f64 = 2.5;

/// A host must also have this many times the mean energy, which no cell of a settled lattice has.
const ABOVE_MEAN: f64 = 0.7 * CROWDED;

/// Sites nearer than this many widths have gradients that are too steep for any line search.
const TOO_CLOSE: f64 = 1e-6;

/// Such a site moves this share of the way to its centroid, and at random by up to this many widths.
const SEPARATION: f64 = 0.1;
const SEPARATION_JITTER: f64 = 0.01;

/// From about this many cells on, the best tessellations are one crystal, and differ only along the boundary.
pub(crate) const CRYSTALLINE: usize = 300;

/// A site that would take over about half of `host`'s mass.
pub(crate) fn site_within(tessellation: &Tessellation, host: CellId, random: &mut Random) -> Point {
    let cell = tessellation.diagram().cell(host);
    let moments = tessellation.moments_by_cell()[host.index()];
    let offset = moments.moment / moments.mass;
    let variance = (moments.energy / moments.mass - offset.length_squared()).max(0.0);
    let radius = variance.sqrt().min(cell.area().sqrt());
    let direction = random.direction();
    let site = cell.site() + offset + direction * (radius * random.within(FROM_CENTRE));
    tessellation.diagram().domain().bounds().clamp(site)
}

/// For a cell in pieces, a site near its farthest corner; otherwise as [`site_within`].
fn far_site_within(tessellation: &Tessellation, host: CellId, random: &mut Random) -> Point {
    let cell = tessellation.diagram().cell(host);
    let corners = cell.edges().map(|edge| edge.start().offset());
    if cell.piece_count() > 1
        && let Some(farthest) = greatest_by(corners, |corner| corner.length_squared())
    {
        return cell.site() + farthest * TOWARDS_CORNER;
    }
    site_within(tessellation, host, random)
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
        let diagram = tessellation.diagram();
        let moments = tessellation.moments_by_cell();
        let is_vacant = |cell: Cell<'_>| moments[cell.id().index()].mass <= 0.0 || cell.area() <= 0.0;
        let may_move = |cell: Cell<'_>| movable.includes(cell) && !exempt.contains(&cell.id());
        let is_misplaced = |&cell: &Cell<'_>| (is_vacant(cell) || !bounds.contains(cell.site())) && may_move(cell);
        let misplaced: Vec<_> = diagram.cells_as_stored().filter(is_misplaced).collect();
        if misplaced.is_empty() {
            return Ok(round > 0);
        }
        tracing::trace!(sites = misplaced.len(), "moving sites that have no cell, or are out of bounds");
        let mut hosts = by_falling_energy(tessellation).into_iter().cycle();
        let mut sites = diagram.sites_by_cell().to_vec();
        for cell in misplaced {
            // A site that is only out of bounds goes back into its own cell.
            let host = if is_vacant(cell) { hosts.next() } else { Some(cell.id()) };
            if let Some(host) = host {
                sites[cell.id().index()] = site_within(tessellation, host, &mut run.random);
            }
        }
        run.try_move_to(tessellation, &sites)?.or_stay();
    }
    Err(SolveError::NoRoom { cells: run.problem.cells })
}

/// Moves to these `sites` unless that is refused, and then fills the vacancies.
pub(crate) fn jump_to(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    sites: &[Point],
) -> Result<(), SolveError> {
    run.try_move_to(tessellation, sites)?.or_stay();
    fill_vacancies(run, tessellation)?;
    Ok(())
}

/// Moves each free site at random by up to `amount` times its cell's width.
pub(crate) fn shake(run: &mut Run<'_, '_>, tessellation: &mut Tessellation, amount: f64) -> Result<(), SolveError> {
    let movable = run.problem.movable();
    let bounds = run.problem.domain.bounds();
    let shaken = |cell: Cell<'_>| {
        if !movable.includes(cell) {
            return cell.site();
        }
        bounds.clamp(cell.site() + run.random.offset() * (amount * cell.area().sqrt()))
    };
    let sites: Vec<_> = tessellation.diagram().cells_as_stored().map(shaken).collect();
    jump_to(run, tessellation, &sites)
}

/// Nudges apart the sites that have all but met, each towards its own centroid. Returns whether any moved.
pub(crate) fn separate_close_sites(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<bool, SolveError> {
    let diagram = tessellation.diagram();
    let bounds = run.problem.domain.bounds();
    let mut sites = diagram.sites_by_cell().to_vec();
    for cell in run.problem.movable().cells(diagram) {
        let width = cell.area().sqrt();
        if neighbours(cell).any(|other| (other.site() - cell.site()).length() < TOO_CLOSE * width) {
            let inwards = (centre(cell) - cell.site()) * SEPARATION;
            let jitter = run.random.offset() * (SEPARATION_JITTER * width);
            sites[cell.id().index()] = bounds.clamp(cell.site() + inwards + jitter);
        }
    }
    if sites == diagram.sites_by_cell() {
        return Ok(false);
    }
    Ok(run.try_move_to(tessellation, &sites)?.is_made())
}

/// Moves up to `most` sites from cells of low energy to crowded ones, such as those that reach over to
/// an island. Returns how many moved.
pub(crate) fn relieve_crowding(
    run: &mut Run<'_, '_>,
    tessellation: &mut Tessellation,
    most: usize,
) -> Result<usize, SolveError> {
    let diagram = tessellation.diagram();
    let moments = tessellation.moments_by_cell();
    let mean = moments.iter().map(|moments| moments.energy).sum::<f64>() / moments.len() as f64;
    if moments.iter().all(|moments| moments.energy < ABOVE_MEAN * mean) {
        return Ok(0);
    }
    let order = by_falling_energy(tessellation);
    let mut donors = order.iter().rev().map(|&id| diagram.cell(id));
    let mut sites = diagram.sites_by_cell().to_vec();
    let mut has_donated = vec![false; moments.len()];
    let mut moved = 0;
    for &host in order.iter().take(most) {
        // A cell alone on an island has little energy, but its site would be sorely missed.
        let can_spare = |&cell: &Cell<'_>| {
            run.problem.movable().includes(cell)
                && neighbours(cell).next().is_some()
                && neighbours(cell).all(|other| !has_donated[other.id().index()])
        };
        let Some(donor) = donors.find(can_spare).map(Cell::id) else { break };
        let energy = moments[host.index()].energy;
        if energy < CROWDED * moments[donor.index()].energy || energy < ABOVE_MEAN * mean {
            break;
        }
        sites[donor.index()] = far_site_within(tessellation, host, &mut run.random);
        has_donated[donor.index()] = true;
        moved += 1;
    }
    if moved > 0 {
        jump_to(run, tessellation, &sites)?;
    }
    Ok(moved)
}

/// Moves one free site, chosen at random, into another cell: in a crystal, from a small cell to a large one.
pub(crate) fn hop(run: &mut Run<'_, '_>, tessellation: &mut Tessellation) -> Result<(), SolveError> {
    let diagram = tessellation.diagram();
    let movable = run.problem.movable();
    let order = by_falling_energy(tessellation);
    // Drawing from a random number of the first makes a cell the likelier host, the higher its energy.
    let candidates = 1 + ((order.len() - 1) as f64 * run.random.fraction()) as usize;
    let mut host = order[run.random.index(candidates)];
    let mut donor = movable.cells(diagram).nth(run.random.index(run.problem.free_count()));
    if run.problem.cells >= CRYSTALLINE {
        let extremes = order.len().isqrt();
        host = order[run.random.index(extremes)];
        let mut smallest_first = order.iter().rev().map(|&id| diagram.cell(id)).filter(|&cell| movable.includes(cell));
        donor = smallest_first.nth(run.random.index(extremes)).or(donor);
    }
    let Some(donor) = donor else { return Ok(()) };
    let mut sites = diagram.sites_by_cell().to_vec();
    sites[donor.id().index()] = far_site_within(tessellation, host, &mut run.random);
    jump_to(run, tessellation, &sites)
}
