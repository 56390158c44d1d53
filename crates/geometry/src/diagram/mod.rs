//! The clipped Voronoi diagram, and what can be asked of it.

mod cell;
mod clip;
mod edge;
mod lists;
mod outline;
mod partial;
mod side;
mod star;
mod trace;
mod update;
mod weights;

use fearless_simd::Level;

use crate::triangulation::{Doubt, Triangulation};
use crate::{Domain, Moments, Point, Rect, SiteError};
pub use cell::{Cell, CellId};
use clip::Clipped;
pub use edge::{Across, Edge, Vertex, VertexKind};
use partial::Partial;
pub use side::Side;
use star::Star;

/// The most sites in one diagram, set by its 32-bit indices.
pub const MAX_SITES: usize = 1 << 28;

/// Cells in one parallel task.
const CHUNK: usize = 2048;

/// The Voronoi diagram of some sites, clipped to a domain.
///
/// Topology is decided exactly; ties go to the site given first. Sites may lie on or outside the
/// boundary, so a cell can be empty, in pieces, or hold holes. [With weights](Self::with_weights) it is a power
/// diagram, and "nearest" means of least power.
///
/// Cells are stored along a space-filling curve. [`CellId::index`] is a cell's place in that order, for
/// arrays kept beside the diagram, and [`Cell::site_index`] is its site's place in the caller's order.
/// Both stay the same when the sites move.
#[derive(Clone)]
pub struct Diagram {
    domain: Domain,
    triangulation: Triangulation,
    /// The cell of each site, in the caller's order.
    cell_of_site: Vec<u32>,
    /// The points before the last move of them all.
    before: Vec<Point>,
    /// The weights before the last move that changed them.
    weights_before: Vec<f64>,
    /// Every site's weight, if the triangulation lists none.
    common_weight: f64,
    /// Where sites may go without a new frame.
    room: Rect,
    stars: Vec<Star>,
    moments: Vec<Moments>,
    doubts: Vec<Doubt>,
    /// See [`star::EVENNESS_STEPS`]; only for cells that have no list.
    evenness: Vec<u8>,
    doubtful: Vec<u32>,
    clipped: Clipped,
    partial: Partial,
    level: Level,
}

impl Diagram {
    /// Builds the diagram. Coordinates below 10⁻⁴² in size are read as zero.
    ///
    /// # Errors
    /// If there are no sites or too many, or one is not [valid](Point::is_valid), or two coincide.
    pub fn new(domain: &Domain, sites: &[Point]) -> Result<Self, SiteError> {
        Self::at_level(domain, sites, Level::new())
    }

    /// The region that the cells tile.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The number of sites, the paper's κ₀.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.moments.len()
    }

    /// The sites in the caller's order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Point> {
        self.cell_of_site.iter().map(|&cell| self.triangulation.point(cell))
    }

    /// Every cell's site, by [`CellId::index`].
    #[inline]
    pub fn sites_by_cell(&self) -> &[Point] {
        &self.triangulation.points[..self.cell_count()]
    }

    /// Every cell's moments for ρ ≡ 1, by [`CellId::index`].
    #[inline]
    pub fn moments_by_cell(&self) -> &[Moments] {
        &self.moments
    }

    /// The cells in the order of their sites, as the caller gave them.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        self.cell_of_site.iter().map(|&cell| self.cell(CellId(cell)))
    }

    /// The cells by [`CellId::index`]: the faster order, when order does not matter.
    pub fn cells_as_stored(&self) -> impl ExactSizeIterator<Item = Cell<'_>> {
        (0..self.cell_count() as u32).map(|cell| self.cell(CellId(cell)))
    }

    /// The cell with an id from this diagram. Like a slice index, a foreign id may cause a panic.
    #[inline]
    pub fn cell(&self, id: CellId) -> Cell<'_> {
        Cell { diagram: self, id }
    }

    /// The cell of the site at `index` in the caller's order, if there is one.
    pub fn cell_of_site(&self, index: usize) -> Option<Cell<'_>> {
        self.cell_of_site.get(index).map(|&cell| self.cell(CellId(cell)))
    }

    /// The cell whose site is nearest to a [valid](Point::is_valid) point within the domain's bounds.
    /// The search walks from `hint`, so a nearby one makes it quick.
    pub fn locate(&self, point: Point, hint: Option<CellId>) -> Option<Cell<'_>> {
        if !self.room.contains(point) {
            return None;
        }
        let start = hint.map_or(0, |cell| cell.0);
        Some(self.cell(CellId(trace::nearest_site(&self.triangulation, point.flushed(), start))))
    }

    /// The cells that have no area.
    pub fn empty_cells(&self) -> impl Iterator<Item = Cell<'_>> {
        self.clipped.lists.cells().map(|cell| self.cell(CellId(cell))).filter(|cell| cell.area() <= 0.0)
    }

    /// The Delaunay triangles dual to the interior vertices, anticlockwise, as indices of sites in the
    /// caller's order.
    pub fn triangles(&self) -> impl Iterator<Item = [usize; 3]> {
        self.cells().flat_map(move |cell| {
            cell.edges().filter_map(move |edge| {
                let VertexKind::Interior { cells } = edge.start().kind else { return None };
                let [a, b, c] = cells.map(|id| self.cell(id).site_index());
                (a < b && a < c).then_some([a, b, c])
            })
        })
    }
}

impl std::fmt::Debug for Diagram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Diagram").field("cells", &self.cell_count()).field("domain", &self.domain).finish()
    }
}
