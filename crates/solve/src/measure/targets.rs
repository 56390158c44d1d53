//! What share of the domain each cell must have.

use cvtopt_geometry::{Cell, CellId, Edge};
use cvtopt_objectives::{ObjectiveError, Tessellation};
use cvtopt_sensitivity::EdgeMoments;

use crate::problem::{Problem, Shares};
use crate::summary::Guarantee;

/// What [`Shares`] promises.
const ALLOWED_AREA_MISS: f64 = 1e-9;
const ALLOWED_MASS_MISS: f64 = 1e-6;

pub(crate) struct Targets {
    /// Each cell's target over the mean, by cell; empty if they are equal.
    shares: Vec<f64>,
    by_mass: bool,
}

impl Targets {
    /// The areas asked, or else equal ones.
    pub(crate) fn areas(problem: &Problem, tessellation: &Tessellation) -> Self {
        let Some(Shares::Areas(areas)) = &problem.shares else { return Self { shares: Vec::new(), by_mass: false } };
        let mean: f64 = areas.iter().map(|area| area / areas.len() as f64).sum();
        let shares = tessellation.diagram().cells_as_stored().map(|cell| areas[cell.site_index()] / mean).collect();
        Self { shares, by_mass: false }
    }

    /// The shares that the problem guarantees, if any.
    pub(crate) fn of(problem: &Problem, tessellation: &Tessellation) -> Option<Self> {
        let by_mass = *problem.shares.as_ref()? == Shares::EqualMass;
        Some(Self { by_mass, ..Self::areas(problem, tessellation) })
    }

    /// The same targets for a `patch` made of these `cells` of the `whole`.
    pub(crate) fn within(&self, whole: &Tessellation, patch: &Tessellation, cells: &[CellId]) -> Self {
        let by_mass = self.need_density(whole);
        let scale = patch.diagram().cell_count() as f64 / whole.diagram().cell_count() as f64;
        let share = |cell: Cell<'_>| scale * self.share(whole.diagram().cell(cells[cell.site_index()]));
        Self { shares: patch.diagram().cells_as_stored().map(share).collect(), by_mass }
    }

    pub(crate) fn guarantee(&self) -> Guarantee {
        if self.by_mass { Guarantee::Mass } else { Guarantee::Area }
    }

    /// The relative miss that the guarantee allows.
    pub(crate) fn allowed_miss(&self) -> f64 {
        if self.by_mass { ALLOWED_MASS_MISS } else { ALLOWED_AREA_MISS }
    }

    /// Whether the shares are of an integral of ρ that is not the area.
    #[inline]
    pub(crate) fn need_density(&self, tessellation: &Tessellation) -> bool {
        self.by_mass && tessellation.density().is_some()
    }

    /// The cell's target over the mean.
    #[inline]
    pub(crate) fn share(&self, cell: Cell<'_>) -> f64 {
        self.shares.get(cell.id().index()).copied().unwrap_or(1.0)
    }

    /// The width that the cell should have.
    pub(crate) fn width(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        let area =
            if self.need_density(tessellation) { cell.area() } else { self.share(cell) * tessellation.mean_area() };
        area.sqrt()
    }

    /// The mean area or mass.
    #[inline]
    pub(crate) fn mean(&self, tessellation: &Tessellation) -> f64 {
        if self.by_mass { tessellation.mean_mass() } else { tessellation.mean_area() }
    }

    /// The cell's area or mass.
    #[inline]
    pub(crate) fn amount(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        if self.by_mass { tessellation.moments_by_cell()[cell.id().index()].mass } else { cell.area() }
    }

    /// The cell's amount over its target, less 1.
    #[inline]
    pub(crate) fn miss(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        self.amount(tessellation, cell) / (self.mean(tessellation) * self.share(cell)) - 1.0
    }

    /// The cell's amount less its target, in mean cells.
    #[inline]
    pub(crate) fn surplus(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        self.miss(tessellation, cell) * self.share(cell)
    }

    /// What the derivative of a cell's amount needs from an edge.
    pub(crate) fn edge_moments(
        &self,
        tessellation: &Tessellation,
        edge: Edge<'_>,
    ) -> Result<EdgeMoments, ObjectiveError> {
        match tessellation.density() {
            Some(density) if self.by_mass => density.edge_moments(edge),
            _ => Ok(EdgeMoments::uniform(edge)),
        }
    }
}
