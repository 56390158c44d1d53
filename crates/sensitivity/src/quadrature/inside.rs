//! Keeping samples in the domain in spite of rounding.

use cvtopt_geometry::{Cell, Domain, Point, Vector};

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
        Self { domain, site, margin: 8.0 * f64::EPSILON * reach }
    }

    /// Whether the point is in the domain and off its boundary. It is slow, so it is kept for slivers.
    #[cold]
    pub(super) fn holds(&self, point: Point) -> bool {
        let around = [(0.0, 0.0), (0.25, 0.0), (0.0, 0.25), (-0.25, 0.0), (0.0, -0.25)];
        around.into_iter().all(|(x, y)| self.domain.contains(point + Vector::new(x, y) * self.margin))
    }

    /// A point that [holds](Self::holds), a few margins from one that may not, if there is any.
    /// `first` is the unit direction to try first.
    #[cold]
    pub(super) fn near(&self, point: Point, first: Vector) -> Option<Point> {
        // The angle of this turn is no fraction of a circle, so the spiral finds narrow corners too.
        let turn = |step: &Vector| Some((*step * -0.6 + step.perp() * 0.8) * 1.05);
        let spiral = std::iter::successors(Some(first * self.margin), turn).take(150);
        spiral.map(|step| point + step).find(|&point| self.holds(point))
    }
}
