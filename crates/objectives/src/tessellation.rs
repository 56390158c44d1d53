//! What objectives are evaluated on.

use std::sync::Arc;

use cvtopt_geometry::shared::windows;
use cvtopt_geometry::{CellId, Diagram, Moments, Point};
use rayon::prelude::*;

use crate::{Density, ObjectiveError};

/// Cells in one task; integrating a density is slow enough to share out finely.
const CHUNK: usize = 128;

/// A diagram with the integrals of a density over its cells, computed once for all objectives.
#[derive(Clone)]
pub struct Tessellation {
    diagram: Diagram,
    density: Option<Arc<dyn Density>>,
    /// Empty when ρ ≡ 1, for which the diagram has the moments.
    moments: Vec<Moments>,
    mass: f64,
}

impl Tessellation {
    /// A diagram with ρ ≡ 1.
    pub fn new(diagram: Diagram) -> Self {
        Self { mass: diagram.domain().area(), diagram, density: None, moments: Vec::new() }
    }

    /// A diagram with a density.
    ///
    /// # Errors
    /// If ρ is negative or not finite somewhere, or zero everywhere.
    pub fn with_density(diagram: Diagram, density: Arc<dyn Density>) -> Result<Self, ObjectiveError> {
        let mut tessellation = Self { density: Some(density), ..Self::new(diagram) };
        tessellation.integrate()?;
        Ok(tessellation)
    }

    /// As [`Diagram::move_sites`].
    ///
    /// # Errors
    /// As that, leaving all as it was; or as [`Self::with_density`], leaving the moments NaN.
    pub fn move_sites(&mut self, sites: &[Point]) -> Result<(), ObjectiveError> {
        self.diagram.move_sites(sites)?;
        self.integrate()
    }

    /// As [`Diagram::move_cells`].
    ///
    /// # Errors
    /// As [`Self::move_sites`].
    pub fn move_cells(&mut self, position: impl Fn(CellId) -> Point + Sync) -> Result<(), ObjectiveError> {
        self.diagram.move_cells(position)?;
        self.integrate()
    }

    /// As [`Diagram::move_some_cells`], integrating the density only over the cells that are touched.
    ///
    /// # Errors
    /// As [`Self::move_sites`].
    pub fn move_some_cells(&mut self, cells: &[CellId], sites: &[Point]) -> Result<(), ObjectiveError> {
        let touched = self.diagram.move_some_cells(cells, sites)?;
        let Some(density) = &self.density else { return Ok(()) };
        // After a failure, no integral is known.
        if self.mass.is_nan() {
            return self.integrate();
        }
        let touched = touched.to_vec();
        let groups = touched.par_chunks(CHUNK).zip(windows(&mut self.moments, &touched, CHUNK));
        let failure = groups.find_map_first(|(cells, mut moments)| {
            for &cell in cells {
                match density.cell_moments(self.diagram.cell(cell)) {
                    Ok(found) => moments[cell] = found,
                    Err(error) => return Some(error),
                }
            }
            None
        });
        self.add_up(failure)
    }

    /// As [`Diagram::move_weighted_sites`].
    ///
    /// # Errors
    /// As [`Self::move_sites`].
    pub fn move_weighted_sites(&mut self, sites: &[Point], weights: &[f64]) -> Result<(), ObjectiveError> {
        self.diagram.move_weighted_sites(sites, weights)?;
        self.integrate()
    }

    /// For the solver: lends the diagram, and the density with its integrals as they are now; then integrates afresh.
    #[doc(hidden)]
    pub fn rearrange<T>(
        &mut self,
        work: impl FnOnce(&mut Diagram, Option<(&dyn Density, &mut [Moments])>) -> T,
    ) -> Result<T, ObjectiveError> {
        let integrals = self.density.as_deref().map(|density| (density, &mut self.moments[..]));
        let outcome = work(&mut self.diagram, integrals);
        self.integrate()?;
        Ok(outcome)
    }

    fn integrate(&mut self) -> Result<(), ObjectiveError> {
        let Some(density) = &self.density else { return Ok(()) };
        self.moments.resize(self.diagram.cell_count(), Moments::default());
        let failure = self.moments.par_chunks_mut(CHUNK).enumerate().find_map_first(|(chunk, moments)| {
            for (index, moments) in (chunk * CHUNK..).zip(moments) {
                match density.cell_moments(self.diagram.cell(CellId::from_index(index))) {
                    Ok(found) => *moments = found,
                    Err(error) => return Some(error),
                }
            }
            None
        });
        self.add_up(failure)
    }

    /// Finds the whole mass from the cells', unless there was a failure in integrating them.
    fn add_up(&mut self, failure: Option<ObjectiveError>) -> Result<(), ObjectiveError> {
        let mass: f64 = self.moments.iter().map(|moments| moments.mass).sum();
        if failure.is_none() && mass.is_normal() && mass > 0.0 {
            self.mass = mass;
            return Ok(());
        }
        self.moments.fill(Moments { mass: f64::NAN, energy: f64::NAN, ..Moments::default() });
        self.mass = f64::NAN;
        Err(failure.unwrap_or(ObjectiveError::InvalidMass { mass }))
    }

    /// The diagram.
    #[inline]
    pub fn diagram(&self) -> &Diagram {
        &self.diagram
    }

    /// The density, unless ρ ≡ 1.
    pub fn density(&self) -> Option<&dyn Density> {
        self.density.as_deref()
    }

    /// Every cell's integrals of ρ, by [`CellId::index`].
    #[inline]
    pub fn moments_by_cell(&self) -> &[Moments] {
        if self.density.is_some() { &self.moments } else { self.diagram.moments_by_cell() }
    }

    /// The mean area of a cell. Its root is the unit of length in which objectives are measured.
    #[inline]
    pub fn mean_area(&self) -> f64 {
        self.diagram.domain().area() / self.diagram.cell_count() as f64
    }

    /// The mean of ∫ρ over a cell.
    #[inline]
    pub fn mean_mass(&self) -> f64 {
        self.mass / self.diagram.cell_count() as f64
    }
}

impl std::fmt::Debug for Tessellation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Tessellation").field("diagram", &self.diagram).field("mass", &self.mass).finish_non_exhaustive()
    }
}
