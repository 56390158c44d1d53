//! The least-norm solution of a sparse linear system, J x = b, through (J Jᵀ + damping) z = b.
//!
//! Small or narrow systems are factorised, which no conditioning upsets. Large ones take conjugate
//! gradients, in linear memory. Both are plain loops in a fixed order, so that their bits are the same
//! on every machine.

use cvtopt_geometry::{CellId, Vector};
use rayon::prelude::*;

use super::order::ascending;
use super::sparse::{CHUNK, Sparse, dot};

/// Factorising costs about half the mean square of the band for each row; beyond this, iterating is cheaper.
const MAX_SQUARED_BAND: u64 = 40_000;

/// A row of J Jᵀ has fewer entries than this, unless a cell has very many neighbours.
const USUAL_ENTRIES: usize = 50;

/// This many products take about as long as evaluating a cell.
const PRODUCTS_PER_CELL: usize = 25;

impl Sparse<Vector> {
    /// Adds a row with the sum of these terms, which are used up.
    pub fn push_terms(&mut self, terms: &mut Vec<(CellId, Vector)>) {
        terms.sort_by_key(|term| term.0);
        let sums =
            terms.chunk_by(|a, b| a.0 == b.0).map(|terms| (terms[0].0.index(), terms.iter().map(|term| term.1).sum()));
        self.push(sums);
        terms.clear();
    }

    /// One entry of J x.
    pub fn row_times(&self, row: usize, x: &[Vector]) -> f64 {
        self.row(row).map(|(column, value)| value.dot(x[column])).sum()
    }

    /// J Jᵀ.
    fn times_transposed(&self, columns: usize) -> Sparse<f64> {
        let (transposed, rows) = (self.transposed(columns), self.rows());
        let (mut matrix, mut sums, mut seen_by, mut touched) =
            (Sparse::default(), vec![0.0; rows], vec![usize::MAX; rows], Vec::new());
        for row in 0..rows {
            for (column, value) in self.row(row) {
                for (other, other_value) in transposed.row(column) {
                    if std::mem::replace(&mut seen_by[other], row) != row {
                        touched.push(other);
                    }
                    sums[other] += value.dot(other_value);
                }
            }
            matrix.push(touched.drain(..).map(|other| (other, std::mem::take(&mut sums[other]))));
        }
        matrix
    }

    /// Jᵀ z.
    fn transposed_times(&self, z: &[f64], columns: usize) -> Vec<Vector> {
        let mut product = vec![Vector::ZERO; columns];
        for (row, &factor) in z.iter().enumerate() {
            self.row(row).for_each(|(column, value)| product[column] += value * factor);
        }
        product
    }
}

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
        let (matrix, order) = (self.jacobian.times_transposed(self.columns), ascending(self.position));
        let cost: u64 =
            band_starts(&matrix, &order).1.iter().enumerate().map(|(row, first)| ((row - first) as u64).pow(2)).sum();
        let z = if cost <= MAX_SQUARED_BAND * order.len().max(4096) as u64 {
            cholesky(&matrix, &order, damping, self.wanted)
        } else {
            conjugate_gradients(&matrix, damping, self.wanted, accuracy, keep_going)
        };
        self.jacobian.transposed_times(&z, self.columns)
    }
}

/// Each row's place in `order`, and the first column of each reordered row.
fn band_starts(matrix: &Sparse<f64>, order: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &row)| places[row] = place);
    let firsts =
        order.iter().map(|&row| matrix.row(row).map(|entry| places[entry.0]).fold(places[row], usize::min)).collect();
    (places, firsts)
}

/// Factorises within the envelope: each row is stored from its first entry to its diagonal.
fn cholesky(matrix: &Sparse<f64>, order: &[usize], damping: f64, b: &[f64]) -> Vec<f64> {
    let (places, firsts) = band_starts(matrix, order);
    let (mut factor, mut starts, mut per_pivot) = (Vec::new(), Vec::new(), Vec::<f64>::new());
    let mut x: Vec<_> = order.iter().map(|&row| b[row]).collect();
    for (i, &first) in firsts.iter().enumerate() {
        starts.push(factor.len());
        factor.resize(starts[i] + i - first + 1, 0.0);
        let (earlier, row) = factor.split_at_mut(starts[i]);
        matrix
            .row(order[i])
            .filter(|entry| places[entry.0] <= i)
            .for_each(|(column, value)| row[places[column] - first] = value);
        for j in first..i {
            let from = first.max(firsts[j]);
            let above = &earlier[starts[j] + from - firsts[j]..][..j - from];
            row[j - first] = (row[j - first] - dot(&row[from - first..j - first], above)) * per_pivot[j];
        }
        let (left, diagonal) = (&row[..i - first], row[i - first] + damping);
        // A row that depends on earlier ones, as the last area does, leaves a pivot of noise: drop it.
        let pivot = diagonal - dot(left, left);
        per_pivot.push(if pivot > 1e-13 * diagonal { 1.0 / pivot.sqrt() } else { 0.0 });
        x[i] = (x[i] - dot(left, &x[first..i])) * per_pivot[i];
    }
    for (i, &first) in firsts.iter().enumerate().rev() {
        x[i] *= per_pivot[i];
        let (solved, row) = (x[i], &factor[starts[i]..]);
        x[first..i].iter_mut().zip(row).for_each(|(entry, value)| *entry -= value * solved);
    }
    places.iter().map(|&place| x[place]).collect()
}

/// Conjugate gradients with the diagonal as preconditioner.
fn conjugate_gradients(
    matrix: &Sparse<f64>,
    damping: f64,
    b: &[f64],
    accuracy: f64,
    keep_going: &mut dyn FnMut(usize) -> bool,
) -> Vec<f64> {
    let diagonal = |row: usize| matrix.row(row).find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
    let weights: Vec<_> =
        (0..b.len()).map(diagonal).map(|value| if value > 0.0 { 1.0 / (value + damping) } else { 0.0 }).collect();
    let (mut x, mut residual, mut image) = (vec![0.0; b.len()], b.to_vec(), vec![0.0; b.len()]);
    let mut direction: Vec<_> = b.iter().zip(&weights).map(|(b, weight)| b * weight).collect();
    let mut size = dot(b, &direction);
    let goal = size * accuracy * accuracy;
    let mut sums = vec![0.0; b.len().div_ceil(CHUNK)];
    let extra_work = matrix.entries().saturating_sub(USUAL_ENTRIES * b.len()) / PRODUCTS_PER_CELL;
    // A Laplacian on n points needs a few times √n steps.
    for _ in 0..20 * b.len().isqrt() {
        if size <= goal || !keep_going(extra_work) {
            break;
        }
        image.par_chunks_mut(CHUNK).zip(&mut sums).enumerate().for_each(|(chunk, (image, sum))| {
            for (row, entry) in (chunk * CHUNK..).zip(image.iter_mut()) {
                *entry = matrix
                    .row(row)
                    .fold(damping * direction[row], |sum, (column, value)| sum + value * direction[column]);
            }
            *sum = dot(image, &direction[chunk * CHUNK..][..image.len()]);
        });
        let step = size / sums.iter().sum::<f64>();
        if !step.is_finite() || step <= 0.0 {
            break;
        }
        let chunks = residual.par_chunks_mut(CHUNK).zip(image.par_chunks_mut(CHUNK)).zip(weights.par_chunks(CHUNK));
        chunks.zip(&mut sums).for_each(|(((residual, image), weights), sum)| {
            for ((residual, image), weight) in residual.iter_mut().zip(image.iter_mut()).zip(weights) {
                *residual -= step * *image;
                *image = *residual * weight;
            }
            *sum = dot(residual, image);
        });
        let last_size = std::mem::replace(&mut size, sums.iter().sum());
        let chunks = x.par_chunks_mut(CHUNK).zip(direction.par_chunks_mut(CHUNK)).zip(image.par_chunks(CHUNK));
        chunks.for_each(|((x, direction), preconditioned)| {
            for ((x, direction), preconditioned) in x.iter_mut().zip(direction).zip(preconditioned) {
                *x += step * *direction;
                *direction = preconditioned + size / last_size * *direction;
            }
        });
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn both_solvers_satisfy_the_rows() {
        let (mut random, mut jacobian) = (Random::new(1), Sparse::default());
        for row in 0..200 {
            jacobian
                .push_terms(&mut [0, 1, 1, 9].map(|ahead| (CellId::from_index(row + ahead), random.offset())).to_vec());
        }
        let [b, position] = [0; 2].map(|_| (0..200).map(|_| random.fraction()).collect::<Vec<_>>());
        let matrix = jacobian.times_transposed(209);
        for z in [
            cholesky(&matrix, &ascending(position), 0.0, &b),
            conjugate_gradients(&matrix, 0.0, &b, 1e-12, &mut |_| true),
        ] {
            let x = jacobian.transposed_times(&z, 209);
            assert!(b.iter().enumerate().all(|(row, b)| (jacobian.row_times(row, &x) - b).abs() < 1e-9));
        }
    }
}
