//! Measuring parts that were made elsewhere.

use cvtopt_geometry::{Moments, Rect};
use cvtopt_solve::SolveError;
use geo_types::{LineString, MultiPolygon, Polygon};
use rayon::prelude::*;

use crate::error::{Result, SplitError};
use crate::holding::{Holding, Piece};
use crate::partition::Partition;
use crate::polygon::{corner, inner_point, ring_edges, rounding_within, vertices};
use crate::problem::{Islands, Problem};
use crate::region::Region;

pub(crate) fn evaluate(problem: &Problem, parts: &[MultiPolygon]) -> Result<Partition> {
    let began = web_time::Instant::now();
    if parts.len() != problem.shares.len() {
        return Err(SolveError::WrongCount { what: "parts", found: parts.len(), cells: problem.shares.len() }.into());
    }
    let bounds = problem.domain.bounds();
    check_within(bounds.widened(rounding_within(bounds)), parts)?;

    let region = Region::new(problem)?;
    let holdings = parts.par_iter().map(|part| holding(&region, part)).collect();
    let has_exact_shares = problem.islands == Islands::Join && problem.max_crossing.is_none();
    let mut partition = Partition::new(&region, holdings, has_exact_shares.then_some(&region.shares))?;
    partition.summary.elapsed = began.elapsed();
    Ok(partition)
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

fn holding(region: &Region<'_>, part: &MultiPolygon) -> Holding {
    let polygons = part.iter().filter(|polygon| !polygon.exterior().0.is_empty()).map(oriented);
    Holding(
        polygons.map(|polygon| Piece { landmass: region.landmasses.locate(inner_point(&polygon)), polygon }).collect(),
    )
}

/// The same polygon, on the left of its rings.
fn oriented(piece: &Polygon) -> Polygon {
    let area = |ring: &LineString| Moments::of_ring(ring_edges(ring, corner(piece))).mass;
    let reversed = |ring: &LineString| ring.coords().rev().copied().collect();
    let shell = |ring: &LineString| if area(ring) < 0.0 { reversed(ring) } else { ring.clone() };
    let hole = |ring: &LineString| if area(ring) > 0.0 { reversed(ring) } else { ring.clone() };
    Polygon::new(shell(piece.exterior()), piece.interiors().iter().map(hole).collect())
}
