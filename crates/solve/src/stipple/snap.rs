//! Moving a dot off blank paper.

use cvtopt_geometry::{Cell, Domain, Moments, Point, Vector};
use cvtopt_objectives::Density;

use crate::error::SolveError;

/// The search for ink around a dot begins at this share of a cell's width, and widens by this factor at a time.
const FIRST_REACH: f64 = 1e-4;
const WIDENING: f64 = 1.5;

/// The search looks in the square along each of these, in turn.
const DIAGONALS: [Vector; 4] =
    [Vector::new(1.0, 1.0), Vector::new(-1.0, -1.0), Vector::new(-1.0, 1.0), Vector::new(1.0, -1.0)];

/// `point`, or if that is blank, as between two strokes that share a cell, a point on ink nearby.
pub(super) fn onto_ink(density: &dyn Density, cell: Cell<'_>, point: Point) -> Result<Point, SolveError> {
    let domain = cell.diagram().domain();
    let first_reach = FIRST_REACH * (domain.area() / cell.diagram().cell_count() as f64).sqrt();
    if is_inked(density, domain, point, first_reach)? {
        return Ok(point);
    }
    let size = domain.bounds().size();
    let mut reach = first_reach;
    while reach < size.x + size.y {
        for diagonal in DIAGONALS {
            if let Some(centre) = centre_of_ink(density, domain, point, diagonal * reach)?
                && is_inked(density, domain, centre, first_reach)?
            {
                // Dots that find the same speck must not meet at its centre.
                let nudge = (point - centre) * (0.5 * first_reach / reach);
                return Ok(centre + nudge);
            }
        }
        reach *= WIDENING;
    }
    Ok(point)
}

/// Whether the point is in the domain, with ink within `reach` on all sides.
fn is_inked(density: &dyn Density, domain: &Domain, point: Point, reach: f64) -> Result<bool, SolveError> {
    let mut is_surrounded = true;
    for diagonal in DIAGONALS {
        if centre_of_ink(density, domain, point, diagonal * reach)?.is_none() {
            is_surrounded = false;
        }
    }
    Ok(is_surrounded && domain.contains(point))
}

/// The centre of the ink in the rectangle with this corner and diagonal, if there is any.
fn centre_of_ink(
    density: &dyn Density,
    domain: &Domain,
    corner: Point,
    diagonal: Vector,
) -> Result<Option<Point>, SolveError> {
    let ring = [Vector::ZERO, Vector::new(diagonal.x, 0.0), diagonal, Vector::new(0.0, diagonal.y)];
    let edges = [0, 1, 2, 3].map(|k| [ring[k], ring[(k + 1) % 4]]);
    // A clockwise ring negates both integrals, which leaves their ratio.
    let Moments { mass, moment, .. } = density.polygon_moments(domain, corner, &edges)?;
    if mass == 0.0 {
        return Ok(None);
    }
    Ok(Some(corner + moment / mass))
}
