//! The integrals of a cell that the energy needs.

use crate::Vector;

/// Integrals over a cell, about its site a.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Moments {
    /// ∫ρ, which is the area when ρ ≡ 1.
    pub mass: f64,
    /// ∫ρ (x − a).
    pub moment: Vector,
    /// ∫ρ |x − a|², the paper's Gᵢ.
    pub energy: f64,
}

impl Moments {
    /// The moments, for ρ ≡ 1, of the region on the left of a closed ring, from its edges' ends as offsets
    /// from a. They are negative for a hole, and a need not be inside.
    pub fn of_ring(edges: impl IntoIterator<Item = [Vector; 2]>) -> Self {
        let mut sums = Self::default();
        let mut first = None;
        for edge in edges {
            // Integrating about a vertex of its own keeps the digits of an islet far from a.
            let base = *first.get_or_insert(edge[0]);
            let v = edge[0] - base;
            let w = edge[1] - base;
            let twice_area = v.cross(w);
            sums.mass += twice_area;
            sums.moment += (v + w) * twice_area;
            sums.energy += twice_area * (v.length_squared() + w.length_squared() + v.dot(w));
        }
        let base = first.unwrap_or_default();
        let mass = sums.mass / 2.0;
        let moment = sums.moment / 6.0;
        let energy = sums.energy / 12.0 + 2.0 * moment.dot(base) + mass * base.length_squared();
        Self { mass, moment: moment + base * mass, energy }
    }
}
