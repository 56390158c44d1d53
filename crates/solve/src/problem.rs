//! What is wanted.

use std::sync::Arc;

use cvtopt_geometry::{Cell, Diagram, Domain, MAX_SITES, Point, SiteError};
use cvtopt_objectives::{Density, GradientFormula, ObjectiveError, Tessellation, WeightedSum};

use crate::error::{SolveError, require};

/// Minimise `energy_weight` × G + `terms`, subject to the guarantees `shares` and `min_edge`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Problem {
    /// The region to tile.
    pub domain: Domain,
    /// The number of cells, those of the fixed sites included.
    pub cells: usize,
    /// Sites that never move. They come first in the result.
    pub fixed: Vec<Point>,
    /// ρ; `None` is ρ ≡ 1.
    pub density: Option<Arc<dyn Density>>,
    /// The weight of G; 1 at first.
    pub energy_weight: f64,
    /// The formula for ∇G.
    pub gradient_formula: GradientFormula,
    /// Objectives to add to G: the paper's penalties, or your own.
    pub terms: WeightedSum,
    /// A guarantee on how the domain is shared among the cells.
    pub shares: Option<Shares>,
    /// A guarantee that every cell's [edge ratio](cvtopt_geometry::Cell::edge_ratio) is at least this.
    pub min_edge: Option<f64>,
}

/// How the domain must be shared among the cells.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Shares {
    /// Equal areas, each to a relative 10⁻⁹.
    EqualArea,
    /// Areas in these proportions, one for each site in order, each to a relative 10⁻⁹.
    Areas(Vec<f64>),
    /// Equal ∫ρ, each to a relative 10⁻⁶.
    EqualMass,
}

/// Which sites may move: those from some index on, in the caller's order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Movable {
    first: usize,
}

impl Movable {
    pub(crate) const ALL: Self = Self { first: 0 };

    pub(crate) fn all_but_first(count: usize) -> Self {
        Self { first: count }
    }

    #[inline]
    pub(crate) fn includes(self, cell: Cell<'_>) -> bool {
        cell.site_index() >= self.first
    }

    /// Their cells, in the caller's order.
    pub(crate) fn cells(self, diagram: &Diagram) -> impl ExactSizeIterator<Item = Cell<'_>> {
        diagram.cells().skip(self.first)
    }

    /// The other cells.
    pub(crate) fn fixed_cells(self, diagram: &Diagram) -> impl Iterator<Item = Cell<'_>> {
        diagram.cells().take(self.first)
    }
}

impl Problem {
    /// A plain CVT of the domain.
    pub fn new(domain: Domain, cells: usize) -> Self {
        Self {
            domain,
            cells,
            fixed: Vec::new(),
            density: None,
            energy_weight: 1.0,
            gradient_formula: GradientFormula::default(),
            terms: WeightedSum::new(),
            shares: None,
            min_edge: None,
        }
    }

    pub(crate) fn check(&self) -> Result<(), SolveError> {
        let Self { cells, energy_weight: weight, .. } = *self;
        require(cells > 0, "the number of cells", 0.0, "at least 1")?;
        if cells > MAX_SITES {
            return Err(SiteError::TooMany { count: cells }.into());
        }
        if self.fixed.len() > cells {
            return Err(SolveError::WrongCount { what: "fixed sites", found: self.fixed.len(), cells });
        }
        require(weight.is_finite() && weight >= 0.0, "the energy's weight", weight, "finite and not negative")?;
        if let Some(ratio) = self.min_edge {
            require(ratio > 0.0 && ratio <= 1.0, "the minimum edge ratio", ratio, "above 0 and at most 1")?;
        }
        if let Some(Shares::Areas(areas)) = &self.shares {
            if areas.len() != cells {
                return Err(SolveError::WrongCount { what: "areas", found: areas.len(), cells });
            }
            if let Some(index) = areas.iter().position(|area| !area.is_normal() || *area < 0.0) {
                return Err(SolveError::InvalidArea { index, value: areas[index] });
            }
        }
        if self.density.is_some() && self.gradient_formula == GradientFormula::Vertex {
            return Err(ObjectiveError::VertexFormulaWithDensity.into());
        }
        Ok(())
    }

    /// The free sites, in a diagram that [`Self::tessellate`] made.
    pub(crate) fn movable(&self) -> Movable {
        Movable::all_but_first(self.fixed.len())
    }

    /// Whether the domain is a box, with no density or fixed site to disturb a lattice.
    pub(crate) fn is_plain_box(&self) -> bool {
        self.domain.is_box() && self.density.is_none() && self.fixed.is_empty()
    }

    pub(crate) fn free_count(&self) -> usize {
        self.cells - self.fixed.len()
    }

    pub(crate) fn has_guarantees(&self) -> bool {
        self.shares.is_some() || self.min_edge.is_some()
    }

    /// The proportions asked of the free sites, unless they are all alike.
    pub(crate) fn uneven_areas(&self) -> Option<&[f64]> {
        let Some(Shares::Areas(areas)) = &self.shares else { return None };
        let free = &areas[self.fixed.len()..];
        if free.iter().all(|&area| area == free[0]) {
            return None;
        }
        Some(free)
    }

    /// The root of the mean cell area.
    pub(crate) fn mean_width(&self) -> f64 {
        (self.domain.area() / self.cells as f64).sqrt()
    }

    /// The tessellation of the fixed sites followed by `free`.
    pub(crate) fn tessellate(&self, free: &[Point]) -> Result<Tessellation, SolveError> {
        if free.len() != self.free_count() {
            return Err(SolveError::WrongCount {
                what: "sites",
                found: self.fixed.len() + free.len(),
                cells: self.cells,
            });
        }
        if self.fixed.is_empty() {
            self.tessellate_any(free)
        } else {
            self.tessellate_any(&[&self.fixed, free].concat())
        }
    }

    /// The tessellation of any number of sites, under the problem's density.
    pub(crate) fn tessellate_any(&self, sites: &[Point]) -> Result<Tessellation, SolveError> {
        let diagram = Diagram::new(&self.domain, sites)?;
        match &self.density {
            Some(density) => Ok(Tessellation::with_density(diagram, Arc::clone(density))?),
            None => Ok(Tessellation::new(diagram)),
        }
    }
}

impl std::fmt::Debug for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Problem").field("domain", &self.domain).field("cells", &self.cells).finish_non_exhaustive()
    }
}
