//! Uniformly random sites.

use cvtopt_solve::internal::Random;

use crate::diagram::Diagram;
use crate::error::SphereError;
use crate::run::Run;
use crate::vector::Vector3;

pub(super) fn diagram(run: &mut Run<'_>) -> Result<Diagram, SphereError> {
    let mut sites = Vec::from_iter((0..run.problem.cells).map(|_| place(&mut run.random)));
    loop {
        match Diagram::new(&sites, run.problem.density.as_ref()) {
            // Among millions of sites, two may fall together.
            Err(SphereError::RepeatedSite { second, .. }) => sites[second] = place(&mut run.random),
            result => return result,
        }
    }
}

/// Bands of equal height have equal areas, so the height is uniform.
fn place(random: &mut Random) -> Vector3 {
    let height = 2.0 * random.fraction() - 1.0;
    let from_axis = random.direction() * (1.0 - height * height).sqrt();
    Vector3::new(from_axis.x, from_axis.y, height)
}
