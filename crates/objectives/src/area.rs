//! Penalties on cell areas.

use cvtopt_geometry::{Point, Vector};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use crate::{Objective, ObjectiveError, Tessellation};

/// J¹ = (1/n) Σᵢ (|Vᵢ| / mean area − 1)².
#[derive(Clone, Copy, Debug, Default)]
pub struct EqualArea;

impl Objective for EqualArea {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let diagram = tessellation.diagram();
        let (count, per_area) = (diagram.cell_count() as f64, 1.0 / tessellation.mean_area());
        let factor = 2.0 * weight * per_area / count;
        let sum = gradient.add_areas(diagram, |cell| {
            let miss = cell.area() * per_area - 1.0;
            (miss * miss, miss * factor)
        });
        Ok(sum / count)
    }
}

/// J³ = (1/n) Σᵢ (|Vᵢ| / mean area − ψ(aᵢ))².
///
/// The targets need not add up to the domain's area, so J³ need not reach zero.
#[derive(Clone, Copy, Debug)]
pub struct TargetArea<F> {
    size: F,
}

impl<F: Fn(Point) -> (f64, Vector) + Send + Sync> TargetArea<F> {
    /// `size` gives ψ and its gradient, in the diagram's coordinates.
    pub fn new(size: F) -> Self {
        Self { size }
    }
}

impl<F: Fn(Point) -> (f64, Vector) + Send + Sync> Objective for TargetArea<F> {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let diagram = tessellation.diagram();
        let sites = diagram.sites_by_cell();
        let sizes: Vec<_> = sites.par_iter().with_min_len(2048).map(|&site| (self.size)(site)).collect();
        if let Some(index) = sizes.iter().position(|(size, slope)| !(size + slope.x + slope.y).is_finite()) {
            return Err(ObjectiveError::InvalidSize { point: sites[index] });
        }
        let (count, per_area) = (diagram.cell_count() as f64, 1.0 / tessellation.mean_area());
        let miss = |cell: cvtopt_geometry::Cell<'_>| cell.area() * per_area - sizes[cell.id().index()].0;
        let factor = 2.0 * weight / count;
        gradient.add_gathered(diagram, |cell| (0.0, sizes[cell.id().index()].1 * (-factor * miss(cell))));
        Ok(gradient.add_areas(diagram, |cell| (miss(cell) * miss(cell), miss(cell) * factor * per_area)) / count)
    }
}
