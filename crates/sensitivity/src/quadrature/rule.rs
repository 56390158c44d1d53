//! The five-point Gauss rule on the unit interval, and its estimate of its own error.
//!
//! Two more samples, the probes, lie almost at the ends. How far they are from the quartic through the
//! nodes shows what the rule misses, even a kink or a jump beyond the outermost node.

pub(super) const NODES: [f64; 5] =
    [0.046_910_077_030_668_004, 0.230_765_344_947_158_45, 0.5, 0.769_234_655_052_841_5, 0.953_089_922_969_332];

pub(super) const WEIGHTS: [f64; 5] = [
    0.118_463_442_528_094_54,
    0.239_314_335_249_683_23,
    64.0 / 225.0,
    0.239_314_335_249_683_23,
    0.118_463_442_528_094_54,
];

/// The probes stay this far from the ends, where f may be singular.
pub(super) const INSET: f64 = 1.0 / 1024.0;

pub(super) const PROBES: [f64; 2] = [INSET, 1.0 - INSET];

/// The weights that carry values at the nodes to each probe.
pub(super) const TO_PROBES: [[f64; 5]; 2] = [lagrange(PROBES[0]), lagrange(PROBES[1])];

/// The weights that give the Legendre coefficients of degrees 1 to 4.
const TO_LEGENDRE: [[f64; 5]; 4] = {
    let mut weights = [[0.0; 5]; 4];
    let mut k = 0;
    while k < 5 {
        let x = 2.0 * NODES[k] - 1.0;
        weights[0][k] = 3.0 * WEIGHTS[k] * x;
        weights[1][k] = 5.0 * WEIGHTS[k] * (3.0 * x * x - 1.0) / 2.0;
        weights[2][k] = 7.0 * WEIGHTS[k] * x * (5.0 * x * x - 3.0) / 2.0;
        weights[3][k] = 9.0 * WEIGHTS[k] * ((35.0 * x * x - 30.0) * x * x + 3.0) / 8.0;
        k += 1;
    }
    weights
};

/// The ratio r² in [`error`] counts as no more than this, which gives a tenth of the misfit where nothing decays.
const SLOWEST_DECAY: f64 = 0.4;

/// Each node's Lagrange polynomial at a point.
const fn lagrange(at: f64) -> [f64; 5] {
    let mut weights = [1.0; 5];
    let mut own = 0;
    while own < 5 {
        let mut other = 0;
        while other < 5 {
            if other != own {
                weights[own] *= (at - NODES[other]) / (NODES[own] - NODES[other]);
            }
            other += 1;
        }
        own += 1;
    }
    weights
}

#[inline]
pub(super) fn dot(a: [f64; 5], b: [f64; 5]) -> f64 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3]) + a[4] * b[4]
}

/// The sizes of the Legendre terms of the quartic through five values.
#[derive(Clone, Copy)]
pub(super) struct Spectrum {
    /// Degrees 1 and 2.
    pub(super) head: f64,
    /// Degrees 3 and 4.
    pub(super) tail: f64,
}

impl Spectrum {
    #[inline]
    pub(super) fn of(values: [f64; 5]) -> Self {
        let size = |degree: usize| dot(TO_LEGENDRE[degree - 1], values).abs();
        Self { head: size(1) + size(2), tail: size(3) + size(4) }
    }
}

/// The error to expect in the mean of f, from the mean misfit at the probes.
///
/// If the series decays by r a term, head, tail and misfit each are about r² of the one before, and the
/// error, five terms on, is about r⁵ of the misfit. Either ratio may be small by chance, so the larger
/// counts. At a kink or a jump nothing decays, and the error is around a tenth of the misfit.
#[inline]
pub(super) fn error(misfit: f64, Spectrum { head, tail }: Spectrum) -> f64 {
    let decay = (misfit / tail).max(tail / head).min(SLOWEST_DECAY);
    misfit * decay * decay * decay.sqrt()
}
