//! Four vectors in space at a time.

use cvtopt_geometry::shared::Lanes;
use fearless_simd::{f64x4, prelude::*};

use crate::vector::Vector3;

#[derive(Clone, Copy)]
pub(super) struct Lanes3<S: Simd> {
    pub(super) x: f64x4<S>,
    pub(super) y: f64x4<S>,
    pub(super) z: f64x4<S>,
}

impl<S: Simd> Lanes3<S> {
    #[inline(always)]
    pub(super) fn of(simd: S, [a, b, c, d]: [Vector3; 4]) -> Self {
        Self {
            x: f64x4::load_array(simd, [a.x, b.x, c.x, d.x]),
            y: f64x4::load_array(simd, [a.y, b.y, c.y, d.y]),
            z: f64x4::load_array(simd, [a.z, b.z, c.z, d.z]),
        }
    }

    #[inline(always)]
    pub(super) fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }

    #[inline(always)]
    pub(super) fn dot(self, other: Self) -> f64x4<S> {
        self.x * other.x + self.y * other.y + self.z * other.z
    }
}

/// The tangent planes at four sites.
pub(super) struct Tangents<S: Simd> {
    pub(super) site: Lanes3<S>,
    axes: [Lanes3<S>; 2],
}

impl<S: Simd> Tangents<S> {
    /// As [`Frame::at`](crate::vector::Frame::at).
    #[inline(always)]
    pub(super) fn at(site @ Lanes3 { x, y, z }: Lanes3<S>) -> Self {
        let one = f64x4::splat(x.simd, 1.0);
        let sign = one.copysign(z);
        let scale = -one / (sign + z);
        let shear = x * y * scale;
        let first = Lanes3 { x: one + sign * x * x * scale, y: sign * shear, z: -sign * x };
        let second = Lanes3 { x: shear, y: sign + y * y * scale, z: -y };
        Self { site, axes: [first, second] }
    }

    #[inline(always)]
    pub(super) fn flatten(&self, vector: Lanes3<S>) -> Lanes<S> {
        Lanes { x: self.axes[0].dot(vector), y: self.axes[1].dot(vector) }
    }

    #[inline(always)]
    pub(super) fn lift(&self, Lanes { x, y }: Lanes<S>) -> Lanes3<S> {
        let [a, b] = self.axes;
        Lanes3 { x: a.x * x + b.x * y, y: a.y * x + b.y * y, z: a.z * x + b.z * y }
    }
}
