//! Views of edges and vertices.

use super::lists::ListedEdge;
use crate::construct::{crossing_fraction, offset_along, power_centre, power_centre_of_sides};
use crate::{Cell, CellId, Point, SegmentId, Vector};

/// What makes a vertex. It is also the vertex's identity: every cell around it reports an equal value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum VertexKind {
    /// Three cells meet, the paper's Yᵢⱼₖ.
    Interior {
        /// The cells, anticlockwise.
        cells: [CellId; 3],
    },
    /// Two cells meet on the boundary, the paper's Xᵢⱼₗ.
    Boundary {
        /// The cell that the boundary leaves, and the one that it enters.
        cells: [CellId; 2],
        /// The segment that the vertex slides along.
        segment: SegmentId,
    },
    /// A vertex of the domain, which never moves.
    Domain {
        /// The segment that starts there.
        segment: SegmentId,
    },
}

/// What lies on the other side of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Across {
    /// A neighbouring cell.
    Cell(CellId),
    /// The outside, beyond this segment of the boundary.
    Boundary(SegmentId),
}

/// A vertex, as seen from one cell.
#[derive(Clone, Copy, Debug)]
pub struct Vertex<'d> {
    pub(super) cell: Cell<'d>,
    /// For an interior vertex, the cells start with the viewing one.
    pub(super) kind: VertexKind,
    pub(super) offset: Vector,
}

impl<'d> Vertex<'d> {
    /// The cell from which the vertex is seen.
    #[inline]
    pub fn cell(self) -> Cell<'d> {
        self.cell
    }

    /// What makes the vertex.
    #[inline]
    pub fn kind(self) -> VertexKind {
        let VertexKind::Interior { cells: [a, b, c] } = self.kind else { return self.kind };
        let cells = if a < b && a < c {
            [a, b, c]
        } else if b < c {
            [b, c, a]
        } else {
            [c, a, b]
        };
        VertexKind::Interior { cells }
    }

    /// The vertex minus the cell's site. Compute with this: it keeps its digits far from the origin.
    #[inline]
    pub fn offset(self) -> Vector {
        self.offset
    }

    /// The position, with the same bits from every cell around the vertex.
    pub fn position(self) -> Point {
        let diagram = self.cell.diagram;
        match self.kind {
            VertexKind::Interior { mut cells } => {
                cells.sort_unstable_by_key(|&cell| diagram.cell(cell).site_index());
                let [a, b, c] = cells.map(|cell| diagram.triangulation.weighted(cell.0));
                a.point + power_centre(a, b, c)
            }
            VertexKind::Boundary { cells, segment } => {
                let ends = diagram.domain.segment(segment);
                let [from, to] = cells.map(|cell| diagram.triangulation.weighted(cell.0));
                Point::default() + offset_along(ends, crossing_fraction(ends, from, to), Point::default())
            }
            VertexKind::Domain { segment } => diagram.domain.segment(segment)[0],
        }
    }
}

/// A straight edge, directed so that its cell is on the left.
#[derive(Clone, Copy, Debug)]
pub struct Edge<'d> {
    pub(super) cell: Cell<'d>,
    pub(super) kinds: [VertexKind; 2],
    pub(super) offsets: [Vector; 2],
    pub(super) across: Across,
    closes_ring: bool,
}

impl<'d> Edge<'d> {
    #[inline]
    pub(super) fn listed(cell: Cell<'d>, edges: &[ListedEdge], index: usize) -> Self {
        let edge = &edges[index];
        let next = &edges[edge.next as usize];
        let closes_ring = edge.next as usize <= index;
        Self {
            cell,
            kinds: [edge.start, next.start],
            offsets: [edge.offset, next.offset],
            across: edge.across,
            closes_ring,
        }
    }

    /// The cell on the left.
    #[inline]
    pub fn cell(self) -> Cell<'d> {
        self.cell
    }

    /// The first vertex, the paper's v.
    #[inline]
    pub fn start(self) -> Vertex<'d> {
        Vertex { cell: self.cell, kind: self.kinds[0], offset: self.offsets[0] }
    }

    /// The second vertex, the paper's w.
    #[inline]
    pub fn end(self) -> Vertex<'d> {
        Vertex { cell: self.cell, kind: self.kinds[1], offset: self.offsets[1] }
    }

    /// What lies on the right.
    #[inline]
    pub fn across(self) -> Across {
        self.across
    }

    /// The cell on the right, unless the edge is on the boundary.
    #[inline]
    pub fn neighbour(self) -> Option<Cell<'d>> {
        match self.across {
            Across::Cell(id) => Some(self.cell.diagram.cell(id)),
            Across::Boundary(_) => None,
        }
    }

    /// The length, |E|.
    #[inline]
    pub fn length(self) -> f64 {
        (self.offsets[1] - self.offsets[0]).length()
    }

    /// The unit direction, τ. It comes from the sites or the boundary, so an edge of no length has one too.
    #[inline]
    pub fn tangent(self) -> Vector {
        tangent(self.cell, self.across)
    }

    /// Whether this is the last edge of a ring.
    #[inline]
    pub fn closes_ring(self) -> bool {
        self.closes_ring
    }
}

#[inline]
pub(super) fn tangent(cell: Cell<'_>, across: Across) -> Vector {
    let direction = match across {
        Across::Cell(id) => (cell.diagram.cell(id).site() - cell.site()).perp(),
        Across::Boundary(segment) => {
            let [p, q] = cell.diagram.domain.segment(segment);
            q - p
        }
    };
    direction / direction.length()
}

/// Walks a cell's list if it has one, and otherwise computes the vertices from its star.
#[derive(Clone)]
pub(super) struct Edges<'d> {
    cell: Cell<'d>,
    list: &'d [ListedEdge],
    /// The neighbours, with the first repeated at the end; empty for a listed cell.
    ring: &'d [u32],
    index: usize,
    /// The neighbour before the next edge's.
    behind: u32,
    /// The vertex at which the next edge starts.
    start: Vector,
}

impl<'d> Edges<'d> {
    #[inline]
    pub(super) fn new(cell: Cell<'d>) -> Self {
        if let Some(list) = cell.list() {
            return Self { cell, list, ring: &[], index: 0, behind: 0, start: Vector::ZERO };
        }
        let star = &cell.diagram.stars[cell.id.index()];
        let ring = &star.ring[..=star.degree as usize];
        let last = ring[ring.len() - 2];
        Self { cell, list: &[], ring, index: 0, behind: last, start: vertex_between(cell, last, ring[0]) }
    }
}

#[inline(always)]
fn vertex_between(cell: Cell<'_>, left: u32, right: u32) -> Vector {
    let site = cell.site();
    let triangulation = &cell.diagram.triangulation;
    let u = triangulation.point(left) - site;
    let v = triangulation.point(right) - site;
    match &triangulation.surface.weights[..] {
        [] => power_centre_of_sides(u, v, [0.0; 2]),
        weights => {
            power_centre_of_sides(u, v, [left, right].map(|other| weights[other as usize] - weights[cell.id.index()]))
        }
    }
}

impl<'d> Edges<'d> {
    /// The star's next edge, which faces `neighbour`.
    #[inline(always)]
    fn step(&mut self, neighbour: u32, ahead: u32) -> Edge<'d> {
        let Self { cell, behind, start, .. } = *self;
        let end = vertex_between(cell, neighbour, ahead);
        self.behind = neighbour;
        self.start = end;
        let kind = |left, right| VertexKind::Interior { cells: [cell.id, CellId(left), CellId(right)] };
        self.index += 1;
        Edge {
            cell,
            kinds: [kind(behind, neighbour), kind(neighbour, ahead)],
            offsets: [start, end],
            across: Across::Cell(CellId(neighbour)),
            closes_ring: self.index + 1 == self.ring.len(),
        }
    }
}

impl<'d> Iterator for Edges<'d> {
    type Item = Edge<'d>;

    #[inline(always)]
    fn next(&mut self) -> Option<Edge<'d>> {
        let index = self.index;
        if let Some(&[neighbour, ahead]) = self.ring.get(index..index + 2) {
            return Some(self.step(neighbour, ahead));
        }
        self.index += 1;
        (index < self.list.len()).then(|| Edge::listed(self.cell, self.list, index))
    }

    /// A loop for each kind of cell, so that the common one has no branch in it.
    #[inline(always)]
    fn fold<B, F: FnMut(B, Edge<'d>) -> B>(mut self, mut total: B, mut add: F) -> B {
        if self.ring.is_empty() {
            return (self.index..self.list.len())
                .fold(total, |total, index| add(total, Edge::listed(self.cell, self.list, index)));
        }
        for pair in self.ring.get(self.index..).unwrap_or_default().windows(2) {
            total = add(total, self.step(pair[0], pair[1]));
        }
        total
    }
}
