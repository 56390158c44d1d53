//! Cholesky's factorisation within a symmetric matrix's *envelope*: each row from its first entry to its diagonal.

use crate::numerics::sparse::{Sparse, dot};

/// A pivot below this share of its diagonal entry is noise. Its row depends on earlier ones, as the last cell's area
/// does, and is dropped.
const LEAST_PIVOT: f64 = 1e-13;

/// The envelope of a matrix whose rows and columns are put in another order.
pub(super) struct Envelope {
    /// The row at each place.
    order: Vec<usize>,
    /// The place of each row.
    places: Vec<usize>,
    /// By place, the place of the row's first entry.
    firsts: Vec<usize>,
}

impl Envelope {
    pub(super) fn new(matrix: &Sparse<f64>, order: Vec<usize>) -> Self {
        let mut places = vec![0; order.len()];
        for (place, &row) in order.iter().enumerate() {
            places[row] = place;
        }
        let first = |&row: &usize| matrix.row(row).map(|(column, _)| places[column]).fold(places[row], usize::min);
        let firsts = order.iter().map(first).collect();
        Self { order, places, firsts }
    }

    /// The sum of the squares of the rows' lengths, to which the cost of [`Self::solve`] is proportional.
    pub(super) fn squared_band(&self) -> u64 {
        self.firsts.iter().enumerate().map(|(place, first)| ((place - first) as u64).pow(2)).sum()
    }

    /// Solves (`matrix` + `damping`) x = `b`.
    pub(super) fn solve(&self, matrix: &Sparse<f64>, damping: f64, b: &[f64]) -> Vec<f64> {
        let Self { order, places, firsts } = self;
        let mut factor = Vec::new();
        let mut starts = Vec::new();
        let mut per_pivot: Vec<f64> = Vec::new();
        let mut x: Vec<_> = order.iter().map(|&row| b[row]).collect();
        // Each row of the factor is used for forward substitution as soon as it is known.
        for (i, &first) in firsts.iter().enumerate() {
            starts.push(factor.len());
            factor.resize(starts[i] + i - first + 1, 0.0);
            let (earlier, row) = factor.split_at_mut(starts[i]);
            for (column, value) in matrix.row(order[i]) {
                if places[column] <= i {
                    row[places[column] - first] = value;
                }
            }
            for j in first..i {
                let from = first.max(firsts[j]);
                let above = &earlier[starts[j] + from - firsts[j]..][..j - from];
                row[j - first] = (row[j - first] - dot(&row[from - first..j - first], above)) * per_pivot[j];
            }
            let left = &row[..i - first];
            let diagonal = row[i - first] + damping;
            let pivot = diagonal - dot(left, left);
            per_pivot.push(if pivot > LEAST_PIVOT * diagonal { 1.0 / pivot.sqrt() } else { 0.0 });
            x[i] = (x[i] - dot(left, &x[first..i])) * per_pivot[i];
        }
        // Back substitution.
        for (i, &first) in firsts.iter().enumerate().rev() {
            x[i] *= per_pivot[i];
            let solved = x[i];
            for (entry, value) in x[first..i].iter_mut().zip(&factor[starts[i]..]) {
                *entry -= value * solved;
            }
        }
        places.iter().map(|&place| x[place]).collect()
    }
}
