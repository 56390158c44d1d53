//! Where area has to cross water, and which cells are to carry it.
//!
//! Area passes between cells only over a shared edge. So a group of cells that shares none with the rest
//! keeps its total, whatever the gradient says. Whole cells' worth is put right by moving sites between
//! groups. The fractions left need a cell that spans the water, which anchors make across a
//! strait, and fans across a sea. A group's *surplus* is its area less its cells' targets.

use cvtopt_geometry::{Across, CellId, Diagram, Edge, Point};
use cvtopt_objectives::Tessellation;

use super::crossings::{Crossing, spanning_tree, thin};
use super::groups::{Groups, Link};
use super::remote::for_each_ring;
use crate::constraints::Constraints;
use crate::measure::Targets;
use crate::numerics::order::{least_by, sorted_by};
use crate::problem::Movable;

/// A surplus, in cells, that even a short edge can pass.
const NEGLIGIBLE: f64 = 5e-3;

/// With no edge at all to pass it, a surplus must be under this share of the miss that a cell is allowed.
const NEGLIGIBLE_SHARE: f64 = 0.1;

/// The groups of a diagram between which area has to pass, and the crossings that join them.
pub(super) struct Plan<'a> {
    pub(super) targets: &'a Targets,
    pub(super) movable: Movable,
    pub(super) groups: Groups,
    /// Children come before their parents.
    pub(super) tree: Vec<Crossing>,
    /// A surplus that needs no crossing.
    pub(super) negligible: f64,
}

/// A cell that must span the water between two points of the shore.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) cell: CellId,
    pub(super) width: f64,
    /// The first is on the land that the cell is on now.
    pub(super) shores: [Point; 2],
}

impl Span {
    pub(super) fn length(&self) -> f64 {
        let [home, away] = self.shores;
        (away - home).length()
    }
}

impl<'a> Plan<'a> {
    /// `None` if every group already has the right total.
    pub(super) fn new(constraints: &'a Constraints<'_>, tessellation: &Tessellation, link: Link) -> Option<Self> {
        let targets = constraints.targets.as_ref()?;
        let groups = Groups::new(targets, tessellation, link);
        let negligible = match link {
            Link::Wide => NEGLIGIBLE,
            Link::Any => NEGLIGIBLE_SHARE * targets.allowed_miss(),
        };
        let has_surplus = groups.surplus.iter().any(|surplus| surplus.abs() >= negligible);
        if groups.members.len() <= 1 || !has_surplus {
            return None;
        }
        let mut tree = join(tessellation.diagram(), &groups.members);
        tree.reverse();
        Some(Self { targets, movable: constraints.movable, groups, tree, negligible })
    }

    /// Adds a cell for each crossing that area must pass.
    pub(super) fn add_spans(&self, tessellation: &Tessellation, spans: &mut Vec<Span>) {
        let diagram = tessellation.diagram();
        let members = &self.groups.members;
        let mut surpluses = self.groups.surplus.clone();
        for &crossing in &self.tree {
            let surplus = surpluses[crossing.child];
            surpluses[crossing.parent] += surplus;
            // The side that has too little area for its cells sends one across.
            let Crossing { child: sender, parent: receiver, from, to } =
                if surplus < 0.0 { crossing } else { crossing.reversed() };
            let share_abroad = surplus.abs().min(1.0);
            let land_on = |group: usize, origin: Point, share: f64| {
                landing(diagram, &members[group], origin, share * tessellation.mean_area())
            };
            let home = land_on(sender, to, 1.0 - share_abroad).unwrap_or(from);
            let away = land_on(receiver, from, share_abroad).unwrap_or(to);

            let is_spare =
                |&id: &CellId| self.movable.includes(diagram.cell(id)) && spans.iter().all(|span| span.cell != id);
            let spare = members[sender].iter().copied().filter(is_spare);
            if let Some(cell) = least_by(spare, |&id| (diagram.cell(id).site() - home).length())
                && surplus.abs() >= self.negligible
            {
                tracing::trace!(from = %home, to = %away, surplus, "chose a cell to span water");
                let width = self.targets.width(tessellation, diagram.cell(cell));
                spans.push(Span { cell, width, shores: [home, away] });
            }
        }
    }
}

/// Where a cell that comes from `origin` must land to take `area` of these cells' land. It takes all
/// the islets on its way, so it lands on the piece at which they add up to that.
fn landing(diagram: &Diagram, cells: &[CellId], origin: Point, area: f64) -> Option<Point> {
    #[derive(Clone, Copy)]
    struct Piece {
        nearest: Point,
        area: f64,
    }
    let distance = |point: Point| (point - origin).length();
    let mut pieces = Vec::new();
    for cell in cells.iter().map(|&id| diagram.cell(id)).filter(|cell| !cell.is_interior()) {
        for_each_ring(cell.edges(), |ring, moments| {
            let corners = ring.map(|edge| cell.site() + edge.start().offset());
            if let Some(nearest) = least_by(corners, |&corner| distance(corner))
                && moments.mass > 0.0
            {
                pieces.push(Piece { nearest, area: moments.mass });
            }
        });
    }
    let mut taken = 0.0;
    for piece in sorted_by(&pieces, |piece| distance(piece.nearest)) {
        taken += piece.area;
        if taken > area {
            return Some(piece.nearest);
        }
    }
    None
}

/// The tree of the shortest crossings, from the largest group.
fn join(diagram: &Diagram, members: &[Vec<CellId>]) -> Vec<Crossing> {
    let mut shores: Vec<_> = members.iter().map(|group| shore(diagram, group)).collect();
    thin(&mut shores);
    let largest = (0..members.len()).max_by_key(|&group| members[group].len()).unwrap_or(0);
    // A group of few cells has little freedom to serve a second crossing.
    spanning_tree(&shores, largest, |crossing| crossing.length() * (1.0 + 1.0 / members[crossing.parent].len() as f64))
}

/// The points at which a crossing may land on a group. They are on its large parts: a cell that took a whole islet
/// would again share no edge there.
fn shore(diagram: &Diagram, group: &[CellId]) -> Vec<Point> {
    let domain = diagram.domain();
    let part_area = |edge: Edge<'_>| match edge.across() {
        Across::Boundary(segment) => domain.part_areas()[domain.part_of_segment(segment)],
        Across::Cell(_) => 0.0,
    };
    let edges = group.iter().flat_map(|&id| diagram.cell(id).edges());
    let largest_part = edges.clone().map(part_area).fold(f64::MIN_POSITIVE, f64::max);
    let large = largest_part.min(domain.area() / diagram.cell_count() as f64);
    edges.filter(|&edge| part_area(edge) >= large).map(|edge| edge.start().position()).collect()
}
