//! Integrals over the parts of small rings, each of one density, that lie in a region or on a segment.

use cvtopt_geometry::{Moments, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::clip::{clip, sides};
use crate::polygon::add_moments;

pub(super) struct Sum {
    origin: Vector,
    /// About `origin`.
    pub(super) moments: Moments,
    scratch: [Vec<Vector>; 2],
}

impl Sum {
    pub(super) fn about(origin: Vector) -> Self {
        Self { origin, moments: Moments::default(), scratch: Default::default() }
    }

    /// Adds a multiple of moments that are taken about another point.
    pub(super) fn add(&mut self, moments: Moments, about: Vector, factor: f64) {
        add_moments(&mut self.moments, moments, about - self.origin, factor);
    }

    pub(super) fn add_ring(&mut self, ring: &[Vector], density: f64) {
        add_moments(&mut self.moments, moments_about(ring, self.origin), Vector::ZERO, density);
    }

    /// Adds the part of a ring that is on the left of every cut.
    #[inline]
    pub(super) fn add_within(&mut self, ring: &[Vector], density: f64, cuts: &[[Vector; 2]]) {
        let [kept, next] = &mut self.scratch;
        let mut is_cut = false;
        for &[v, w] in cuts {
            let height = |p: Vector| (w - v).cross(p - v);
            let part = if is_cut { &kept[..] } else { ring };
            match part.iter().filter(|&&p| height(p) > 0.0).count() {
                0 => return,
                inside if inside == part.len() => {}
                _ => {
                    next.clear();
                    clip(part, height, |p| p, next);
                    std::mem::swap(kept, next);
                    is_cut = true;
                }
            }
        }
        let moments = moments_about(if is_cut { kept } else { ring }, self.origin);
        add_moments(&mut self.moments, moments, Vector::ZERO, density);
    }

    /// Adds the part of a ring that is below an edge of a region, which is what lies below its upper edges less what
    /// lies below its lower ones.
    pub(super) fn add_below(&mut self, ring: &[Vector], density: f64, [v, w]: [Vector; 2]) {
        let is_upper = w.x < v.x;
        let [left, right] = if is_upper { [w, v] } else { [v, w] };
        let [first, second] = &mut self.scratch;
        first.clear();
        clip(ring, |p| p.x - left.x, |p| p, first);
        second.clear();
        clip(first, |p| right.x - p.x, |p| p, second);
        first.clear();
        clip(second, |p| (p - left).cross(right - left), |p| p, first);
        let signed = if is_upper { density } else { -density };
        add_moments(&mut self.moments, moments_about(first, self.origin), Vector::ZERO, signed);
    }
}

#[inline]
fn moments_about(ring: &[Vector], origin: Vector) -> Moments {
    Moments::of_ring(sides(ring).map(|ends| ends.map(|p| p - origin)))
}

/// Adds the integrals along the part of a segment that is in a ring, about `origin`.
#[inline]
pub(super) fn add_along(ring: &[Vector], density: f64, [v, w]: [Vector; 2], origin: Vector, sum: &mut EdgeMoments) {
    for [p, q] in sides(ring) {
        // ρ steps where the segment's line crosses an edge: add that step up to the crossing.
        let from = (w - v).cross(p - v);
        let to = (w - v).cross(q - v);
        if (from > 0.0) != (to > 0.0) {
            let reach = (w - v) * ((p - v).cross(q - p) / (to - from)).clamp(0.0, 1.0);
            let mass = reach.length() * if to > 0.0 { density } else { -density };
            sum.mass += mass;
            sum.moment += (v - origin + reach * 0.5) * mass;
        }
    }
}
