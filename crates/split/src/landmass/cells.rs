//! The power diagram of one landmass, and the load that each cell holds.
//!
//! Arrays run in the diagram's order of storage. Loads are scaled so that their sum is the landmass's area.

use cvtopt_geometry::{Cell, CellId, Diagram, Moments, Point, SiteError, Vector};
use cvtopt_objectives::Density;
use rayon::prelude::*;

use super::load::Load;
use super::pieces::{Custody, Pieces};
use crate::error::Result;
use crate::polygon::{add_moments, least_by};

/// Cells in one task of integration.
pub(super) const CHUNK: usize = 64;

/// A cell with less than this share of its target has vanished, for all that Newton's method can do with it.
const VANISHED: f64 = 1e-9;

/// Each revival scans the diagram, so a move that takes more than this many is refused.
const MAX_REVIVALS: usize = 24;

/// A revived cell reaches about this share of its proper width into its neighbour.
const REVIVED_WIDTH: f64 = 0.2;

/// Every cell's site and weight.
pub(super) type Layout = Vec<(Point, f64)>;

pub(super) struct Cells {
    pub(super) diagram: Diagram,
    /// `None` is ρ ≡ 1.
    pub(super) load: Option<Load>,
    pub(super) targets: Vec<f64>,
    /// The fixed centres.
    pub(super) fixed: Vec<Option<Point>>,
    /// `None` while every cell keeps its pieces.
    pub(super) custody: Option<Custody>,
    pub(super) pieces: Pieces,
    /// What each cell holds once the strays have changed hands, about its site.
    pub(super) held: Vec<Moments>,
    /// The load of each cell itself.
    pub(super) masses: Vec<f64>,
    /// Since the last time that they were counted.
    pub(super) evaluations: usize,
}

impl Cells {
    /// The cells have no fixed centres and no targets yet, and are not measured.
    pub(super) fn new(diagram: Diagram, load: Option<Load>) -> Self {
        let (pieces, targets, fixed) = (Pieces::default(), Vec::new(), Vec::new());
        Self {
            diagram,
            load,
            targets,
            fixed,
            custody: None,
            pieces,
            held: Vec::new(),
            masses: Vec::new(),
            evaluations: 0,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.diagram.cell_count()
    }

    pub(super) fn cell(&self, index: usize) -> Cell<'_> {
        self.diagram.cell(CellId::from_index(index))
    }

    /// The mean load of a cell, which is also its mean area.
    pub(super) fn mean(&self) -> f64 {
        self.diagram.domain().area() / self.count() as f64
    }

    pub(super) fn layout(&self) -> Layout {
        self.diagram.cells_as_stored().map(|cell| (cell.site(), cell.weight())).collect()
    }

    /// The centre of what a cell holds.
    pub(super) fn centroid(&self, index: usize) -> Point {
        let Moments { mass, moment, .. } = self.held[index];
        self.cell(index).site() + if mass > 0.0 { moment / mass } else { Vector::ZERO }
    }

    /// Sets every site and weight, unless two sites would meet or a number is out of range.
    pub(super) fn place(&mut self, layout: impl Fn(usize) -> (Point, f64) + Sync) -> Result<bool> {
        match self.diagram.move_weighted_cells(|cell| layout(cell.index())) {
            Ok(()) => self.measure().map(|()| true),
            Err(SiteError::Repeated { .. } | SiteError::Invalid { .. } | SiteError::InvalidWeight { .. }) => Ok(false),
            Err(error) => Err(error.into()),
        }
    }

    pub(super) fn restore(&mut self, layout: &Layout) -> Result<()> {
        self.place(|index| layout[index]).map(drop)
    }

    /// As [`Self::place`], giving every cell that vanishes a foothold again. If that fails, the layout is spoilt.
    pub(super) fn place_alive(&mut self, layout: impl Fn(usize) -> (Point, f64) + Sync) -> Result<bool> {
        let (mut is_placed, mut revivals) = (self.place(layout)?, 0);
        while is_placed {
            let vanished: Vec<_> =
                (0..self.count()).filter(|&index| self.masses[index] <= VANISHED * self.targets[index]).collect();
            revivals += vanished.len();
            if vanished.is_empty() || revivals > MAX_REVIVALS {
                return Ok(vanished.is_empty());
            }
            let mut layout = self.layout();
            vanished.into_iter().for_each(|index| layout[index].1 = self.reviving_weight(index));
            is_placed = self.place(|index| layout[index])?;
        }
        Ok(false)
    }

    /// As a hidden site's weight grows, its cell first appears at a vertex of the diagram.
    fn reviving_weight(&self, index: usize) -> f64 {
        let site = self.cell(index).site();
        let corners = self.diagram.cells_as_stored().filter(|cell| cell.id().index() != index).flat_map(Cell::edges);
        let thresholds = corners.map(|edge| {
            let (rival, corner) = (edge.cell(), edge.start().offset());
            let apart = rival.site() - site;
            (rival, rival.weight() + apart.length_squared() + 2.0 * apart.dot(corner))
        });
        least_by(thresholds, |entry| entry.1).map_or(0.0, |(rival, threshold)| {
            let width = rival.area().sqrt() * (self.targets[index] / self.masses[rival.id().index()]).min(1.0).sqrt();
            threshold + 2.0 * (rival.site() - site).length() * REVIVED_WIDTH * width
        })
    }

    /// Integrates the load, and hands over the strays.
    pub(super) fn measure(&mut self) -> Result<()> {
        self.evaluations += 1;
        self.held.clear();
        match &self.load {
            None => self.held.extend(self.diagram.moments_by_cell()),
            Some(load) => {
                let cells = (0..self.count()).into_par_iter().with_min_len(CHUNK);
                let found: Vec<_> = cells.map(|index| load.cell_moments(self.cell(index))).collect();
                found.into_iter().try_for_each(|moments| moments.map(|moments| self.held.push(moments)))?;
            }
        }
        self.masses.clear();
        self.masses.extend(self.held.iter().map(|moments| moments.mass));
        self.pieces = Pieces::default();
        let Some(custody) = &mut self.custody else { return Ok(()) };
        for cell in self.diagram.cells_as_stored().filter(|cell| cell.piece_count() > 1) {
            self.pieces.add(cell, self.fixed[cell.id().index()], self.load.as_ref())?;
        }
        self.pieces.hand_over(custody, &self.targets);
        let sites = self.diagram.sites_by_cell();
        for stray in self.pieces.strays() {
            add_moments(&mut self.held[stray.cell], stray.moments, Vector::ZERO, -1.0);
            add_moments(&mut self.held[stray.owner], stray.moments, sites[stray.cell] - sites[stray.owner], 1.0);
        }
        Ok(())
    }

    /// Changes the load's background, if it has one.
    pub(super) fn set_background(&mut self, background: f64) -> Result<()> {
        match &mut self.load {
            Some(load) if load.background != background => load.background = background,
            _ => return Ok(()),
        }
        self.measure()
    }
}
