//! Drawing another layout of a patch's free sites. Lengths are in widths of the cell that breaks a guarantee.

use cvtopt_geometry::{Cell, Point};

use super::patch::Patch;
use crate::cell::centre;
use crate::error::SolveError;
use crate::numerics::order::{greatest_by, least_by, sorted_by};
use crate::numerics::random::{Interval, Random};
use crate::relocate::site_within;
use crate::run::Run;

/// The share of scatters that are centred on a short side.
const AT_SIDE: f64 = 0.6;

/// The sites in one scatter.
const FEWEST_SCATTERED: usize = 2;
const MOST_SCATTERED: usize = 8;

/// How far a scatter of full size moves them.
const DISTANCE: Interval = Interval { start: 0.2, length: 1.0 };

/// In this share of the scatters of full size, one site also jumps: into the cell, or to within this far of the place.
const JUMP_CHANCE: f64 = 0.5;
const JUMP_JITTER: f64 = 0.3;

/// Up to this many of Lloyd's steps follow a scatter.
const MOST_LLOYD_STEPS: usize = 2;

/// Scatters the free sites near a cell that breaks a guarantee, and lets them even out a little. `size` is at most 1.
pub(super) fn scatter(run: &mut Run<'_, '_>, patch: &mut Patch<'_>, size: f64) -> Result<(), SolveError> {
    let Some(mut sites) = scattered_sites(patch, size, &mut run.random) else { return Ok(()) };
    run.try_move_to(&mut patch.tessellation, &sites)?.or_stay();
    let lloyd_steps = run.random.index(MOST_LLOYD_STEPS + 1);
    for _ in 0..lloyd_steps {
        for cell in patch.free_cells() {
            sites[cell.id().index()] = centre(cell);
        }
        run.try_move_to(&mut patch.tessellation, &sites)?.or_stay();
    }
    Ok(())
}

/// All the patch's sites, by cell.
fn scattered_sites(patch: &Patch<'_>, size: f64, random: &mut Random) -> Option<Vec<Point>> {
    let failing = draw_failing_cell(patch, random)?;
    let place = draw_place(failing, random);
    let width = patch.constraints.width(&patch.tessellation, failing);

    let free: Vec<_> = patch.free_cells().collect();
    let mut nearest = sorted_by(&free, |cell| (cell.site() - place).length());
    nearest.truncate(FEWEST_SCATTERED + random.index(MOST_SCATTERED - FEWEST_SCATTERED + 1));
    let distance = size * random.within(DISTANCE) * width;
    let mut sites = patch.all_sites();
    for cell in &nearest {
        sites[cell.id().index()] = cell.site() + random.offset() * distance;
    }

    if !nearest.is_empty() && failing.area() > 0.0 && random.chance(JUMP_CHANCE * size) {
        // A cell too long for its neck is best cut in two, and a spit is best left to one cell.
        let target = if random.chance(0.5) {
            site_within(&patch.tessellation, failing.id(), random)
        } else {
            place + random.offset() * (JUMP_JITTER * width)
        };
        let jumper = nearest[random.index(nearest.len())];
        sites[jumper.id().index()] = target;
    }
    Some(sites)
}

/// A cell that breaks a guarantee, the worse the likelier.
fn draw_failing_cell<'p>(patch: &'p Patch<'_>, random: &mut Random) -> Option<Cell<'p>> {
    let Patch { tessellation, constraints, .. } = patch;
    let weight = |&cell: &Cell<'_>| constraints.misfit_of(tessellation, cell).squares * random.fraction();
    greatest_by(tessellation.diagram().cells(), weight)
}

/// The middle of the cell's shortest side, or its centre.
fn draw_place(cell: Cell<'_>, random: &mut Random) -> Point {
    match least_by(cell.sides(), |side| side.length()) {
        Some(side) if random.chance(AT_SIDE) => cell.site() + (side.start().offset() + side.end().offset()) * 0.5,
        _ => centre(cell),
    }
}
