//! Sparse matrices, stored by rows.

use std::ops::AddAssign;

use rayon::prelude::*;

/// Rows in one parallel task. It is fixed, so the order of every sum is.
pub(super) const CHUNK: usize = 4096;

/// The chunks that each thread builds before they are joined: few, so that the matrix is never held twice.
const CHUNKS_PER_THREAD: usize = 4;

/// A [`RowSum`] looks a column up by its remainder under this, and has room for this many entries at first.
const BUCKETS: usize = 256;
const FIRST_CAPACITY: usize = 48;

/// A sparse matrix in compressed rows.
#[derive(Clone, Debug)]
pub struct Sparse<T> {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Self { starts: vec![0], columns: Vec::new(), values: Vec::new() }
    }
}

impl<T: Copy> Sparse<T> {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of stored entries.
    pub(super) fn entries(&self) -> usize {
        self.values.len()
    }

    /// A row's entries, as columns and values.
    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, T)> + Clone {
        let range = self.starts[row]..self.starts[row + 1];
        self.columns[range.clone()].iter().map(|&column| column as usize).zip(self.values[range].iter().copied())
    }

    /// Adds a row, whose columns must differ.
    pub fn push(&mut self, entries: impl Iterator<Item = (usize, T)>) {
        for (column, value) in entries {
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.starts.push(self.columns.len());
    }

    /// The matrix of these rows.
    pub fn select(&self, rows: &[usize]) -> Self {
        let mut selected = Self::default();
        for &row in rows {
            selected.push(self.row(row));
        }
        selected
    }

    pub(super) fn map<U>(self, convert: impl Fn(T) -> U) -> Sparse<U> {
        Sparse {
            starts: self.starts,
            columns: self.columns,
            values: self.values.iter().copied().map(convert).collect(),
        }
    }

    /// Changes each entry, given its row and its column.
    pub(super) fn update(&mut self, change: impl Fn(usize, usize, T) -> T) {
        for (row, ends) in self.starts.windows(2).enumerate() {
            for entry in ends[0]..ends[1] {
                self.values[entry] = change(row, self.columns[entry] as usize, self.values[entry]);
            }
        }
    }

    pub(super) fn transposed(&self, columns: usize) -> Self {
        let mut starts = vec![0; columns + 1];
        for &column in &self.columns {
            starts[column as usize + 1] += 1;
        }
        for column in 0..columns {
            starts[column + 1] += starts[column];
        }
        let mut next = starts.clone();
        let mut result = Self { starts, columns: vec![0; self.values.len()], values: self.values.clone() };
        for row in 0..self.rows() {
            for (column, value) in self.row(row) {
                result.columns[next[column]] = row as u32;
                result.values[next[column]] = value;
                next[column] += 1;
            }
        }
        result
    }
}

impl<T: Copy + AddAssign + Send> Sparse<T> {
    /// Builds the rows in parallel.
    pub(super) fn from_rows(rows: usize, fill: impl Fn(usize, &mut RowSum<T>) + Sync) -> Self {
        let build = |chunk: usize| {
            let mut part = Self::default();
            let mut sum = RowSum::default();
            for row in chunk * CHUNK..rows.min((chunk + 1) * CHUNK) {
                fill(row, &mut sum);
                part.push(sum.drain());
            }
            part
        };
        let chunks = rows.div_ceil(CHUNK);
        let mut whole = Self::default();
        whole.starts.reserve_exact(rows);
        let batch = CHUNKS_PER_THREAD * rayon::current_num_threads();
        for first in (0..chunks).step_by(batch) {
            let parts: Vec<_> = (first..chunks.min(first + batch)).into_par_iter().map(build).collect();
            if first == 0 {
                let expected = parts.iter().map(Self::entries).sum::<usize>() / parts.len() * chunks;
                let with_margin = expected + expected / 8;
                whole.columns.reserve_exact(with_margin);
                whole.values.reserve_exact(with_margin);
            }
            for part in parts {
                whole.starts.extend(part.starts[1..].iter().map(|start| start + whole.columns.len()));
                whole.columns.extend(part.columns);
                whole.values.extend(part.values);
            }
        }
        whole
    }
}

/// A short row under construction, in which terms of one column add up.
pub(super) struct RowSum<T> {
    entries: Vec<Entry<T>>,
    /// By bucket, the place of the latest entry with such a column, if that is in this row.
    places: [u32; BUCKETS],
}

struct Entry<T> {
    column: usize,
    value: T,
}

impl<T> Default for RowSum<T> {
    fn default() -> Self {
        Self { entries: Vec::with_capacity(FIRST_CAPACITY), places: [0; BUCKETS] }
    }
}

impl<T: AddAssign> RowSum<T> {
    #[inline]
    pub(super) fn add(&mut self, column: usize, value: T) {
        let latest = self.places[column % BUCKETS] as usize;
        let place = match self.entries.get(latest) {
            Some(entry) if entry.column == column => Some(latest),
            Some(entry) if entry.column % BUCKETS == column % BUCKETS => {
                self.entries.iter().position(|entry| entry.column == column)
            }
            _ => None,
        };
        match place {
            Some(place) => self.entries[place].value += value,
            None => self.push(column, value),
        }
    }

    /// As [`Self::add`], for a column that is known to be new.
    #[inline]
    pub(super) fn push(&mut self, column: usize, value: T) {
        self.places[column % BUCKETS] = self.entries.len() as u32;
        self.entries.push(Entry { column, value });
    }

    pub(super) fn drain(&mut self) -> impl Iterator<Item = (usize, T)> {
        self.entries.drain(..).map(|Entry { column, value }| (column, value))
    }
}

/// An inner product with eight partial sums. Fixing their number fixes the bits at any vector width.
#[inline]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<8>();
    let (b_blocks, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))) + rest
}
