//! Penalties on cell areas.

use cvtopt_geometry::{Cell, Point, Vector};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use crate::{Objective, ObjectiveError, Tessellation};

/// Sites in one parallel task, at the least.
const CHUNK: usize = 2048;

/// J¹ = (1/n) Σᵢ (|Vᵢ| / mean area − 1)².
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct EqualArea;

impl Objective for EqualArea {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let diagram = tessellation.diagram();
        let count = diagram.cell_count() as f64;
        let per_area = 1.0 / tessellation.mean_area();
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
        let targets: Vec<_> =
            sites.par_iter().with_min_len(CHUNK).map(|&site| Target::from((self.size)(site))).collect();
        if let Some(index) = targets.iter().position(|target| !target.is_finite()) {
            return Err(ObjectiveError::InvalidSize { point: sites[index] });
        }
        let count = diagram.cell_count() as f64;
        let per_area = 1.0 / tessellation.mean_area();
        let factor = 2.0 * weight / count;
        let miss = |cell: Cell<'_>| cell.area() * per_area - targets[cell.id().index()].size;
        // A site's move changes its own target, and the areas of the cells round it.
        gradient.add_gathered(diagram, |cell| (0.0, targets[cell.id().index()].slope * (-factor * miss(cell))));
        let sum = gradient.add_areas(diagram, |cell| {
            let miss = miss(cell);
            (miss * miss, miss * factor * per_area)
        });
        Ok(sum / count)
    }
}

/// ψ and its gradient at a site.
struct Target {
    size: f64,
    slope: Vector,
}

impl From<(f64, Vector)> for Target {
    #[inline]
    fn from((size, slope): (f64, Vector)) -> Self {
        Self { size, slope }
    }
}

impl Target {
    #[inline]
    fn is_finite(&self) -> bool {
        (self.size + self.slope.x + self.slope.y).is_finite()
    }
}
