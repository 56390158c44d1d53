//! Telling the user of sites and cells that they would not expect.

use cvtopt_solve::Shares;
use cvtopt_solve::geometry::{Cell, Diagram, Moments};

use crate::report::rounded;
use crate::{Notice, Observer, Outcome, Task};

/// A cell is stretched if its second moment is this many times that of a hexagon of its area: an oblong of 6 by 1.
const STRETCHED: f64 = 3.2;

/// A regular hexagon's second moment over the square of its area.
const HEXAGON: f64 = 0.160_375;

/// A mesh whose area differs from its domain's by more than this share would put a water budget out.
const NOTABLE_CHANGE: f64 = 0.01;

pub(crate) fn warn(outcome: &Outcome, observer: &mut dyn Observer) {
    if outcome.job.task == Task::Solve {
        sites_outside(outcome, observer);
        if matches!(outcome.job.problem.shares, Some(Shares::EqualArea | Shares::Areas(_))) {
            spoilt_by_areas(outcome.diagram(), observer);
        }
    }
    let Some(followed) = &outcome.followed else { return };
    if let Some(convex) = &followed.convex {
        let mut warn = |text: String| {
            observer.notice(Notice::Warning(format!("{text}; smaller cells would follow the outline better")))
        };
        if convex.area_change.abs() > NOTABLE_CHANGE {
            warn(format!("--convex changed the area by {:+.1}%", 100.0 * convex.area_change));
        }
        if let Some(corner) = convex.corners_lost.first().map(|&corner| outcome.job.frame.restore(corner)) {
            warn(format!(
                "--convex lost the corner at ({}, {}) (such corners: {})",
                corner.x,
                corner.y,
                convex.corners_lost.len()
            ));
        }
    }
    for (option, length) in
        [("--edges-on", followed.edges_not_followed), ("--centres-on", followed.centres_not_followed)]
    {
        if length > 0.0 {
            observer
                .notice(Notice::Note(format!("the mesh does not follow a length of {} of {option}", rounded(length))));
        }
    }
}

/// The cells whose sites are outside the domain, in order.
pub(crate) fn outside(diagram: &Diagram) -> impl Iterator<Item = Cell<'_>> {
    diagram.cells().filter(|cell| !cell.is_interior() && !diagram.domain().contains(cell.site()))
}

fn sites_outside(outcome: &Outcome, observer: &mut dyn Observer) {
    let (job, areas) = (&outcome.job, outcome.areas());
    let outside = outside(outcome.diagram()).map(Cell::site_index);
    let (fixed, free): (Vec<_>, Vec<_>) = outside.partition(|&site| site < job.problem.fixed.len());
    let (empty, astray): (Vec<_>, Vec<_>) = fixed.into_iter().partition(|&site| areas[site] <= 0.0);
    for (sites, cell) in [(empty, ", and its cell is empty"), (astray, "")] {
        if let Some(&first) = sites.first() {
            let (place, count) = (job.sites.place(first), sites.len());
            observer.notice(Notice::Warning(format!(
                "{place}: the fixed site is outside the domain{cell} (such sites: {count})"
            )));
        }
    }
    if let Some(first) = free.first() {
        observer.notice(Notice::Note(format!(
            "sites that ended outside the domain, as that of a bent or broken cell may: {} (the first has the id {first})",
            free.len()
        )));
    }
}

fn spoilt_by_areas(diagram: &Diagram, observer: &mut dyn Observer) {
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
