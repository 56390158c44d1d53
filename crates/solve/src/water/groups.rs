//! *Groups*: sets of cells that can pass area among themselves, and to no others.

use cvtopt_geometry::{Across, Cell, CellId, Edge};
use cvtopt_objectives::Tessellation;

use crate::measure::Targets;

/// The least length of a wide link, in widths.
const WIDE: f64 = 0.15;

/// Which shared edges join two cells into a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Any,
    /// Only long ones. After a failed projection, this finds the groups that are joined by too short an edge,
    /// as at the tip of an islet.
    Wide,
}

/// The cells, grouped by the edges that they share.
pub(super) struct Groups {
    pub(super) members: Vec<Vec<CellId>>,
    /// Each group's area or mass less its cells' targets, in mean cells.
    pub(super) surplus: Vec<f64>,
}

impl Groups {
    pub(super) fn new(targets: &Targets, tessellation: &Tessellation, link: Link) -> Self {
        let diagram = tessellation.diagram();
        let least_length = if link == Link::Wide { WIDE } else { 0.0 };
        let is_link = |cell: Cell<'_>, edge: Edge<'_>| {
            edge.length() > least_length * cell.area().sqrt()
                && targets.edge_moments(tessellation, edge).is_ok_and(|moments| moments.mass > 0.0)
        };
        let mut groups = Self { members: Vec::new(), surplus: Vec::new() };
        let mut is_seen = vec![false; diagram.cell_count()];
        for first in diagram.cells_as_stored().map(Cell::id) {
            if is_seen[first.index()] {
                continue;
            }
            is_seen[first.index()] = true;
            let mut members = vec![first];
            let mut surplus = 0.0;
            let mut visited = 0;
            while visited < members.len() {
                let cell = diagram.cell(members[visited]);
                visited += 1;
                surplus += targets.surplus(tessellation, cell);
                for edge in cell.edges() {
                    if let Across::Cell(other) = edge.across()
                        && !is_seen[other.index()]
                        && is_link(cell, edge)
                    {
                        is_seen[other.index()] = true;
                        members.push(other);
                    }
                }
            }
            groups.members.push(members);
            groups.surplus.push(surplus);
        }
        groups
    }
}
