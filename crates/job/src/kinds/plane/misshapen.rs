//! Telling the user of sites and cells that they would not expect.

use cvtopt_solve::Shares;
use cvtopt_solve::geometry::{Cell, Diagram, Moments};

use super::solved::Solved;
use crate::Message;
use crate::context::Context;
use crate::key::{CENTRES_ON, CONVEX, EDGES_ON};
use crate::wording::rounded;

/// A cell is stretched if its second moment is this many times that of a hexagon of its area: an oblong of 6 by 1.
const STRETCHED: f64 = 3.2;

/// A regular hexagon's second moment over the square of its area.
const HEXAGON: f64 = 0.160_375;

/// A mesh whose area differs from its domain's by more than this share would put a water budget out.
const NOTABLE_CHANGE: f64 = 0.01;

/// Of what the solver did to the cells.
pub(super) fn warn_of_cells(solved: &Solved, context: &Context<'_>) {
    sites_outside(solved, context);
    if matches!(solved.setup.problem.shares, Some(Shares::EqualArea | Shares::Areas(_))) {
        spoilt_by_areas(solved.diagram(), context);
    }
}

/// Of where the mesh does not follow its outline or its lines.
pub(super) fn warn_of_plan(solved: &Solved, context: &Context<'_>) {
    const REMEDY: &str = "smaller cells would follow the outline better";
    let Some(followed) = &solved.followed else { return };
    if let Some(convex) = &followed.convex {
        if convex.area_change.abs() > NOTABLE_CHANGE {
            context.warn(format!("{CONVEX} changed the area by {:+.1}%; {REMEDY}", 100.0 * convex.area_change));
        }
        if let Some(at) = convex.corners_lost.first().map(|&corner| solved.setup.frame.restore(corner)) {
            let count = convex.corners_lost.len();
            let text = format!("{CONVEX} lost the corner at ({}, {}) (such corners: {count}); {REMEDY}", at.x, at.y);
            context.warn(Message::from(text).at_point(at));
        }
    }
    for (option, length) in [(EDGES_ON, followed.edges_not_followed), (CENTRES_ON, followed.centres_not_followed)] {
        if length > 0.0 {
            context.note(format!("the mesh does not follow a length of {} of {option}", rounded(length)));
        }
    }
}

fn sites_outside(solved: &Solved, context: &Context<'_>) {
    let areas = solved.areas();
    let outside = solved.cells_of_sites_outside().map(Cell::site_index);
    let (fixed, free): (Vec<_>, Vec<_>) = outside.partition(|&site| site < solved.setup.problem.fixed.len());
    let (empty, astray): (Vec<_>, Vec<_>) = fixed.into_iter().partition(|&site| areas[site] <= 0.0);
    for (sites, cell) in [(empty, ", and its cell is empty"), (astray, "")] {
        if let Some(&first) = sites.first() {
            let cause = format!("the fixed site is outside the domain{cell} (such sites: {})", sites.len());
            context.warn(solved.setup.sites.site(first).says(cause));
        }
    }
    if let Some(first) = free.first() {
        context.note(format!(
            "sites that ended outside the domain, as that of a bent or broken cell may: {} (the first has the id {first})",
            free.len()
        ));
    }
}

fn spoilt_by_areas(diagram: &Diagram, context: &Context<'_>) {
    let is_stretched = |cell: &Cell<'_>| {
        let Moments { mass, moment, energy } = cell.moments();
        energy - moment.length_squared() / mass > STRETCHED * HEXAGON * mass * mass
    };
    let stretched = diagram.cells().filter(is_stretched).count();
    let in_pieces = diagram.cells().filter(|cell| cell.piece_count() > 1).count();
    if stretched + in_pieces > 0 {
        context.warn(format!(
            "of these Voronoi cells, {stretched} are badly stretched and {in_pieces} are in pieces; \
             for compact, whole parts with the same areas, use `cvtopt split`"
        ));
    }
}
