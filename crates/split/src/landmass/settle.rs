//! Meeting the targets to the promised accuracy, with the sites held still.

use super::cells::Cells;
use super::load::Load;
use super::points::{Goal, Points};
use super::relax::ROUGH;
use crate::error::Result;

/// Newton's method aims this far within the tolerance, since errors add up from landmass to landmass.
const AIM: f64 = 0.003;

/// Where rounding stops it short of that, this much is still enough.
const ENOUGH: f64 = 0.3;

/// The background fades by this factor at a time.
const FADING: f64 = 0.03;

/// The rounds of an auction. Most take under ten.
const AUCTION_ROUNDS: usize = 300;

/// The auction for totals closer than promised may locate about this many points.
const POLISH_WORK: usize = 20_000_000;

/// What counts as meeting the targets.
pub(super) enum Exactness<'a> {
    /// An error of at most this share of the mean cell.
    Relative(f64),
    Points(&'a Points, Vec<Goal>),
}

impl Exactness<'_> {
    /// Solves for the weights. Returns the cells that miss their targets the most; none if all are met.
    pub(super) fn settle(&self, cells: &mut Cells) -> Result<Vec<usize>> {
        let misses = match self {
            Self::Relative(tolerance) => {
                if fade(cells, AIM * tolerance, ENOUGH * tolerance)? {
                    return Ok(Vec::new());
                }
                (0..cells.count()).map(|index| cells.lack(index)).collect()
            }
            Self::Points(points, goals) => {
                fade(cells, ROUGH, ROUGH)?;
                points.auction(cells, goals, AUCTION_ROUNDS)?
            }
        };
        let worst = misses.iter().fold(0.0, |worst, miss| miss.abs().max(worst));
        Ok((0..misses.len()).filter(|&index| worst > 0.0 && misses[index].abs() >= 0.3 * worst).collect())
    }

    /// Brings points' totals to within `heaviest`, if that is quick.
    pub(super) fn polish(&self, cells: &mut Cells, heaviest: f64) -> Result<()> {
        let Self::Points(points, goals) = self else { return Ok(()) };
        let (layout, custody) = (cells.layout(), cells.custody.clone());
        let tight: Vec<_> = goals.iter().map(|&goal| Goal { allowance: heaviest * (1.0 + 1e-12), ..goal }).collect();
        points.auction(cells, &tight, (POLISH_WORK / points.count()).min(AUCTION_ROUNDS))?;
        if points.auction(cells, goals, AUCTION_ROUNDS)?.iter().any(|&excess| excess != 0.0) {
            cells.custody = custody;
            cells.restore(&layout)?;
        }
        Ok(())
    }
}

/// Balances the cells while the load's background fades, until that too is within `aim`.
fn fade(cells: &mut Cells, aim: f64, enough: f64) -> Result<bool> {
    while let Some(background) = cells.load.as_ref().map(|load: &Load| load.background) {
        let largest = cells.diagram.cells_as_stored().map(|cell| cell.area()).fold(0.0, f64::max);
        if background * largest <= 0.3 * enough * cells.mean() {
            break;
        }
        let tolerance = (background * FADING).clamp(aim, ROUGH);
        if cells.balance(tolerance)? > tolerance.max(enough) {
            return Ok(false);
        }
        cells.set_background(background * FADING)?;
    }
    Ok(cells.balance(aim)? <= enough)
}
