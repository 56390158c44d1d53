//! Integer arithmetic for the few cases that floating point cannot decide.

use num_bigint::{BigInt, Sign};
use num_traits::{Float, ToPrimitive, Zero};

use crate::{Point, Vector};

/// A vector with integer components, in a unit shared with its companions.
#[derive(Clone)]
pub(crate) struct ExactVector(BigInt, BigInt);

impl ExactVector {
    pub(crate) fn dot(&self, other: &Self) -> BigInt {
        &self.0 * &other.0 + &self.1 * &other.1
    }

    /// |x|² − |x − site|² for x = `self`: positive where `site` is nearer than the origin.
    pub(crate) fn lead_of(&self, site: &Self) -> BigInt {
        self.dot(site) * 2 - site.dot(site)
    }
}

/// The exact offsets of `points` from `origin`, and the power of two that is their unit.
pub(crate) fn offsets<const N: usize>(origin: Point, points: [Point; N]) -> ([ExactVector; N], i32) {
    let coordinates = points.iter().chain([&origin]).flat_map(|p| [p.x, p.y]);
    let exponents = coordinates.filter(|&value| value != 0.0).map(|value| i32::from(value.integer_decode().1));
    let unit = exponents.min().unwrap_or(0);
    let integer = |value: f64| {
        if value == 0.0 {
            return BigInt::zero();
        }
        let (mantissa, exponent, sign) = value.integer_decode();
        (BigInt::from(mantissa) * sign) << (i32::from(exponent) - unit)
    };
    let (x, y) = (integer(origin.x), integer(origin.y));
    (points.map(|p| ExactVector(integer(p.x) - &x, integer(p.y) - &y)), unit)
}

/// −1, 0 or 1.
pub(crate) fn sign(value: &BigInt) -> i8 {
    match value.sign() {
        Sign::Minus => -1,
        Sign::NoSign => 0,
        Sign::Plus => 1,
    }
}

/// `numerator / denominator × 2^exponent`, to within one unit in the last place.
pub(crate) fn quotient(numerator: &BigInt, denominator: &BigInt, exponent: i32) -> f64 {
    if denominator.is_zero() {
        return f64::NAN;
    }
    let shift = (denominator.bits() + 64).saturating_sub(numerator.bits());
    let scaled = ((numerator << shift) / denominator).to_f64().unwrap_or(f64::NAN);
    let exponent = (i64::from(exponent) - shift as i64).clamp(-2044, 2046);
    let power_of_two = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    scaled * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

/// The centre of the circle through three points, as an offset from the first.
#[cold]
pub(crate) fn circumcentre(origin: Point, b: Point, c: Point) -> Vector {
    let ([b, c], unit) = offsets(origin, [b, c]);
    let (bb, cc) = (b.dot(&b), c.dot(&c));
    let denominator = (&b.0 * &c.1 - &b.1 * &c.0) * 2;
    Vector::new(
        quotient(&(&bb * &c.1 - &cc * &b.1), &denominator, unit),
        quotient(&(&cc * &b.0 - &bb * &c.0), &denominator, unit),
    )
}
