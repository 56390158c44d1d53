//! A density that gives cells the widths asked for.

mod build;
mod refinement;
mod sizing;
mod widening;
mod zone;

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::tree::Tree;
use crate::{Density, ObjectiveError};
pub use refinement::Refinement;
use sizing::Sizing;
pub use widening::Widening;

/// The first count is only an estimate, so the tree is built unless that passes the limit by this factor.
const ESTIMATE_SLACK: f64 = 1.25;

/// The tree's integrals are exact but for rounding.
const ACCURACY: f64 = 1e-12;

/// The density under which cells are narrow at some points, lines and polygons, and widen away from them.
///
/// A cell's width is the root of its area. At a distance d from a [`Refinement`] of width w, the width
/// wanted is w + (growth − 1) max(0, d − c w). The flat core keeps the cells on the feature at w:
/// c is 0.8 (growth − 1), but at least ½ and at most 1. The field h is the least of these widths and of
/// the far width. Sites gather as √ρ, so ρ is in proportion to h⁻⁴.
///
/// ρ is stored as a continuous function that is bilinear on the leaves of a quadtree, and that function
/// is integrated exactly. It holds for the domain that it was built for.
///
/// ```
/// use cvtopt_objectives::geometry::{Domain, Point};
/// use cvtopt_objectives::{GradedDensity, Refinement};
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(1000.0, 1000.0))?;
/// let well = Point::new(300.0, 400.0);
/// let density = GradedDensity::new(&domain, 50.0, 1.2, &[Refinement::point(well, 2.0)], 1_000_000)?;
/// assert!((density.width_at(well) - 2.0).abs() < 0.2);
/// assert!(density.cell_count().abs_diff(698) < 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct GradedDensity {
    tree: Tree,
    /// The width at which ρ = 1.
    unit: f64,
    cell_count: usize,
}

impl GradedDensity {
    /// Grades the domain. `growth` is the ratio between the widths of neighbouring cells. Refinements
    /// may lie outside the domain.
    ///
    /// # Errors
    /// If a width is not positive, or is under 10⁻¹⁰ of the domain's coordinates; if `growth` is not over 1;
    /// if a point is not [valid](Point::is_valid); or if there would be more than `cell_limit` cells.
    /// A count far past the limit is found by sampling, in little time and memory.
    pub fn new(
        domain: &Domain,
        far_width: f64,
        growth: f64,
        refinements: &[Refinement],
        cell_limit: usize,
    ) -> Result<Self, ObjectiveError> {
        let sizing = Sizing::new(domain, far_width, growth, refinements)?;
        let estimate = build::estimate_count(domain, &sizing);
        let may_fit = estimate.round() <= ESTIMATE_SLACK * cell_limit as f64;
        if !may_fit {
            return Err(ObjectiveError::TooManyCells { count: estimate, limit: cell_limit });
        }
        let (tree, count) = build::tree(domain, &sizing);
        let count = count.max(1.0);
        if count.round() > cell_limit as f64 {
            return Err(ObjectiveError::TooManyCells { count, limit: cell_limit });
        }
        Ok(Self { tree, unit: sizing.unit, cell_count: count.round() as usize })
    }

    /// The number of cells that gives these widths: ∫h⁻² over the domain to within 1%, and at least 1.
    pub fn cell_count(&self) -> usize {
        self.cell_count
    }

    /// The width that the stored density gives at a point of the domain. For a growth up to 2 it is
    /// within about 10% of h.
    pub fn width_at(&self, point: Point) -> f64 {
        self.unit / self.tree.value_at(point).sqrt().sqrt()
    }
}

impl Density for GradedDensity {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        let moments = self.tree.over_cell(cell).moments;
        Ok(if moments.mass > 0.0 { moments } else { Moments::default() })
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        Ok(self.tree.along_edge(edge).moments)
    }

    fn polygon_moments(&self, _: &Domain, origin: Point, edges: &[[Vector; 2]]) -> Result<Moments, ObjectiveError> {
        Ok(self.tree.over_polygon(origin, edges).moments)
    }

    fn point_value(&self, _: &Domain, point: Point) -> Option<f64> {
        self.tree.known_value(point)
    }

    fn accuracy(&self) -> f64 {
        ACCURACY
    }
}

impl std::fmt::Debug for GradedDensity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GradedDensity").field("cell_count", &self.cell_count).finish_non_exhaustive()
    }
}
