//! The part of each square of a quadtree that is in the domain.

use cvtopt_geometry::{Domain, Point, Vector};

use super::ring::{X, Y, area, clip, fan};
use super::{Square, is_right, is_top};

/// A share of a square's area that is only rounding.
const NEGLIGIBLE: f64 = 1e-12;

pub(in crate::density) enum Cover {
    Nothing,
    Rings(Vec<Vec<Vector>>),
    Everything,
}

impl Cover {
    /// The cover of a root that holds the whole domain, in offsets from `origin`.
    pub(in crate::density) fn of(domain: &Domain, origin: Point) -> Self {
        let mut rings = Vec::new();
        let mut ring = Vec::new();
        for [start, end] in domain.segments().map(|segment| domain.segment(segment)) {
            ring.push(start);
            if end == ring[0] {
                rings.push(ring.drain(..).map(|point| point - origin).collect());
            }
        }
        Self::Rings(rings)
    }

    /// The cover of one quadrant of `square`.
    pub(in crate::density) fn child(&self, square: Square, quadrant: usize) -> Self {
        let rings = match self {
            Self::Nothing => return Self::Nothing,
            Self::Everything => return Self::Everything,
            Self::Rings(rings) => rings,
        };
        let part = |ring: &Vec<Vector>| {
            let mut points = ring.clone();
            let half = clip::<X>(&mut points, 0..ring.len(), square.centre, is_right(quadrant));
            let quarter = clip::<Y>(&mut points, half, square.centre, is_top(quadrant));
            (!quarter.is_empty()).then(|| points[quarter].to_vec())
        };
        let rings: Vec<_> = rings.iter().filter_map(part).collect();
        let share = rings.iter().map(|ring| area(ring)).sum::<f64>() / square.child(quadrant).area();
        if share < NEGLIGIBLE {
            Self::Nothing
        } else if share > 1.0 - NEGLIGIBLE {
            Self::Everything
        } else {
            Self::Rings(rings)
        }
    }

    /// ∫f over the cover of `square`, by a three-point rule of degree 2 on each triangle.
    pub(in crate::density) fn integrate(&self, square: Square, f: impl Fn(Vector) -> f64) -> f64 {
        let triangle = |[hub, v, w]: [Vector; 3]| {
            let points = [v + w, v * 4.0 + w, v + w * 4.0].map(|sum| hub + sum / 6.0);
            points.into_iter().map(&f).sum::<f64>() * v.cross(w) / 6.0
        };
        match self {
            Self::Nothing => 0.0,
            Self::Rings(rings) => rings.iter().flat_map(|ring| fan(ring)).map(triangle).sum(),
            Self::Everything => fan(&square.ring()).map(triangle).sum(),
        }
    }
}
