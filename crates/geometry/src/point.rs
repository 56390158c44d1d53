//! Positions, displacements and boxes.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// The largest coordinate accepted. The exact predicates multiply four differences, which must not overflow.
pub const MAX_COORDINATE: f64 = 1e50;

/// Smaller coordinates are read as zero, so that no product in a predicate underflows.
const MIN_COORDINATE: f64 = 1e-42;

/// A position in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Point {
    /// The first coordinate.
    pub x: f64,
    /// The second coordinate.
    pub y: f64,
}

/// A displacement, or a derivative with respect to a position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Vector {
    /// The first component.
    pub x: f64,
    /// The second component.
    pub y: f64,
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rect {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Point {
    /// The point (x, y).
    #[inline]
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// Whether both coordinates are finite and within [`MAX_COORDINATE`], as sites and domain vertices must be.
    #[inline]
    pub fn is_valid(self) -> bool {
        // `&` has no branch to mispredict, unlike `&&`.
        (self.x.abs() <= MAX_COORDINATE) & (self.y.abs() <= MAX_COORDINATE)
    }

    /// The same point, with zero for each coordinate under [`MIN_COORDINATE`] in size, and so for −0.
    #[inline]
    pub(crate) fn flushed(self) -> Self {
        let flush = |value: f64| if value.abs() < MIN_COORDINATE { 0.0 } else { value };
        Self::new(flush(self.x), flush(self.y))
    }
}

impl Vector {
    /// No displacement.
    pub const ZERO: Self = Self::new(0.0, 0.0);

    /// The vector (x, y).
    #[inline]
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The scalar product.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The determinant, positive when `other` is anticlockwise of `self`.
    ///
    /// ```
    /// # use cvtopt_geometry::Vector;
    /// assert_eq!(Vector::new(1.0, 0.0).cross(Vector::new(0.0, 1.0)), 1.0);
    /// ```
    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// A quarter turn anticlockwise, the paper's ⊥.
    #[inline]
    pub fn perp(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// The square of the length.
    #[inline]
    pub fn length_squared(self) -> f64 {
        self.dot(self)
    }

    /// The Euclidean length.
    #[inline]
    pub fn length(self) -> f64 {
        self.length_squared().sqrt()
    }
}

impl Rect {
    /// The smallest box that holds the points; inside out if there are none.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self {
            min: Point::new(f64::INFINITY, f64::INFINITY),
            max: Point::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
        };
        points.into_iter().fold(empty, |Self { min, max }, p| Self {
            min: Point::new(min.x.min(p.x), min.y.min(p.y)),
            max: Point::new(max.x.max(p.x), max.y.max(p.y)),
        })
    }

    /// The width and the height.
    #[inline]
    pub fn size(self) -> Vector {
        self.max - self.min
    }

    /// The middle of the box.
    pub fn centre(self) -> Point {
        self.min + self.size() * 0.5
    }

    /// Whether the point is inside or on the box. False for NaN.
    #[inline]
    pub fn contains(self, p: Point) -> bool {
        (self.min.x <= p.x) & (p.x <= self.max.x) & (self.min.y <= p.y) & (p.y <= self.max.y)
    }

    /// The box that reaches `margin` farther on every side. For the project's own crates.
    #[doc(hidden)]
    #[inline]
    pub fn widened(self, margin: f64) -> Self {
        let margin = Vector::new(margin, margin);
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The point of the box that is nearest to `p`.
    #[inline]
    pub fn clamp(self, p: Point) -> Point {
        // Plain comparisons are single instructions; `f64::max` must also look for NaN.
        let clamp = |value: f64, min: f64, max: f64| {
            if value < min {
                min
            } else if value > max {
                max
            } else {
                value
            }
        };
        Point::new(clamp(p.x, self.min.x, self.max.x), clamp(p.y, self.min.y, self.max.y))
    }
}

macro_rules! componentwise {
    ($($left:ident $trait:ident $method:ident $right:ident => $output:ident;)*) => {$(
        impl $trait<$right> for $left {
            type Output = $output;
            #[inline]
            fn $method(self, other: $right) -> $output {
                $output::new(self.x.$method(other.x), self.y.$method(other.y))
            }
        }
    )*};
}

componentwise! {
    Point Sub sub Point => Vector;
    Point Add add Vector => Point;
    Point Sub sub Vector => Point;
    Vector Add add Vector => Vector;
    Vector Sub sub Vector => Vector;
}

impl AddAssign for Vector {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Vector {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Div<f64> for Vector {
    type Output = Self;
    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self::new(self.x / divisor, self.y / divisor)
    }
}

impl Neg for Vector {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}

impl Sum for Vector {
    fn sum<I: Iterator<Item = Self>>(vectors: I) -> Self {
        vectors.fold(Self::ZERO, Add::add)
    }
}

impl From<[f64; 2]> for Point {
    #[inline]
    fn from([x, y]: [f64; 2]) -> Self {
        Self::new(x, y)
    }
}

impl From<Point> for [f64; 2] {
    #[inline]
    fn from(p: Point) -> Self {
        [p.x, p.y]
    }
}

impl From<[f64; 2]> for Vector {
    #[inline]
    fn from([x, y]: [f64; 2]) -> Self {
        Self::new(x, y)
    }
}

impl From<Vector> for [f64; 2] {
    #[inline]
    fn from(v: Vector) -> Self {
        [v.x, v.y]
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "({:?}, {:?})", self.x, self.y)
    }
}
