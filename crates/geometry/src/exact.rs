//! Integer arithmetic for the few cases that floating point cannot decide.

use num_bigint::{BigInt, Sign};
use num_traits::{Float, ToPrimitive, Zero};

use crate::Vector;
use crate::weighted::Weighted;

/// The bits of a quotient that are worked out: more than an `f64` keeps.
const QUOTIENT_BITS: u64 = 64;

/// The range of the exponent of a normal `f64`.
const LEAST_EXPONENT: i64 = -1022;
const GREATEST_EXPONENT: i64 = 1023;

/// A point's offset from an origin and its weight less the origin's, in units shared with its companions.
#[derive(Clone)]
pub(crate) struct ExactOffset {
    x: BigInt,
    y: BigInt,
    weight: BigInt,
}

impl ExactOffset {
    fn dot(&self, other: &Self) -> BigInt {
        &self.x * &other.x + &self.y * &other.y
    }

    fn cross(&self, other: &Self) -> BigInt {
        &self.x * &other.y - &self.y * &other.x
    }

    /// The height on the lifting paraboloid: the square of the length, less the weight.
    fn lift(&self) -> BigInt {
        self.dot(self) - &self.weight
    }

    /// The origin's power at `self`, less that of `site`: positive where `site` wins.
    pub(crate) fn lead_of(&self, site: &Self) -> BigInt {
        self.dot(site) * 2 - site.lift()
    }
}

/// The exact offsets of `sites` from `origin`, and the power of two that is their unit of length.
pub(crate) fn offsets<const N: usize>(origin: Weighted, sites: [Weighted; N]) -> ([ExactOffset; N], i32) {
    let exponent = |value: f64| {
        let (_, exponent, _) = value.integer_decode();
        (value != 0.0).then_some(i32::from(exponent))
    };
    let exponents = sites.iter().chain([&origin]).flat_map(|site| {
        [exponent(site.point.x), exponent(site.point.y), exponent(site.weight).map(|square| square.div_euclid(2))]
    });
    let unit = exponents.flatten().min().unwrap_or(0);
    let integer = |value: f64, unit: i32| {
        if value == 0.0 {
            return BigInt::zero();
        }
        let (mantissa, exponent, sign) = value.integer_decode();
        (BigInt::from(mantissa) * sign) << (i32::from(exponent) - unit)
    };
    let from_zero = |site: Weighted| ExactOffset {
        x: integer(site.point.x, unit),
        y: integer(site.point.y, unit),
        weight: integer(site.weight, 2 * unit),
    };
    let base = from_zero(origin);
    let from_origin = |site: ExactOffset| ExactOffset {
        x: site.x - &base.x,
        y: site.y - &base.y,
        weight: site.weight - &base.weight,
    };
    (sites.map(from_zero).map(from_origin), unit)
}

/// The sign of the determinant that is positive when `d` conflicts with the anticlockwise triangle `a`, `b`, `c`.
#[cold]
pub(crate) fn power_test([a, b, c, d]: [Weighted; 4]) -> i8 {
    let ([b, c, d], _) = offsets(a, [b, c, d]);
    -sign(&(b.lift() * c.cross(&d) + c.lift() * d.cross(&b) + d.lift() * b.cross(&c)))
}

/// −1, 0 or 1.
pub(crate) fn sign(value: &BigInt) -> i8 {
    match value.sign() {
        Sign::Minus => -1,
        Sign::NoSign => 0,
        Sign::Plus => 1,
    }
}

/// `exponent` must be that of a normal `f64`.
fn power_of_two(exponent: i64) -> f64 {
    // The stored exponent is biased by the greatest one.
    f64::from_bits(((exponent + GREATEST_EXPONENT) as u64) << (f64::MANTISSA_DIGITS - 1))
}

/// `numerator / denominator × 2^exponent`, to within one unit in the last place.
pub(crate) fn quotient(numerator: &BigInt, denominator: &BigInt, exponent: i32) -> f64 {
    if denominator.is_zero() {
        return f64::NAN;
    }
    let shift = (denominator.bits() + QUOTIENT_BITS).saturating_sub(numerator.bits());
    let scaled = ((numerator << shift) / denominator).to_f64().unwrap_or(f64::NAN);
    // The power of two is applied in two halves, since the whole of it may be out of range where the result is not.
    let exponent = (i64::from(exponent) - shift as i64).clamp(2 * LEAST_EXPONENT, 2 * GREATEST_EXPONENT);
    scaled * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

/// The point at which three sites have equal power, as an offset from the first.
#[cold]
pub(crate) fn power_centre(origin: Weighted, b: Weighted, c: Weighted) -> Vector {
    let ([b, c], unit) = offsets(origin, [b, c]);
    let bb = b.lift();
    let cc = c.lift();
    let denominator = b.cross(&c) * 2;
    Vector::new(
        quotient(&(&bb * &c.y - &cc * &b.y), &denominator, unit),
        quotient(&(&cc * &b.x - &bb * &c.x), &denominator, unit),
    )
}
