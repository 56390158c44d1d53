//! Cutting a piece that has holes into simple rings.
//!
//! Each hole is tied leftwards from its least node and rightwards from its greatest. Any group of holes
//! then has two separate ways out to the shell, so no face touches itself. Cuts join nodes that exist
//! already, which leaves the neighbours as they are.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::piece::{Piece, assemble};
use super::ring::{Link, Node, Ring, lies_on, turn};
use crate::Rect;
use crate::index::{PointIndex, SegmentIndex};

/// How many of the nearest nodes are searched for a cut that leads straight away from its hole.
const NEARBY: usize = 256;

/// The simple rings that tile the piece, largest first.
pub(super) fn cut_around_holes(piece: Piece) -> Vec<Ring> {
    if piece.holes.is_empty() {
        return vec![piece.shell];
    }
    let mut links: Vec<_> = piece.links().collect();
    let nodes = PointIndex::numbered(links.iter().map(|[start, _]| start.point()));
    let mut walls = Walls(SegmentIndex::untagged(links.iter().map(|link| link.map(Node::point))));
    let on_shell: HashSet<_> = piece.shell.nodes.iter().collect();
    let ends = piece
        .holes
        .iter()
        .flat_map(|hole| [(hole.nodes.iter().min(), Ordering::Less), (hole.nodes.iter().max(), Ordering::Greater)]);
    for (from, way) in ends {
        let Some(&from) = from.filter(|from| !on_shell.contains(from)) else { continue };
        let leads_away = |to: &Node| to.cmp(&from) == way;
        if walls.near([from, from]).any(|wall| wall.contains(&from) && wall.iter().any(leads_away)) {
            continue;
        }
        let nearest = || nodes.nearest_first(from.point()).map(|(point, _)| Node::new(point));
        let straight = nearest().take(NEARBY).filter(|&to| (to - from).x.abs() >= (to - from).y.abs());
        if let Some(to) = straight.chain(nearest()).filter(leads_away).find(|&to| walls.allow([from, to])) {
            walls.add([from, to]);
            links.extend([[from, to], [to, from]]);
        }
    }
    assemble(links).into_iter().map(|piece| piece.shell).collect()
}

/// The piece's edges and the cuts so far.
struct Walls(SegmentIndex);

impl Walls {
    fn add(&mut self, cut: Link) {
        self.0.extend([(cut.map(Node::point), ())]);
    }

    fn near(&self, link: Link) -> impl Iterator<Item = Link> {
        self.0.in_box(Rect::around(link.map(Node::point))).map(|(wall, ())| wall.map(Node::new))
    }

    /// Whether the cut meets walls only at its ends.
    fn allow(&self, cut: Link) -> bool {
        let separates = |[a, b]: Link, [p, q]: Link| turn(a, b, p).is_ne() && turn(a, b, p) == turn(a, b, q).reverse();
        self.near(cut).all(|wall| {
            let touches = wall.iter().any(|end| !cut.contains(end) && lies_on(*end, cut));
            let crosses = separates(cut, wall) && separates(wall, cut);
            !touches && !crosses
        })
    }
}
