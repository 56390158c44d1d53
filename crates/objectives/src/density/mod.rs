//! Densities, the paper's ρ.

mod function;
mod graded;
mod image;
mod tabulated;
mod tree;

use cvtopt_geometry::{Cell, CellId, Diagram, Domain, Edge, Moments, Point, Vector};
use cvtopt_sensitivity::EdgeMoments;

use crate::ObjectiveError;
pub use function::FunctionDensity;
pub use graded::{GradedDensity, Refinement, Widening};
pub use image::ImageDensity;
pub use tabulated::{Field, TabulatedDensity};

/// A density ρ ≥ 0, known by its integrals. Only its proportions matter.
pub trait Density: Send + Sync {
    /// The integrals of ρ over a cell, about its site.
    ///
    /// # Errors
    /// If ρ is negative or not finite in the cell.
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError>;

    /// The integrals of ρ along an edge, which give the derivative of a cell's mass.
    ///
    /// # Errors
    /// If ρ is negative or not finite on the edge.
    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError>;

    /// The integrals of ρ over a polygon within `domain`, such as one piece of a cell, about `origin`.
    ///
    /// `edges` has each edge's ends as offsets from `origin`, ring after ring, with the polygon on their
    /// left: a shell and its holes. A hole by itself has negative moments, as in [`Moments::of_ring`].
    ///
    /// The provided method makes a diagram of one cell, which is slow, and needs a valid polygon.
    ///
    /// # Errors
    /// If ρ is negative or not finite in the polygon.
    fn polygon_moments(
        &self,
        domain: &Domain,
        origin: Point,
        edges: &[[Vector; 2]],
    ) -> Result<Moments, ObjectiveError> {
        let _ = domain;
        let area = |edges: &[[Vector; 2]]| Moments::of_ring(edges.iter().copied()).mass;
        if area(edges) == 0.0 {
            return Ok(Moments::default());
        }
        // The shell is the largest ring, and must come first.
        let mut rings = split_rings(edges);
        rings.sort_by(|a, b| area(b).abs().total_cmp(&area(a).abs()));
        let points = rings.iter().map(|ring| ring.iter().map(|&[start, _]| origin + start));
        let polygon = Domain::from_polygons([points]).map_err(|error| ObjectiveError::Custom(error.to_string()))?;
        let diagram = Diagram::new(&polygon, &[origin])?;
        let Moments { mass, moment, energy } = self.cell_moments(diagram.cell(CellId::from_index(0)))?;
        let sign = area(edges).signum();
        Ok(Moments { mass: mass * sign, moment: moment * sign, energy: energy * sign })
    }

    /// ρ at a point, if that is quick to find and shows how ρ varies from cell to cell. The point may be outside
    /// `domain`, and the answer may then be `None`.
    ///
    /// A solver fits a cheap model to such values and steers by it, which spares most integrals. The result still
    /// answers to [`Self::cell_moments`] alone, so a rough value can only cost time. The provided method gives none.
    fn point_value(&self, domain: &Domain, point: Point) -> Option<f64> {
        let _ = (domain, point);
        None
    }

    /// The relative error to expect in a cell's integrals. Solvers take smaller changes of the energy
    /// for noise, and judge a step by its gradient instead.
    fn accuracy(&self) -> f64;
}

/// A ring ends with the edge that comes back to its start, or with the last of all.
fn split_rings(mut edges: &[[Vector; 2]]) -> Vec<&[[Vector; 2]]> {
    let mut rings = Vec::new();
    while let Some(&[start, _]) = edges.first() {
        let length = edges.iter().position(|&[_, end]| end == start).map_or(edges.len(), |last| last + 1);
        let (ring, rest) = edges.split_at(length);
        rings.push(ring);
        edges = rest;
    }
    rings
}
