//! The traits that objectives implement, and their sums.

use std::sync::Arc;

use cvtopt_geometry::Cell;
use cvtopt_sensitivity::{Gradient, GradientPart, Pullback};

use crate::error::require;
use crate::{ObjectiveError, Tessellation};

/// A function of the sites, to be minimised.
pub trait Objective: Send + Sync {
    /// Returns the value, and adds `weight` times its gradient to `gradient`.
    ///
    /// # Errors
    /// If the objective is not defined for this tessellation.
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError>;

    /// The value and the gradient.
    ///
    /// # Errors
    /// As [`Self::accumulate`].
    fn value_and_gradient(&self, tessellation: &Tessellation) -> Result<(f64, Gradient), ObjectiveError> {
        let mut gradient = Gradient::zero(tessellation.diagram());
        let value = self.accumulate(tessellation, 1.0, &mut gradient)?;
        Ok((value, gradient))
    }
}

/// The easy way to write an [`Objective`]: its value is the mean of a cost over the cells.
///
/// The cost should have no unit, so that its weight means the same at any scale. This one is the
/// squared perimeter over the area, which is least for round cells:
///
/// ```
/// use cvtopt_objectives::geometry::{Cell, Diagram, Domain, Point};
/// use cvtopt_objectives::sensitivity::Pullback;
/// use cvtopt_objectives::{CellCriterion, Tessellation, check_gradient};
///
/// struct Compactness;
///
/// impl CellCriterion for Compactness {
///     fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
///         let perimeter: f64 = cell.edges().map(|edge| edge.length()).sum();
///         let cost = perimeter * perimeter / cell.area();
///         for edge in cell.edges() {
///             derivative.add_edge_length(edge, 2.0 * cost / perimeter);
///         }
///         derivative.add_area(cell, -cost / cell.area());
///         cost
///     }
/// }
///
/// let sites = [Point::new(0.3, 0.4), Point::new(1.2, 0.5), Point::new(0.9, 1.4)];
/// let tessellation = Tessellation::new(Diagram::new(&Domain::paper_square(3)?, &sites)?);
/// assert!(check_gradient(&Compactness, &tessellation)?.mismatch < 1e-7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait CellCriterion: Send + Sync {
    /// Returns the cell's cost, and reports its partial derivatives. An empty cell costs nothing, and is
    /// never passed here.
    fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64;
}

impl<C: CellCriterion> Objective for C {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let diagram = tessellation.diagram();
        let count = diagram.cell_count() as f64;
        let cost =
            |cell: Cell<'_>, part: &mut GradientPart<'_>| if cell.area() > 0.0 { self.cost(cell, part) } else { 0.0 };
        let sum = gradient.add_sum(diagram, weight / count, cost);
        Ok(sum / count)
    }
}

/// Objectives added with weights, all evaluated on one diagram.
#[derive(Clone, Default)]
pub struct WeightedSum {
    terms: Vec<Term>,
}

#[derive(Clone)]
struct Term {
    weight: f64,
    objective: Arc<dyn Objective>,
}

impl WeightedSum {
    /// The sum of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// This sum with one more term. A weight of zero adds none.
    #[must_use]
    pub fn with(mut self, weight: f64, objective: impl Objective + 'static) -> Self {
        if weight != 0.0 {
            self.terms.push(Term { weight, objective: Arc::new(objective) });
        }
        self
    }

    /// Whether there is no term.
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }
}

impl Objective for WeightedSum {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let mut sum = 0.0;
        for term in &self.terms {
            require(term.weight.is_finite(), "a term's weight", term.weight, "finite")?;
            sum += term.weight * term.objective.accumulate(tessellation, weight * term.weight, gradient)?;
        }
        Ok(sum)
    }
}

impl std::fmt::Debug for WeightedSum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let weights: Vec<_> = self.terms.iter().map(|term| term.weight).collect();
        f.debug_struct("WeightedSum").field("weights", &weights).finish_non_exhaustive()
    }
}
