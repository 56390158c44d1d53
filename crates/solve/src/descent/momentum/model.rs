//! A density near one site, as a quadratic in log ρ.

use cvtopt_geometry::{Cell, Point, Vector};
use cvtopt_objectives::Density;

const ROOT_3: f64 = 1.732_050_807_568_877_2;

/// Samples are taken both ways along each of these.
const AXES: [Vector; 3] = [Vector::new(1.0, 0.0), Vector::new(0.5, 0.5 * ROOT_3), Vector::new(-0.5, 0.5 * ROOT_3)];

/// Samples are this many widths from the site, which is about as far as a hexagon's corners.
const REACH: f64 = 0.65;

/// A quadratic does not serve if log ρ, along an axis, has a second difference or a whole rise over these; nor for a
/// cell that reaches far beyond the samples, as one does whose energy is over this times its area squared.
const MOST_BEND: f64 = 1.2;
const MOST_RISE: f64 = 3.0;
const MOST_SPREAD: f64 = 0.6;

/// A model is fitted again when its site has moved this many widths, or the area has changed by this factor.
const MOST_DRIFT: f64 = 0.3;
const MOST_GROWTH: f64 = 2.0;

/// log ρ = constant + g·u + uᵀQu, with u the offset from an anchor, in widths of the cell when it was fitted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Model {
    anchor: Point,
    /// Zero until the first fit.
    pub(super) per_width: f64,
    /// g.
    gradient: [f32; 2],
    /// Q, as its entries xx, xy and yy.
    curvature: [f32; 3],
    /// Whether a quadratic does not serve, so that the cell must be integrated truly.
    pub(super) is_rough: bool,
}

impl Model {
    /// Fits the values at the site and at six places round it.
    pub(super) fn fit(density: &dyn Density, cell: Cell<'_>) -> Self {
        let anchor = cell.site();
        let width = cell.area().sqrt();
        let rough = Self { anchor, per_width: 1.0 / width, is_rough: true, ..Self::default() };
        let value = |offset: Vector| density.point_value(cell.diagram().domain(), anchor + offset);
        let is_compact = cell.moments().energy < MOST_SPREAD * cell.area() * cell.area();
        if !is_compact {
            return rough;
        }
        let Some(own) = value(Vector::ZERO) else { return rough };
        let rise = |offset: Vector| value(offset).map(|value| f64::from(libm::logf((value / own) as f32)));
        let mut gradient = Vector::ZERO;
        let mut bends = [0.0; 3];
        for (axis, bend) in AXES.into_iter().zip(&mut bends) {
            // A sample outside the domain mirrors the opposite one.
            let (ahead, behind) = match [REACH, -REACH].map(|along| rise(axis * (along * width))) {
                [Some(ahead), Some(behind)] => (ahead, behind),
                [Some(ahead), None] => (ahead, -ahead),
                [None, Some(behind)] => (-behind, behind),
                [None, None] => (0.0, 0.0),
            };
            let is_smooth = (ahead + behind).abs() <= MOST_BEND && (ahead - behind).abs() <= MOST_RISE;
            if !is_smooth {
                return rough;
            }
            gradient += axis * ((ahead - behind) / (3.0 * REACH));
            *bend = (ahead + behind) / (2.0 * REACH * REACH);
        }
        let [a, b, c] = bends;
        let curvature = [a, (b - c) / ROOT_3, (2.0 * (b + c) - a) / 3.0].map(|entry| entry as f32);
        Self { gradient: [gradient.x as f32, gradient.y as f32], curvature, is_rough: false, ..rough }
    }

    /// Whether the cell has outgrown the fit, or its site has left it behind.
    #[inline]
    pub(super) fn is_stale(&self, cell: Cell<'_>) -> bool {
        let growth = cell.area() * self.per_width * self.per_width;
        let is_near = ((cell.site() - self.anchor) * self.per_width).length_squared() <= MOST_DRIFT * MOST_DRIFT;
        !(is_near && (1.0 / MOST_GROWTH..MOST_GROWTH).contains(&growth))
    }

    /// The gradient g at a site, and Q.
    #[inline(always)]
    pub(super) fn about(&self, site: Point) -> [f32; 5] {
        let drift = (site - self.anchor) * (2.0 * self.per_width);
        let x = drift.x as f32;
        let y = drift.y as f32;
        let [xx, xy, yy] = self.curvature;
        [self.gradient[0] + (xx * x + xy * y), self.gradient[1] + (xy * x + yy * y), xx, xy, yy]
    }
}
