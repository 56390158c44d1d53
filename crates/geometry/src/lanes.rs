//! Vectors of the plane, four at a time.

use fearless_simd::{f64x4, prelude::*};

/// Four vectors.
#[derive(Clone, Copy)]
pub struct Lanes<S: Simd> {
    /// Their first coordinates.
    pub x: f64x4<S>,
    /// Their second.
    pub y: f64x4<S>,
}

impl<S: Simd> Lanes<S> {
    /// The differences.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }

    /// The dot products.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f64x4<S> {
        self.x * other.x + self.y * other.y
    }

    /// The cross products.
    #[inline(always)]
    pub fn cross(self, other: Self) -> f64x4<S> {
        self.x * other.y - self.y * other.x
    }

    /// The lengths.
    #[inline(always)]
    pub fn length(self) -> f64x4<S> {
        self.dot(self).sqrt()
    }

    /// Adds multiples of two others.
    #[inline(always)]
    pub fn add_blend(&mut self, v: Self, of_v: f64x4<S>, w: Self, of_w: f64x4<S>) {
        self.x += v.x * of_v + w.x * of_w;
        self.y += v.y * of_v + w.y * of_w;
    }
}
