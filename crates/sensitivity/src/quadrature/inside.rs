//! Keeping samples in the domain in spite of rounding.

use cvtopt_geometry::{Cell, Domain, Point, Vector};

/// A margin is this many roundings of the coordinates.
const MARGIN_ROUNDINGS: f64 = 8.0;

/// A point is off the boundary if the domain holds those this share of a margin away along each axis.
const CLEARANCE: f64 = 0.25;

/// The search for such a point spirals outwards. Each step turns by the angle with this cosine and sine, which is no
/// fraction of a circle, so the spiral finds narrow corners too.
const TURN_COSINE: f64 = -0.6;
const TURN_SINE: f64 = 0.8;

/// Each step is this much longer than the last, so the spiral ends about 1400 margins out.
const SPIRAL_GROWTH: f64 = 1.05;
const SPIRAL_STEPS: usize = 150;

/// Tells which points near a cell are safely in the domain.
pub(super) struct Inside<'d> {
    pub(super) domain: &'d Domain,
    pub(super) site: Point,
    /// A bound on how far rounding moves a point that is computed from the cell's vertices.
    pub(super) margin: f64,
}

impl<'d> Inside<'d> {
    #[inline]
    pub(super) fn of(cell: Cell<'d>) -> Self {
        Self::about(cell.diagram().domain(), cell.site())
    }

    #[inline]
    pub(super) fn about(domain: &'d Domain, site: Point) -> Self {
        // Boundary vertices come from the ends of segments, which may be anywhere in the domain.
        let size = domain.bounds().size();
        let reach = site.x.abs() + site.y.abs() + size.x + size.y;
        Self { domain, site, margin: MARGIN_ROUNDINGS * f64::EPSILON * reach }
    }

    /// Whether the point is in the domain and off its boundary. It is slow, so it is kept for slivers.
    #[cold]
    pub(super) fn holds(&self, point: Point) -> bool {
        let around = [[0.0, 0.0], [CLEARANCE, 0.0], [0.0, CLEARANCE], [-CLEARANCE, 0.0], [0.0, -CLEARANCE]];
        around.into_iter().all(|[x, y]| self.domain.contains(point + Vector::new(x, y) * self.margin))
    }

    /// A point that [holds](Self::holds), a few margins from one that may not, if there is any.
    /// `first` is the unit direction to try first.
    #[cold]
    pub(super) fn near(&self, point: Point, first: Vector) -> Option<Point> {
        let turn = |&step: &Vector| Some((step * TURN_COSINE + step.perp() * TURN_SINE) * SPIRAL_GROWTH);
        let spiral = std::iter::successors(Some(first * self.margin), turn).take(SPIRAL_STEPS);
        spiral.map(|step| point + step).find(|&point| self.holds(point))
    }
}
