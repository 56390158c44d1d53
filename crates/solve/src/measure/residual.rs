//! The *residual*: the figure that a [`Tolerance`] bounds. Every method stops on these formulas, and the
//! summary reports them.

use cvtopt_geometry::{Cell, Moments, Point, Rect, Vector};
use cvtopt_objectives::Tessellation;

use crate::options::Tolerance;

/// Under other terms a cell may rightly shrink to nothing, and its gradient need not shrink with it.
/// It is then scaled as if it had this share of the mean area and, for ρ ≡ 1, of the mean mass.
const SMALLEST_SHARE: f64 = 0.05;

/// Keeps squares of shares within single precision.
const TINY: f64 = 1e-15;

/// Puts a gradient on a scale that is the same for every cell, count and unit.
#[derive(Clone, Copy)]
pub(crate) struct Scales {
    /// The mean cell's width.
    pub(crate) unit: f64,
    pub(crate) count: f64,
    pub(crate) per_mass: f64,
    pub(crate) per_area: f64,
    /// Turns n × unit × |∇f| / (mass share × √area share) into the scaled gradient.
    pub(crate) per_weight: f64,
    least_share: f64,
    is_energy_alone: bool,
    bounds: Rect,
}

impl Scales {
    pub(crate) fn new(tessellation: &Tessellation, energy_weight: f64, is_energy_alone: bool) -> Self {
        let is_light = 0.0 < energy_weight && energy_weight < 1.0;
        let weight = if is_energy_alone || is_light { energy_weight } else { 1.0 };
        Self {
            unit: tessellation.mean_area().sqrt(),
            count: tessellation.diagram().cell_count() as f64,
            per_mass: 1.0 / tessellation.mean_mass(),
            per_area: 1.0 / tessellation.mean_area(),
            per_weight: 0.5 / weight,
            least_share: if is_energy_alone || tessellation.density().is_some() { TINY } else { SMALLEST_SHARE },
            is_energy_alone,
            bounds: tessellation.diagram().domain().bounds(),
        }
    }

    /// One site's residual, from its cell's integrals of ρ and the objective's gradient there.
    #[inline]
    pub(crate) fn residual(self, tolerance: Tolerance, cell: Cell<'_>, moments: Moments, gradient: Vector) -> f64 {
        match tolerance {
            Tolerance::Scaled(_) => self.scaled_gradient(cell, moments, gradient),
            Tolerance::ProjectedGradient(_) => self.projected_gradient(cell.site(), gradient),
        }
    }

    /// For the gradient of G, this is the [`centroid_offset`].
    pub(crate) fn scaled_gradient(self, cell: Cell<'_>, moments: Moments, gradient: Vector) -> f64 {
        if self.is_energy_alone {
            return centroid_offset(cell, moments);
        }
        let mass = (moments.mass * self.per_mass).max(self.least_share);
        let area = (cell.area() * self.per_area).max(self.least_share);
        let gradient = along_bounds(gradient, cell.site(), self.bounds) * (self.unit * self.count);
        gradient.length() * self.per_weight / (mass * area.sqrt())
    }

    /// The largest component of the paper's P(a − ∇f) − a for one site, in units of the mean cell's width.
    pub(crate) fn projected_gradient(self, site: Point, gradient: Vector) -> f64 {
        let [low, high] = [self.bounds.min, self.bounds.max].map(|corner| (corner - site) / self.unit);
        let step = gradient * -self.unit;
        let x = step.x.max(low.x).min(high.x);
        let y = step.y.max(low.y).min(high.y);
        x.abs().max(y.abs())
    }

    /// A mass over the mean, as the minimiser takes it.
    #[inline]
    pub(crate) fn mass_share(self, mass: f64) -> f32 {
        at_least((mass * self.per_mass) as f32, self.least_share as f32)
    }

    /// The largest [`Self::residual`] of many sites, at vector speed, from the minimiser's own gradient and masses.
    /// `areas` is needed only under a density. The bounds are taken not to cut a step short.
    pub(crate) fn largest_residual(
        self,
        tolerance: Tolerance,
        gradient: &[[f32; 2]],
        masses: &[f32],
        areas: Option<&[Moments]>,
    ) -> f64 {
        if let Tolerance::ProjectedGradient(_) = tolerance {
            return largest(gradient.as_flattened().iter().map(|x| x.abs())) / self.count;
        }
        let squared_offset = |[x, y]: [f32; 2], mass: f32, area: f32| {
            let u = x * (1.0 / mass);
            let v = y * (1.0 / mass);
            (u * u + v * v) / area
        };
        let area_share = |area: &Moments| at_least((area.mass * self.per_area) as f32, self.least_share as f32);
        let sites = gradient.iter().zip(masses);
        let squared = match areas {
            None => largest(sites.map(|(&slope, &mass)| squared_offset(slope, mass, mass))),
            Some(areas) => {
                largest(sites.zip(areas).map(|((&slope, &mass), area)| squared_offset(slope, mass, area_share(area))))
            }
        };
        squared.sqrt() * self.per_weight
    }
}

/// The distance from a site to its centre of mass, over the root of its cell's area; zero if it has no mass.
pub(crate) fn centroid_offset(cell: Cell<'_>, Moments { mass, moment, .. }: Moments) -> f64 {
    if mass > 0.0 && cell.area() > 0.0 { (moment / mass).length() / cell.area().sqrt() } else { 0.0 }
}

/// The gradient less what pushes a site out through the side of the box that it is on.
#[inline]
pub(crate) fn along_bounds(gradient: Vector, site: Point, bounds: Rect) -> Vector {
    let keep = |slope: f64, at: f64, min: f64, max: f64| {
        if (at == min && slope > 0.0) || (at == max && slope < 0.0) { 0.0 } else { slope }
    };
    Vector::new(
        keep(gradient.x, site.x, bounds.min.x, bounds.max.x),
        keep(gradient.y, site.y, bounds.min.y, bounds.max.y),
    )
}

#[inline]
fn at_least(value: f32, least: f32) -> f32 {
    if value > least { value } else { least }
}

/// The bits of floats that are not negative order as they do, and integer maxima vectorise.
#[inline]
fn largest(values: impl Iterator<Item = f32>) -> f64 {
    let bits = values.fold(0, |most, value| most.max(value.to_bits() as i32));
    f32::from_bits(bits as u32).into()
}
