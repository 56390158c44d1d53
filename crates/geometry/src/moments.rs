//! The integrals of a cell that the energy needs.

use crate::Vector;

/// Integrals over a cell, about its site a.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    /// ∫ρ, which is the area when ρ ≡ 1.
    pub mass: f64,
    /// ∫ρ (x − a).
    pub moment: Vector,
    /// ∫ρ |x − a|², the paper's Gᵢ.
    pub energy: f64,
}

impl Moments {
    /// The moments, for ρ ≡ 1, of the region on the left of closed rings of edges given as offsets from a.
    /// Areas are signed, so the region may have holes and need not hold a.
    pub(crate) fn of_edges(edges: impl Iterator<Item = (Vector, Vector)>) -> Self {
        let mut sums = Self::default();
        for (v, w) in edges {
            let twice_area = v.cross(w);
            sums.mass += twice_area;
            sums.moment += (v + w) * twice_area;
            sums.energy += twice_area * (v.length_squared() + w.length_squared() + v.dot(w));
        }
        Self { mass: sums.mass / 2.0, moment: sums.moment / 6.0, energy: sums.energy / 12.0 }
    }

    /// The same integrals about a point that is `shift` before the present one.
    pub(crate) fn shifted(self, shift: Vector) -> Self {
        Self {
            mass: self.mass,
            moment: self.moment + shift * self.mass,
            energy: self.energy + 2.0 * self.moment.dot(shift) + self.mass * shift.length_squared(),
        }
    }
}
