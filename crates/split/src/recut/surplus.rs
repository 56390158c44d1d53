//! Meeting the goals, by passing each surplus from cell to cell until it reaches a deficit.

use std::collections::{HashMap, HashSet, VecDeque};

use cvtopt_solve::internal::Random;

use super::division::Division;
use super::line::Reach;
use crate::clock::Clock;
use crate::error::Result;

/// Where no chord is found near a border, it is sought near this many other places.
const PLACES: usize = 6;

/// A surplus is given up after this many more hops than there are cells.
const SPARE_HOPS: usize = 20;

/// A deficit travels as a surplus does, with the sign reversed.
#[derive(Clone, Copy)]
struct Sign(f64);

impl Division<'_> {
    /// Where no chord will do, a whole line is cut, and breaks a cell.
    pub(super) fn pass_surpluses(&mut self, random: &mut Random, clock: &mut Clock<'_>) -> Result<()> {
        for sign in [Sign(1.0), Sign(-1.0)] {
            for cell in self.cells() {
                self.pass(cell, sign, random, clock)?;
            }
        }
        Ok(())
    }

    fn pass(&mut self, mut holder: usize, sign: Sign, random: &mut Random, clock: &mut Clock<'_>) -> Result<()> {
        // Pairs that have had their turn, so that the surplus does not go back and forth.
        let mut tried = HashSet::new();
        for _ in 0..self.goals.len() + SPARE_HOPS {
            if sign.0 * self.excess(holder) <= self.precisions[holder] || !clock.may_finish() {
                break;
            }
            let (next, reach) = match self.first_hop(holder, sign, &tried) {
                Some(next) => (next, Reach::Chord),
                None if self.is_within_leeway(holder) => break,
                None => match self.first_hop(holder, sign, &HashSet::new()) {
                    Some(next) => (next, Reach::Whole),
                    None => break,
                },
            };
            tried.extend([[holder, next], [next, holder]]);
            let pair = self.pair([holder, next], self.goals[holder].load);
            if pair.wanted > pair.total {
                continue;
            }
            let reach = if pair.land.len() > 1 { Reach::Whole } else { reach };
            if let Some(cut) = pair.best_cut(reach, PLACES, random)? {
                self.apply([holder, next], cut);
                holder = next;
            } else if reach == Reach::Whole {
                break;
            }
        }
        Ok(())
    }

    /// The neighbour on the way to the nearest cell that needs the surplus, or else to the one that would mind it least.
    fn first_hop(&self, holder: usize, sign: Sign, closed: &HashSet<[usize; 2]>) -> Option<usize> {
        let need = |cell: usize| -sign.0 * self.excess(cell);
        let mut first_hops = HashMap::from([(holder, holder)]);
        let mut queue = VecDeque::from([holder]);
        let mut neediest = None::<usize>;
        while let Some(cell) = queue.pop_front() {
            let mut borders = self.borders(cell);
            borders.sort_by(|a, b| b.length.total_cmp(&a.length));
            for next in borders.into_iter().map(|border| border.neighbour) {
                if closed.contains(&[cell, next]) || first_hops.contains_key(&next) {
                    continue;
                }
                let first_hop = if cell == holder { next } else { first_hops[&cell] };
                if need(next) > self.precisions[next] {
                    return Some(first_hop);
                }
                first_hops.insert(next, first_hop);
                queue.push_back(next);
                if neediest.is_none_or(|neediest| need(next) > need(neediest)) {
                    neediest = Some(next);
                }
            }
        }
        let would_be_met = |&cell: &usize| sign.0 * self.excess(holder) - need(cell) <= self.precisions[cell];
        neediest.filter(would_be_met).map(|cell| first_hops[&cell])
    }
}
