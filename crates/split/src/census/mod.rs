//! Counts that are spread evenly over polygons.

mod clip;
mod mosaic;
mod sum;
mod tree;

use std::borrow::Borrow;

use clip::Rings;
use cvtopt_geometry::{Cell, Domain, Edge, Moments, Point, Rect, Vector};
use cvtopt_objectives::{Density, ObjectiveError};
use cvtopt_sensitivity::EdgeMoments;
use geo_types::MultiPolygon;
use mosaic::Mosaic;
pub use mosaic::Tile;
use tree::Node;

use crate::error::SplitError;
use crate::polygon::{corner, ring_edges};
use crate::problem::check_count;

/// Counts, each spread evenly over a polygon: census tracts, or the pixels of a raster in any projection.
///
/// The polygons may overlap, leave gaps and reach beyond the domain. The integrals are exact but for rounding.
pub struct CensusDensity {
    /// The tree's coordinates are offsets from here, which keeps their digits.
    origin: Point,
    tree: Tree,
}

enum Tree {
    Polygons(Node),
    Tiles(Mosaic),
}

impl CensusDensity {
    /// Takes each polygon with its count. Rings may wind either way.
    ///
    /// # Errors
    /// If a count is negative or not finite, or a polygon with a count has no area or an invalid vertex.
    pub fn new(counts: impl IntoIterator<Item = (impl Borrow<MultiPolygon>, f64)>) -> Result<Self, SplitError> {
        let (mut rings, mut origin, mut signs) = (Rings::default(), None, Vec::new());
        for (index, (polygons, count)) in counts.into_iter().enumerate() {
            let polygons = &polygons.borrow().0;
            let outlines = || polygons.iter().flat_map(|polygon| crate::polygon::rings(polygon).enumerate());
            check_count(index, count, outlines().flat_map(|ring| ring.1.coords()).map(|&coord| coord.into()))?;
            if count == 0.0 {
                continue;
            }
            let first = polygons.first().map(corner).ok_or(SplitError::FlatPolygon { index })?;
            let (origin, mut area) = (*origin.get_or_insert(first), 0.0);
            signs.clear();
            for (place, ring) in outlines() {
                let enclosed = Moments::of_ring(ring_edges(ring, origin)).mass;
                let sign = if (enclosed > 0.0) == (place == 0) { 1.0 } else { -1.0 };
                area += sign * enclosed;
                signs.push(sign);
            }
            if area <= 0.0 || !(count / area).is_finite() {
                return Err(SplitError::FlatPolygon { index });
            }
            for ((_, ring), sign) in outlines().zip(&signs) {
                rings.vertices.extend(ring_edges(ring, origin).map(|edge| edge[0]));
                rings.close(sign * count / area);
            }
        }
        let zero = Point::default();
        let bounds = Rect::around(rings.vertices.iter().map(|&v| zero + v).chain([zero]));
        let tree = Tree::Polygons(Node::new(rings, bounds.min - zero, bounds.max - zero));
        Ok(Self { origin: origin.unwrap_or(zero), tree })
    }

    /// The pixels of a raster, in far less memory than as polygons. For the project's own crates.
    #[doc(hidden)]
    pub fn of_tiles(mut tiles: Vec<Tile>) -> Self {
        let origin = tiles.first().map_or_else(Point::default, Tile::corner);
        tiles.iter_mut().for_each(|tile| tile.move_origin(origin));
        Self { origin, tree: Tree::Tiles(Mosaic::new(tiles)) }
    }

    /// The integrals over rings, given as the start of each edge and whether that edge is its ring's last.
    fn over(&self, origin: Point, edges: impl Iterator<Item = (Vector, bool)>) -> Moments {
        let (mut region, shift) = (Rings::default(), origin - self.origin);
        for (start, closes_ring) in edges {
            region.vertices.push(shift + start);
            if closes_ring {
                region.close(1.0);
            }
        }
        match &self.tree {
            Tree::Polygons(tree) => tree.integrate(&region, shift),
            Tree::Tiles(tree) => tree.integrate(&region, shift),
        }
    }
}

impl Density for CensusDensity {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        let moments = self.over(cell.site(), cell.edges().map(|edge| (edge.start().offset(), edge.closes_ring())));
        Ok(if moments.mass > 0.0 { moments } else { Moments::default() })
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        let (mut sum, shift) = (EdgeMoments::default(), edge.cell().site() - self.origin);
        let ends = [edge.start(), edge.end()].map(|end| shift + end.offset());
        match &self.tree {
            Tree::Polygons(tree) => tree.integrate_along(ends, shift, &mut sum),
            Tree::Tiles(tree) => tree.integrate_along(ends, shift, &mut sum),
        }
        Ok(if sum.mass > 0.0 { sum } else { EdgeMoments::default() })
    }

    fn polygon_moments(&self, _: &Domain, origin: Point, edges: &[[Vector; 2]]) -> Result<Moments, ObjectiveError> {
        let starts = edges.iter().scan(None, |first: &mut Option<Vector>, &[start, end]| {
            let closes_ring = *first.get_or_insert(start) == end;
            first.take_if(|_| closes_ring);
            Some((start, closes_ring))
        });
        Ok(self.over(origin, starts))
    }

    fn accuracy(&self) -> f64 {
        1e-12
    }
}

impl std::fmt::Debug for CensusDensity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CensusDensity").finish_non_exhaustive()
    }
}
