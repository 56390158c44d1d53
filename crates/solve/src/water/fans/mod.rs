//! Laying out cells that span wide water.
//!
//! A site in mid-sea owns a point of the shore only if no other site is nearer to that point. So round a
//! *hub* on each shore a disc is cleared, and its sites go to the rim, where each has a sector of the
//! disc: a *fan*. The spanning site lies on the rims of both hubs. Descent does not find this shape, but
//! from it a projection soon makes the areas exact.

mod discs;
mod hubs;
mod sectors;

use cvtopt_geometry::{Cell, Diagram, Point, Vector};

use super::plan::Span;
use crate::numerics::random::Random;
use crate::problem::Movable;
use discs::Discs;
use hubs::Hubs;

/// Water narrower than this many widths needs no fan: a site in the middle is the nearest to both shores.
const NARROW: f64 = 0.8;

/// That site is put up to this many widths from the very middle.
const JITTER: f64 = 0.1;

/// New sites, by cell, with every span in place; `None` if the discs leave no room for one another.
pub(super) fn lay_out(diagram: &Diagram, spans: &[Span], movable: Movable, random: &mut Random) -> Option<Vec<Point>> {
    let mut sites = diagram.sites_by_cell().to_vec();
    let (narrow, wide): (Vec<Span>, Vec<Span>) = spans.iter().partition(|span| span.length() < NARROW * span.width);
    for Span { cell, width, shores: [home, away] } in narrow {
        sites[cell.index()] = home + (away - home) * 0.5 + random.offset() * (JITTER * width);
    }
    if wide.is_empty() {
        return Some(sites);
    }

    let hubs = Hubs::new(diagram, &wide, random);
    let discs = Discs::choose(&hubs, random);
    for (index, span) in wide.iter().enumerate() {
        sites[span.cell.index()] = discs.spanning_site(index)?;
    }

    let mut is_placed = vec![false; sites.len()];
    for (index, hub) in hubs.hubs.iter().enumerate() {
        let cells = claim_cells(diagram, &discs, index, &mut is_placed);
        if !cells.iter().all(|&cell| movable.includes(cell)) {
            return None;
        }
        let own_spans = wide.iter().zip(&hubs.ends).filter(|(_, ends)| ends.contains(&index));
        let taken: Vec<_> = own_spans.map(|(span, _)| sites[span.cell.index()] - hub.centre).collect();
        let on_rim = |direction: Vector| hub.centre + direction * discs.radii[index];
        let is_clear = |direction: Vector| discs.intrusion(on_rim(direction), &[index]) == 0.0;
        for (cell, direction) in sectors::directions(hub.centre, &cells, &taken, is_clear)? {
            sites[cell.index()] = on_rim(direction);
        }
    }
    Some(sites)
}

/// The cells of a hub's fan: those that its disc reaches, unless they are deeper in another's or already placed.
fn claim_cells<'d>(diagram: &'d Diagram, discs: &Discs<'_>, hub: usize, is_placed: &mut [bool]) -> Vec<Cell<'d>> {
    let mut cells = Vec::new();
    for cell in discs.reached_cells(hub).iter().map(|near| diagram.cell(near.cell)) {
        if discs.is_deepest_in(hub, cell.site()) && !is_placed[cell.id().index()] {
            is_placed[cell.id().index()] = true;
            cells.push(cell);
        }
    }
    cells
}
