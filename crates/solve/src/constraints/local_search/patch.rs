//! Copying the sites round one cell into a small diagram of their own.

use std::sync::Arc;

use cvtopt_geometry::{Cell, CellId, Diagram, Point};
use cvtopt_objectives::Tessellation;

use crate::cell::neighbours;
use crate::constraints::{Constraints, Scope};
use crate::error::SolveError;
use crate::problem::Movable;

/// Sites this many cells from the middle one may move.
const FREE_RINGS: usize = 3;

/// A patch holds every site within this many times its cells' reach: twice, and a margin for their moves.
/// At k times that distance it keeps one boundary site in k times this many.
const CONTEXT: f64 = 2.5;
const THINNING: f64 = 3.0;

/// The sites near one cell, in a diagram of their own.
pub(super) struct Patch<'a> {
    pub(super) tessellation: Tessellation,
    pub(super) constraints: Constraints<'a>,
    /// The whole diagram's cell for each site.
    cells: Vec<CellId>,
}

impl<'a> Patch<'a> {
    pub(super) fn around(
        middle: CellId,
        whole: &Tessellation,
        constraints: &Constraints<'a>,
    ) -> Result<Self, SolveError> {
        let diagram = whole.diagram();
        let problem = constraints.problem;
        let near = Neighbourhood::of(diagram.cell(middle));
        let is_free = |id: &&CellId| constraints.movable.includes(diagram.cell(**id));

        let mut cells = near.context();
        let first_on_rim = cells.len();
        cells.extend(&near.rim);
        let first_exact = cells.len();
        cells.extend(near.inner.iter().filter(|id| !is_free(id)));
        let movable = Movable::all_but_first(cells.len());
        cells.extend(near.inner.iter().filter(is_free));

        let sites: Vec<_> = cells.iter().map(|&id| diagram.cell(id).site()).collect();
        let patch = Diagram::new(diagram.domain(), &sites)?;
        let needs_density = constraints.targets.as_ref().is_some_and(|targets| targets.need_density(whole));
        let tessellation = match &problem.density {
            Some(density) if needs_density => Tessellation::with_density(patch, Arc::clone(density))?,
            _ => Tessellation::new(patch),
        };
        let targets = constraints.targets.as_ref().map(|targets| targets.within(whole, &tessellation, &cells));
        let scope = Scope { first_on_rim, first_exact, is_patch: true };
        Ok(Self { tessellation, constraints: Constraints { problem, targets, movable, scope }, cells })
    }

    pub(super) fn free_cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.constraints.movable.cells(self.tessellation.diagram())
    }

    /// The same cells, in the whole diagram.
    pub(super) fn free_cells_in_whole(&self) -> Vec<CellId> {
        self.free_cells().map(|cell| self.cells[cell.site_index()]).collect()
    }

    pub(super) fn free_sites(&self) -> Vec<Point> {
        self.free_cells().map(Cell::site).collect()
    }

    /// By cell.
    pub(super) fn all_sites(&self) -> Vec<Point> {
        self.tessellation.diagram().sites_by_cell().to_vec()
    }

    /// The sum of the squared violations.
    pub(super) fn misfit(&self) -> f64 {
        self.constraints.misfit(&self.tessellation).squares
    }
}

/// The cells round one, in the order of a breadth-first search.
struct Neighbourhood<'d> {
    middle: Cell<'d>,
    /// Those within [`FREE_RINGS`] of the middle.
    inner: Vec<CellId>,
    /// The next ring.
    rim: Vec<CellId>,
    /// By cell, whether it is in either list.
    is_member: Vec<bool>,
}

impl<'d> Neighbourhood<'d> {
    fn of(middle: Cell<'d>) -> Self {
        let diagram = middle.diagram();
        let mut is_member = vec![false; diagram.cell_count()];
        is_member[middle.id().index()] = true;
        let mut inner = Vec::new();
        let mut ring = vec![middle.id()];
        for _ in 0..=FREE_RINGS {
            let mut next_ring = Vec::new();
            for other in ring.iter().flat_map(|&id| neighbours(diagram.cell(id))).map(Cell::id) {
                if !is_member[other.index()] {
                    is_member[other.index()] = true;
                    next_ring.push(other);
                }
            }
            inner.extend(ring);
            ring = next_ring;
        }
        Self { middle, inner, rim: ring, is_member }
    }

    /// The other cells whose sites a patch needs.
    fn context(&self) -> Vec<CellId> {
        let diagram = self.middle.diagram();
        let distance = |cell: Cell<'_>| (cell.site() - self.middle.site()).length();
        // Any site that could take a part of these cells, or lose one to them, lies within twice their reach.
        let reach = |cell: Cell<'_>| cell.edges().map(|edge| edge.start().offset().length()).fold(0.0, f64::max);
        let members = self.inner.iter().chain(&self.rim).map(|&id| diagram.cell(id));
        let radius = members.map(|cell| distance(cell) + CONTEXT * reach(cell)).fold(0.0, f64::max);
        let is_needed = |cell: Cell<'_>| {
            let radii = distance(cell) / radius;
            if radii < 1.0 {
                return true;
            }
            // Ever fewer of the sites beyond are enough to keep a scattered site from claiming a far shore.
            let stride = (THINNING * radii) as usize;
            !cell.is_interior() && cell.id().index().checked_rem(stride) == Some(0)
        };
        let others = diagram.cells_as_stored().filter(|cell| !self.is_member[cell.id().index()]);
        others.filter(|&cell| is_needed(cell)).map(Cell::id).collect()
    }
}
