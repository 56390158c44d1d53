//! Seeded random numbers that are the same on every machine.

use cvtopt_geometry::Vector;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// The numbers from `start` to `start + length`.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub(crate) start: f64,
    pub(crate) length: f64,
}

/// A stream of random numbers.
pub struct Random {
    generator: ChaCha8Rng,
}

impl Random {
    /// The stream of this seed.
    pub fn new(seed: u64) -> Self {
        Self { generator: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        // The top 53 bits fill a double's significand.
        (self.generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Uniform over an interval.
    pub(crate) fn within(&mut self, interval: Interval) -> f64 {
        interval.start + interval.length * self.fraction()
    }

    /// True with this probability.
    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.fraction() < probability
    }

    /// Uniform below `count`.
    pub fn index(&mut self, count: usize) -> usize {
        (self.fraction() * count as f64) as usize
    }

    /// A seed for another stream, uniform below 2³².
    pub(crate) fn seed(&mut self) -> u64 {
        (self.fraction() * (1u64 << 32) as f64) as u64
    }

    /// Uniform in the square [−1, 1)².
    #[inline]
    pub fn offset(&mut self) -> Vector {
        Vector::new(2.0 * self.fraction() - 1.0, 2.0 * self.fraction() - 1.0)
    }

    /// A vector of length 1.
    pub fn direction(&mut self) -> Vector {
        let (sine, cosine) = libm::sincos(std::f64::consts::TAU * self.fraction());
        Vector::new(cosine, sine)
    }
}
