//! Which cells can pass area to which.

use cvtopt_geometry::{Across, Cell, CellId, Diagram};
use cvtopt_objectives::Tessellation;

use super::Targets;

/// Which shared edges join two cells into a group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Any,
    /// Only those that area can pass in earnest. After a failed finish, this finds the groups that hang
    /// by a thread, such as the tip of an islet.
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
        let least = if link == Link::Wide { 0.15 } else { 0.0 };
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

/// The land masses that cells span between: for each cell the index of its own, or `None` if it spans.
///
/// Each one's total is kept as a constraint of its own. That is redundant at the solution, but on the way
/// it makes losing a spanning cell's foothold costly, where the cells' misses would spread it to nothing.
pub(super) fn land_masses(diagram: &Diagram) -> Vec<Option<usize>> {
    let mut open: Vec<_> = diagram.cells_as_stored().map(|cell| footholds(cell) < 2).collect();
    let (mut masses, mut count) = (vec![None; open.len()], 0);
    for first in 0..open.len() {
        let mut pending = vec![CellId::from_index(first)];
        count += usize::from(open[first]);
        while let Some(cell) = pending.pop() {
            if std::mem::take(&mut open[cell.index()]) {
                masses[cell.index()] = Some(count - 1);
                pending.extend(diagram.cell(cell).edges().filter_map(|edge| edge.neighbour()).map(Cell::id));
            }
        }
    }
    if count > 1 { masses } else { Vec::new() }
}

/// The number of the domain's parts on which the cell shares an edge; 1 for a cell alone with its land.
pub(super) fn footholds(cell: Cell<'_>) -> usize {
    if cell.is_interior() {
        return 1;
    }
    let (mut parts, mut part, mut is_shared) = (Vec::new(), None, false);
    for edge in cell.edges() {
        match edge.across() {
            Across::Boundary(segment) => part = Some(cell.diagram().domain().part_of_segment(segment)),
            Across::Cell(_) => is_shared = true,
        }
        if edge.closes_ring() {
            let (part, is_shared) = (part.take(), std::mem::take(&mut is_shared));
            parts.extend(part.filter(|part| is_shared && !parts.contains(part)));
        }
    }
    parts.len().max(usize::from(cell.area() > 0.0))
}
