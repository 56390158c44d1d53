//! A density given by a function.

use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Vector};
use cvtopt_sensitivity::{EdgeMoments, Quadrature};

use crate::{Density, ObjectiveError};

/// A density given by its value at each point, and integrated by a [`Quadrature`].
///
/// The function is only called strictly inside the domain.
///
/// ```
/// use cvtopt_objectives::geometry::{Diagram, Domain, Point};
/// use cvtopt_objectives::{Density, FunctionDensity};
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(3.0, 1.0))?;
/// let diagram = Diagram::new(&domain, &[Point::new(1.0, 0.5)])?;
/// let moments = FunctionDensity::new(|p| p.x * p.x).cell_moments(diagram.cell_of_site(0).unwrap())?;
/// assert!((moments.mass - 9.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct FunctionDensity<F> {
    function: F,
    quadrature: Quadrature,
}

impl<F: Fn(Point) -> f64 + Send + Sync> FunctionDensity<F> {
    /// The density ρ = `function`, integrated to a relative error of 10⁻⁸ where it is smooth.
    pub fn new(function: F) -> Self {
        Self { function, quadrature: Quadrature::default() }
    }

    /// Sets another accuracy, or a finer resolution for a very narrow peak.
    #[must_use]
    pub fn with_quadrature(self, quadrature: Quadrature) -> Self {
        Self { quadrature, ..self }
    }

    /// ρ, or NaN in place of a bad value. The first of those is kept in `failure`.
    #[inline]
    fn checked(&self, point: Point, failure: &mut Option<BadValue>) -> f64 {
        let value = (self.function)(point);
        if (0.0..f64::INFINITY).contains(&value) {
            return value;
        }
        std::hint::cold_path();
        failure.get_or_insert(BadValue { point, value });
        f64::NAN
    }
}

struct BadValue {
    point: Point,
    value: f64,
}

fn refuse(failure: Option<BadValue>) -> Result<(), ObjectiveError> {
    match failure {
        Some(BadValue { point, value }) => Err(ObjectiveError::InvalidDensity { point, value }),
        None => Ok(()),
    }
}

impl<F: Fn(Point) -> f64 + Send + Sync> Density for FunctionDensity<F> {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        let mut failure = None;
        let moments = self.quadrature.cell_moments(cell, |point| self.checked(point, &mut failure));
        refuse(failure)?;
        Ok(if moments.mass <= 0.0 { Moments::default() } else { moments })
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        let mut failure = None;
        let moments = self.quadrature.edge_moments(edge, |point| self.checked(point, &mut failure));
        refuse(failure)?;
        Ok(moments)
    }

    fn polygon_moments(
        &self,
        domain: &Domain,
        origin: Point,
        edges: &[[Vector; 2]],
    ) -> Result<Moments, ObjectiveError> {
        let mut failure = None;
        let moments = self.quadrature.polygon_moments(domain, origin, edges, |point| self.checked(point, &mut failure));
        refuse(failure)?;
        Ok(moments)
    }

    fn point_value(&self, domain: &Domain, point: Point) -> Option<f64> {
        Quadrature::may_sample(domain, point).then(|| (self.function)(point))
    }

    fn accuracy(&self) -> f64 {
        self.quadrature.accuracy()
    }
}

impl<F> std::fmt::Debug for FunctionDensity<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FunctionDensity").field("quadrature", &self.quadrature).finish_non_exhaustive()
    }
}
