//! Finding the features of a rounded cell that are as small as rounding.

use super::piece::FEW;
use super::ring::{Link, Node};
use crate::index::PointIndex;
use crate::segment::distance_to_segment;
use crate::{Cell, Domain, Rect, VertexKind};

/// Crossings within this many tolerances of a domain vertex move onto it, which keeps tips of over 4°.
pub(super) const TIP: f64 = 16.0;

pub(super) enum Flaw {
    /// Two nodes are within rounding of each other.
    Close(Node, Node),
    /// A node is within rounding of a link, which is given from its lesser end.
    Grazes(Node, Link),
}

/// Collects the flaws of one cell.
pub(super) struct Inspection {
    pub(super) tolerance: f64,
    pub(super) flaws: Vec<Flaw>,
}

impl Inspection {
    /// Nodes are close within the tolerance, and graze a link within half of it. By the half, a bend has
    /// an angle of over 120°, so no later bend undoes it.
    fn examine(&mut self, node: Node, [a, b]: Link) {
        let span = b - a;
        let tolerance = self.tolerance;
        let across = span.cross(node - a);
        if across * across > tolerance * tolerance * span.length_squared() || node == a || node == b {
            return;
        }
        if let Some(end) = [a, b].into_iter().find(|end| end.distance(node) <= tolerance) {
            self.flaws.push(Flaw::Close(end, node));
        } else if distance_to_segment([a, b], node) <= tolerance / 2.0 {
            self.flaws.push(Flaw::Grazes(node, [a.min(b), a.max(b)]));
        }
    }

    /// The box that holds every node within the tolerance of a link.
    fn window(&self, link: Link) -> Rect {
        Rect::around(link.map(Node::point)).widened(self.tolerance)
    }

    pub(super) fn own_nodes(&mut self, links: &[Link]) {
        if links.len() <= FEW {
            for &link in links {
                for &[node, _] in links {
                    self.examine(node, link);
                }
            }
            return;
        }
        let nodes = PointIndex::numbered(links.iter().map(|[start, _]| start.point()));
        for &link in links {
            for (point, _) in nodes.in_box(self.window(link)) {
                self.examine(Node::new(point), link);
            }
        }
    }

    /// Where the domain touches itself, a vertex of one cell can graze another that is no neighbour.
    /// `welded` tells where a vertex is by now.
    pub(super) fn domain_vertices(&mut self, links: &[Link], domain: &Domain, welded: impl Fn(Node) -> Node) {
        for &link in links {
            let Rect { min, max } = self.window(link);
            for segment in domain.segments_near(min, max) {
                let vertex = Node::new(domain.segment(segment)[0]);
                self.examine(welded(vertex), link);
            }
        }
    }

    /// Draws nearby crossings onto the domain's vertices. Otherwise the two beside a sharp tip would be
    /// welded to each other, and cut the tip off.
    pub(super) fn tips(&mut self, cell: Cell<'_>) {
        for ends in cell.edges().map(|edge| [edge.start(), edge.end()]) {
            if ends.iter().filter(|end| matches!(end.kind(), VertexKind::Domain { .. })).count() == 1 {
                let [a, b] = ends.map(|end| Node::new(end.position()));
                if a != b && a.distance(b) <= TIP * self.tolerance {
                    self.flaws.push(Flaw::Close(a, b));
                }
            }
        }
    }
}
