//! Remembering the sites that came nearest to the guarantees.

use cvtopt_geometry::Point;
use cvtopt_objectives::Tessellation;

pub(super) struct NearestMiss {
    misfit: f64,
    /// By cell; empty until the first offer.
    sites: Vec<Point>,
}

impl NearestMiss {
    pub(super) fn new() -> Self {
        Self { misfit: f64::INFINITY, sites: Vec::new() }
    }

    pub(super) fn misfit(&self) -> f64 {
        self.misfit
    }

    pub(super) fn sites(&self) -> &[Point] {
        &self.sites
    }

    /// Keeps the tessellation's sites if they are the first, or the nearest so far. Returns whether it did.
    pub(super) fn offer(&mut self, tessellation: &Tessellation, misfit: f64) -> bool {
        let is_nearest = self.sites.is_empty() || misfit < self.misfit;
        if is_nearest {
            self.misfit = misfit;
            self.sites = tessellation.diagram().sites_by_cell().to_vec();
        }
        is_nearest
    }
}
