//! Putting a gradient on a scale that is the same for every cell, count and unit.

use cvtopt_geometry::{Moments, Vector};
use cvtopt_objectives::Tessellation;

use crate::Tolerance;

/// Under other terms a cell may rightly shrink to nothing, and its gradient need not shrink with it.
/// It is then scaled as if it had this share of the mean area and, for ρ ≡ 1, of the mean mass.
const SMALLEST_SHARE: f64 = 0.05;

/// Keeps squares of shares within single precision.
const TINY: f64 = 1e-15;

#[derive(Clone, Copy)]
pub(crate) struct Scales {
    /// The mean cell's width.
    pub(crate) unit: f64,
    pub(super) count: f64,
    pub(super) per_mass: f64,
    pub(super) per_area: f64,
    pub(super) least_mass: f64,
    pub(super) least_area: f64,
    /// Turns n × unit × |∇f| / (mass share × √area share) into the scaled gradient.
    pub(super) per_weight: f64,
}

impl Scales {
    pub(crate) fn new(tessellation: &Tessellation, energy_weight: f64, energy_alone: bool) -> Self {
        let least = if energy_alone || tessellation.density().is_some() { TINY } else { SMALLEST_SHARE };
        let weight = if energy_alone || (0.0 < energy_weight && energy_weight < 1.0) { energy_weight } else { 1.0 };
        Self {
            unit: tessellation.mean_area().sqrt(),
            count: tessellation.diagram().cell_count() as f64,
            per_mass: 1.0 / tessellation.mean_mass(),
            per_area: 1.0 / tessellation.mean_area(),
            least_mass: least,
            least_area: least,
            per_weight: 0.5 / weight,
        }
    }

    /// For the gradient of G, this is the site's distance from its centroid over √area.
    pub(crate) fn scaled_gradient(self, gradient: Vector, mass: f64, area: f64) -> f64 {
        let size = (mass * self.per_mass).max(self.least_mass) * (area * self.per_area).max(self.least_area).sqrt();
        (gradient * (self.unit * self.count)).length() * self.per_weight / size
    }

    /// A mass over the mean, as the minimiser takes it.
    #[inline]
    pub(crate) fn mass_share(self, mass: f64) -> f32 {
        at_least((mass * self.per_mass) as f32, self.least_mass as f32)
    }

    /// The largest residual of many sites, at vector speed, from the minimiser's own gradient and masses.
    /// `areas` is needed only under a density. The bounds are taken not to cut a step short.
    pub(crate) fn largest_residual(
        self,
        tolerance: Tolerance,
        gradient: &[[f32; 2]],
        masses: &[f32],
        areas: Option<&[Moments]>,
    ) -> f64 {
        let squared_offset = |([x, y], mass): (&[f32; 2], &f32), area: f32| {
            let (u, v) = (x * (1.0 / mass), y * (1.0 / mass));
            (u * u + v * v) / area
        };
        let area_share = |area: &Moments| at_least((area.mass * self.per_area) as f32, self.least_area as f32);
        let sites = gradient.iter().zip(masses);
        let squared = match (tolerance, areas) {
            (Tolerance::ProjectedGradient(_), _) => {
                return largest(gradient.as_flattened().iter().map(|x| x.abs())) / self.count;
            }
            (_, None) => largest(sites.map(|site| squared_offset(site, *site.1))),
            (_, Some(areas)) => largest(sites.zip(areas).map(|(site, area)| squared_offset(site, area_share(area)))),
        };
        squared.sqrt() * self.per_weight
    }
}

#[inline]
fn at_least(value: f32, least: f32) -> f32 {
    if value > least { value } else { least }
}

/// The bits of floats that are not negative order as they do, and integer maxima vectorise.
#[inline]
fn largest(values: impl Iterator<Item = f32>) -> f64 {
    f32::from_bits(values.fold(0, |most, value| most.max(value.to_bits() as i32)) as u32).into()
}
