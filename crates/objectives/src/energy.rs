//! The CVT energy.

use cvtopt_geometry::{Cell, Vector};
use cvtopt_sensitivity::{EdgeMoments, Gradient, Pullback};

use crate::{Objective, ObjectiveError, Tessellation};

/// G = (1/n) Σᵢ ∫ ρ |x − aᵢ|² over cell i.
///
/// Its critical points are the centroidal tessellations. For ρ ≡ 1 it is never below the regular
/// hexagon's 5/(18√3) = 0.160375 in a square.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
pub struct Energy {
    formula: GradientFormula,
}

/// Which of the paper's two formulas gives ∇G. They agree to rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum GradientFormula {
    /// 2 mᵢ (aᵢ − cᵢ) / n, from each cell's mass and centroid. Weights add a term for each edge.
    #[default]
    Centroid,
    /// The closed form of G, differentiated through the vertices. It is slower, and only for ρ ≡ 1.
    Vertex,
}

impl Energy {
    /// The energy with a chosen formula for its gradient.
    pub fn new(formula: GradientFormula) -> Self {
        Self { formula }
    }
}

impl Objective for Energy {
    fn accumulate(
        &self,
        tessellation: &Tessellation,
        weight: f64,
        gradient: &mut Gradient,
    ) -> Result<f64, ObjectiveError> {
        let diagram = tessellation.diagram();
        let moments = tessellation.moments_by_cell();
        let scale = 1.0 / (tessellation.mean_mass() * tessellation.mean_area() * diagram.cell_count() as f64);
        let sum = match self.formula {
            GradientFormula::Centroid => {
                if diagram.is_weighted() {
                    add_weighted_edges(tessellation, weight * scale, gradient)?;
                }
                let factor = -2.0 * weight * scale;
                gradient.add_gathered(diagram, |cell| {
                    let moments = moments[cell.id().index()];
                    (moments.energy, moments.moment * factor)
                })
            }
            GradientFormula::Vertex if tessellation.density().is_some() => {
                return Err(ObjectiveError::VertexFormulaWithDensity);
            }
            GradientFormula::Vertex => {
                gradient.add_sum(diagram, weight * scale, |cell, part| through_vertices(cell, part))
            }
        };
        Ok(sum * scale)
    }
}

/// In a power diagram |x − aᵢ|² jumps by wᵢ − wₖ across an edge, so what the edge sweeps in changes G.
fn add_weighted_edges(tessellation: &Tessellation, weight: f64, gradient: &mut Gradient) -> Result<(), ObjectiveError> {
    for edge in tessellation.diagram().cells_as_stored().flat_map(Cell::edges) {
        let Some(neighbour) = edge.neighbour().filter(|neighbour| neighbour.id() > edge.cell().id()) else { continue };
        let moments = match tessellation.density() {
            Some(density) => density.edge_moments(edge)?,
            None => EdgeMoments::uniform(edge),
        };
        gradient.add_flux(edge, moments, weight * (edge.cell().weight() - neighbour.weight()));
    }
    Ok(())
}

/// Gᵢ = Σ γσ / 12 over the edges (v, w), with γ = v × w and σ = |v|² + v·w + |w|² about the site.
/// γ keeps its sign, which the paper drops: that holds only for a convex cell around its site.
fn through_vertices(cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
    let mut energy = 0.0;
    let mut by_site = Vector::ZERO;
    for edge in cell.edges() {
        let (v, w) = (edge.start().offset(), edge.end().offset());
        let gamma = v.cross(w);
        let sigma = v.length_squared() + v.dot(w) + w.length_squared();
        let by_v = ((v * 2.0 + w) * gamma - w.perp() * sigma) / 12.0;
        let by_w = ((w * 2.0 + v) * gamma + v.perp() * sigma) / 12.0;
        derivative.add_vertex(edge.start(), by_v);
        derivative.add_vertex(edge.end(), by_w);
        by_site -= by_v + by_w;
        energy += gamma * sigma / 12.0;
    }
    derivative.add_site(cell.id(), by_site);
    energy
}
