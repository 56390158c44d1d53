//! Densities on the sphere.
//!
//! What is stored is the *fineness* ρ^¼. Sites gather as √ρ, so it is in proportion to one over the cells' width,
//! and it varies far more gently than ρ does.

mod build;
mod fit;
mod outline;
mod sources;
mod stitch;
mod table;
mod widths;

use std::sync::Arc;

use cvtopt_objectives::Refinement;

use crate::cube::Square;
use crate::error::{SphereError, require};
use crate::vector::Vector3;
use build::{Built, Plan, tabulate};
use fit::Fineness;
use table::Table;
use widths::Widths;

/// The fineness is kept above this share of its greatest, so that every cell has a mass and a centroid.
const FLOOR: f64 = 1e-5;

/// A bicubic may dip under its samples, but is kept above this share of the least of them all.
const UNDERSHOOT: f64 = 0.9;

/// A density ρ ≥ 0 on the sphere. Only its proportions matter, and cells come out as wide as ρ^−¼.
///
/// It is sampled once, into a continuous function that is bicubic on the leaves of a quadtree. Cloning is cheap.
#[derive(Clone)]
pub struct Density {
    table: Arc<Table>,
    /// What the table is multiplied by, so that ρ is at most about 1.
    scale: f64,
    /// ρ as the caller gave it, where it is 1 here.
    unit: f64,
    /// The least fineness, after scaling.
    floor: f64,
    cell_count: usize,
}

/// The fineness of a caller's ρ, which is a function of the longitude and the latitude.
struct Function<F> {
    density: F,
}

impl<F: Fn(f64, f64) -> f64 + Sync> Fineness for Function<F> {
    fn at(&self, place: Vector3) -> Result<f64, SphereError> {
        let point = place.to_degrees();
        let value = (self.density)(point.x, point.y);
        if !(0.0..f64::INFINITY).contains(&value) {
            return Err(SphereError::InvalidDensity { point, value });
        }
        Ok(value.sqrt().sqrt())
    }
}

impl Density {
    /// Samples a function of the longitude and the latitude, in degrees, finely enough for this many `cells`.
    ///
    /// A smooth function is followed to about 10⁻⁴. A jump, or detail finer than a cell, is blurred over a part
    /// of a cell; and a peak much narrower than the mean cell may be missed.
    ///
    /// # Errors
    /// If a sample is negative or not finite, or all are zero.
    pub fn from_fn(cells: usize, function: impl Fn(f64, f64) -> f64 + Sync) -> Result<Self, SphereError> {
        let Built { table, least, most, .. } = tabulate(&Function { density: function }, &Plan::for_function(cells))?;
        if most == 0.0 {
            return Err(SphereError::NoMass);
        }
        let floor = (UNDERSHOOT * least / most).max(FLOOR);
        Ok(Self { table: Arc::new(table), scale: 1.0 / most, unit: most.powi(4), floor, cell_count: cells })
    }

    /// The density under which cells are narrow at some points, lines and polygons, and widen away from them, by
    /// the law of [`GradedDensity`](cvtopt_objectives::GradedDensity). `growth` is the ratio between the widths of
    /// neighbouring cells, and ρ is 1 where they are narrowest.
    ///
    /// Widths are in the unit of the sphere's `radius`, and distances are along great circles. The points of the
    /// `refinements` are longitudes and latitudes in degrees, joined by edges that are straight in those. An edge of a
    /// line goes the short way round; a polygon is read as it lies on the map, so it must be cut at the antimeridian
    /// or run on past 180°.
    ///
    /// # Errors
    /// If a width is not finite, or is under 10⁻⁶ of the radius; if `growth` is not over 1; if a point is no place;
    /// or if there would be more than `cell_limit` cells.
    pub fn graded(
        radius: f64,
        far_width: f64,
        growth: f64,
        refinements: &[Refinement],
        cell_limit: usize,
    ) -> Result<Self, SphereError> {
        require(radius > 0.0 && radius.is_finite(), "the radius", radius, "finite and positive")?;
        let widths = Widths::new(radius, far_width, growth, refinements)?;
        let within_limit = |count: f64| {
            let count = count.round();
            if count > cell_limit as f64 {
                return Err(SphereError::TooManyCells { count, limit: cell_limit });
            }
            Ok(count as usize)
        };
        within_limit(widths.least_count())?;
        let Built { table, integral, least, most } = tabulate(&widths, &Plan::for_widths(cell_limit))?;
        let cell_count = within_limit(integral)?.max(crate::MIN_CELLS);
        Ok(Self { table: Arc::new(table), scale: 1.0 / most, unit: 1.0, floor: least / most, cell_count })
    }

    /// The number of cells that it was made for. For [`Self::graded`], that is the number that gives its widths.
    pub fn cell_count(&self) -> usize {
        self.cell_count
    }

    pub(crate) fn unit(&self) -> f64 {
        self.unit
    }

    /// ρ on a vector's ray.
    #[inline]
    pub(crate) fn value(&self, vector: Vector3) -> f64 {
        let fineness = (self.table.value(vector) * self.scale).max(self.floor);
        (fineness * fineness) * (fineness * fineness)
    }

    #[inline]
    pub(crate) fn value_and_gradient(&self, place: Vector3) -> (f64, Vector3) {
        let (value, gradient) = self.table.value_and_gradient(place);
        let scaled = value * self.scale;
        let is_above_floor = scaled > self.floor;
        let fineness = if is_above_floor { scaled } else { self.floor };
        let slope = if is_above_floor { self.scale } else { 0.0 };
        let cube = fineness * fineness * fineness;
        (cube * fineness, gradient * (4.0 * cube * slope))
    }

    /// Squares that tile the sphere, on each of which the density is smooth.
    pub(crate) fn smooth_squares(&self) -> Vec<Square> {
        self.table.leaf_squares()
    }
}

impl std::fmt::Debug for Density {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Density").field("cell_count", &self.cell_count).finish_non_exhaustive()
    }
}
