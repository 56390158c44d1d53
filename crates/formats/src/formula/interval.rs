//! Interval arithmetic: bounds on a formula's values, from bounds on `x` and `y`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::operations::{Binary, Number, Shape, Unary};

#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

const ANYTHING: Interval = Interval { low: f64::NEG_INFINITY, high: f64::INFINITY };

impl Interval {
    /// The least that holds these values. Nothing is known if one is undefined.
    pub(super) fn around<const N: usize>(values: [f64; N]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return ANYTHING;
        }
        let low = values.into_iter().fold(f64::INFINITY, f64::min);
        let high = values.into_iter().fold(values[0], f64::max);
        Self { low, high }
    }

    /// For a function that only rises or only falls.
    fn through(self, f: impl Fn(f64) -> f64) -> Self {
        Self::around([f(self.low), f(self.high)])
    }

    /// For an operation that only rises or only falls with each argument while the other is held.
    fn through_corners(self, operation: Binary, right: Self) -> Self {
        let corners = [(self.low, right.low), (self.low, right.high), (self.high, right.low), (self.high, right.high)];
        Self::around(corners.map(|(left, right)| left.binary(operation, right)))
    }

    fn within(self, low: f64, high: f64) -> Self {
        self.through(|end| end.clamp(low, high))
    }

    fn magnitude(self) -> Self {
        Self::around([self.low.abs(), self.high.abs(), 0.0_f64.max(self.low).min(self.high).abs()])
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    /// Whether it holds `angle` plus a whole number of periods.
    fn passes(self, angle: f64, period: f64) -> bool {
        ((self.low - angle) / period).ceil() <= (self.high - angle) / period
    }

    fn power(self, exponent: Self) -> Self {
        let whole = (exponent.low == exponent.high && exponent.low.fract() == 0.0).then_some(exponent.low);
        match whole {
            None => self.within(0.0, f64::INFINITY).through_corners(Binary::Power, exponent),
            Some(even) if even % 2.0 == 0.0 => self.magnitude().through_corners(Binary::Power, exponent),
            Some(odd) if odd < 0.0 && self.holds_zero() => ANYTHING,
            Some(_) => self.through_corners(Binary::Power, exponent),
        }
    }
}

impl Number for Interval {
    fn constant(value: f64) -> Self {
        Self::around([value])
    }

    fn unary(self, operation: Unary) -> Self {
        let value = |end: f64| end.unary(operation);
        let shape = match operation {
            Unary::Negate => return self.through(value),
            Unary::Square => Shape::Valley,
            Unary::Function(function) => function.shape,
        };
        match shape {
            Shape::Monotone(low, high) => self.within(low, high).through(value),
            Shape::Valley => self.magnitude().through(value),
            Shape::Tangent if self.passes(FRAC_PI_2, PI) => ANYTHING,
            Shape::Tangent => self.through(value),
            Shape::Wave(crest) => {
                let ends = self.through(value);
                let low = if self.passes(crest + PI, TAU) { -1.0 } else { ends.low };
                let high = if self.passes(crest, TAU) { 1.0 } else { ends.high };
                Self { low, high }
            }
        }
    }

    fn binary(self, operation: Binary, right: Self) -> Self {
        match operation {
            Binary::Power => self.power(right),
            Binary::Hypot => self.magnitude().through_corners(operation, right.magnitude()),
            Binary::Divide if right.holds_zero() => ANYTHING,
            // The angle jumps along the negative x axis.
            Binary::Atan2 if self.holds_zero() && right.low <= 0.0 => Self { low: -PI, high: PI },
            _ => self.through_corners(operation, right),
        }
    }
}
