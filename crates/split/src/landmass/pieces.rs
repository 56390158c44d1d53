//! Cells that the coast cuts in pieces, and who owns each piece.
//!
//! A cell keeps its *main* piece. Each other is a *stray*, and goes to the neighbour with which it shares the
//! most edge. Every owner's land is then connected.

use std::collections::{BTreeSet, HashMap};

use cvtopt_geometry::shared::{encloses, foot};
use cvtopt_geometry::{Cell, CellId, Edge, Moments, Point, Vector, VertexKind};
use cvtopt_objectives::{Density, ObjectiveError};

use super::load::{Load, conductance};
use crate::polygon::least_by;

/// A neighbour is passed over, if another will do, for a stray that is more than this share of its target.
const BURDEN: f64 = 0.7;

/// The pieces of the cells that have several, in the order of their cells.
#[derive(Default)]
pub(super) struct Pieces(Vec<Piece>);

pub(super) struct Piece {
    pub(super) cell: usize,
    pub(super) owner: usize,
    /// About the cell's site, as are the edges.
    pub(super) moments: Moments,
    edges: Vec<[Vector; 2]>,
    pub(super) contacts: Vec<Contact>,
    /// Whether the owner is decided, and the piece connected to that owner's main piece.
    is_attached: bool,
}

/// An edge that a piece shares with another cell.
pub(super) struct Contact {
    pub(super) cell: usize,
    pub(super) conductance: f64,
    length: f64,
    ends: [VertexKind; 2],
}

/// What decides the owners.
#[derive(Clone, Default)]
pub(super) struct Custody {
    /// Cells that keep their strays, and so stay broken.
    pub(super) keepers: BTreeSet<usize>,
    /// Pairs of a cell and the owner of one of its strays. They are preferred, so that a stray does not go back
    /// and forth while the weights are solved.
    pub(super) habits: BTreeSet<(usize, usize)>,
}

impl Pieces {
    /// Adds a cell's pieces. The main one is that with the fixed centre, if any, or else the heaviest.
    pub(super) fn add(
        &mut self,
        cell: Cell<'_>,
        fixed: Option<Point>,
        load: Option<&Load>,
    ) -> Result<(), ObjectiveError> {
        let (index, edges) = (cell.id().index(), cell.edges().collect::<Vec<_>>());
        let ends = |edge: &Edge<'_>| [edge.start().offset(), edge.end().offset()];
        let (mut pieces, mut lakes) = (Vec::new(), Vec::new());
        for ring in edges.split_inclusive(|edge| edge.closes_ring()) {
            let mut contacts = Vec::new();
            for (&edge, other) in ring.iter().filter_map(|edge| Some((edge, edge.neighbour()?.id().index()))) {
                let ends = [edge.start().kind(), edge.end().kind()];
                contacts.push(Contact {
                    cell: other,
                    conductance: conductance(load, edge)?,
                    length: edge.length(),
                    ends,
                });
            }
            let edges: Vec<_> = ring.iter().map(ends).collect();
            match contacts.is_empty() {
                true => lakes.push(edges),
                false => pieces.push(Piece {
                    cell: index,
                    owner: index,
                    moments: Moments::default(),
                    edges,
                    contacts,
                    is_attached: false,
                }),
            }
        }
        for lake in lakes {
            let [v, w] = lake[0];
            if let Some(around) = pieces.iter_mut().find(|piece| piece.encloses((v + w) * 0.5)) {
                around.edges.extend(lake);
            }
        }
        for piece in &mut pieces {
            piece.moments = match load {
                Some(load) => load.polygon_moments(cell.diagram().domain(), cell.site(), &piece.edges)?,
                None => Moments::of_ring(piece.edges.iter().copied()),
            };
        }
        let holds_centre = |piece: &Piece| fixed.is_some_and(|centre| piece.encloses(centre - cell.site()));
        let cost = |piece: &&mut Piece| if holds_centre(piece) { f64::NEG_INFINITY } else { -piece.moments.mass };
        least_by(&mut pieces, cost).into_iter().for_each(|main| main.is_attached = true);
        self.0.append(&mut pieces);
        Ok(())
    }

    /// Finds the strays their owners.
    pub(super) fn hand_over(&mut self, custody: &mut Custody, targets: &[f64]) {
        let mut piece_at = HashMap::new();
        for (index, piece) in self.0.iter_mut().enumerate() {
            piece.is_attached |= custody.keepers.contains(&piece.cell);
            piece_at.extend(piece.contacts.iter().map(|contact| ((piece.cell, contact.ends[0]), index)));
        }
        // A stray that touches only strays waits for a later round.
        for _ in 0..self.0.len() {
            let strays = (0..self.0.len()).filter(|&index| !self.0[index].is_attached);
            let choices: Vec<_> = strays
                .filter_map(|index| Some((index, self.choose_owner(index, &piece_at, custody, targets)?)))
                .collect();
            if choices.is_empty() {
                break;
            }
            for (index, owner) in choices {
                (self.0[index].owner, self.0[index].is_attached) = (owner, true);
            }
        }
        custody.habits = self.strays().map(|piece| (piece.cell, piece.owner)).collect();
    }

    fn choose_owner(
        &self,
        index: usize,
        piece_at: &HashMap<(usize, VertexKind), usize>,
        custody: &Custody,
        targets: &[f64],
    ) -> Option<usize> {
        let (stray, mut lengths) = (&self.0[index], Vec::<(usize, f64)>::new());
        for contact in stray.contacts.iter().filter(|contact| contact.length > 0.0) {
            let owner = match piece_at.get(&(contact.cell, contact.ends[1])).map(|&across| &self.0[across]) {
                None => contact.cell,
                Some(across) if across.is_attached => across.owner,
                Some(_) => continue,
            };
            match lengths.iter_mut().find(|entry| entry.0 == owner) {
                Some(entry) => entry.1 += contact.length,
                None => lengths.push((owner, contact.length)),
            }
        }
        let total: f64 = lengths.iter().map(|entry| entry.1).sum();
        let merit = |&(owner, length): &(usize, f64)| {
            let habit = if custody.habits.contains(&(stray.cell, owner)) { 0.5 } else { 0.0 };
            length / total + habit + if stray.moments.mass < BURDEN * targets[owner] { 2.0 } else { 0.0 }
        };
        least_by(lengths, |entry| -merit(entry)).map(|best| best.0)
    }

    /// The pieces that have left their cells.
    pub(super) fn strays(&self) -> impl Iterator<Item = &Piece> {
        self.0.iter().filter(|piece| piece.owner != piece.cell)
    }

    /// The number of pieces beyond one for each cell that stay with their cells.
    pub(super) fn kept_count(&self) -> usize {
        let cells = self.0.chunk_by(|a, b| a.cell == b.cell);
        cells.filter(|pieces| pieces.iter().filter(|piece| piece.owner == piece.cell).count() > 1).count()
    }

    fn of(&self, cell: CellId) -> &[Piece] {
        let first = self.0.partition_point(|piece| piece.cell < cell.index());
        &self.0[first..self.0.partition_point(|piece| piece.cell <= cell.index())]
    }

    /// The owner of a place in a cell. The place is found only if the cell has pieces.
    pub(super) fn owner_at(&self, cell: Cell<'_>, place: impl FnOnce() -> Point) -> usize {
        let pieces = self.of(cell.id());
        if pieces.is_empty() {
            return cell.id().index();
        }
        let offset = place() - cell.site();
        let found = pieces.iter().find(|piece| piece.encloses(offset));
        found
            .or_else(|| least_by(pieces, |piece| piece.distance(offset)))
            .map_or(cell.id().index(), |piece| piece.owner)
    }
}

impl Piece {
    fn encloses(&self, offset: Vector) -> bool {
        encloses(self.edges.iter().copied(), offset)
    }

    fn distance(&self, offset: Vector) -> f64 {
        let to_edge = |&[v, w]: &[Vector; 2]| {
            let along = foot([v, w], offset).clamp(0.0, 1.0);
            (v + (w - v) * along - offset).length()
        };
        self.edges.iter().map(to_edge).fold(f64::INFINITY, f64::min)
    }
}
