//! Telling the user when exact areas have spoilt a Voronoi diagram's cells.

use cvtopt_solve::geometry::{Cell, Diagram, Moments};

use crate::{Notice, Observer};

/// A cell is stretched if its second moment is this many times that of a hexagon of its area: an oblong of 6 by 1.
const STRETCHED: f64 = 3.2;

/// A regular hexagon's second moment over the square of its area.
const HEXAGON: f64 = 0.160_375;

pub(crate) fn warn(diagram: &Diagram, observer: &mut dyn Observer) {
    let is_stretched = |cell: &Cell<'_>| {
        let Moments { mass, moment, energy } = cell.moments();
        energy - moment.length_squared() / mass > STRETCHED * HEXAGON * mass * mass
    };
    let stretched = diagram.cells().filter(is_stretched).count();
    let in_pieces = diagram.cells().filter(|cell| cell.piece_count() > 1).count();
    if stretched + in_pieces > 0 {
        observer.notice(Notice::Warning(format!(
            "of these Voronoi cells, {stretched} are badly stretched and {in_pieces} are in pieces; \
             for compact, whole parts with the same areas, use `cvtopt split`"
        )));
    }
}
