//! Measuring parts that were made elsewhere.

use cvtopt_geometry::shared::{BoxIndex, SegmentIndex};
use cvtopt_geometry::{Moments, Point, Rect};
use cvtopt_solve::SolveError;
use geo_types::{LineString, MultiPolygon, Polygon};
use rayon::prelude::*;

use crate::error::{Result, SplitError};
use crate::partition::{Holding, Partition};
use crate::polygon::{corner, inner_point, least_by, ring_edges, rings};
use crate::problem::Problem;
use crate::region::Region;

/// Rounding may leave a part this far from where it should be, as a share of the domain's largest coordinate.
const ROUNDING: f64 = 1e-12;

pub(crate) fn evaluate(problem: &Problem, parts: &[MultiPolygon]) -> Result<Partition> {
    let began = web_time::Instant::now();
    if parts.len() != problem.shares.len() {
        return Err(SolveError::WrongCount { what: "parts", found: parts.len(), cells: problem.shares.len() }.into());
    }
    let bounds = problem.domain.bounds();
    let coordinates = [bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y];
    let rounding = ROUNDING * coordinates.into_iter().map(f64::abs).fold(0.0, f64::max);
    check_within(bounds.widened(rounding), parts)?;

    let region = Region::new(problem)?;
    let mut holdings: Vec<_> = parts.par_iter().map(|part| holding(&region, part)).collect();
    let points = region.points.concat();
    if !points.is_empty() {
        let owners = Owners::new(parts, rounding);
        let owner_of_each: Vec<_> = points.par_iter().map(|&(point, _)| owners.at(point)).collect();
        for (owner, (_, weight)) in owner_of_each.into_iter().zip(points) {
            if let Some(part) = owner {
                holdings[part].weight += weight;
            }
        }
    }
    let mut partition = Partition::new(&region, holdings)?;
    partition.summary.elapsed = began.elapsed();
    Ok(partition)
}

fn vertices(piece: &Polygon) -> impl Iterator<Item = Point> {
    rings(piece).flat_map(LineString::coords).map(|&coord| coord.into())
}

/// A density is known only within the domain's bounds.
fn check_within(bounds: Rect, parts: &[MultiPolygon]) -> Result<()> {
    for (index, part) in parts.iter().enumerate() {
        if let Some(point) = part.iter().flat_map(vertices).find(|&vertex| !bounds.contains(vertex)) {
            return Err(SplitError::PartOutOfBounds { index, point });
        }
    }
    Ok(())
}

/// A part's pieces by landmass, with no weight yet.
fn holding(region: &Region<'_>, part: &MultiPolygon) -> Holding {
    let pieces = part.iter().filter(|piece| !piece.exterior().0.is_empty()).map(oriented);
    let mut pieces = Vec::from_iter(pieces.map(|piece| (region.landmass_near(inner_point(&piece)), piece)));
    pieces.sort_by_key(|&(landmass, _)| landmass);
    Holding { pieces, weight: 0.0 }
}

/// The same polygon, on the left of its rings.
fn oriented(piece: &Polygon) -> Polygon {
    let area = |ring: &LineString| Moments::of_ring(ring_edges(ring, corner(piece))).mass;
    let reversed = |ring: &LineString| ring.coords().rev().copied().collect();
    let shell = |ring: &LineString| if area(ring) < 0.0 { reversed(ring) } else { ring.clone() };
    let hole = |ring: &LineString| if area(ring) > 0.0 { reversed(ring) } else { ring.clone() };
    Polygon::new(shell(piece.exterior()), piece.interiors().iter().map(hole).collect())
}

/// Tells which part a point is in.
struct Owners {
    pieces: BoxIndex<Piece>,
    rounding: f64,
}

struct Piece {
    part: usize,
    edges: SegmentIndex,
}

impl Owners {
    fn new(parts: &[MultiPolygon], rounding: f64) -> Self {
        let mut pieces = Vec::new();
        for (part, polygons) in parts.iter().enumerate() {
            for polygon in polygons.iter().filter(|polygon| !polygon.exterior().0.is_empty()) {
                let lines = rings(polygon).flat_map(LineString::lines);
                let edges = SegmentIndex::untagged(lines.map(|line| [line.start.into(), line.end.into()]));
                pieces.push((Rect::around(vertices(polygon)).widened(rounding), Piece { part, edges }));
            }
        }
        Self { pieces: pieces.into_iter().collect(), rounding }
    }

    /// The first part that encloses the point, or else the one on whose border it lies.
    fn at(&self, point: Point) -> Option<usize> {
        let enclosing = self.pieces.at(point).filter(|piece| piece.edges.encloses(point));
        enclosing.map(|piece| piece.part).min().or_else(|| {
            let distance = |piece: &&Piece| piece.edges.distance(point);
            let nearest = least_by(self.pieces.at(point), distance)?;
            (distance(&nearest) <= self.rounding).then_some(nearest.part)
        })
    }
}
