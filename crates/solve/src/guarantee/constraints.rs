//! All that must hold, and how far a diagram is from it.

use cvtopt_geometry::Cell;
use cvtopt_objectives::Tessellation;

use super::Targets;
use super::anchor::Anchor;
use crate::Problem;

/// A side counts as short when its ratio is within this of the bound, and is aimed twice as far from it.
pub(super) const EDGE_BAND: f64 = 1e-3;

/// In a patch, shares need only be this close: the projection of the whole diagram follows.
const PATCH_MISS: f64 = 1e-3;

/// The cells on a patch's rim may take up this much of a change, for the whole diagram to even out.
const RIM_MISS: f64 = 0.1;

/// Which sites take part, by the index from which each role begins. In a patch, the first sites only
/// surround the others, the next have their edges kept, and the last have their shares kept too.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub(super) edges: usize,
    pub(super) shares: usize,
    pub(super) free: usize,
    pub(super) is_patch: bool,
}

pub(super) struct Constraints<'a> {
    pub(super) problem: &'a Problem,
    pub(super) targets: Option<Targets>,
    pub(super) scope: Scope,
    /// These make cells span the straits that area must cross.
    pub(super) anchors: Vec<Anchor>,
    /// These keep far islands in the cells that have them.
    pub(super) tethers: Vec<Anchor>,
    /// See [`land_masses`](super::groups::land_masses); empty if there is only one.
    pub(super) land_masses: Vec<Option<usize>>,
}

/// How far a diagram is from the guarantees.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Misfit {
    /// The sum of the squared violations.
    pub(super) squares: f64,
    /// The largest relative miss of a share.
    pub(super) share: f64,
    /// The number of cells with a side that is too short.
    pub(super) short_cells: usize,
}

/// A cell's sides, summed up.
#[derive(Clone, Copy)]
pub(super) struct SideTotals {
    pub(super) count: f64,
    /// One over the mean length.
    pub(super) per_mean: f64,
    /// The cell's edge ratio; NaN if it has no side.
    pub(super) least_ratio: f64,
}

impl SideTotals {
    #[inline]
    pub(super) fn of(cell: Cell<'_>) -> Self {
        let (mut count, mut perimeter, mut shortest) = (0.0, 0.0, f64::INFINITY);
        cell.sides().map(|side| side.length()).for_each(|length| {
            (count, perimeter) = (count + 1.0, perimeter + length);
            shortest = if length < shortest { length } else { shortest };
        });
        Self { count, per_mean: count / perimeter, least_ratio: shortest * count / perimeter }
    }
}

impl<'a> Constraints<'a> {
    pub(super) fn new(problem: &'a Problem, targets: Option<Targets>, scope: Scope) -> Self {
        Self { problem, targets, scope, anchors: Vec::new(), tethers: Vec::new(), land_masses: Vec::new() }
    }

    /// The width that a cell should have.
    pub(super) fn width(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        self.targets.as_ref().map_or_else(|| cell.area().sqrt(), |targets| targets.width(tessellation, cell))
    }

    pub(super) fn min_edge_of(&self, cell: Cell<'_>) -> Option<f64> {
        self.problem.min_edge.filter(|_| cell.site_index() >= self.scope.edges)
    }

    pub(super) fn needs_density(&self, tessellation: &Tessellation) -> bool {
        self.targets.as_ref().is_some_and(|targets| targets.need_density(tessellation))
    }

    pub(super) fn all_anchors(&self) -> impl Iterator<Item = Anchor> {
        self.anchors.iter().chain(&self.tethers).copied()
    }

    pub(super) fn allowed_miss(&self) -> f64 {
        if self.scope.is_patch { PATCH_MISS } else { self.targets.as_ref().map_or(0.0, |targets| targets.bound().1) }
    }

    /// The part of the cell's miss that is not allowed.
    pub(super) fn share_miss(&self, tessellation: &Tessellation, cell: Cell<'_>) -> f64 {
        let Some(targets) = self.targets.as_ref().filter(|_| cell.site_index() >= self.scope.edges) else { return 0.0 };
        let miss = targets.miss(tessellation, cell);
        if cell.site_index() >= self.scope.shares { miss } else { miss - miss.clamp(-RIM_MISS, RIM_MISS) }
    }

    /// The total miss of each land mass, in mean cells.
    pub(super) fn land_misses(&self, tessellation: &Tessellation) -> Vec<f64> {
        let mut misses = Vec::new();
        for (cell, &land) in tessellation.diagram().cells_as_stored().zip(&self.land_masses) {
            if let (Some(land), Some(targets)) = (land, &self.targets) {
                misses.resize(misses.len().max(land + 1), 0.0);
                misses[land] += targets.surplus(tessellation, cell);
            }
        }
        misses
    }

    pub(super) fn misfit_of(&self, tessellation: &Tessellation, cell: Cell<'_>) -> Misfit {
        let share = self.share_miss(tessellation, cell).abs();
        let mut misfit = Misfit { squares: share * share, share, short_cells: 0 };
        if let Some(required) =
            self.min_edge_of(cell).filter(|required| cell.has_edge_ratio_below(required + EDGE_BAND))
        {
            let SideTotals { per_mean, least_ratio, .. } = SideTotals::of(cell);
            let shortfalls = cell.sides().map(|side| (required + EDGE_BAND - side.length() * per_mean).max(0.0));
            misfit.squares += shortfalls.map(|shortfall| shortfall * shortfall).sum::<f64>();
            // The margin lets another program's arithmetic agree.
            misfit.short_cells = usize::from(least_ratio < (required + 1e-9).min(1.0));
        }
        misfit
    }

    pub(super) fn misfit(&self, tessellation: &Tessellation) -> Misfit {
        let mut misfit = Misfit::default();
        for own in tessellation.diagram().cells_as_stored().map(|cell| self.misfit_of(tessellation, cell)) {
            misfit.squares += own.squares;
            misfit.share = misfit.share.max(own.share);
            misfit.short_cells += own.short_cells;
        }
        let breaches = self.all_anchors().flat_map(|anchor| anchor.breaches(tessellation.diagram(), 0.0));
        let others = self.land_misses(tessellation).into_iter().chain(breaches.map(|breach| breach.depth));
        misfit.squares += others.map(|miss| miss * miss).sum::<f64>();
        misfit
    }
}
