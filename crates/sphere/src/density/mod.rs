//! Densities on the sphere.
//!
//! What is stored is the *fineness* ρ^¼. Sites gather as √ρ, so it is in proportion to one over the cells' width,
//! and it varies far more gently than ρ does.

mod build;
mod outline;
mod table;
mod widths;

use std::sync::Arc;

use cvtopt_objectives::Refinement;

use crate::cube::Square;
use crate::error::{SphereError, require};
use crate::vector::Vector3;
use build::{Built, Count, Fineness, Plan, tabulate};
use table::Table;
use widths::Widths;

/// The fineness is kept above this share of its greatest, so that every cell has a mass and a centroid.
const FLOOR: f64 = 1e-5;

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
    floor: f64,
    cell_count: usize,
}

struct Function<F>(F);

impl<F: Fn(f64, f64) -> f64 + Sync> Fineness for Function<F> {
    fn at(&self, place: Vector3) -> Result<f64, SphereError> {
        let point = place.to_degrees();
        match self.0(point.x, point.y) {
            value if (0.0..f64::INFINITY).contains(&value) => Ok(value.sqrt().sqrt()),
            value => Err(SphereError::InvalidDensity { point, value }),
        }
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
        // The roots' samples lie about half a degree apart, or else as far as the sites will.
        let root_bits = ((cells / (6 * 16)).max(1).ilog2() / 2).clamp(5, 9);
        let plan = Plan { root_bits, tolerance: 2e-5, fewest_cells: 0.1, count: Count::Given(cells) };
        let Built { table, range: [least, most], .. } = tabulate(&Function(function), &plan)?;
        if most == 0.0 {
            return Err(SphereError::NoMass);
        }
        let (unit, floor) = (most.powi(4), (0.9 * least / most).max(FLOOR));
        Ok(Self { table: Arc::new(table), scale: 1.0 / most, unit, floor, cell_count: cells })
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
        let within_limit = |count: f64| match count.round() {
            count if count > cell_limit as f64 => Err(SphereError::TooManyCells { count, limit: cell_limit }),
            count => Ok(count as usize),
        };
        within_limit(widths.least_count())?;
        let plan = Plan { root_bits: 3, tolerance: 5e-3, fewest_cells: 2.0, count: Count::AtMost(cell_limit) };
        let Built { table, integral, range: [least, most] } = tabulate(&widths, &plan)?;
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
        let (fineness, slope) =
            if value * self.scale > self.floor { (value * self.scale, self.scale) } else { (self.floor, 0.0) };
        let cube = fineness * fineness * fineness;
        (cube * fineness, gradient * (4.0 * cube * slope))
    }

    /// Squares that tile the sphere, on each of which the density is smooth.
    pub(crate) fn for_each_square(&self, mut visit: impl FnMut(Square)) {
        self.table.for_each_leaf(|square, _| visit(square));
    }
}

impl std::fmt::Debug for Density {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Density").field("cell_count", &self.cell_count).finish_non_exhaustive()
    }
}
