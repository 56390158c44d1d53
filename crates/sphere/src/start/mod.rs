//! First places for the sites.

mod graded;
mod icosahedron;
mod random;

use cvtopt_solve::Start;

use crate::diagram::Diagram;
use crate::error::SphereError;
use crate::run::Run;
use crate::vector::Vector3;

/// The diagram of the start that the options ask for.
pub(crate) fn begin(run: &mut Run<'_>) -> Result<Diagram, SphereError> {
    let density = run.problem.density.as_ref();
    if let Some(sites) = run.options.given_sites() {
        let places = Vec::from_iter(sites.iter().map(|&site| Vector3::from_degrees(site)));
        return Diagram::new(&places, density);
    }
    let cells = run.problem.cells;
    let diagram = if run.options.start == Start::Random {
        random::diagram(run)
    } else if let Some(density) = density {
        graded::diagram(run, density)
    } else {
        Diagram::new(&icosahedron::sites(run, cells), None)
    };
    diagram.map_err(|_| SphereError::NoRoom { cells })
}
