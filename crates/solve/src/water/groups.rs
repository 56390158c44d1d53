//! *Groups*: sets of cells that can pass area among themselves, and to no others.

use cvtopt_geometry::{Across, CellId};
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
        let least = if link == Link::Wide { WIDE } else { 0.0 };
        let diagram = tessellation.diagram();
        let (mut seen, mut members, mut surplus) = (vec![false; diagram.cell_count()], Vec::new(), Vec::new());
        for first in diagram.cells_as_stored() {
            if std::mem::replace(&mut seen[first.id().index()], true) {
                continue;
            }
            let (mut group, mut visited, mut total) = (vec![first.id()], 0, 0.0);
            while let Some(cell) = group.get(visited).map(|&id| diagram.cell(id)) {
                visited += 1;
                total += targets.surplus(tessellation, cell);
                let carries = |edge: &cvtopt_geometry::Edge<'_>| {
                    edge.length() > least * cell.area().sqrt()
                        && targets.edge_moments(tessellation, *edge).is_ok_and(|moments| moments.mass > 0.0)
                };
                for edge in cell.edges() {
                    if let Across::Cell(other) = edge.across()
                        && !seen[other.index()]
                        && carries(&edge)
                    {
                        seen[other.index()] = true;
                        group.push(other);
                    }
                }
            }
            members.push(group);
            surplus.push(total);
        }
        Self { members, surplus }
    }
}
