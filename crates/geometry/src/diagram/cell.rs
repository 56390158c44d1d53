//! A view of one cell.

use super::Diagram;
use super::edge::Edges;
use super::lists::{ListedEdge, ring_end};
use super::side::Sides;
use super::star::{EVENNESS_STEPS, Star};
use crate::construct::{CONSTRUCTION_ERROR, STORAGE_ERROR};
use crate::{Edge, Moments, Point, Side};

/// An evenness must clear its bound by this many steps, so that rounding never decides.
const EVENNESS_MARGIN: f64 = 1e-6;

/// Names a cell, and its site, for the life of a [`Diagram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub(crate) u32);

impl CellId {
    /// The cell at a place in storage order, which must be below the diagram's count.
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    /// The cell's place in storage order. This is not the order in which the sites were given.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The part of the domain that is nearest to one site, the paper's Vᵢ.
#[derive(Clone, Copy)]
pub struct Cell<'d> {
    pub(super) diagram: &'d Diagram,
    pub(super) id: CellId,
}

impl<'d> Cell<'d> {
    /// The diagram that this is a cell of.
    #[inline]
    pub fn diagram(self) -> &'d Diagram {
        self.diagram
    }

    /// The cell's name, which outlasts moves.
    #[inline]
    pub fn id(self) -> CellId {
        self.id
    }

    /// The site, aᵢ.
    #[inline]
    pub fn site(self) -> Point {
        self.diagram.triangulation.point(self.id.0)
    }

    /// The site's place in the caller's order.
    #[inline]
    pub fn site_index(self) -> usize {
        self.diagram.triangulation.ranks[self.id.index()] as usize
    }

    /// The area, first moment and energy about the site, for ρ ≡ 1.
    #[inline]
    pub fn moments(self) -> Moments {
        self.diagram.moments[self.id.index()]
    }

    /// The area, |Vᵢ|.
    #[inline]
    pub fn area(self) -> f64 {
        self.moments().mass
    }

    /// The centre of area, unless the cell is empty.
    pub fn centroid(self) -> Option<Point> {
        let Moments { mass, moment, .. } = self.moments();
        (mass > 0.0).then(|| self.site() + moment / mass)
    }

    /// The edges, ring after ring, each with the cell on its left. Where sites are cocircular, or a
    /// bisector passes through a domain vertex, an edge can have no length.
    #[inline]
    pub fn edges(self) -> impl Iterator<Item = Edge<'d>> + Clone {
        Edges::new(self)
    }

    /// The sides: the edges, with each stretch of boundary joined up to the domain's real corners.
    ///
    /// A real corner turns by over 40° between two straight runs, each at least 0.9 √area of the cell
    /// long; a box's corners always count. A side no longer than [`Self::resolution`] is left out, and so
    /// is a hole or island that has no corner and lies wholly in the cell.
    #[inline]
    pub fn sides(self) -> impl Iterator<Item = Side<'d>> + Clone {
        Sides::new(self)
    }

    /// The shortest side over the mean side, unless the cell has no sides.
    pub fn edge_ratio(self) -> Option<f64> {
        let mut count = 0.0;
        let mut sum = 0.0;
        let mut least = f64::INFINITY;
        // Unlike a `for` loop, this takes the quick way through a cell that has no list.
        self.sides().for_each(|side| {
            count += 1.0;
            sum += side.length();
            least = least.min(side.length());
        });
        (count > 0.0).then(|| least * count / sum)
    }

    /// Whether [`Self::edge_ratio`] is below `ratio`. For most cells this takes no geometry.
    #[inline]
    pub fn has_edge_ratio_below(self, ratio: f64) -> bool {
        let evenness = f64::from(self.diagram.evenness[self.id.index()]);
        let is_clear = evenness > EVENNESS_STEPS * ratio * ratio + EVENNESS_MARGIN && self.list().is_none();
        !is_clear && self.edge_ratio().is_some_and(|own| own < ratio)
    }

    /// For `cvtopt-sensitivity`'s vector code: the indices of the neighbours of a well-shaped interior
    /// Voronoi cell, anticlockwise, with the first repeated.
    #[doc(hidden)]
    #[inline]
    pub fn plain_neighbours(self) -> Option<&'d [u32]> {
        let star = &self.diagram.stars[self.id.index()];
        (self.list().is_none() && !self.diagram.is_weighted()).then(|| &star.ring[..=star.degree as usize])
    }

    /// For `cvtopt-solve`'s vector code: the star of a cell that has [`Self::plain_neighbours`].
    #[doc(hidden)]
    #[inline]
    pub fn plain_star(self) -> Option<&'d Star> {
        let is_plain = self.diagram.clipped.lists.is_unlisted(self.id.0) && !self.diagram.is_weighted();
        is_plain.then(|| &self.diagram.stars[self.id.index()])
    }

    /// The length below which an edge of this cell is lost in rounding.
    #[inline]
    pub fn resolution(self) -> f64 {
        let site = self.site();
        CONSTRUCTION_ERROR * self.area().sqrt() + STORAGE_ERROR * (site.x.abs() + site.y.abs())
    }

    /// Whether the boundary leaves the cell alone, so that it is convex and, unless there are weights, holds its site.
    #[inline]
    pub fn is_interior(self) -> bool {
        self.list().is_none_or(|edges| {
            !edges.is_empty() && edges.iter().all(|edge| matches!(edge.across, crate::Across::Cell(_)))
        })
    }

    /// The number of separate pieces, not counting those too thin to resolve.
    pub fn piece_count(self) -> usize {
        let Some(edges) = self.list() else { return 1 };
        let mut first = 0;
        let mut pieces = 0;
        while let Some(base) = edges.get(first).map(|edge| edge.offset) {
            let ring = &edges[first..ring_end(edges, first)];
            let mut twice_area = 0.0;
            let mut perimeter = 0.0;
            for edge in ring {
                let v = edge.offset - base;
                let w = edges[edge.next as usize].offset - base;
                twice_area += v.cross(w);
                perimeter += (w - v).length();
            }
            if twice_area > perimeter * self.resolution() {
                pieces += 1;
            }
            first += ring.len();
        }
        if self.area() > 0.0 { pieces.max(1) } else { pieces }
    }

    #[inline]
    pub(super) fn list(self) -> Option<&'d [ListedEdge]> {
        self.diagram.clipped.lists.edges_of(self.id.0)
    }
}

impl std::fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Cell of site {} at {}", self.site_index(), self.site())
    }
}
