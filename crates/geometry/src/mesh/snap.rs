//! Making the rounded cells valid, without parting neighbours.
//!
//! The diagram's topology is exact, so rounding can spoil a cell only where one of its vertices is within
//! rounding of another, or of an edge. The first are welded, and the second bend the edge through the
//! vertex. Both changes are looked up by position, so every cell makes them alike; spikes and slivers
//! then consist of opposite links, which cancel. A change can bring other features close, hence rounds.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::piece::{FEW, Piece, assemble, cancel};
use super::ring::{Link, Node};
use crate::index::PointIndex;
use crate::segment::distance_to_segment;
use crate::{Cell, CellId, Diagram, Domain, Point, Rect, Vector, VertexKind};

/// A stack of slivers takes about one round for each; other degenerate input takes two or three.
const MAX_ROUNDS: usize = 64;

/// The error of a constructed vertex, relative to the lengths that it was computed from.
const CONSTRUCTION: f64 = 1e-12;

/// The error of storing a vertex, relative to its coordinates.
const STORAGE: f64 = 4.0 * f64::EPSILON;

/// Crossings within this many tolerances of a domain vertex move onto it, which keeps tips of over 4°.
pub(super) const TIP: f64 = 16.0;

/// A diagram's cells with rounded vertices.
pub(super) struct Snapped<'d> {
    diagram: &'d Diagram,
    rounds: Vec<Round>,
    /// By cell, the farthest that a round has moved its outline, if any has touched it.
    shifts: Vec<Option<f64>>,
}

enum Flaw {
    Close(Node, Node),
    Grazes(Node, Link),
}

/// Changes that all cells make together.
#[derive(Default)]
struct Round {
    /// The nodes to put into a link, which is given from its lesser end.
    bends: HashMap<Link, Vec<Node>>,
    welds: HashMap<Node, Node>,
}

impl<'d> Snapped<'d> {
    pub(super) fn new(diagram: &'d Diagram) -> Self {
        let mut snapped = Self { diagram, rounds: Vec::new(), shifts: vec![None; diagram.cell_count()] };
        let mut anchors = None;
        loop {
            let flaws = snapped.inspect();
            if flaws.is_empty() {
                return snapped;
            }
            if snapped.rounds.len() == MAX_ROUNDS {
                tracing::warn!(flaws = flaws.len(), "some cells still have features as small as rounding");
                return snapped;
            }
            snapped.rounds.push(Round::mending(flaws, anchors.get_or_insert_with(|| anchors_of(diagram))));
        }
    }

    pub(super) fn diagram(&self) -> &'d Diagram {
        self.diagram
    }

    /// The cell's pieces, largest first.
    pub(super) fn pieces(&self, cell: Cell<'_>) -> Vec<Piece> {
        assemble(self.links(cell))
    }

    pub(super) fn links(&self, cell: Cell<'_>) -> Vec<Link> {
        let mut links = Vec::with_capacity(8);
        round_off(cell, &mut links);
        if self.shifts[cell.id().index()].is_some() {
            for round in &self.rounds {
                round.apply(&mut links);
            }
        }
        links
    }

    /// Whether the cell is known to be one convex ring.
    pub(super) fn is_plain(&self, cell: Cell<'_>) -> bool {
        cell.is_interior() && self.shifts[cell.id().index()].is_none()
    }

    /// The flaws of the cells that the last round changed, or at first of all cells.
    fn inspect(&mut self) -> Vec<Flaw> {
        let (diagram, rounds) = (self.diagram, &self.rounds);
        let cells = self.shifts.par_iter_mut().enumerate().with_min_len(1024);
        let flaws = cells.map_init(Vec::new, |links, (index, shift)| {
            let cell = diagram.cell(CellId::from_index(index));
            let tolerance = round_off(cell, links);
            if let Some((last, earlier)) = rounds.split_last() {
                for round in earlier.iter().filter(|_| shift.is_some()) {
                    round.apply(links);
                }
                *shift = Some(last.apply(links)?.max(shift.unwrap_or(0.0)));
            }
            // A coarser neighbour may have moved a vertex by more than this cell's own tolerance.
            let tolerance = tolerance.max(2.0 * shift.unwrap_or(0.0));
            let mut inspection = Inspection { tolerance, flaws: Vec::new() };
            inspection.own_nodes(links);
            if !cell.is_interior() || shift.is_some() {
                inspection.domain_vertices(links, diagram.domain(), rounds);
            }
            if !cell.is_interior() && rounds.is_empty() {
                inspection.tips(cell);
            }
            Some(inspection.flaws)
        });
        flaws.flatten_iter().flatten_iter().collect()
    }
}

/// Fills `links` with the cell's rounded edges, and returns the distance that rounding makes doubtful.
pub(super) fn round_off(cell: Cell<'_>, links: &mut Vec<Link>) -> f64 {
    let domain = cell.diagram().domain();
    let norm = |v: Vector| v.x.abs() + v.y.abs();
    let (mut reach, mut magnitude, mut first) = (cell.area().sqrt(), 0.0_f64, 0);
    links.clear();
    for edge in cell.edges() {
        let vertex = edge.start();
        let node = Node::new(vertex.position());
        let source = match vertex.kind() {
            VertexKind::Interior { .. } => norm(vertex.offset()),
            VertexKind::Boundary { segment, .. } => norm(domain.segment(segment)[1] - domain.segment(segment)[0]),
            VertexKind::Domain { .. } => 0.0,
        };
        // A power cell's vertices come from sites that may be far from them all.
        let rival = edge.neighbour().filter(|_| cell.diagram().is_weighted());
        let source = rival.map_or(source, |rival| source.max(norm(rival.site() - cell.site())));
        reach = reach.max(source);
        magnitude = magnitude.max(source.max(norm(node.point() - Point::default())));
        if let Some(previous) = links[first..].last_mut() {
            previous[1] = node;
        }
        links.push([node, links.get(first).map_or(node, |link| link[0])]);
        if edge.closes_ring() {
            first = links.len();
        }
    }
    cancel(links);
    CONSTRUCTION * reach.min(norm(domain.bounds().size())) + STORAGE * magnitude
}

/// Collects the flaws of one cell.
struct Inspection {
    tolerance: f64,
    flaws: Vec<Flaw>,
}

impl Inspection {
    /// Nodes are close within the tolerance, and graze a link within half of it. By the half, a bend has
    /// an angle of over 120°, so no later bend undoes it.
    fn examine(&mut self, node: Node, [a, b]: Link) {
        let (span, tolerance) = (b - a, self.tolerance);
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
        let bounds = Rect::around(link.map(Node::point));
        let margin = Vector::new(self.tolerance, self.tolerance);
        Rect { min: bounds.min - margin, max: bounds.max + margin }
    }

    fn own_nodes(&mut self, links: &[Link]) {
        if links.len() <= FEW {
            for &link in links {
                links.iter().for_each(|other| self.examine(other[0], link));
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
    fn domain_vertices(&mut self, links: &[Link], domain: &Domain, rounds: &[Round]) {
        for &link in links {
            let Rect { min, max } = self.window(link);
            for segment in domain.segments_near(min, max) {
                let vertex = Node::new(domain.segment(segment)[0]);
                self.examine(rounds.iter().fold(vertex, |node, round| *round.welds.get(&node).unwrap_or(&node)), link);
            }
        }
    }

    /// Draws nearby crossings onto the domain's vertices. Otherwise the two beside a sharp tip would be
    /// welded to each other, and cut the tip off.
    fn tips(&mut self, cell: Cell<'_>) {
        for ends in cell.edges().map(|edge| [edge.start(), edge.end()]) {
            if ends.iter().filter(|end| matches!(end.kind(), VertexKind::Domain { .. })).count() == 1 {
                let [a, b] = ends.map(|end| Node::new(end.position()));
                self.flaws.extend((a != b && a.distance(b) <= TIP * self.tolerance).then_some(Flaw::Close(a, b)));
            }
        }
    }
}

/// What holds a node in place. Of two that are welded, the one with the greater anchor stays.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Anchor {
    Boundary,
    DomainVertex,
}

fn anchors_of(diagram: &Diagram) -> HashMap<Node, Anchor> {
    let edges = diagram.cells_as_stored().filter(|cell| !cell.is_interior()).flat_map(Cell::edges);
    let crossings =
        edges.map(|edge| edge.start()).filter(|vertex| matches!(vertex.kind(), VertexKind::Boundary { .. }));
    let domain = diagram.domain();
    let corners = domain.segments().map(|segment| (Node::new(domain.segment(segment)[0]), Anchor::DomainVertex));
    crossings.map(|vertex| (Node::new(vertex.position()), Anchor::Boundary)).chain(corners).collect()
}

impl Round {
    fn mending(flaws: Vec<Flaw>, anchors: &HashMap<Node, Anchor>) -> Self {
        let (mut round, mut bends) = (Self::default(), BTreeMap::<Link, Vec<Node>>::new());
        let mut moved = Vec::new();
        for flaw in flaws {
            match flaw {
                Flaw::Grazes(node, link) => bends.entry(link).or_default().push(node),
                Flaw::Close(a, b) => {
                    let mut roots = [a, b].map(|node| round.root(node));
                    if roots[0] != roots[1] {
                        roots.sort_unstable_by_key(|node| (anchors.get(node), *node));
                        round.welds.insert(roots[0], roots[1]);
                        moved.push(roots[0]);
                    }
                }
            }
        }
        for node in moved {
            round.root(node);
        }
        for ([a, b], mut nodes) in bends {
            nodes.sort_unstable_by(|&p, &q| (p - a).dot(b - a).total_cmp(&(q - a).dot(b - a)).then(p.cmp(&q)));
            nodes.dedup();
            round.bends.insert([a, b], nodes);
        }
        round
    }

    /// Where a node ends up. All those on the way are then welded straight there.
    fn root(&mut self, mut node: Node) -> Node {
        let root = std::iter::successors(Some(node), |node| self.welds.get(node).copied()).last().unwrap_or(node);
        while let Some(target) = self.welds.get_mut(&node) {
            node = std::mem::replace(target, root);
        }
        root
    }

    /// Makes the changes, and returns the farthest that one moved the outline, if there was any.
    fn apply(&self, links: &mut Vec<Link>) -> Option<f64> {
        let mut shift = None;
        let mut note = |distance: f64| shift = Some(distance.max(shift.unwrap_or(0.0)));
        for index in 0..links.len() {
            let [a, b] = links[index];
            let Some(nodes) = self.bends.get(&[a.min(b), a.max(b)]) else { continue };
            nodes.iter().for_each(|&node| note(distance_to_segment([a, b], node)));
            let path = [&[a.min(b)], &nodes[..], &[a.max(b)]].concat();
            links.extend(path.windows(2).map(|pair| if a < b { [pair[0], pair[1]] } else { [pair[1], pair[0]] }));
            links[index] = [a, a];
        }
        for node in links.as_flattened_mut() {
            if let Some(&target) = self.welds.get(node) {
                note(node.distance(target));
                *node = target;
            }
        }
        shift.inspect(|_| cancel(links))
    }
}
