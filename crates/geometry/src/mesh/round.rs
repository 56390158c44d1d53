//! One round of mending: the welds and bends that all cells make together.

use std::collections::{BTreeMap, HashMap};

use super::flaws::Flaw;
use super::piece::cancel;
use super::ring::{Link, Node};
use crate::segment::distance_to_segment;
use crate::{Cell, Diagram, VertexKind};

#[derive(Default)]
pub(super) struct Round {
    /// The nodes to put into a link, which is given from its lesser end.
    bends: HashMap<Link, Vec<Node>>,
    /// Where each node that moves goes.
    welds: HashMap<Node, Node>,
}

/// What holds a node in place. Of two that are welded, the one with the greater anchor stays.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Anchor {
    Boundary,
    DomainVertex,
}

pub(super) fn anchors_of(diagram: &Diagram) -> HashMap<Node, Anchor> {
    let edges = diagram.cells_as_stored().filter(|cell| !cell.is_interior()).flat_map(Cell::edges);
    let crossings =
        edges.map(|edge| edge.start()).filter(|vertex| matches!(vertex.kind(), VertexKind::Boundary { .. }));
    let domain = diagram.domain();
    let corners = domain.segments().map(|segment| (Node::new(domain.segment(segment)[0]), Anchor::DomainVertex));
    crossings.map(|vertex| (Node::new(vertex.position()), Anchor::Boundary)).chain(corners).collect()
}

impl Round {
    pub(super) fn mending(flaws: Vec<Flaw>, anchors: &HashMap<Node, Anchor>) -> Self {
        let mut round = Self::default();
        let mut bends = BTreeMap::<Link, Vec<Node>>::new();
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

    /// Where a node is after this round.
    pub(super) fn welded(&self, node: Node) -> Node {
        self.welds.get(&node).copied().unwrap_or(node)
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
    pub(super) fn apply(&self, links: &mut Vec<Link>) -> Option<f64> {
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
        if shift.is_some() {
            cancel(links);
        }
        shift
    }
}
