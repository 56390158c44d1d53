//! The masses of parts as they are written, whose edges are not quite those that were solved.

use cvtopt_formats::Projection;
use cvtopt_formats::geo_types::MultiPolygon;
use cvtopt_split::internal::mass_of;
use cvtopt_split::objectives::Density;
use cvtopt_split::{Part, Partition, Problem};
use rayon::prelude::*;

use crate::{Error, Result};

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
    let measure = |(shape, part): (&MultiPolygon, &Part)| {
        let in_plane = projection.project_polygons(shape, Some(CLOSENESS * part.area.sqrt())).map_err(Error::input)?;
        let masses = in_plane.iter().map(|polygon| mass_of(density, &problem.domain, polygon));
        masses.sum::<std::result::Result<f64, _>>().map_err(Error::input)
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
