//! Vectors in space. A *place* is one of length 1.

use std::ops::{Add, AddAssign, Mul, Sub};

use cvtopt_geometry::{Point, Vector};

/// The z axis points to the north pole, and the x axis to longitude 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Vector3 {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) z: f64,
}

impl Vector3 {
    pub(crate) const ZERO: Self = Self::new(0.0, 0.0, 0.0);

    #[inline]
    pub(crate) const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    /// The place at a longitude and a latitude.
    pub(crate) fn from_degrees(at: Point) -> Self {
        let (sin_lon, cos_lon) = sin_cos_degrees(at.x);
        let (sin_lat, cos_lat) = sin_cos_degrees(at.y);
        Self::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    }

    /// The longitude, from −180° to 180°, and the latitude.
    pub(crate) fn to_degrees(self) -> Point {
        let from_axis = (self.x * self.x + self.y * self.y).sqrt();
        let longitude = if from_axis > 0.0 { libm::atan2(self.y, self.x) } else { 0.0 };
        Point::new(longitude.to_degrees(), libm::atan2(self.z, from_axis).to_degrees())
    }

    #[inline]
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline]
    pub(crate) fn cross(self, other: Self) -> Self {
        let Self { x, y, z } = self;
        Self::new(y * other.z - z * other.y, z * other.x - x * other.z, x * other.y - y * other.x)
    }

    #[inline]
    pub(crate) fn length_squared(self) -> f64 {
        self.dot(self)
    }

    #[inline]
    pub(crate) fn length(self) -> f64 {
        self.length_squared().sqrt()
    }

    #[inline]
    pub(crate) fn normalised(self) -> Self {
        self * (1.0 / self.length())
    }

    /// The part that is tangent to the sphere at a place.
    #[inline]
    pub(crate) fn tangent_at(self, place: Self) -> Self {
        self - place * self.dot(place)
    }

    /// The angle between two places, which is their distance.
    #[inline]
    pub(crate) fn arc_to(self, other: Self) -> f64 {
        // Below this, the series of 2 asin(chord / 2) is right to rounding.
        const SHORT_CHORD_SQUARED: f64 = 1e-3;
        let square = (other - self).length_squared();
        if square < SHORT_CHORD_SQUARED {
            square.sqrt() * (1.0 + square * (1.0 / 24.0 + square * (3.0 / 640.0 + square * (5.0 / 7168.0))))
        } else {
            2.0 * libm::atan2(square.sqrt(), (other + self).length())
        }
    }
}

/// Exact at right angles, so that a pole is one place whatever its longitude, and ±180° are one meridian.
fn sin_cos_degrees(angle: f64) -> (f64, f64) {
    let quarters = (angle / 90.0).round();
    let (sin, cos) = libm::sincos((angle - 90.0 * quarters).to_radians());
    // Unlike negation, taking from 0 never gives −0.
    match quarters.rem_euclid(4.0) as u8 {
        0 => (sin, cos),
        1 => (cos, 0.0 - sin),
        2 => (0.0 - sin, -cos),
        _ => (-cos, sin),
    }
}

/// Two axes of the tangent plane at a place, anticlockwise when seen from outside.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) first: Vector3,
    pub(crate) second: Vector3,
}

impl Frame {
    /// The basis of Duff and others, "Building an orthonormal basis, revisited" (2017).
    #[inline]
    pub(crate) fn at(Vector3 { x, y, z }: Vector3) -> Self {
        let sign = 1f64.copysign(z);
        let scale = -1.0 / (sign + z);
        let shear = x * y * scale;
        Self {
            first: Vector3::new(1.0 + sign * x * x * scale, sign * shear, -sign * x),
            second: Vector3::new(shear, sign + y * y * scale, -y),
        }
    }

    #[inline]
    pub(crate) fn flatten(self, vector: Vector3) -> Vector {
        Vector::new(self.first.dot(vector), self.second.dot(vector))
    }

    #[inline]
    pub(crate) fn lift(self, vector: Vector) -> Vector3 {
        self.first * vector.x + self.second * vector.y
    }
}

/// Where a place comes to by a step in its tangent plane. A step of zero leaves it exactly where it was.
#[inline]
pub(crate) fn stepped(place: Vector3, step: Vector3) -> Vector3 {
    if step == Vector3::ZERO { place } else { (place + step.tangent_at(place)).normalised() }
}

impl Add for Vector3 {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl AddAssign for Vector3 {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Vector3 {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl Mul<f64> for Vector3 {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl From<[f64; 3]> for Vector3 {
    #[inline]
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z }
    }
}

impl From<Vector3> for [f64; 3] {
    #[inline]
    fn from(Vector3 { x, y, z }: Vector3) -> Self {
        [x, y, z]
    }
}
