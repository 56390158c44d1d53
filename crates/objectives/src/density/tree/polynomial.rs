//! The function on one leaf.

use cvtopt_geometry::Vector;

/// Gauss rules on the unit interval, as nodes and weights. They are exact to degrees 5 and 7.
const GAUSS_3: [(f64, f64); 3] =
    [(0.112_701_665_379_258_31, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];
pub(super) const GAUSS_4: [(f64, f64); 4] = [
    (0.069_431_844_202_973_71, 0.173_927_422_568_726_92),
    (0.330_009_478_207_571_87, 0.326_072_577_431_273_05),
    (0.669_990_521_792_428_1, 0.326_072_577_431_273_05),
    (0.930_568_155_797_026_3, 0.173_927_422_568_726_92),
];

/// A polynomial in coordinates that run from −1 to 1 across its leaf.
#[derive(Clone, Copy)]
pub(in crate::density) struct Polynomial<const TERMS: usize> {
    /// In the order of [`term`].
    pub(in crate::density) terms: [f64; TERMS],
    /// How far it may be from the density that it stands for.
    pub(in crate::density) error: f64,
}

pub(in crate::density) type Quadratic = Polynomial<6>;
pub(in crate::density) type Quintic = Polynomial<21>;

/// The place of xⁱ yʲ among the terms, which rise in degree.
#[inline(always)]
pub(in crate::density) const fn term(i: usize, j: usize) -> usize {
    (i + j) * (i + j + 1) / 2 + j
}

impl<const TERMS: usize> Polynomial<TERMS> {
    pub(in crate::density) const DEGREE: usize = (2 * TERMS).isqrt() - 1;

    /// A rule that is exact along a line, even for the polynomial times a squared distance.
    pub(super) const RULE: &[(f64, f64)] = if Self::DEGREE <= 3 { &GAUSS_3 } else { &GAUSS_4 };

    pub(in crate::density) fn value(&self, at: Vector) -> f64 {
        let row = |j| (0..=Self::DEGREE - j).rfold(0.0, |sum, i| sum * at.x + self.terms[term(i, j)]);
        (0..=Self::DEGREE).rfold(0.0, |sum, j| sum * at.y + row(j))
    }

    /// The terms in offsets from another point, by Horner's scheme along each axis in turn.
    #[inline(always)]
    pub(super) fn about(&self, point: Vector) -> [f64; TERMS] {
        let mut terms = self.terms;
        for pass in 0..Self::DEGREE {
            for degree in (pass..Self::DEGREE).rev() {
                for j in 0..degree - pass + 1 {
                    terms[term(degree - j, j)] += point.x * terms[term(degree - j + 1, j)];
                }
            }
        }
        for pass in 0..Self::DEGREE {
            for degree in (pass..Self::DEGREE).rev() {
                for i in 0..degree - pass + 1 {
                    terms[term(i, degree - i)] += point.y * terms[term(i, degree - i + 1)];
                }
            }
        }
        terms
    }
}

impl Quadratic {
    pub(in crate::density) fn constant(value: f64, error: f64) -> Self {
        Self { terms: [value, 0.0, 0.0, 0.0, 0.0, 0.0], error }
    }

    /// The bilinear function with these values at the corners, taken as exact.
    pub(in crate::density) fn through_corners([a, b, c, d]: [f64; 4]) -> Self {
        let terms = [(a + b) + (c + d), (b - a) + (d - c), (c - a) + (d - b), 0.0, (d - c) - (b - a), 0.0];
        Self { terms: terms.map(|sum| 0.25 * sum), error: 0.0 }
    }
}
