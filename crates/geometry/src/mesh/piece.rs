//! From a heap of links to valid polygons.

use std::collections::BTreeMap;

use geo_types::{LineString, Polygon};

use super::ring::{Link, Node, Ring, turn};

/// Up to this many links, comparing all pairs is quicker than sorting or building a tree.
pub(super) const FEW: usize = 24;

/// A polygon with a connected interior. Its rings are simple, and have it on their left.
#[derive(Clone, Default)]
pub(super) struct Piece {
    pub(super) shell: Ring,
    pub(super) holes: Vec<Ring>,
}

impl Piece {
    fn rings(&self) -> impl Iterator<Item = &Ring> {
        std::iter::once(&self.shell).chain(&self.holes)
    }

    pub(super) fn links(&self) -> impl Iterator<Item = Link> {
        self.rings().flat_map(Ring::links)
    }

    pub(super) fn area(&self) -> f64 {
        self.rings().map(Ring::area).sum()
    }

    pub(super) fn to_polygon(&self) -> Polygon {
        let closed = |ring: &Ring| -> LineString {
            ring.nodes.iter().chain(ring.nodes.first()).map(|node| node.point()).collect()
        };
        Polygon::new(closed(&self.shell), self.holes.iter().map(closed).collect())
    }
}

/// Whether the links of closed rings plainly are, in order, one ring that meets no node twice.
fn is_one_ring(links: &[Link]) -> bool {
    (3..=FEW).contains(&links.len())
        && links.windows(2).all(|pair| pair[0][1] == pair[1][0])
        && (1..links.len()).all(|k| links[..k].iter().all(|earlier| earlier[0] != links[k][0]))
}

/// Removes links of no length, and pairs that run opposite ways. What the links enclose stays the same.
pub(super) fn cancel(links: &mut Vec<Link>) {
    links.retain(|[a, b]| a != b);
    if is_one_ring(links) {
        return;
    }
    links.sort_unstable_by_key(|&[a, b]| (a.min(b), a.max(b)));
    let mut kept: Vec<Link> = Vec::with_capacity(links.len());
    for &[a, b] in links.iter() {
        if kept.pop_if(|last| *last == [b, a]).is_none() {
            kept.push([a, b]);
        }
    }
    *links = kept;
}

/// The faces on the left of links that meet only at their ends, largest first.
pub(super) fn assemble(links: Vec<Link>) -> Vec<Piece> {
    let rings = if is_one_ring(&links) { vec![links.iter().map(|&[start, _]| start).collect()] } else { trace(links) };
    let mut pieces = Vec::with_capacity(1);
    let mut holes = Vec::new();
    for ring in rings {
        if ring.winding().is_gt() {
            pieces.push(Piece { shell: ring, holes: Vec::new() });
        } else {
            holes.push(ring);
        }
    }
    if !holes.is_empty() {
        place_holes(&mut pieces, holes);
    }
    sort_by_area(&mut pieces, Piece::area);
    pieces
}

fn sort_by_area(pieces: &mut [Piece], area: impl Fn(&Piece) -> f64) {
    pieces.sort_by_cached_key(|piece| std::cmp::Reverse(area(piece).abs().to_bits()));
}

/// Walks round each face, and cuts a ring off the walk whenever it comes back to a node.
fn trace(mut links: Vec<Link>) -> Vec<Ring> {
    links.sort_unstable();
    let mut rings = Vec::new();
    let mut used = vec![false; links.len()];
    for mut index in 0..links.len() {
        let mut walk = Vec::new();
        let mut places = BTreeMap::new();
        while !used[index] {
            used[index] = true;
            let [from, to] = links[index];
            places.insert(from, walk.len());
            walk.push(from);
            if let Some(&place) = places.get(&to) {
                let ring = walk.split_off(place);
                for node in &ring {
                    places.remove(node);
                }
                rings.push(Ring { nodes: ring });
            }
            index = sharpest_left(&links, [from, to]).unwrap_or(index);
        }
    }
    rings
}

/// The sorted link that follows this one round the face on its left.
fn sharpest_left(links: &[Link], [from, at]: Link) -> Option<usize> {
    let leaving = (links.partition_point(|link| link[0] < at)..links.len()).take_while(|&k| links[k][0] == at);
    // Turning back comes last: it is the other side of a cut.
    let side = |to: Node| (to != from, turn(from, at, to));
    leaving.max_by(|&j, &k| {
        let [_, a] = links[j];
        let [_, b] = links[k];
        side(a).cmp(&side(b)).then_with(|| turn(at, b, a))
    })
}

/// Gives each hole to the smallest shell around it.
fn place_holes(pieces: &mut [Piece], holes: Vec<Ring>) {
    sort_by_area(pieces, |piece| piece.shell.area());
    let boxes: Vec<_> = pieces.iter().map(|piece| piece.shell.bounds()).collect();
    for hole in holes {
        let bounds = hole.bounds();
        let mut around = (0..pieces.len()).filter(|&k| boxes[k].contains(bounds.min) && boxes[k].contains(bounds.max));
        let Some(largest) = around.next() else {
            tracing::warn!(near = %bounds.centre(), "dropped a sliver that rounding turned inside out");
            continue;
        };
        let holds = |&k: &usize| hole.nodes.iter().find_map(|&node| pieces[k].shell.encloses(node)) == Some(true);
        let owner = around.rfind(holds).unwrap_or(largest);
        pieces[owner].holes.push(hole);
    }
}
