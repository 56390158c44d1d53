//! Choosing how finely each cell is integrated.
//!
//! A cell's *grade* stays the same throughout a descent, so that its integrals change smoothly. Between descents it
//! is compared with the next grade, and raised if the two put the centroid in different places.

use rayon::prelude::*;

use super::quadrature::{Moments, ORDERS, integrate};
use super::{CHUNK, Cell, Diagram, read_cell};

/// The rules of one evaluation may have this many nodes in a wedge of every cell, or this many in all.
/// Only a rough density would ask for more. It is then integrated less closely, where that matters least.
const NODES_PER_CELL: usize = 16;
const LEAST_NODES: usize = 150_000;

/// Cells in one parallel task, at the least. A quadrature is far slower than a survey, so they are fewer.
const SMALL_CHUNK: usize = CHUNK / 8;

/// Masses are reported by this rule or a finer one.
const COARSEST_MASS_RULE: usize = 1;

/// The least Gauss rule that a cell needs, as a place in [`ORDERS`]. `None` if the survey's own figures will do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Grade {
    rule: Option<u8>,
}

impl Grade {
    #[cfg(test)]
    pub(super) const FINEST: Self = Self { rule: Some(ORDERS.len() as u8 - 1) };

    /// The rule for a cell, or `None` if its survey serves.
    #[inline]
    pub(super) fn rule(self, is_measured: bool) -> Option<usize> {
        match self.rule {
            Some(rule) => Some(usize::from(rule)),
            None if is_measured => None,
            None => Some(0),
        }
    }
}

fn nodes(rule: Option<usize>) -> usize {
    rule.map_or(0, |rule| ORDERS[rule] * ORDERS[rule])
}

/// A cell that needs its next rule.
struct Rise {
    index: usize,
    rule: usize,
    /// The nodes that this adds.
    cost: usize,
    /// How far it moves the centroid, for each of them.
    gain_per_node: f64,
    moments: Moments,
}

impl Diagram {
    /// Raises grades until each centroid is right to this share of its cell's width.
    pub(crate) fn sharpen(&mut self, accuracy: f64) {
        let count = self.cell_count();
        let used_nodes: usize = (0..count).map(|index| nodes(self.rule(index))).sum();
        let mut spare_nodes = NODES_PER_CELL.saturating_mul(count).max(LEAST_NODES).saturating_sub(used_nodes);
        let mut unchecked = Vec::from_iter(0..count);
        let mut raised = 0;
        while !unchecked.is_empty() {
            let check = |cell: &mut Cell, &index: &usize| self.rise(index, accuracy, spare_nodes, cell);
            let checks = unchecked.par_iter().with_min_len(SMALL_CHUNK).map_init(Cell::default, check);
            let mut rises: Vec<_> = checks.flatten_iter().collect();
            rises.par_sort_unstable_by(|a, b| b.gain_per_node.total_cmp(&a.gain_per_node).then(a.index.cmp(&b.index)));
            unchecked.clear();
            for rise in rises {
                if rise.cost > spare_nodes {
                    break;
                }
                spare_nodes -= rise.cost;
                self.grades[rise.index] = Grade { rule: Some(rise.rule as u8) };
                self.surveys[rise.index].moments = rise.moments;
                unchecked.push(rise.index);
            }
            unchecked.sort_unstable();
            raised += unchecked.len();
        }
        if raised > 0 {
            tracing::debug!(accuracy, raised, spare_nodes, "refined the quadrature");
        }
    }

    /// Tries a cell's next rule. `None` if there is none to afford, or if it leaves the centroid where it was.
    fn rise(&self, index: usize, accuracy: f64, spare_nodes: usize, cell: &mut Cell) -> Option<Rise> {
        let old_rule = self.rule(index);
        let rule = old_rule.map_or(0, |rule| rule + 1);
        if rule == ORDERS.len() {
            return None;
        }
        let cost = nodes(Some(rule)) - nodes(old_rule);
        if cost > spare_nodes {
            return None;
        }
        read_cell(self.neighbours(), index, cell);
        let moments = integrate(cell, self.density(), rule);
        let error = (moments.to_centroid() - self.moments(index).to_centroid()).length() / moments.area.sqrt();
        (error > accuracy).then_some(Rise { index, rule, cost, gain_per_node: error / cost as f64, moments })
    }

    fn rule(&self, index: usize) -> Option<usize> {
        self.grades[index].rule(self.surveys[index].is_measured)
    }

    /// Each cell's ∫ρ, by a rule finer than a centroid needs.
    pub(crate) fn masses(&self) -> Vec<f64> {
        self.map_cells(|cell| {
            let rule = self.rule(cell.index as usize).unwrap_or(0).max(COARSEST_MASS_RULE);
            integrate(cell, self.density(), rule).mass
        })
    }
}
