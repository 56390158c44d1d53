//! Cutting a piece that has holes into simple rings.
//!
//! Each hole is tied leftwards from its least node and rightwards from its greatest. Any group of holes
//! then has two separate ways out to the shell, so no face touches itself. Cuts join nodes that exist
//! already, which leaves the neighbours as they are.

use std::cmp::Ordering;
use std::collections::HashSet;

use rstar::primitives::Line;
use rstar::{AABB, RTree};

use super::piece::{Piece, assemble};
use super::ring::{Link, Node, Ring, lies_on, turn};

/// How many of the nearest nodes are searched for a cut that leads straight away from its hole.
const NEARBY: usize = 256;

/// The simple rings that tile the piece, largest first.
pub(super) fn cut_around_holes(piece: Piece) -> Vec<Ring> {
    if piece.holes.is_empty() {
        return vec![piece.shell];
    }
    let mut links: Vec<_> = piece.links().collect();
    let nodes = RTree::<[f64; 2]>::bulk_load(links.iter().map(|link| link[0].point().into()).collect());
    let mut walls = Walls(RTree::bulk_load(links.iter().copied().map(line).collect()));
    let on_shell: HashSet<_> = piece.shell.0.iter().collect();
    let ends = piece
        .holes
        .iter()
        .flat_map(|hole| [(hole.0.iter().min(), Ordering::Less), (hole.0.iter().max(), Ordering::Greater)]);
    for (from, way) in ends {
        let Some(&from) = from.filter(|from| !on_shell.contains(from)) else { continue };
        let leads_away = |to: &Node| to.cmp(&from) == way;
        if walls.near([from, from]).any(|wall| wall.contains(&from) && wall.iter().any(leads_away)) {
            continue;
        }
        let nearest = || nodes.nearest_neighbor_iter(from.point().into()).map(|&node| Node::new(node.into()));
        let straight = nearest().take(NEARBY).filter(|&to| (to - from).x.abs() >= (to - from).y.abs());
        if let Some(to) = straight.chain(nearest()).filter(leads_away).find(|&to| walls.allow([from, to])) {
            walls.0.insert(line([from, to]));
            links.extend([[from, to], [to, from]]);
        }
    }
    assemble(links).into_iter().map(|piece| piece.shell).collect()
}

/// The piece's edges and the cuts so far.
struct Walls(RTree<Line<[f64; 2]>>);

fn line([a, b]: Link) -> Line<[f64; 2]> {
    Line::new(a.point().into(), b.point().into())
}

impl Walls {
    fn near(&self, [a, b]: Link) -> impl Iterator<Item = Link> {
        let window = AABB::from_corners(a.point().into(), b.point().into());
        self.0.locate_in_envelope_intersecting(window).map(|wall| [wall.from, wall.to].map(|end| Node::new(end.into())))
    }

    /// Whether the cut meets walls only at its ends.
    fn allow(&self, cut: Link) -> bool {
        let parts = |[a, b]: Link, [p, q]: Link| turn(a, b, p).is_ne() && turn(a, b, p) == turn(a, b, q).reverse();
        self.near(cut).all(|wall| {
            let touches = wall.iter().any(|end| !cut.contains(end) && lies_on(*end, cut));
            !(touches || parts(cut, wall) && parts(wall, cut))
        })
    }
}
