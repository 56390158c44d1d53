//! Improving the worst shapes, by cutting pairs of cells again.

use cvtopt_solve::internal::Random;

use super::cost::{Cost, holds_centre};
use super::division::Division;
use super::line::Reach;
use crate::clock::Clock;
use crate::error::Result;
use crate::measure::Measure;
use crate::polygon::contains;

/// A cell that no chord has touched is left alone if its shape costs less than this: about a rectangle of 2 by 1.
const GOOD_SHAPE: f64 = 2.75;

/// A new cut must lower the pair's cost by this much.
const LEAST_GAIN: f64 = 0.003;

impl Division<'_> {
    /// Tries up to `budget` pairs, beginning with the worst cells.
    pub(super) fn polish(&mut self, mut budget: usize, random: &mut Random, clock: &mut Clock<'_>) -> Result<()> {
        // Under an uneven load, a better outline is had by reaching far for some of it, which leaves a tail.
        let good_shape = if matches!(self.measure, Measure::Area) { GOOD_SHAPE } else { f64::INFINITY };
        let is_poor = |cost: Cost| cost > Cost { shape: good_shape, ..Cost::default() };
        for cell in self.cells() {
            let has_lost_centre = !holds_centre(&self.goals[cell], self.tiling.pieces(cell));
            self.is_changed[cell] |= has_lost_centre || is_poor(self.cost_of(cell));
        }
        loop {
            let changed = self.cells().filter(|&cell| self.is_changed[cell]);
            let mut worst_first = Vec::from_iter(changed.map(|cell| (cell, self.cost_of(cell))));
            worst_first.sort_by(|(_, a), (_, b)| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal));
            if worst_first.is_empty() {
                return Ok(());
            }
            for (cell, _) in worst_first {
                self.is_changed[cell] = false;
                for neighbour in self.partners(cell) {
                    if budget == 0 || !clock.may_improve() {
                        return Ok(());
                    }
                    budget -= 1;
                    self.improve([cell, neighbour], random)?;
                }
            }
        }
    }

    /// A cell's neighbours. One that has the cell's fixed centre comes first, and then those with the longest borders.
    fn partners(&self, cell: usize) -> Vec<usize> {
        let mut borders = self.borders(cell);
        borders.sort_by(|a, b| b.length.total_cmp(&a.length));
        if let Some(centre) = self.goals[cell].centre {
            borders.sort_by_key(|it| !self.tiling.pieces(it.neighbour).iter().any(|piece| contains(piece, centre)));
        }
        borders.into_iter().map(|border| border.neighbour).collect()
    }

    fn improve(&mut self, cells @ [first, second]: [usize; 2], random: &mut Random) -> Result<()> {
        let pair = self.pair(cells, self.loads[first]);
        let mut to_beat = Cost::of_pair(pair.goals, cells.map(|cell| self.tiling.pieces(cell)));
        to_beat.shape -= LEAST_GAIN;
        let Some(cut) = pair.best_cut(Reach::Chord, 0, random)? else { return Ok(()) };
        let keeps_balance = |cell: usize, load: f64| {
            (load - self.goals[cell].load).abs() <= self.precisions[cell].max(self.excess(cell).abs())
        };
        if cut.cost < to_beat && keeps_balance(first, cut.load) && keeps_balance(second, pair.total - cut.load) {
            self.apply(cells, cut);
        }
        Ok(())
    }
}
