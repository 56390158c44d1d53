//! Making cells whole, exact and compact, by merging two at a time and cutting them again along a chord.
//!
//! A coast can cut a power cell in pieces. The strays are given away for good, which upsets the loads. Each surplus is
//! then passed to the nearest deficit, by cuts that leave both cells in one piece. More such cuts improve the shapes.

mod cost;
mod division;
mod line;
mod necks;
mod pair;
mod polish;
mod strays;
mod surplus;

use cvtopt_solve::internal::Random;

use cost::Cost;
pub(crate) use division::Division;

use crate::clock::Clock;
use crate::error::Result;

/// Where no chord will do, a cell is broken again. Its new strays are given away in the next round.
const ROUNDS: usize = 8;

/// How good a division is. Less is better, in the order of the fields.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Rank {
    misses_a_load: bool,
    cost: Cost,
}

impl Rank {
    /// Whether nothing is wrong but the shapes.
    pub(crate) fn is_sound(self) -> bool {
        self.is_whole_and_met() && self.cost.landings_missed == 0
    }

    fn is_whole_and_met(self) -> bool {
        !self.misses_a_load && self.cost.landless_cells == 0 && self.cost.strays == 0
    }
}

impl Division<'_> {
    pub(crate) fn rank(&self) -> Rank {
        let misses_a_load = !self.cells().all(|cell| self.is_within_leeway(cell));
        Rank { misses_a_load, cost: self.cells().map(|cell| self.cost_of(cell)).sum() }
    }

    /// Makes the cells whole and exact if it can, and spends up to `budget` cuts on their shapes.
    pub(crate) fn mended(mut self, budget: usize, random: &mut Random, clock: &mut Clock<'_>) -> Result<Self> {
        if !self.rank().is_whole_and_met() {
            let mut trial = self.clone();
            for round in 0..ROUNDS {
                trial.give_all_land(random, clock)?;
                trial.give_away_strays(clock)?;
                trial.pass_surpluses(random, clock)?;
                tracing::trace!(round, rank = ?trial.rank(), "mended cells");
                if trial.rank() < self.rank() {
                    self = trial.clone();
                }
                if self.rank().is_whole_and_met() || !clock.may_improve() {
                    break;
                }
            }
        }
        self.polish(budget, random, clock)?;
        self.cut_at_necks(clock)?;
        Ok(self)
    }
}
