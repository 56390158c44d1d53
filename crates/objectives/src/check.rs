//! Checking a gradient against finite differences.

use cvtopt_geometry::{Point, Vector};
use cvtopt_sensitivity::Gradient;

use crate::{Objective, ObjectiveError, Tessellation};

/// The step, in mean cell widths. Near the cube root of the machine's precision, it balances rounding
/// against the truncation error of a central difference.
const STEP: f64 = 2e-6;

/// A weight other than 1 also catches an objective that forgets to apply it.
const WEIGHT: f64 = 2.0;

/// An objective's gradient beside its finite differences, in the order in which the sites were given.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct GradientCheck {
    /// The gradient that the objective reports.
    pub analytic: Vec<Vector>,
    /// Central differences of its value.
    pub numeric: Vec<Vector>,
    /// The largest difference between the two, over the largest entry of either; infinite if one is not
    /// finite. A right gradient gives under 10⁻⁶, unless it is itself near zero or an edge is about to flip.
    pub mismatch: f64,
    /// The site with that difference.
    pub worst_site: usize,
}

/// Compares an objective's gradient with central differences. It takes four evaluations a site.
///
/// # Errors
/// If the objective fails at or next to the sites.
pub fn check_gradient(objective: &dyn Objective, tessellation: &Tessellation) -> Result<GradientCheck, ObjectiveError> {
    let diagram = tessellation.diagram();
    let mut gradient = Gradient::zero(diagram);
    objective.accumulate(tessellation, WEIGHT, &mut gradient)?;
    let analytic: Vec<_> = diagram.cells().map(|cell| gradient.by_cell()[cell.id().index()] / WEIGHT).collect();
    let numeric = central_differences(objective, tessellation)?;

    let size = |vector: Vector| if vector.length().is_nan() { f64::INFINITY } else { vector.length() };
    let largest = analytic.iter().chain(&numeric).map(|&entry| size(entry)).fold(f64::MIN_POSITIVE, f64::max);
    let differences = analytic.iter().zip(&numeric).map(|(&a, &b)| size(a - b)).enumerate();
    let (worst_site, worst) = differences.max_by(|(_, a), (_, b)| a.total_cmp(b)).unwrap_or_default();
    let mismatch = if worst.is_finite() { worst / largest } else { worst };
    Ok(GradientCheck { analytic, numeric, mismatch, worst_site })
}

fn central_differences(objective: &dyn Objective, tessellation: &Tessellation) -> Result<Vec<Vector>, ObjectiveError> {
    let diagram = tessellation.diagram();
    let step = STEP * tessellation.mean_area().sqrt();
    let mut moved = tessellation.clone();
    let mut sites = Vec::from_iter(diagram.sites());
    let mut unused_gradient = Gradient::zero(diagram);
    let mut numeric = Vec::with_capacity(sites.len());
    for (index, site) in diagram.sites().enumerate() {
        let mut value_at = |position: Point| {
            sites[index] = position;
            moved.move_sites(&sites)?;
            objective.accumulate(&moved, 0.0, &mut unused_gradient)
        };
        let mut slope = |offset: Vector| -> Result<f64, ObjectiveError> {
            let ahead = site + offset;
            let behind = site - offset;
            Ok((value_at(ahead)? - value_at(behind)?) / (ahead - behind).length())
        };
        numeric.push(Vector::new(slope(Vector::new(step, 0.0))?, slope(Vector::new(0.0, step))?));
        sites[index] = site;
    }
    Ok(numeric)
}
