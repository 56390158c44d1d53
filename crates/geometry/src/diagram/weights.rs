//! Power diagrams: sites with weights.

use fearless_simd::Level;
use rayon::prelude::*;

use super::{CHUNK, Cell, CellId, Diagram};
use crate::triangulation::GUARDS;
use crate::weighted::{Weighted, flushed_weight};
use crate::{Domain, MAX_WEIGHT, Point, SiteError};

impl Diagram {
    /// Builds the power diagram, in which x belongs to the site a of least |x − a|² − w.
    ///
    /// A weight w is a squared length, and only the differences between weights matter: equal ones give
    /// the Voronoi diagram, bit for bit. A site may lie outside its cell, or have none.
    ///
    /// ```
    /// # use cvtopt_geometry::{Diagram, Domain, Point};
    /// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(4.0, 1.0))?;
    /// let sites = [[1.0, 0.5], [2.0, 0.5], [3.0, 0.5]].map(Point::from);
    /// let diagram = Diagram::with_weights(&domain, &sites, &[4.0, 0.0, 0.0])?;
    /// assert_eq!(diagram.cells().map(|cell| cell.area()).collect::<Vec<_>>(), [3.0, 0.0, 1.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`], or if the counts differ, or a weight is not finite or exceeds [`MAX_WEIGHT`].
    pub fn with_weights(domain: &Domain, sites: &[Point], weights: &[f64]) -> Result<Self, SiteError> {
        Self::weighted_at_level(domain, sites, weights, Level::new())
    }

    pub(super) fn weighted_at_level(
        domain: &Domain,
        sites: &[Point],
        weights: &[f64],
        level: Level,
    ) -> Result<Self, SiteError> {
        check_count(sites.len(), weights)?;
        let mut diagram = Self::unbuilt(domain, sites, level)?;
        diagram.set_weights(|_, rank| weights[rank as usize])?;
        diagram.rebuild(|place| place as u32)?;
        Ok(diagram)
    }

    /// As [`Self::move_sites`], with new weights too. That method keeps the weights as they are.
    ///
    /// # Errors
    /// As [`Self::with_weights`]. The diagram is then left as it was.
    pub fn move_weighted_sites(&mut self, sites: &[Point], weights: &[f64]) -> Result<(), SiteError> {
        check_count(self.cell_count(), weights)?;
        if sites.len() != self.cell_count() {
            return Err(SiteError::WrongCount { expected: self.cell_count(), found: sites.len() });
        }
        self.move_weighted_by_rank(|_, rank| Weighted { point: sites[rank as usize], weight: weights[rank as usize] })
    }

    /// As [`Self::move_weighted_sites`], asking `place` for each cell's new site and weight.
    ///
    /// # Errors
    /// As [`Self::with_weights`]. The diagram is then left as it was.
    pub fn move_weighted_cells(&mut self, place: impl Fn(CellId) -> (Point, f64) + Sync) -> Result<(), SiteError> {
        self.move_weighted_by_rank(|cell, _| {
            let (point, weight) = place(cell);
            Weighted { point, weight }
        })
    }

    /// Whether the weights differ, so that this is not a Voronoi diagram.
    #[inline]
    pub fn is_weighted(&self) -> bool {
        !self.triangulation.surface.weights.is_empty()
    }

    fn move_weighted_by_rank(&mut self, place: impl Fn(CellId, u32) -> Weighted + Sync) -> Result<(), SiteError> {
        let was_weighted = self.is_weighted();
        let common_weight = self.common_weight;
        self.set_weights(|cell, rank| place(cell, rank).weight)?;
        let fits = self.set_sites(|cell, rank| place(cell, rank).point);
        // Only the regular triangulation knows of hidden sites, so losing the weights takes a rebuild.
        self.follow_move(fits && (self.is_weighted() || !was_weighted), |diagram| {
            std::mem::swap(&mut diagram.triangulation.surface.weights, &mut diagram.weights_before);
            diagram.common_weight = common_weight;
        })
    }

    /// Stores valid weights, and keeps the old ones in `weights_before`.
    fn set_weights(&mut self, weight: impl Fn(CellId, u32) -> f64 + Sync) -> Result<(), SiteError> {
        let ranks = &self.triangulation.ranks[..self.moments.len()];
        let weights = &mut self.weights_before;
        weights.clear();
        weights.reserve_exact(ranks.len() + GUARDS);
        let cells = ranks.par_iter().enumerate().with_min_len(CHUNK);
        weights.par_extend(cells.map(|(cell, &rank)| flushed_weight(weight(CellId(cell as u32), rank))));
        let invalid = ranks.iter().zip(&*weights).filter(|(_, weight)| weight.is_nan() || weight.abs() > MAX_WEIGHT);
        if let Some((&rank, &weight)) = invalid.min_by_key(|&(rank, _)| rank) {
            return Err(SiteError::InvalidWeight { index: rank as usize, weight });
        }
        self.common_weight = weights[0];
        if weights.iter().all(|&weight| weight == self.common_weight) {
            weights.clear();
        } else {
            // Guards that are no heavier than any site lose to each one throughout the domain.
            let least = weights.iter().copied().fold(f64::INFINITY, f64::min);
            weights.extend([least; GUARDS]);
        }
        std::mem::swap(&mut self.triangulation.surface.weights, weights);
        Ok(())
    }
}

impl Cell<'_> {
    /// The site's weight; 0 in a diagram that was given none.
    #[inline]
    pub fn weight(self) -> f64 {
        self.diagram.triangulation.surface.weights.get(self.id.index()).copied().unwrap_or(self.diagram.common_weight)
    }
}

fn check_count(expected: usize, weights: &[f64]) -> Result<(), SiteError> {
    if weights.len() != expected {
        return Err(SiteError::WrongWeightCount { expected, found: weights.len() });
    }
    Ok(())
}
