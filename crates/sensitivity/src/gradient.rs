//! A whole gradient, and parallel ways to fill it that give the same bits on any number of threads.

use cvtopt_geometry::{Cell, CellId, Diagram, Vector};
use ndarray::Array2;
use rayon::prelude::*;

use crate::Pullback;
use crate::pressure::add_forces;

/// Cells in one task. It is fixed, so the order of every sum is.
const CHUNK: usize = 2048;

/// The derivative of a value with respect to every site of one diagram, in the diagram's coordinates.
///
/// With the feature `serde` it is stored as the list [`Self::by_cell`], and so belongs to the same diagram when it is
/// read back. [`Self::to_array`] gives the order of the sites, which holds for any.
#[derive(Clone, Debug)]
pub struct Gradient {
    values: Vec<Vector>,
    tasks: Vec<Task>,
    /// Room for [`Self::add_areas`].
    pressures: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
struct Task {
    sum: f64,
    /// Terms for sites of other tasks, which are added afterwards, in order.
    spill: Vec<(CellId, Vector)>,
}

/// One task's handle on a [`Gradient`]; see [`Gradient::add_sum`].
#[derive(Debug)]
pub struct GradientPart<'a> {
    first: usize,
    values: &'a mut [Vector],
    spill: &'a mut Vec<(CellId, Vector)>,
    weight: f64,
}

impl Gradient {
    /// A zero for each of the diagram's sites.
    pub fn zero(diagram: &Diagram) -> Self {
        Self::of_entries(vec![Vector::ZERO; diagram.cell_count()])
    }

    fn of_entries(values: Vec<Vector>) -> Self {
        let tasks = vec![Task::default(); values.len().div_ceil(CHUNK)];
        Self { values, tasks, pressures: Vec::new() }
    }

    /// Sets every entry to zero.
    pub fn clear(&mut self) {
        self.values.par_chunks_mut(CHUNK).for_each(|values| values.fill(Vector::ZERO));
    }

    /// The entries, by [`CellId::index`].
    #[inline]
    pub fn by_cell(&self) -> &[Vector] {
        &self.values
    }

    /// The entries, by [`CellId::index`], to change.
    #[inline]
    pub fn by_cell_mut(&mut self) -> &mut [Vector] {
        &mut self.values
    }

    /// The entries in the order in which the sites were given, as the rows of an n × 2 array.
    pub fn to_array(&self, diagram: &Diagram) -> Array2<f64> {
        let entries = diagram.cells().map(|cell| self.values[cell.id().index()]);
        Array2::from(entries.map(|entry| [entry.x, entry.y]).collect::<Vec<_>>())
    }

    /// Returns the sum of `term` over the cells, and adds `weight` times the derivatives that it reports.
    pub fn add_sum(
        &mut self,
        diagram: &Diagram,
        weight: f64,
        term: impl Fn(Cell<'_>, &mut GradientPart<'_>) -> f64 + Sync,
    ) -> f64 {
        let chunks = self.values.par_chunks_mut(CHUNK).zip(&mut self.tasks).enumerate();
        chunks.for_each(|(chunk, (values, task))| {
            let cells = chunk * CHUNK..chunk * CHUNK + values.len();
            let mut part = GradientPart { first: cells.start, values, spill: &mut task.spill, weight };
            task.sum = cells.map(|index| term(diagram.cell(CellId::from_index(index)), &mut part)).sum();
        });
        for (cell, derivative) in self.tasks.iter_mut().flat_map(|task| task.spill.drain(..)) {
            self.values[cell.index()] += derivative;
        }
        self.tasks.iter().map(|task| task.sum).sum()
    }

    /// Returns the sum of the values that `term` gives for the cells, and adds each of its vectors to
    /// that cell's own entry. It is the faster form, when a term can be written so.
    pub fn add_gathered(&mut self, diagram: &Diagram, term: impl Fn(Cell<'_>) -> (f64, Vector) + Sync) -> f64 {
        let chunks = self.values.par_chunks_mut(CHUNK).zip(&mut self.tasks).enumerate();
        chunks.for_each(|(chunk, (values, task))| {
            let mut sum = 0.0;
            for (index, entry) in (chunk * CHUNK..).zip(values) {
                let (value, derivative) = term(diagram.cell(CellId::from_index(index)));
                sum += value;
                *entry += derivative;
            }
            task.sum = sum;
        });
        self.tasks.iter().map(|task| task.sum).sum()
    }

    /// Returns a sum of terms that each depend on one cell's area, and adds its gradient. `term` gives
    /// a value and the derivative to add, as for [`Pullback::add_area`]. This is several times faster.
    pub fn add_areas(&mut self, diagram: &Diagram, term: impl Fn(Cell<'_>) -> (f64, f64) + Sync) -> f64 {
        self.pressures.resize(self.values.len(), 0.0);
        let chunks = self.pressures.par_chunks_mut(CHUNK).zip(&mut self.tasks).enumerate();
        chunks.for_each(|(chunk, (pressures, task))| {
            let mut sum = 0.0;
            for (index, pressure) in (chunk * CHUNK..).zip(pressures) {
                let (value, derivative) = term(diagram.cell(CellId::from_index(index)));
                sum += value;
                *pressure = derivative;
            }
            task.sum = sum;
        });
        self.add_pressures(diagram);
        self.tasks.iter().map(|task| task.sum).sum()
    }

    fn add_pressures(&mut self, diagram: &Diagram) {
        let level = fearless_simd::Level::new();
        let chunks = self.values.par_chunks_mut(CHUNK).enumerate();
        chunks.for_each(|(chunk, values)| add_forces(level, diagram, &self.pressures, chunk * CHUNK, values));
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Gradient {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.values.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Gradient {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::of_entries)
    }
}

impl Pullback for Gradient {
    #[inline]
    fn add_site(&mut self, cell: CellId, derivative: Vector) {
        self.values[cell.index()] += derivative;
    }
}

impl Pullback for GradientPart<'_> {
    #[inline]
    fn add_site(&mut self, cell: CellId, derivative: Vector) {
        // A cell before the first wraps round to past the last.
        match self.values.get_mut(cell.index().wrapping_sub(self.first)) {
            Some(entry) => *entry += derivative * self.weight,
            None => self.spill.push((cell, derivative * self.weight)),
        }
    }
}
