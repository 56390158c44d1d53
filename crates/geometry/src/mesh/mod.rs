//! The cells as valid polygons for maps, and as an indexed mesh for solvers.

mod build;
mod centre;
mod coast;
mod cut;
mod dissolve;
mod flaws;
mod piece;
mod pinch;
mod report;
mod ring;
mod round;
mod snap;

use std::ops::Range;

use geo_types::MultiPolygon;

use crate::segment::ring_edges;
use crate::{Diagram, Point};
pub use build::from_rings;
pub use dissolve::dissolve;
pub use report::MeshReport;
use ring::{Node, Ring};
use snap::Snapped;

/// The cell across an edge of the boundary.
const NONE: u32 = u32::MAX;

impl Diagram {
    /// Each site's cell as valid polygons, in the caller's order.
    ///
    /// Shells are anticlockwise, holes are clockwise, and the largest piece comes first. Neighbours have
    /// the same vertices along the edges that they share, and the domain's vertices keep their coordinates.
    /// Features as small as rounding are closed up, so a cell that thin has no polygon, like an empty one.
    ///
    /// The call checks all cells, in parallel; the polygons are then made one cell at a time.
    ///
    /// ```
    /// # use cvtopt_geometry::{Diagram, Domain, Point};
    /// let sites = [[0.5, 0.5], [1.5, 0.5], [0.5, 1.5], [1.5, 1.5]].map(Point::from);
    /// let diagram = Diagram::new(&Domain::paper_square(4)?, &sites)?;
    /// for cell in diagram.polygons() {
    ///     assert_eq!(cell.0[0].exterior().lines().count(), 4);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn polygons(&self) -> impl ExactSizeIterator<Item = MultiPolygon> {
        let snapped = Snapped::new(self);
        self.cells().map(move |cell| {
            let polygons = snapped.pieces(cell).into_iter().map(|mut piece| {
                pinch::part_holes_at_pinches(&mut piece, cell);
                piece.to_polygon()
            });
            polygons.collect()
        })
    }
}

/// A diagram as solvers need it: simple rings of shared vertices, which tile the domain.
///
/// The cells are those of [`Diagram::polygons`], after these rules:
/// 1. A site keeps its largest piece. Each other piece, smallest first, joins the neighbour with which it
///    shares the most edge, passing over any with which it would enclose a hole or pinch.
/// 2. A piece that joins none, such as an island, becomes an extra cell.
/// 3. A cell with holes is split along cuts between its vertices, into a main cell and extra ones.
///
/// Main cells come first, in the order of their sites, so cell k is site k's unless the
/// [report](Self::report) lists empty sites. The extra cells follow. For the dual, see [`Diagram::triangles`].
///
/// ```
/// # use cvtopt_geometry::{Diagram, Domain, Mesh, Point};
/// let square = |x: f64, side: f64| [[[x, 0.0], [x + side, 0.0], [x + side, side], [x, side]].map(Point::from)];
/// let land_and_island = Domain::from_polygons([square(0.0, 4.0), square(5.0, 1.0)])?;
/// let mesh = Mesh::new(&Diagram::new(&land_and_island, &[Point::new(1.0, 2.0), Point::new(3.0, 2.0)])?);
/// assert_eq!(mesh.cells().map(|cell| cell.site_index()).collect::<Vec<_>>(), [0, 1, 1]);
/// assert_eq!(mesh.report().site_areas, [8.0, 9.0]);
/// assert_eq!(mesh.vertices().len(), 10);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Mesh {
    vertices: Vec<Point>,
    records: Vec<Record>,
    /// Every cell's vertices, ring after ring.
    corners: Vec<usize>,
    /// The cell across the edge that starts at each corner.
    across: Vec<u32>,
    report: MeshReport,
}

#[derive(Clone, PartialEq)]
struct Record {
    corners: Range<u32>,
    site: u32,
    centre: Point,
}

/// An edge of a [`Mesh`] that has the outside on its right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BoundaryEdge {
    /// The cell on its left.
    pub cell: usize,
    /// Its start and its end, in [`Mesh::vertices`].
    pub vertices: [usize; 2],
}

impl Mesh {
    /// Builds the mesh of a diagram.
    pub fn new(diagram: &Diagram) -> Self {
        build::build(diagram)
    }

    /// The vertices, all distinct, in the order in which the cells first use them.
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// The cells, in order.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = MeshCell<'_>> {
        (0..self.records.len()).map(|index| MeshCell { mesh: self, index })
    }

    /// The cell at a place in [`Self::cells`], if there is one.
    pub fn cell(&self, index: usize) -> Option<MeshCell<'_>> {
        (index < self.records.len()).then_some(MeshCell { mesh: self, index })
    }

    /// The edges on the domain's boundary, cell after cell.
    pub fn boundary_edges(&self) -> impl Iterator<Item = BoundaryEdge> {
        self.cells().flat_map(|cell| {
            let outer = cell.edges().zip(cell.neighbours()).filter(|(_, across)| across.is_none());
            outer.map(move |(vertices, _)| BoundaryEdge { cell: cell.index, vertices })
        })
    }

    /// How the mesh differs from the diagram.
    pub fn report(&self) -> &MeshReport {
        &self.report
    }

    /// Every cell's vertices, ring after ring.
    pub(crate) fn all_rings(&self) -> &[usize] {
        &self.corners
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Mesh").field("cells", &self.records.len()).field("vertices", &self.vertices.len()).finish()
    }
}

/// One cell of a [`Mesh`].
#[derive(Clone, Copy, Debug)]
pub struct MeshCell<'m> {
    mesh: &'m Mesh,
    index: usize,
}

impl<'m> MeshCell<'m> {
    /// The cell's place in [`Mesh::cells`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The place of the cell's site in the caller's order.
    pub fn site_index(self) -> usize {
        self.mesh.records[self.index].site as usize
    }

    /// A point strictly inside: the site if it is, and otherwise one well clear of the edges.
    pub fn centre(self) -> Point {
        self.mesh.records[self.index].centre
    }

    /// The ring, anticlockwise and without repeating its start, as places in [`Mesh::vertices`].
    pub fn vertices(self) -> &'m [usize] {
        &self.mesh.corners[self.corners()]
    }

    /// For each vertex, the cell across the edge that starts there, or `None` on the boundary.
    pub fn neighbours(self) -> impl ExactSizeIterator<Item = Option<usize>> + use<'m> {
        self.mesh.across[self.corners()].iter().map(|&cell| (cell != NONE).then_some(cell as usize))
    }

    /// The area of the ring.
    pub fn area(self) -> f64 {
        self.ring().area()
    }

    /// The ring's positions.
    pub(crate) fn points(self) -> impl Iterator<Item = Point> + use<'m> {
        self.vertices().iter().map(move |&vertex| self.mesh.vertices[vertex])
    }

    /// The ring's place in [`Mesh::all_rings`].
    pub(crate) fn corners(self) -> Range<usize> {
        let Range { start, end } = self.mesh.records[self.index].corners;
        start as usize..end as usize
    }

    fn edges(self) -> impl Iterator<Item = [usize; 2]> + use<'m> {
        ring_edges(self.vertices())
    }

    fn ring(self) -> Ring {
        self.points().map(Node::new).collect()
    }
}
