//! The paper's three size functions ψ, with their gradients.

use std::f64::consts::TAU;

use cvtopt_solve::geometry::{Point, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Size {
    /// ψ₁: small cells along a parabola.
    Valley,
    /// ψ₂: small cells along a sine wave.
    Wave,
    /// ψ₃: small cells at the centre.
    Bowl,
}

impl Size {
    pub(super) const ALL: [Self; 3] = [Self::Valley, Self::Wave, Self::Bowl];

    pub(super) fn symbol(self) -> &'static str {
        ["ψ₁", "ψ₂", "ψ₃"][self as usize]
    }

    /// ψ and ∇ψ at `z` in the square [0, side]².
    pub(super) fn at(self, z: Point, side: f64) -> (f64, Vector) {
        let half = side / 2.0;
        match self {
            Self::Valley => {
                let scale = 19.0 / 256.0;
                let (u, v) = ((2.0 * z.x - half) / 20.0, (2.0 * z.y - half) / 5.0);
                let (across, along) = (v - u * u, u - 1.0);
                let slope = Vector::new((along - 2.0 * u * across) / 5.0, 0.8 * across);
                (scale * (across * across + along * along) + 0.25, slope * scale)
            }
            Self::Wave => {
                let (scale, (sine, cosine)) = (2.9 / (half * half), libm::sincos(TAU * z.x / side));
                let height = z.y - 0.6 * half * sine - half;
                (0.1 + scale * height * height, Vector::new(-0.3 * TAU * cosine, 1.0) * (2.0 * scale * height))
            }
            Self::Bowl => {
                let (scale, offset) = (20.0 / (half * half), z - Point::new(half, half));
                (0.01 + scale * offset.length_squared(), offset * (2.0 * scale))
            }
        }
    }
}

#[test]
fn gradients_match_finite_differences() {
    for size in Size::ALL {
        for z in [Point::new(3.0, 22.0), Point::new(17.0, 9.0)] {
            for step in [Vector::new(1e-5, 0.0), Vector::new(0.0, 1e-5)] {
                let change = (size.at(z + step, 30.0).0 - size.at(z + -step, 30.0).0) / 2.0;
                assert!((change - size.at(z, 30.0).1.dot(step)).abs() < 1e-13, "{size:?} at {z}");
            }
        }
    }
}
