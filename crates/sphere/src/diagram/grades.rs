//! Choosing how finely each cell is integrated.
//!
//! A cell's *grade* stays the same throughout a descent, so that its integrals change smoothly. Between descents it
//! is compared with the next grade, and raised if the two put the centroid in different places.

use rayon::prelude::*;

use super::quadrature::{ORDERS, integrate};
use super::{CHUNK, Cell, Diagram, read_cell};

/// The rules of one evaluation may have this many nodes in a wedge of every cell, or this many in all.
/// Only a rough density would ask for more. It is then integrated less closely, where that matters least.
const NODES_PER_CELL: usize = 16;
const LEAST_NODES: usize = 150_000;

/// 0 for the survey's own figures, and otherwise one more than the number of a Gauss rule.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Grade(u8);

impl Grade {
    #[cfg(test)]
    pub(super) const FINEST: Self = Self(ORDERS.len() as u8);

    /// The rule for a cell, or `None` if its survey serves.
    #[inline]
    pub(super) fn rule(self, is_measured: bool) -> Option<usize> {
        usize::from(self.0).checked_sub(1).or((!is_measured).then_some(0))
    }
}

fn nodes(rule: Option<usize>) -> usize {
    rule.map_or(0, |rule| ORDERS[rule] * ORDERS[rule])
}

impl Diagram {
    /// Raises grades until each centroid is right to this share of its cell's width. Returns whether any rose.
    pub(crate) fn sharpen(&mut self, accuracy: f64) -> bool {
        let count = self.cell_count();
        let rule = |diagram: &Self, index: usize| diagram.grades[index].rule(diagram.surveys[index].is_measured);
        let used: usize = (0..count).map(|index| nodes(rule(self, index))).sum();
        let mut spare = (NODES_PER_CELL * count).max(LEAST_NODES).saturating_sub(used);
        let (mut suspects, mut has_risen) = (Vec::from_iter(0..count), false);
        while !suspects.is_empty() {
            let compare = |cell: &mut Cell, &index: &usize| {
                let (old, old_rule) = (self.moments(index), rule(self, index));
                let new_rule = Some(old_rule.map_or(0, |rule| rule + 1)).filter(|&rule| rule < ORDERS.len())?;
                let cost = Some(nodes(Some(new_rule)) - nodes(old_rule)).filter(|&cost| cost <= spare)?;
                read_cell(self.neighbours(), index, cell);
                let new = integrate(cell, self.density(), new_rule);
                let error = (new.to_centroid() - old.to_centroid()).length() / new.area.sqrt();
                (error > accuracy).then_some((error / cost as f64, index, new_rule, cost, new))
            };
            let mut rises: Vec<_> =
                suspects.par_iter().with_min_len(CHUNK / 8).map_init(Cell::default, compare).flatten_iter().collect();
            rises.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            suspects.clear();
            for (_, index, rule, cost, moments) in rises {
                let Some(left) = spare.checked_sub(cost) else { break };
                (spare, self.grades[index], self.surveys[index].moments) = (left, Grade(rule as u8 + 1), moments);
                suspects.push(index);
            }
            suspects.sort_unstable();
            has_risen |= !suspects.is_empty();
            tracing::debug!(raised = suspects.len(), spare, "sharpened");
        }
        has_risen
    }

    /// Each cell's ∫ρ, by a rule finer than a centroid needs.
    pub(crate) fn masses(&self) -> Vec<f64> {
        let rule = |cell: &Cell| self.grades[cell.index as usize].rule(false).unwrap_or(0).max(1);
        self.map_cells(|cell| integrate(cell, self.density(), rule(cell)).mass)
    }
}
