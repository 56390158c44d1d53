//! Algebraic multigrid by smoothed aggregation (Vaněk, Mandel and Brezina, 1996), for graph Laplacians.
//!
//! A node and its neighbours merge into an *aggregate*, which is one node of the next level. A V-cycle
//! over the levels approximates the matrix's inverse equally well at any size, for a few matrix products.

use std::borrow::Borrow;
use std::ops::{Add, AddAssign, Mul, Sub};

use rayon::prelude::*;

use super::order::least_by;
use super::sparse::{CHUNK, RowSum, Sparse};

/// Links of at least this share of a node's heaviest are followed in aggregating: Ruge and Stüben's threshold.
const STRONG: f64 = 0.25;

/// A Jacobi step divides by the row's absolute sum over this. Any value below 2 converges; this one is
/// the usual damping of 4/5 on a Laplacian.
const JACOBI: f64 = 1.6;

/// Marks a node with no link, which needs no coarser level.
const ALONE: u32 = u32::MAX;

/// The precision in which a cycle runs.
pub(super) trait Real:
    Copy + Default + Send + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + AddAssign
{
    fn of(value: f64) -> Self;
}

impl Real for f32 {
    fn of(value: f64) -> Self {
        value as f32
    }
}

impl Real for f64 {
    fn of(value: f64) -> Self {
        value
    }
}

/// The levels of a symmetric positive definite matrix, for `D` right-hand sides at once.
pub(super) struct Multigrid<T, const D: usize> {
    matrix: Sparse<T>,
    /// What a Jacobi step multiplies each residual by.
    weights: Vec<T>,
    coarser: Option<Box<Coarser<T, D>>>,
    scratch: Vec<[T; D]>,
}

/// All the levels below a matrix.
pub(super) struct Coarser<T, const D: usize> {
    interpolation: Sparse<T>,
    restriction: Sparse<T>,
    levels: Multigrid<T, D>,
    right_side: Vec<[T; D]>,
    solution: Vec<[T; D]>,
}

impl<T: Real, const D: usize> Multigrid<T, D> {
    pub(super) fn new(matrix: Sparse<f64>) -> Self {
        let coarser = Coarser::new(&matrix).map(Box::new);
        // The coarsest level has no links, so there a step needs no damping.
        let divisor = if coarser.is_some() { 1.0 } else { JACOBI };
        let weight = |row| jacobi_weight(&matrix, row) / divisor;
        let weights = (0..matrix.rows()).map(weight).map(T::of).collect();
        Self { weights, coarser, scratch: vec![[T::default(); D]; matrix.rows()], matrix: matrix.map(T::of) }
    }

    /// One V-cycle from zero, with a Jacobi step before and after, which keeps it symmetric.
    pub(super) fn cycle(&mut self, right_side: &[[T; D]], solution: &mut [[T; D]]) {
        let Self { matrix, weights, coarser, scratch } = self;
        let first_step = |row: usize, x: &mut [T; D]| *x = right_side[row].map(|b| b * weights[row]);
        let Some(coarser) = coarser else { return update(solution, first_step) };
        let residual = |row: usize, x: &[[T; D]]| -> [T; D] {
            let product = row_times(matrix, row, x);
            std::array::from_fn(|axis| right_side[row][axis] - product[axis])
        };
        update(scratch, first_step);
        update(solution, |row, left| *left = residual(row, scratch));
        coarser.add_correction(solution, scratch);
        update(solution, |row, x| {
            let left = residual(row, scratch);
            *x = std::array::from_fn(|axis| scratch[row][axis] + weights[row] * left[axis]);
        });
    }
}

impl<T: Real, const D: usize> Coarser<T, D> {
    /// `None` if no two nodes are linked.
    pub(super) fn new(given: impl Borrow<Sparse<f64>>) -> Option<Self> {
        let matrix = given.borrow();
        let (aggregates, count) = aggregate(matrix);
        if count == 0 {
            return None;
        }
        // Each aggregate's indicator function, smoothed by one Jacobi step.
        let interpolation = Sparse::from_rows(matrix.rows(), |row, sum| {
            let weight = jacobi_weight(matrix, row);
            for (column, value) in matrix.row(row).filter(|&(column, _)| aggregates[column] != ALONE) {
                let identity = if column == row { 1.0 } else { 0.0 };
                sum.add(aggregates[column] as usize, identity - weight * value);
            }
        });
        let restriction = interpolation.transposed(count);
        let coarse = product(&restriction, matrix, &interpolation);
        drop(given);
        let zeros = vec![[T::default(); D]; count];
        Some(Self {
            interpolation: interpolation.map(T::of),
            restriction: restriction.map(T::of),
            levels: Multigrid::new(coarse),
            right_side: zeros.clone(),
            solution: zeros,
        })
    }

    /// Changes the finest level's variables: each is now the old one times its `factor`.
    pub(super) fn scale(&mut self, factor: impl Fn(usize) -> T) {
        self.interpolation.update(|row, _, value| value * factor(row));
        self.restriction.update(|_, column, value| value * factor(column));
    }

    /// Adds to `solution` the smooth part of the answer to `residual`.
    pub(super) fn add_correction(&mut self, residual: &[[T; D]], solution: &mut [[T; D]]) {
        update(&mut self.right_side, |row, b| *b = row_times(&self.restriction, row, residual));
        self.levels.cycle(&self.right_side, &mut self.solution);
        update(solution, |row, x| {
            let correction = row_times(&self.interpolation, row, &self.solution);
            for axis in 0..D {
                x[axis] += correction[axis];
            }
        });
    }
}

fn jacobi_weight(matrix: &Sparse<f64>, row: usize) -> f64 {
    let size: f64 = matrix.row(row).map(|(_, value)| value.abs()).sum();
    if size > 0.0 { JACOBI / size } else { 0.0 }
}

/// Each node's aggregate, and their number. Every aggregate has two nodes or more, so the levels end.
fn aggregate(matrix: &Sparse<f64>) -> (Vec<u32>, usize) {
    let links = |node: usize| matrix.row(node).filter(move |&(other, value)| other != node && value < 0.0);
    let mut aggregates = vec![ALONE; matrix.rows()];
    let mut count = 0;
    for node in 0..matrix.rows() {
        if aggregates[node] != ALONE {
            continue;
        }
        // A link's entry is negative, so the heaviest has the least.
        let heaviest = links(node).map(|(_, value)| value).fold(0.0, f64::min);
        let strong = links(node).filter(|&(_, value)| value <= STRONG * heaviest).map(|(other, _)| other);
        if heaviest < 0.0 && strong.clone().all(|other| aggregates[other] == ALONE) {
            for member in strong.chain([node]) {
                aggregates[member] = count;
            }
            count += 1;
        }
    }
    // A node that is left over joins the aggregate to which it has the heaviest link.
    let join = |node: usize| {
        if aggregates[node] != ALONE {
            return aggregates[node];
        }
        let taken = links(node).filter(|&(other, _)| aggregates[other] != ALONE);
        least_by(taken, |&(_, value)| value).map_or(ALONE, |(other, _)| aggregates[other])
    };
    let joined = (0..matrix.rows()).into_par_iter().with_min_len(CHUNK).map(join).collect();
    (joined, count as usize)
}

/// Each row goes through both factors at once, since their product would be the largest matrix of all.
fn product(left: &Sparse<f64>, middle: &Sparse<f64>, right: &Sparse<f64>) -> Sparse<f64> {
    Sparse::from_rows(left.rows(), |row, sum| {
        let mut half = RowSum::default();
        for (first, factor) in left.row(row) {
            for (column, value) in middle.row(first) {
                half.add(column, factor * value);
            }
        }
        for (second, factor) in half.drain() {
            for (column, value) in right.row(second) {
                sum.add(column, factor * value);
            }
        }
    })
}

#[inline(always)]
fn row_times<T: Real, const D: usize>(matrix: &Sparse<T>, row: usize, x: &[[T; D]]) -> [T; D] {
    let mut sum = [T::default(); D];
    for (column, value) in matrix.row(row) {
        for (sum, x) in sum.iter_mut().zip(x[column]) {
            *sum += value * x;
        }
    }
    sum
}

/// Changes each entry of a vector, given its row, in parallel.
#[inline]
fn update<V: Send>(vector: &mut [V], change: impl Fn(usize, &mut V) + Sync) {
    vector.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, entries)| {
        for (row, entry) in (chunk * CHUNK..).zip(entries) {
            change(row, entry);
        }
    });
}
