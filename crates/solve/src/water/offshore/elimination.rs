//! Gaussian elimination for the Jacobian of a fan of wedges.
//!
//! What one wedge loses the others gain, so the diagonal dominates and no pivoting is needed. Sites on an
//! arc have an outerplanar triangulation, so taking the shortest row first makes almost no fill.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Solves a square system whose rows have entries in symmetric places. A singular one gives numbers that are not finite.
pub(super) fn solve(mut rows: Vec<BTreeMap<usize, f64>>, mut values: Vec<f64>) -> Vec<f64> {
    let mut queue: BinaryHeap<_> = rows.iter().enumerate().map(|(index, row)| Reverse((row.len(), index))).collect();
    let mut is_done = vec![false; rows.len()];
    let mut pivots = Vec::new();
    while let Some(Reverse((length, index))) = queue.pop() {
        let is_stale = length != rows[index].len();
        if is_stale || is_done[index] {
            continue;
        }
        is_done[index] = true;
        let mut row = std::mem::take(&mut rows[index]);
        let pivot = row.remove(&index).unwrap_or(0.0);
        for &other in row.keys().filter(|&&other| !is_done[other]) {
            let factor = rows[other].remove(&index).unwrap_or(0.0) / pivot;
            for (&column, value) in &row {
                *rows[other].entry(column).or_insert(0.0) -= factor * value;
            }
            values[other] -= factor * values[index];
            queue.push(Reverse((rows[other].len(), other)));
        }
        pivots.push((index, pivot, row));
    }
    for (index, pivot, row) in pivots.into_iter().rev() {
        let known: f64 = row.iter().map(|(&column, value)| value * values[column]).sum();
        values[index] = (values[index] - known) / pivot;
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn the_solution_satisfies_the_rows() {
        let mut random = Random::new(3);
        let mut rows = vec![BTreeMap::new(); 60];
        for (a, b) in (0..60).flat_map(|a| [(a, (a + 1) % 60), (a, (7 * a + 3) % 60)]) {
            rows[a].insert(b, -random.fraction());
            rows[b].insert(a, -random.fraction());
        }
        for (index, row) in rows.iter_mut().enumerate() {
            row.insert(index, 5.0);
        }
        let values: Vec<_> = (0..60).map(|_| random.fraction()).collect();
        let solution = solve(rows.clone(), values.clone());
        for (row, value) in rows.iter().zip(values) {
            assert!((row.iter().map(|(&column, entry)| entry * solution[column]).sum::<f64>() - value).abs() < 1e-13);
        }
    }
}
