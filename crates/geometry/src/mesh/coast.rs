//! The rules for cells that are in pieces or hold holes.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use rayon::prelude::*;

use super::MeshReport;
use super::cut::cut_around_holes;
use super::piece::{Piece, assemble, cancel};
use super::ring::{Link, Node, Ring};
use super::snap::Snapped;
use crate::{Cell, CellId};

/// The rings of each site that the rules changed, the main one first.
pub(super) type Reshaped = BTreeMap<usize, Vec<Ring>>;

/// One piece of a cell. It is a *stray* unless it is the cell's largest.
struct Patch<'d> {
    cell: Cell<'d>,
    piece: Piece,
    is_stray: bool,
    /// The patch that took this one in.
    host: Option<usize>,
}

pub(super) fn reshape(snapped: &Snapped<'_>, report: &mut MeshReport) -> Reshaped {
    let mut patches = patches_at_stake(snapped);
    let is_flawed = |patch: &&Patch<'_>| patch.is_stray || !patch.piece.holes.is_empty();
    let mut changed: BTreeSet<_> = patches.iter().filter(is_flawed).map(|patch| patch.cell.site_index()).collect();
    let hosts = join_strays(&mut patches);
    report.pieces_joined += hosts.len();
    changed.extend(hosts.into_iter().map(|host| patches[host].cell.site_index()));

    let mut reshaped = Reshaped::new();
    for Patch { cell, piece, is_stray, host } in patches {
        if host.is_some() || !changed.contains(&cell.site_index()) {
            continue;
        }
        if is_stray {
            report.islands += 1;
        }
        if !piece.holes.is_empty() {
            report.cells_split += 1;
        }
        let mut rings = cut_around_holes(piece);
        if let Some(home) = rings.iter().position(|ring| ring.encloses(Node::new(cell.site())) == Some(true)) {
            rings[..=home].rotate_right(1);
        }
        reshaped.entry(cell.site_index()).or_default().extend(rings);
    }
    report.changed_sites = changed.into_iter().collect();
    reshaped
}

/// Joins each stray piece that can be to a neighbour, smallest first. Returns the host of each that was joined.
fn join_strays(patches: &mut [Patch<'_>]) -> Vec<usize> {
    let owners: HashMap<Link, usize> =
        patches.iter().enumerate().flat_map(|(k, patch)| patch.piece.links().map(move |link| (link, k))).collect();
    let strays = (0..patches.len()).filter(|&k| patches[k].is_stray);
    let mut strays: Vec<_> = strays.map(|k| (patches[k].piece.area(), k)).collect();
    strays.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let mut hosts = Vec::new();
    for (_, stray) in strays {
        let joined = |host: usize| Some((host, union(&patches[host].piece, &patches[stray].piece)?));
        if let Some((host, piece)) = neighbours(patches, &owners, stray).into_iter().find_map(joined) {
            patches[host].piece = piece;
            patches[stray].host = Some(host);
            hosts.push(host);
        }
    }
    hosts
}

/// Every piece of the cells that are not one ring, and of those that border a stray piece.
fn patches_at_stake<'d>(snapped: &Snapped<'d>) -> Vec<Patch<'d>> {
    let diagram = snapped.diagram();
    let cells = || (0..diagram.cell_count()).into_par_iter().map(|k| diagram.cell(CellId::from_index(k)));
    let with_pieces = |cell: Cell<'d>| (cell.site_index(), (cell, snapped.pieces(cell)));
    let mut found: BTreeMap<_, _> = cells()
        .filter(|&cell| !snapped.is_plain(cell))
        .map(with_pieces)
        .filter(|(_, (_, pieces))| pieces.len() > 1 || pieces.iter().any(|piece| !piece.holes.is_empty()))
        .collect();
    let strays = found.values().flat_map(|(_, pieces)| &pieces[1..]);
    let facing: HashSet<Link> = strays.flat_map(Piece::links).map(|[a, b]| [b, a]).collect();
    if !facing.is_empty() {
        let borders = |cell: &Cell<'_>| snapped.links(*cell).iter().any(|link| facing.contains(link));
        found.par_extend(cells().filter(borders).map(with_pieces));
    }
    let patches = found.into_values().flat_map(|(cell, pieces)| {
        pieces.into_iter().enumerate().map(move |(k, piece)| Patch { cell, piece, is_stray: k > 0, host: None })
    });
    patches.collect()
}

/// The patches that share an edge with this one, the longest shared first.
fn neighbours(patches: &[Patch<'_>], owners: &HashMap<Link, usize>, patch: usize) -> Vec<usize> {
    let mut shared = BTreeMap::<usize, f64>::new();
    for [a, b] in patches[patch].piece.links() {
        if let Some(owner) = std::iter::successors(owners.get(&[b, a]).copied(), |&k| patches[k].host).last() {
            *shared.entry(owner).or_default() += a.distance(b);
        }
    }
    let mut neighbours: Vec<_> = shared.keys().copied().collect();
    neighbours.sort_by(|a, b| shared[b].total_cmp(&shared[a]));
    neighbours
}

/// Two neighbours as one piece, unless they would close round a new hole or pinch.
fn union(a: &Piece, b: &Piece) -> Option<Piece> {
    let mut links = a.links().chain(b.links()).collect();
    cancel(&mut links);
    let [piece] = <[Piece; 1]>::try_from(assemble(links)).ok()?;
    (piece.holes.len() <= a.holes.len() + b.holes.len()).then_some(piece)
}
