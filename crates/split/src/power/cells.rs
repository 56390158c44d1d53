//! The power diagram of one landmass, and the load that each cell holds.
//!
//! Arrays run in the diagram's order of storage. Loads are scaled so that their sum is the landmass's area.

use std::ops::Range;

use cvtopt_geometry::{Cell, CellId, Diagram, Moments, Point, SiteError};
use cvtopt_objectives::Density;
use rayon::prelude::*;

use super::load::Load;
use crate::error::Result;
use crate::goal::Goal;
use crate::numbers::{least_by, pairwise_sum};

/// Cells in one task of integration.
pub(super) const CHUNK: usize = 64;

/// A cell with less than this share of its target has vanished, for all that Newton's method can do with it.
const VANISHED: f64 = 1e-9;

/// Each revival scans the diagram, so a move that takes more than this many is refused.
const MAX_REVIVALS: usize = 24;

/// A revived cell reaches about this share of its proper width into its neighbour.
const REVIVED_WIDTH: f64 = 0.2;

/// What defines a power cell.
#[derive(Clone, Copy)]
pub(super) struct Generator {
    pub(super) site: Point,
    pub(super) weight: f64,
}

pub(super) struct Cells {
    pub(super) diagram: Diagram,
    /// `None` is ρ ≡ 1.
    pub(super) load: Option<Load>,
    pub(super) goals: Vec<Goal>,
    /// Of the load, about each site; empty for ρ ≡ 1, where the diagram has them.
    load_moments: Vec<Moments>,
    /// Diagrams measured since the monitor was last told.
    pub(super) evaluations: usize,
}

impl Cells {
    /// The cells have no goals yet, and are not measured.
    pub(super) fn new(diagram: Diagram, load: Option<Load>) -> Self {
        Self { diagram, load, goals: Vec::new(), load_moments: Vec::new(), evaluations: 0 }
    }

    /// Takes the goals in the order of the sites.
    pub(super) fn set_goals(&mut self, goals: &[Goal]) {
        let total = pairwise_sum(&Vec::from_iter(goals.iter().map(|goal| goal.load)));
        let scale = self.diagram.domain().area() / total;
        let scaled = |goal: &Goal| Goal { load: goal.load * scale, ..goal.clone() };
        self.goals.clear();
        self.goals.extend(self.diagram.cells_as_stored().map(|cell| scaled(&goals[cell.site_index()])));
    }

    pub(super) fn count(&self) -> usize {
        self.diagram.cell_count()
    }

    pub(super) fn indices(&self) -> Range<usize> {
        0..self.count()
    }

    pub(super) fn cell(&self, index: usize) -> Cell<'_> {
        self.diagram.cell(CellId::from_index(index))
    }

    /// The mean load of a cell, which is also its mean area.
    pub(super) fn mean(&self) -> f64 {
        self.diagram.domain().area() / self.count() as f64
    }

    /// Of a cell's load, about its site.
    pub(super) fn moments(&self, index: usize) -> Moments {
        if self.load.is_some() { self.load_moments[index] } else { self.diagram.moments_by_cell()[index] }
    }

    pub(super) fn target(&self, index: usize) -> f64 {
        self.goals[index].load
    }

    /// What a cell lacks of its target.
    pub(super) fn lack(&self, index: usize) -> f64 {
        self.target(index) - self.moments(index).mass
    }

    pub(super) fn generators(&self) -> Vec<Generator> {
        self.diagram.cells_as_stored().map(|cell| Generator { site: cell.site(), weight: cell.weight() }).collect()
    }

    /// Sets every site and weight, unless two sites would meet or a number is out of range.
    pub(super) fn place(&mut self, generator: impl Fn(usize) -> Generator + Sync) -> Result<bool> {
        let placed = self.diagram.move_weighted_cells(|cell| {
            let Generator { site, weight } = generator(cell.index());
            (site, weight)
        });
        match placed {
            Ok(()) => self.measure().map(|()| true),
            Err(SiteError::Repeated { .. } | SiteError::Invalid { .. } | SiteError::InvalidWeight { .. }) => Ok(false),
            Err(error) => Err(error.into()),
        }
    }

    pub(super) fn restore(&mut self, generators: &[Generator]) -> Result<()> {
        self.place(|index| generators[index]).map(drop)
    }

    /// As [`Self::place`], giving every cell that vanishes some land again. If that fails, the cells are spoilt.
    pub(super) fn place_alive(&mut self, generator: impl Fn(usize) -> Generator + Sync) -> Result<bool> {
        let mut is_placed = self.place(generator)?;
        let mut revivals = 0;
        while is_placed {
            let has_vanished = |&index: &usize| self.moments(index).mass <= VANISHED * self.target(index);
            let vanished = Vec::from_iter(self.indices().filter(has_vanished));
            revivals += vanished.len();
            if vanished.is_empty() || revivals > MAX_REVIVALS {
                return Ok(vanished.is_empty());
            }
            let mut generators = self.generators();
            for index in vanished {
                generators[index].weight = self.reviving_weight(index);
            }
            is_placed = self.place(|index| generators[index])?;
        }
        Ok(false)
    }

    /// Finds weights with which no cell is empty.
    ///
    /// The weights (1 − s)|a − c|² give the Voronoi diagram of the sites shrunk by s about c. If c is on land and s is
    /// small enough, every shrunken site is on land too.
    pub(super) fn give_all_land(&mut self, inland: Point) -> Result<()> {
        let sites = self.diagram.sites_by_cell().to_vec();
        let mut scale = 1.0;
        while scale > f64::EPSILON {
            let shrunk = |site: Point| Generator { site, weight: (1.0 - scale) * (site - inland).length_squared() };
            if self.place_alive(|index| shrunk(sites[index]))? {
                break;
            }
            scale *= 0.5;
        }
        Ok(())
    }

    /// As a hidden site's weight grows, its cell first appears at a vertex of the diagram.
    fn reviving_weight(&self, index: usize) -> f64 {
        let site = self.cell(index).site();
        let edges = self.diagram.cells_as_stored().filter(|cell| cell.id().index() != index).flat_map(Cell::edges);
        let thresholds = edges.map(|edge| {
            let rival = edge.cell();
            let apart = rival.site() - site;
            (rival, rival.weight() + apart.length_squared() + 2.0 * apart.dot(edge.start().offset()))
        });
        least_by(thresholds, |&(_, threshold)| threshold).map_or(0.0, |(rival, threshold)| {
            let share_of_rival = (self.target(index) / self.moments(rival.id().index()).mass).min(1.0);
            let width = (rival.area() * share_of_rival).sqrt();
            threshold + 2.0 * (rival.site() - site).length() * REVIVED_WIDTH * width
        })
    }

    fn measure(&mut self) -> Result<()> {
        self.evaluations += 1;
        if let Some(load) = &self.load {
            let indices = self.indices().into_par_iter().with_min_len(CHUNK);
            let found: Vec<_> = indices.map(|index| load.cell_moments(self.cell(index))).collect();
            self.load_moments = found.into_iter().collect::<std::result::Result<_, _>>()?;
        }
        Ok(())
    }

    /// Changes the load's background, if it has one.
    pub(super) fn set_background(&mut self, background: f64) -> Result<()> {
        if let Some(load) = &mut self.load {
            load.background = background;
        }
        self.measure()
    }
}
