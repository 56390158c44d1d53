//! How the width wanted grows away from a refinement, on any surface.

/// Under a steep slope the wide cells next door would reach the source, so the flat core grows with the slope.
/// The factor is from trials.
const CORE_PER_SLOPE: f64 = 0.8;

/// The range of the core's radius, in widths.
const LEAST_CORE: f64 = 0.5;
const MOST_CORE: f64 = 1.0;

/// The law of a [`GradedDensity`](super::GradedDensity).
#[derive(Clone, Copy, Debug)]
pub struct Widening {
    /// How fast h grows with distance.
    pub slope: f64,
    /// How far from a source h stays flat, in widths.
    core: f64,
}

impl Widening {
    /// For this ratio between the widths of neighbours.
    pub fn new(growth: f64) -> Self {
        let slope = growth - 1.0;
        Self { slope, core: (CORE_PER_SLOPE * slope).clamp(LEAST_CORE, MOST_CORE) }
    }

    /// The width at `distance + change` from a source of some `width`.
    #[inline]
    pub fn width(self, width: f64, distance: f64, change: f64) -> f64 {
        width + self.slope * (distance - self.core * width + change).max(0.0)
    }
}
