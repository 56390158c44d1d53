//! The guarantees as constraints on the sites, and three tools for meeting them: a [`penalty`], a
//! [`projection`] and a [`local_search`].
//!
//! A cell's *share* is the area or mass that it must have, and its *miss* is its relative error in that. A *patch*
//! is a copy of the sites round one place, in a small diagram of their own.

pub(crate) mod local_search;
pub(crate) mod penalty;
pub(crate) mod projection;

use cvtopt_geometry::Cell;
use cvtopt_objectives::{Shortfalls, Tessellation};

use crate::measure::Targets;
use crate::numerics::active_set::BINDING_MARGIN;
use crate::problem::{Movable, Problem};

/// In a patch, shares need only be this close: the projection of the whole diagram follows.
const PATCH_MISS: f64 = 1e-3;

/// The cells on a patch's rim may miss by this much, which the whole diagram then evens out.
const RIM_MISS: f64 = 0.1;

/// An edge ratio must clear its bound by this, so that another program's arithmetic agrees.
const EDGE_SAFETY: f64 = 1e-9;

/// Which cells are constrained, by the site index from which each role begins. In a patch, the first sites only
/// surround the others.
#[derive(Clone, Copy)]
struct Scope {
    /// The cells of the *rim* have their sides kept, and their shares roughly.
    first_on_rim: usize,
    /// The last cells have both kept exactly.
    first_exact: usize,
    is_patch: bool,
}

/// All that must hold.
pub(crate) struct Constraints<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) targets: Option<Targets>,
    pub(crate) movable: Movable,
    scope: Scope,
}

/// How far a diagram is from the guarantees.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Misfit {
    /// The sum of the squared violations.
    pub(crate) squares: f64,
    /// The largest miss.
    pub(crate) worst_miss: f64,
    /// The number of cells with a side that is too short.
    pub(crate) short_cells: usize,
}

/// The cell's sides, measured against an edge ratio.
#[inline]
fn shortfalls(cell: Cell<'_>, ratio: f64) -> Shortfalls {
    Shortfalls::of(cell.sides().map(|side| side.length()), ratio)
}

impl<'a> Constraints<'a> {
    /// The problem's guarantees, on every cell.
    pub(crate) fn new(problem: &'a Problem, tessellation: &Tessellation) -> Self {
        let scope = Scope { first_on_rim: 0, first_exact: 0, is_patch: false };
        Self { problem, targets: Targets::of(problem, tessellation), movable: problem.movable(), scope }
    }

    /// The width that a cell should have.
    pub(crate) fn width(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        self.targets.as_ref().map_or_else(|| cell.area().sqrt(), |targets| targets.width(tessellation, cell))
    }

    /// The bound on the cell's edge ratio, if it has one and is within `margin` of breaking it.
    fn edge_bound_near(&self, cell: Cell<'_>, margin: f64) -> Option<f64> {
        let bound = self.problem.min_edge?;
        let is_constrained = cell.site_index() >= self.scope.first_on_rim;
        if is_constrained && cell.has_edge_ratio_below(bound + margin) { Some(bound) } else { None }
    }

    fn allowed_miss(&self) -> f64 {
        if self.scope.is_patch { PATCH_MISS } else { self.targets.as_ref().map_or(0.0, Targets::allowed_miss) }
    }

    /// The part of the cell's miss that is not allowed.
    pub(crate) fn share_miss(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        let Some(targets) = &self.targets else { return 0.0 };
        if cell.site_index() < self.scope.first_on_rim {
            return 0.0;
        }
        let miss = targets.miss(tessellation, cell);
        if cell.site_index() >= self.scope.first_exact { miss } else { miss - miss.clamp(-RIM_MISS, RIM_MISS) }
    }

    fn misfit_of(&self, tessellation: &Tessellation, cell: Cell<'_>) -> Misfit {
        let miss = self.share_miss(tessellation, cell).abs();
        let mut misfit = Misfit { squares: miss * miss, worst_miss: miss, short_cells: 0 };
        if let Some(bound) = self.edge_bound_near(cell, BINDING_MARGIN) {
            misfit.squares += shortfalls(cell, bound + BINDING_MARGIN).squares;
            if cell.has_edge_ratio_below((bound + EDGE_SAFETY).min(1.0)) {
                misfit.short_cells = 1;
            }
        }
        misfit
    }

    pub(crate) fn misfit(&self, tessellation: &Tessellation) -> Misfit {
        let mut misfit = Misfit::default();
        for own in tessellation.diagram().cells_as_stored().map(|cell| self.misfit_of(tessellation, cell)) {
            misfit.squares += own.squares;
            misfit.worst_miss = misfit.worst_miss.max(own.worst_miss);
            misfit.short_cells += own.short_cells;
        }
        misfit
    }
}
