//! The masses of parts as they are written, whose edges are not quite those that were solved.

use cvtopt_formats::Projection;
use cvtopt_formats::geo_types::{MultiPolygon, Polygon};
use cvtopt_split::geometry::{Domain, Point};
use cvtopt_split::objectives::Density;
use cvtopt_split::{Partition, Problem};
use rayon::prelude::*;

use crate::{Error, Result};

/// A raster's counts can crowd along a border or a coast, so edges are then followed this much more closely than
/// areas need, into the plane and out of it. That takes up to four times the vertices.
pub(super) const TIGHTENING: f64 = 1.0 / 16.0;

/// A written edge is followed back into the plane to within this share of its part's width.
const CLOSENESS: f64 = 1e-8;

/// Replaces each part's mass, and the error in the shares, by those of the polygons that will be written.
pub(super) fn measure(
    partition: &mut Partition,
    problem: &Problem,
    density: &dyn Density,
    projection: &Projection,
) -> Result<()> {
    let solved = Vec::from_iter(partition.parts.iter().map(|part| part.polygons.clone()));
    let written = projection.restore_cells(&solved);
    let measure = |(shape, part): (&MultiPolygon, &cvtopt_split::Part)| {
        let in_plane = projection.project_polygons(shape, Some(CLOSENESS * part.area.sqrt())).map_err(Error::input)?;
        in_plane.iter().map(|polygon| mass_of(polygon, density, &problem.domain)).sum::<Result<f64>>()
    };
    let masses: Vec<_> = written.par_iter().zip(&partition.parts).map(measure).collect();
    for (part, mass) in partition.parts.iter_mut().zip(masses) {
        part.mass = mass?;
    }

    let masses = || partition.parts.iter().map(|part| part.mass);
    let unit = masses().sum::<f64>() / problem.shares.iter().sum::<f64>();
    let misses = masses().zip(&problem.shares).map(|(mass, share)| (mass / (share * unit) - 1.0).abs());
    partition.summary.mass_error = misses.fold(0.0, f64::max);
    Ok(())
}

/// The polygon lies on the left of its rings.
fn mass_of(polygon: &Polygon, density: &dyn Density, domain: &Domain) -> Result<f64> {
    let Some(&first) = polygon.exterior().0.first() else { return Ok(0.0) };
    let origin = Point::from(first);
    let lines = polygon.interiors().iter().chain([polygon.exterior()]).flat_map(|ring| ring.lines());
    let edges = Vec::from_iter(lines.map(|line| [line.start, line.end].map(|end| Point::from(end) - origin)));
    Ok(density.polygon_moments(domain, origin, &edges).map_err(Error::input)?.mass.max(0.0))
}
