//! The load on one landmass, as a density.

use std::sync::Arc;

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Vector};
use cvtopt_objectives::{Density, ObjectiveError};
use cvtopt_sensitivity::EdgeMoments;

use crate::polygon::add_moments;

/// A density with a mean of 1, of which the share `background` is spread evenly.
///
/// An edge on empty land moves no load, so Newton's method cannot tell where it should go. The background
/// tells it, and then fades.
#[derive(Clone)]
pub(crate) struct Load {
    exact: Scaled,
    /// Stands in until the background fades.
    sketch: Option<Scaled>,
    pub(super) background: f64,
}

#[derive(Clone)]
struct Scaled {
    density: Arc<dyn Density>,
    /// One over the density's own mean.
    scale: f64,
}

impl Load {
    /// The background while the sites move. It also keeps empty land near to its part's site.
    const BACKGROUND: f64 = 0.02;

    pub(crate) fn new(density: Arc<dyn Density>, mean: f64) -> Self {
        Self { exact: Scaled { density, scale: 1.0 / mean }, sketch: None, background: Self::BACKGROUND }
    }

    /// A sketch that has nothing here is of no use.
    pub(crate) fn set_sketch(&mut self, density: Arc<dyn Density>, mean: f64) {
        self.sketch = (mean > 0.0).then(|| Scaled { density, scale: 1.0 / mean });
    }

    fn current(&self) -> &Scaled {
        self.sketch.as_ref().filter(|_| self.background == Self::BACKGROUND).unwrap_or(&self.exact)
    }

    /// The factor on the current density.
    fn scale(&self) -> f64 {
        (1.0 - self.background) * self.current().scale
    }

    fn blend(&self, own: Moments, even: Moments) -> Moments {
        let mut sum = Moments::default();
        add_moments(&mut sum, own, Vector::ZERO, self.scale());
        add_moments(&mut sum, even, Vector::ZERO, self.background);
        sum
    }
}

impl Density for Load {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        Ok(self.blend(self.current().density.cell_moments(cell)?, cell.moments()))
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        let own = self.current().density.edge_moments(edge)?;
        let even = EdgeMoments::uniform(edge);
        Ok(EdgeMoments {
            mass: own.mass * self.scale() + even.mass * self.background,
            moment: own.moment * self.scale() + even.moment * self.background,
        })
    }

    fn polygon_moments(
        &self,
        domain: &Domain,
        origin: Point,
        edges: &[[Vector; 2]],
    ) -> Result<Moments, ObjectiveError> {
        Ok(self.blend(
            self.current().density.polygon_moments(domain, origin, edges)?,
            Moments::of_ring(edges.iter().copied()),
        ))
    }

    fn accuracy(&self) -> f64 {
        self.current().density.accuracy()
    }
}
