//! The least-norm solution of a sparse linear system, J x = b, through (J Jᵀ + damping) z = b.
//!
//! Small or narrow systems are factorised, which no conditioning upsets. Large ones take conjugate
//! gradients, in linear memory. Both are plain loops in a fixed order, so that their bits are the same
//! on every machine.

mod cholesky;
mod conjugate_gradients;

use cvtopt_geometry::{CellId, Vector};

use super::order::ascending;
use super::sparse::Sparse;
use cholesky::Envelope;

/// Factorising costs about half the mean square of the band for each row; beyond this, iterating is cheaper.
const MAX_SQUARED_BAND: u64 = 40_000;

/// A smaller system may still take as long to factorise as one of this many rows.
const LEAST_COUNTED_ROWS: usize = 4096;

/// The system J x = `wanted`.
pub struct LeastNorm<'a> {
    /// J, with a vector for each site that a row depends on.
    pub jacobian: &'a Sparse<Vector>,
    /// The number of sites.
    pub columns: usize,
    /// The right-hand side.
    pub wanted: &'a [f64],
    /// Where each row is along the domain's longer axis. That order keeps the band narrow.
    pub position: Vec<f64>,
}

impl LeastNorm<'_> {
    /// Solves to a residual of `accuracy` times `wanted` or better, unless `keep_going` says to stop.
    /// That is told of the work done beyond what a system of this size usually takes.
    pub fn solve(self, damping: f64, accuracy: f64, keep_going: &mut dyn FnMut(usize) -> bool) -> Vec<Vector> {
        let matrix = self.jacobian.times_transposed(self.columns);
        let envelope = Envelope::new(&matrix, ascending(self.position));
        let affordable = MAX_SQUARED_BAND * matrix.rows().max(LEAST_COUNTED_ROWS) as u64;
        let z = if envelope.squared_band() <= affordable {
            envelope.solve(&matrix, damping, self.wanted)
        } else {
            drop(envelope);
            conjugate_gradients::solve(&matrix, damping, self.wanted, accuracy, keep_going)
        };
        self.jacobian.transposed_times(&z, self.columns)
    }
}

impl Sparse<Vector> {
    /// Adds a row with the sum of these terms, which are used up.
    pub fn push_terms(&mut self, terms: &mut Vec<(CellId, Vector)>) {
        terms.sort_by_key(|&(cell, _)| cell);
        let sum_for_cell = |terms: &[(CellId, Vector)]| {
            let (cell, _) = terms[0];
            (cell.index(), terms.iter().map(|&(_, slope)| slope).sum())
        };
        self.push(terms.chunk_by(|(a, _), (b, _)| a == b).map(sum_for_cell));
        terms.clear();
    }

    /// One entry of J x.
    pub fn row_times(&self, row: usize, x: &[Vector]) -> f64 {
        self.row(row).map(|(column, value)| value.dot(x[column])).sum()
    }

    /// J Jᵀ.
    fn times_transposed(&self, columns: usize) -> Sparse<f64> {
        let transposed = self.transposed(columns);
        let mut product = Sparse::default();
        let mut sums = vec![0.0; self.rows()];
        let mut last_met_by = vec![usize::MAX; self.rows()];
        let mut met = Vec::new();
        for row in 0..self.rows() {
            for (column, value) in self.row(row) {
                for (other, other_value) in transposed.row(column) {
                    if last_met_by[other] != row {
                        last_met_by[other] = row;
                        met.push(other);
                    }
                    sums[other] += value.dot(other_value);
                }
            }
            product.push(met.drain(..).map(|other| (other, std::mem::take(&mut sums[other]))));
        }
        product
    }

    /// Jᵀ z.
    fn transposed_times(&self, z: &[f64], columns: usize) -> Vec<Vector> {
        let mut product = vec![Vector::ZERO; columns];
        for (row, &factor) in z.iter().enumerate() {
            for (column, value) in self.row(row) {
                product[column] += value * factor;
            }
        }
        product
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn both_solvers_satisfy_the_rows() {
        let mut random = Random::new(1);
        let mut jacobian = Sparse::default();
        for row in 0..200 {
            let terms = [0, 1, 1, 9].map(|ahead| (CellId::from_index(row + ahead), random.offset()));
            jacobian.push_terms(&mut terms.to_vec());
        }
        let b = Vec::from_iter((0..200).map(|_| random.fraction()));
        let position = Vec::from_iter((0..200).map(|_| random.fraction()));
        let matrix = jacobian.times_transposed(209);
        for z in [
            Envelope::new(&matrix, ascending(position)).solve(&matrix, 0.0, &b),
            conjugate_gradients::solve(&matrix, 0.0, &b, 1e-12, &mut |_| true),
        ] {
            let x = jacobian.transposed_times(&z, 209);
            assert!(b.iter().enumerate().all(|(row, b)| (jacobian.row_times(row, &x) - b).abs() < 1e-9));
        }
    }
}
