//! Joining polygons of one diagram.

use geo_types::{MultiPolygon, Polygon};

use super::piece::{Piece, assemble, cancel};
use super::ring::Node;

/// The union of some of the polygons that [`Diagram::polygons`](crate::Diagram::polygons) gave, largest piece
/// first. Shared edges cancel, so every vertex that is left keeps its bits.
pub fn dissolve<'a>(polygons: impl IntoIterator<Item = &'a Polygon>) -> MultiPolygon {
    let rings = polygons.into_iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
    let lines = rings.flat_map(|ring| ring.lines());
    let mut links = lines.map(|line| [line.start, line.end].map(|end| Node::new(end.into()))).collect();
    cancel(&mut links);
    assemble(links).iter().map(Piece::to_polygon).collect()
}
