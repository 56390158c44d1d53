//! First places for the sites.

mod graded;
mod icosahedron;

use crate::diagram::Diagram;
use crate::error::SphereError;
use crate::run::Run;

/// The solver's own start.
pub(crate) fn begin(run: &mut Run<'_>) -> Result<Diagram, SphereError> {
    let cells = run.problem.cells;
    let diagram = match &run.problem.density {
        Some(density) => graded::diagram(run, density),
        None => Diagram::new(&icosahedron::sites(run, cells), None),
    };
    diagram.map_err(|_| SphereError::NoRoom { cells })
}
