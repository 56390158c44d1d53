//! Making every cell's land connected.
//!
//! Strays change hands inside the loop that solves for the weights. A cell's load then jumps where a neck of land
//! joins it or leaves it, and a target may fall within such a jump. Moving the sites nearby moves the jump.

use cvtopt_geometry::Vector;
use cvtopt_solve::internal::{Monitor, Random};

use super::cells::Cells;
use super::load::Load;
use super::pieces::Custody;
use super::relax::{ROUGH, moved};
use super::seating::Seating;
use super::settle::Exactness;
use crate::error::Result;

/// A site near a jump is moved at random by up to this share of its cell's width, at first and at last.
const NUDGES: [f64; 2] = [0.1, 0.6];

/// Cells that miss their targets keep their strays, for at most this many rounds before all do.
const RETREATS: usize = 12;

/// Hands the strays over, and takes up to `steps` of Lloyd's steps, so that the sites suit what their cells now hold.
pub(super) fn adapt(cells: &mut Cells, seating: &Seating<'_>, steps: usize, monitor: &mut Monitor<'_>) -> Result<()> {
    if cells.custody.is_none() {
        cells.custody = Some(Custody::default());
        cells.measure()?;
    }
    for _ in 0..steps {
        if cells.pieces.strays().next().is_none() || !monitor.keeps_going() {
            break;
        }
        let shifts = (0..cells.count()).map(|index| homeward(cells, seating, index)).collect();
        shift_sites(cells, shifts)?;
        cells.balance(10.0 * ROUGH)?;
    }
    Ok(())
}

/// Meets the targets, with as few broken cells as `attempts` allow. Returns whether they are met.
pub(super) fn settle(
    cells: &mut Cells,
    seating: &Seating<'_>,
    exactness: &Exactness<'_>,
    attempts: usize,
    random: &mut Random,
    monitor: &mut Monitor<'_>,
) -> Result<bool> {
    let first = cells.layout();
    let mut failing = exactness.settle(cells)?;
    for attempt in 0..attempts {
        if failing.is_empty() || !monitor.keeps_going() {
            break;
        }
        tracing::trace!(attempt, failing = failing.len(), error = cells.error(), "a target falls in a jump");
        let reach = NUDGES[0] + (NUDGES[1] - NUDGES[0]) * attempt as f64 / attempts as f64;
        let mut shifts = vec![Vector::ZERO; cells.count()];
        for index in with_neighbours(cells, &failing) {
            shifts[index] =
                homeward(cells, seating, index) + random.offset() * (reach * cells.cell(index).area().sqrt());
        }
        cells.set_background(Load::BACKGROUND)?;
        shift_sites(cells, shifts)?;
        failing = exactness.settle(cells)?;
    }
    for retreat in 0..=RETREATS {
        if failing.is_empty() {
            break;
        }
        tracing::debug!(retreat, failing = failing.len(), "some cells keep their strays");
        let keepers = if retreat == 0 { failing } else { with_neighbours(cells, &failing) };
        cells.custody.iter_mut().for_each(|custody| custody.keepers.extend(&keepers));
        if retreat == RETREATS {
            cells.custody = None;
            cells.restore(&first)?;
        }
        cells.set_background(Load::BACKGROUND)?;
        cells.measure()?;
        failing = exactness.settle(cells)?;
    }
    Ok(failing.is_empty())
}

/// From a site to where it belongs: its fixed centre, or the centre of what it holds.
fn homeward(cells: &Cells, seating: &Seating<'_>, index: usize) -> Vector {
    cells.fixed[index].map_or_else(|| seating.pull(cells, index).0, |centre| centre - cells.cell(index).site())
}

fn with_neighbours(cells: &Cells, some: &[usize]) -> Vec<usize> {
    let neighbours = some.iter().flat_map(|&index| cells.cell(index).edges()).filter_map(|edge| edge.neighbour());
    let mut all: Vec<_> = neighbours.map(|cell| cell.id().index()).chain(some.iter().copied()).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// Moves the sites as much of the way as leaves every cell some land.
fn shift_sites(cells: &mut Cells, shifts: Vec<Vector>) -> Result<()> {
    let (layout, centroids) =
        (cells.layout(), (0..cells.count()).map(|index| cells.centroid(index)).collect::<Vec<_>>());
    for share in [1.0, 0.5, 0.25, 0.1] {
        if cells.place_alive(|index| moved(layout[index], centroids[index], shifts[index] * share))? {
            return Ok(());
        }
    }
    cells.restore(&layout)
}
