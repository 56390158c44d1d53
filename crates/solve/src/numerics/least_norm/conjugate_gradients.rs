//! Conjugate gradients with the diagonal as preconditioner.

use rayon::prelude::*;

use crate::numerics::sparse::{CHUNK, Sparse, dot};

/// The most steps, over the root of the number of rows. A Laplacian on n points needs a few times √n.
const STEPS_PER_ROOT: usize = 20;

/// A row of J Jᵀ has fewer entries than this, unless a cell has very many neighbours.
const USUAL_ENTRIES: usize = 50;

/// This many products take about as long as evaluating a cell.
const PRODUCTS_PER_CELL: usize = 25;

/// Solves (`matrix` + `damping`) x = `b`. Before each step, `keep_going` is told of its work beyond the usual.
pub(super) fn solve(
    matrix: &Sparse<f64>,
    damping: f64,
    b: &[f64],
    accuracy: f64,
    keep_going: &mut dyn FnMut(usize) -> bool,
) -> Vec<f64> {
    let weight = |row: usize| match matrix.row(row).find(|&(column, _)| column == row) {
        Some((_, diagonal)) if diagonal > 0.0 => 1.0 / (diagonal + damping),
        _ => 0.0,
    };
    let weights: Vec<_> = (0..b.len()).map(weight).collect();
    let extra_work = matrix.entries().saturating_sub(USUAL_ENTRIES * b.len()) / PRODUCTS_PER_CELL;

    let mut x = vec![0.0; b.len()];
    let mut residual = b.to_vec();
    let mut direction: Vec<_> = b.iter().zip(&weights).map(|(b, weight)| b * weight).collect();
    // By turns the matrix times the direction, and the preconditioned residual.
    let mut image = vec![0.0; b.len()];
    // Each chunk's part of an inner product.
    let mut sums = vec![0.0; b.len().div_ceil(CHUNK)];
    // The residual's squared norm under the preconditioner.
    let mut size = dot(b, &direction);
    let goal = size * accuracy * accuracy;
    for _ in 0..STEPS_PER_ROOT * b.len().isqrt() {
        if size <= goal || !keep_going(extra_work) {
            break;
        }
        image.par_chunks_mut(CHUNK).zip(&mut sums).enumerate().for_each(|(chunk, (image, sum))| {
            for (row, entry) in (chunk * CHUNK..).zip(image.iter_mut()) {
                let damped = damping * direction[row];
                *entry = matrix.row(row).fold(damped, |sum, (column, value)| sum + value * direction[column]);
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
        let last_size = size;
        size = sums.iter().sum();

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
