//! The operations of a formula, each with its derivative.

use std::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, LN_2, LN_10};

use libm::{
    acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, cos, cosh, erf, exp, hypot, log, log2, log10, pow, sin, sinh,
    tan, tanh,
};

/// A function of one argument.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unary {
    Negate,
    Square,
    Function(&'static Function),
}

#[derive(Debug)]
pub(super) struct Function {
    name: &'static str,
    pub(super) value: fn(f64) -> f64,
    /// The derivative, from the argument and the value.
    slope: fn(f64, f64) -> f64,
    pub(super) shape: Shape,
}

/// Where a function has its extremes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// It only rises or only falls, and is defined between these ends.
    Monotone(f64, f64),
    /// It falls until 0, and then rises.
    Valley,
    /// It is 1 at this angle, and −1 half a turn on.
    Wave(f64),
    /// It rises between poles that are half a turn apart.
    Tangent,
}

const MONOTONE: Shape = Shape::Monotone(f64::NEG_INFINITY, f64::INFINITY);
const FROM_ZERO: Shape = Shape::Monotone(0.0, f64::INFINITY);
const WITHIN_ONE: Shape = Shape::Monotone(-1.0, 1.0);

const fn function(name: &'static str, shape: Shape, value: fn(f64) -> f64, slope: fn(f64, f64) -> f64) -> Function {
    Function { name, value, slope, shape }
}

static FUNCTIONS: [Function; 24] = [
    function("sin", Shape::Wave(FRAC_PI_2), sin, |u, _| cos(u)),
    function("cos", Shape::Wave(0.0), cos, |u, _| -sin(u)),
    function("tan", Shape::Tangent, tan, |_, v| 1.0 + v * v),
    function("asin", WITHIN_ONE, asin, |u, _| 1.0 / (1.0 - u * u).sqrt()),
    function("acos", WITHIN_ONE, acos, |u, _| -1.0 / (1.0 - u * u).sqrt()),
    function("atan", MONOTONE, atan, |u, _| 1.0 / (1.0 + u * u)),
    function("sinh", MONOTONE, sinh, |u, _| cosh(u)),
    function("cosh", Shape::Valley, cosh, |u, _| sinh(u)),
    function("tanh", MONOTONE, tanh, |_, v| 1.0 - v * v),
    function("asinh", MONOTONE, asinh, |u, _| 1.0 / hypot(u, 1.0)),
    function("acosh", Shape::Monotone(1.0, f64::INFINITY), acosh, |u, _| 1.0 / (u * u - 1.0).sqrt()),
    function("atanh", WITHIN_ONE, atanh, |u, _| 1.0 / (1.0 - u * u)),
    function("exp", MONOTONE, exp, |_, v| v),
    function("ln", FROM_ZERO, log, |u, _| 1.0 / u),
    function("log", FROM_ZERO, log, |u, _| 1.0 / u),
    function("log2", FROM_ZERO, log2, |u, _| 1.0 / (u * LN_2)),
    function("log10", FROM_ZERO, log10, |u, _| 1.0 / (u * LN_10)),
    function("sqrt", FROM_ZERO, f64::sqrt, |_, v| 0.5 / v),
    function("cbrt", MONOTONE, cbrt, |_, v| 1.0 / (3.0 * v * v)),
    function("abs", Shape::Valley, f64::abs, |u, _| sign(u)),
    function("sign", MONOTONE, sign, |_, _| 0.0),
    function("floor", MONOTONE, f64::floor, |_, _| 0.0),
    function("ceil", MONOTONE, f64::ceil, |_, _| 0.0),
    function("erf", MONOTONE, erf, |u, _| FRAC_2_SQRT_PI * exp(-u * u)),
];

fn sign(u: f64) -> f64 {
    if u == 0.0 { 0.0 } else { u.signum() }
}

impl Unary {
    pub(super) fn named(name: &str) -> Option<Self> {
        FUNCTIONS.iter().find(|function| function.name == name).map(Self::Function)
    }
}

/// A function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Hypot,
    Atan2,
}

impl Binary {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "pow" => Self::Power,
            "min" => Self::Min,
            "max" => Self::Max,
            "hypot" => Self::Hypot,
            "atan2" => Self::Atan2,
            _ => return None,
        })
    }
}

/// What the stack machine computes with: a value, or a value and its gradient.
pub(super) trait Number: Copy {
    fn constant(value: f64) -> Self;
    fn unary(self, operation: Unary) -> Self;
    fn binary(self, operation: Binary, right: Self) -> Self;
}

impl Number for f64 {
    fn constant(value: f64) -> Self {
        value
    }

    #[inline]
    fn unary(self, operation: Unary) -> Self {
        match operation {
            Unary::Negate => -self,
            Unary::Square => self * self,
            Unary::Function(function) => (function.value)(self),
        }
    }

    #[inline]
    fn binary(self, operation: Binary, right: Self) -> Self {
        match operation {
            Binary::Add => self + right,
            Binary::Subtract => self - right,
            Binary::Multiply => self * right,
            Binary::Divide => self / right,
            Binary::Power => pow(self, right),
            // Unlike `f64::min` and `f64::max`, these do not hide an undefined argument.
            Binary::Min if self <= right || self.is_nan() => self,
            Binary::Max if self >= right || self.is_nan() => self,
            Binary::Min | Binary::Max => right,
            Binary::Hypot => hypot(self, right),
            Binary::Atan2 => atan2(self, right),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Dual {
    pub(super) value: f64,
    pub(super) gradient: [f64; 2],
}

impl Dual {
    /// The chain rule. What does not vary adds nothing, even through an infinite slope: the
    /// gradient of `sqrt(x^2 + y^2)` at the origin is zero, not NaN.
    #[inline]
    fn chain(self, slope: f64) -> [f64; 2] {
        self.gradient.map(|inner| if inner == 0.0 { 0.0 } else { inner * slope })
    }
}

impl Number for Dual {
    fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; 2] }
    }

    #[inline]
    fn unary(self, operation: Unary) -> Self {
        let value = self.value.unary(operation);
        let slope = match operation {
            Unary::Negate => -1.0,
            Unary::Square => 2.0 * self.value,
            Unary::Function(function) => (function.slope)(self.value, value),
        };
        Self { value, gradient: self.chain(slope) }
    }

    #[inline]
    fn binary(self, operation: Binary, right: Self) -> Self {
        let a = self.value;
        let b = right.value;
        let value = a.binary(operation, b);
        let (by_left, by_right) = match operation {
            Binary::Add => (1.0, 1.0),
            Binary::Subtract => (1.0, -1.0),
            Binary::Multiply => (b, a),
            Binary::Divide => (1.0 / b, -value / b),
            Binary::Power => {
                let flat_in_exponent = right.gradient == [0.0; 2] || value == 0.0;
                let by_base = if b == 0.0 { 0.0 } else { b * pow(a, b - 1.0) };
                let by_exponent = if flat_in_exponent { 0.0 } else { value * log(a) };
                (by_base, by_exponent)
            }
            Binary::Min | Binary::Max => {
                let gradient = if value == a { self.gradient } else { right.gradient };
                return Self { value, gradient };
            }
            Binary::Hypot | Binary::Atan2 if a == 0.0 && b == 0.0 => (0.0, 0.0),
            Binary::Hypot => (a / value, b / value),
            Binary::Atan2 => (b / (a * a + b * b), -a / (a * a + b * b)),
        };
        let left = self.chain(by_left);
        let right = right.chain(by_right);
        Self { value, gradient: [left[0] + right[0], left[1] + right[1]] }
    }
}
