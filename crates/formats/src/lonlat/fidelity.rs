//! How closely edges are followed, into the plane and out of it.

/// What must survive the way into the plane and back. Vertices grow as the root of one over a tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fidelity {
    /// Areas, to about 10⁻⁵.
    Areas,
    /// A raster's counts, which may crowd along a border or a coast, to about 10⁻⁶. Its tolerances were found by trial.
    Counts,
}

impl Fidelity {
    /// How far the projected outline may stray from the true one, over the square root of its area.
    pub fn outline_tolerance(self) -> f64 {
        match self {
            Self::Areas => 1e-6,
            Self::Counts => 2e-8,
        }
    }

    /// How far a written edge may stray, over its length. A square's area changes by under three times this, and an
    /// oblong's by as much times its aspect ratio.
    pub(super) fn edge_tolerance(self) -> f64 {
        match self {
            Self::Areas => 5e-6,
            Self::Counts => 8e-8,
        }
    }
}
