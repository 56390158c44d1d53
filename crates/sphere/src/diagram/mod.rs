//! The Voronoi diagram of sites on the unit sphere, with its integrals.
//!
//! Cells are stored along a space-filling curve. A cell's *index* is its place in that order, and its *rank* is its
//! site's place in the caller's.

mod cell;
mod grades;
mod hull;
mod lanes;
mod quadrature;
mod star;
#[cfg(test)]
mod tests;
mod update;

use std::f64::consts::PI;

use cvtopt_geometry::shared::{Doubt, Neighbours, Star, Triangulation};
use fearless_simd::Level;
use rayon::prelude::*;

use crate::density::Density;
use crate::vector::Vector3;
use cell::Side;
pub(crate) use cell::{Cell, circumcentre};
use grades::Grade;
use hull::Hull;
pub(crate) use quadrature::Moments;
use star::Survey;

/// Cells in one parallel task. It is fixed, so the order of every sum is.
pub(crate) const CHUNK: usize = 1024;

pub(crate) struct Diagram {
    triangulation: Triangulation<Hull>,
    density: Option<Density>,
    /// The sites before the last move.
    before: Vec<Vector3>,
    stars: Vec<Star>,
    surveys: Vec<Survey>,
    doubts: Vec<Doubt>,
    grades: Vec<Grade>,
    /// Whether some cell is too wide for flips to repair the triangulation after a move.
    has_wide_cells: bool,
    level: Level,
}

impl Diagram {
    #[inline]
    pub(crate) fn cell_count(&self) -> usize {
        self.surveys.len()
    }

    pub(crate) fn mean_area(&self) -> f64 {
        4.0 * PI / self.cell_count() as f64
    }

    pub(crate) fn density(&self) -> Option<&Density> {
        self.density.as_ref()
    }

    /// The sites, by index.
    #[inline]
    pub(crate) fn sites(&self) -> &[Vector3] {
        &self.triangulation.points
    }

    /// The ranks, by index.
    pub(crate) fn ranks(&self) -> &[u32] {
        &self.triangulation.ranks
    }

    #[inline]
    pub(crate) fn moments(&self, index: usize) -> Moments {
        self.surveys[index].moments
    }

    /// The root of a cell's area.
    pub(crate) fn width(&self, index: usize) -> f64 {
        self.moments(index).area.sqrt()
    }

    /// The sum of something over the cells' moments.
    pub(crate) fn total(&self, of: impl Fn(&Moments) -> f64) -> f64 {
        self.surveys.iter().map(|survey| of(&survey.moments)).sum()
    }

    /// Visits a cell's neighbours, anticlockwise.
    #[inline]
    pub(crate) fn for_each_neighbour(&self, index: usize, mut visit: impl FnMut(usize)) {
        self.neighbours().for_each(index as u32, |neighbour| visit(neighbour as usize));
    }

    #[inline]
    fn read_cell(&self, index: usize, cell: &mut Cell) {
        read_cell(self.neighbours(), index, cell);
        cell.measure_sides();
    }

    /// Gathers what `visit` finds in each cell whose edge ratio may be under its `bound`, in the cells' order.
    pub(crate) fn gather_below<T: Send>(
        &self,
        bound: impl Fn(usize) -> f64 + Sync,
        visit: impl Fn(&Cell, &mut Vec<T>) + Sync,
    ) -> impl Iterator<Item = T> {
        let gather = |(chunk, surveys): (usize, &[Survey])| {
            let mut cell = Cell::default();
            let mut found = Vec::new();
            for (index, survey) in (chunk * CHUNK..).zip(surveys) {
                if f64::from(survey.least_ratio) < bound(index) {
                    self.read_cell(index, &mut cell);
                    visit(&cell, &mut found);
                }
            }
            found
        };
        self.surveys.par_chunks(CHUNK).enumerate().map(gather).collect::<Vec<_>>().into_iter().flatten()
    }

    /// Something of every cell, by index.
    pub(crate) fn map_cells<T: Send>(&self, of: impl Fn(&Cell) -> T + Sync) -> Vec<T> {
        let indices = (0..self.cell_count()).into_par_iter().with_min_len(CHUNK);
        let read = |cell: &mut Cell, index| {
            self.read_cell(index, cell);
            of(cell)
        };
        indices.map_init(Cell::default, read).collect()
    }

    #[inline]
    fn neighbours(&self) -> Neighbours<'_, Hull> {
        Neighbours { triangulation: &self.triangulation, stars: &self.stars }
    }
}

#[inline]
fn read_cell(neighbours: Neighbours<'_, Hull>, index: usize, cell: &mut Cell) {
    let sites = &neighbours.triangulation.points;
    cell.index = index as u32;
    cell.site = sites[index];
    cell.sides.clear();
    neighbours.for_each(index as u32, |neighbour| {
        let spoke = sites[neighbour as usize] - cell.site;
        cell.sides.push(Side { neighbour, spoke, start: Vector3::ZERO, end: Vector3::ZERO, length: 0.0 });
    });
    cell.close(sites);
}
