//! Meeting the goals, by passing each surplus from cell to cell until it reaches a deficit.

use std::collections::{HashMap, HashSet};

use cvtopt_solve::internal::Random;

use super::division::Division;
use super::line::Reach;
use crate::clock::Clock;
use crate::error::Result;
use crate::numbers::least_by;
use crate::queue::{Entry, Queue};

/// Where no chord is found near a border, it is sought near this many other places.
const PLACES: usize = 6;

/// A route that must break a cell is as bad as one this many hops longer.
const BREAKING_HOPS: f64 = 12.0;

/// A surplus joins another that is this many hops nearer than any deficit, so that a long way is gone only once.
const JOINING_HOPS: f64 = 8.0;

/// A surplus is given up when it comes to one cell more often than this.
const MOST_VISITS: usize = 4;

/// What travels.
#[derive(Clone, Copy)]
enum Cargo {
    Surplus,
    /// Only where surpluses that are each too small to pass add up to one.
    Deficit,
}

/// Pairs of cells between which no chord was found.
type Blocked = HashSet<[usize; 2]>;

impl Division<'_> {
    /// Where no chord will do, a whole line is cut, and breaks a cell.
    pub(super) fn pass_surpluses(&mut self, random: &mut Random, clock: &mut Clock<'_>) -> Result<()> {
        for cargo in [Cargo::Surplus, Cargo::Deficit] {
            for cell in self.cells() {
                self.pass(cell, cargo, random, clock)?;
            }
        }
        Ok(())
    }

    /// How much of a cargo a cell has. It is negative if the cell needs some.
    fn amount(&self, cell: usize, cargo: Cargo) -> f64 {
        match cargo {
            Cargo::Surplus => self.excess(cell),
            Cargo::Deficit => -self.excess(cell),
        }
    }

    fn pass(&mut self, mut holder: usize, cargo: Cargo, random: &mut Random, clock: &mut Clock<'_>) -> Result<()> {
        let mut blocked = Blocked::new();
        let mut visits = HashMap::<usize, usize>::new();
        while self.amount(holder, cargo) > self.precisions[holder] && clock.may_finish() {
            let route = self.route(holder, cargo, &blocked);
            let Some(&next) = route.first() else { break };
            let is_blocked = blocked.contains(&[holder, next]);
            if is_blocked && self.is_within_leeway(holder) {
                break;
            }
            let mut pair = self.pair([holder, next], self.goals[holder].load);
            if let Some(&onward) = route.get(1) {
                pair.onward = self.tiling.vertices_along(&pair.land, onward);
            }
            let reach = if is_blocked || pair.land.len() > 1 { Reach::Whole } else { Reach::Chord };
            let cut = if pair.wanted <= pair.total { pair.best_cut(reach, PLACES, random)? } else { None };
            tracing::trace!(holder, ?route, excess = self.excess(holder), ?reach, is_cut = cut.is_some(), "took a hop");
            match cut {
                Some(cut) => {
                    self.apply([holder, next], cut);
                    holder = next;
                    let count = visits.entry(holder).or_default();
                    *count += 1;
                    if *count > MOST_VISITS {
                        break;
                    }
                }
                None if is_blocked => break,
                None => blocked.extend([[holder, next], [next, holder]]),
            }
        }
        Ok(())
    }

    /// The cells on the way to the nearest that needs the cargo, or to a much nearer one that has some too. If there is
    /// neither, it goes to one that can take it and still be met.
    fn route(&self, holder: usize, cargo: Cargo, blocked: &Blocked) -> Vec<usize> {
        let mut previous = HashMap::new();
        let mut reached = Vec::new();
        let mut destination = None::<Entry<usize>>;
        let mut queue = Queue::new();
        queue.push(0.0, [holder, holder]);
        while let Some(hop) = queue.pop().filter(|hop| destination.is_none_or(|best| hop.cost < best.cost)) {
            let [from, cell] = hop.item;
            if previous.contains_key(&cell) {
                continue;
            }
            previous.insert(cell, from);
            reached.push(cell);
            let amount = self.amount(cell, cargo);
            if amount < -self.precisions[cell] {
                destination = Some(Entry { cost: hop.cost, item: cell });
            } else if amount > self.precisions[cell] && cell != holder {
                destination.get_or_insert(Entry { cost: hop.cost + JOINING_HOPS, item: cell });
            }
            let borders = self.borders(cell);
            let all_borders: f64 = borders.iter().map(|border| border.length).sum();
            for border in borders {
                let breaking = if blocked.contains(&[cell, border.neighbour]) { BREAKING_HOPS } else { 0.0 };
                // A long border moves least for the load that it passes.
                let shortness = 1.0 - border.length / all_borders;
                queue.push(hop.cost + 1.0 + shortness + breaking, [cell, border.neighbour]);
            }
        }
        let room = |&cell: &usize| self.precisions[cell] - self.amount(cell, cargo);
        let roomiest = || least_by(reached, |cell| -room(cell)).filter(|cell| room(cell) >= self.amount(holder, cargo));
        let last = destination.map(|best| best.item).or_else(roomiest);
        let backwards = std::iter::successors(last, |cell| previous.get(cell).copied());
        let mut route = Vec::from_iter(backwards.take_while(|&cell| cell != holder));
        route.reverse();
        route
    }
}
