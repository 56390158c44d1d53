//! Putting every cell in one piece, whatever that does to its load.

use cvtopt_geometry::shared::dissolve;
use cvtopt_solve::internal::Random;
use geo_types::Polygon;

use super::cost::holds_centre;
use super::division::Division;
use super::line::Reach;
use crate::clock::Clock;
use crate::error::Result;
use crate::numbers::least_by;
use crate::polygon::area;

impl Division<'_> {
    /// A cell keeps the piece with its fixed centre, or else its largest. Each other is a *stray*, and goes to the
    /// neighbour with which it shares the longest border.
    pub(super) fn give_away_strays(&mut self, clock: &mut Clock<'_>) -> Result<()> {
        let mut pending = Vec::from_iter(self.cells().rev());
        while let Some(cell) = pending.pop() {
            if self.tiling.pieces(cell).len() > 1
                && clock.may_finish()
                && let Some(receiver) = self.give_away_smallest(cell)?
            {
                // The stray may have joined another.
                pending.extend([receiver, cell]);
            }
        }
        Ok(())
    }

    fn give_away_smallest(&mut self, cell: usize) -> Result<Option<usize>> {
        let mut kept = self.tiling.pieces(cell).to_vec();
        let goal = &self.goals[cell];
        let worth = |piece: &[Polygon]| match goal.centre {
            Some(_) if holds_centre(goal, piece) => f64::INFINITY,
            _ => area(piece),
        };
        let smallest = least_by(0..kept.len(), |&index| worth(&kept[index..=index])).unwrap_or(0);
        let stray = [kept.remove(smallest)];
        let Some(border) = least_by(self.tiling.borders(&stray), |border| -border.length) else { return Ok(None) };
        let receiver = border.neighbour;
        let load = self.measure.load(&stray)?;
        self.loads[cell] -= load;
        self.loads[receiver] += load;
        let merged = dissolve(self.tiling.pieces(receiver).iter().chain(&stray)).0;
        self.replace([cell, receiver], [kept, merged]);
        Ok(Some(receiver))
    }

    /// A cell with no land takes some from the one that has most load over its goal. That happens where one point
    /// outweighs several shares.
    pub(super) fn give_all_land(&mut self, random: &mut Random, clock: &mut Clock<'_>) -> Result<()> {
        for cell in self.cells() {
            if !self.tiling.pieces(cell).is_empty() || !clock.may_finish() {
                continue;
            }
            let with_land = self.cells().filter(|&other| !self.tiling.pieces(other).is_empty());
            let Some(donor) = least_by(with_land, |&other| -self.excess(other)) else { break };
            let wanted = self.goals[cell].load.min(self.loads[donor] / 2.0);
            if let Some(cut) = self.pair([cell, donor], wanted).best_cut(Reach::Whole, 1, random)? {
                self.apply([cell, donor], cut);
            }
        }
        Ok(())
    }
}
