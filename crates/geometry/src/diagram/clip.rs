//! Clipping the cells to the domain: all of them, or only those that a move has touched.

use rayon::prelude::*;

use super::lists::Lists;
use super::outline::{Outliner, Subject};
use super::star::Neighbours;
use super::trace::{Entrance, Trace};
use crate::groups::CellSet;
use crate::{Across, CellId, Domain, Moments, VertexKind};

/// Cells in one parallel task that only asks whether they are listed.
const SCANNED_TOGETHER: usize = 16_384;

/// The lists, and the storage for making them.
#[derive(Clone, Default)]
pub(super) struct Clipped {
    pub(super) lists: Lists,
    trace: Trace,
    outliner: Outliner,
}

/// What a clipping reads, and the moments that it corrects.
pub(super) struct Scene<'a> {
    pub(super) domain: &'a Domain,
    pub(super) neighbours: Neighbours<'a>,
    pub(super) moments: &'a mut [Moments],
}

impl<'a> Scene<'a> {
    fn subject(&self, cell: u32) -> Subject<'a> {
        Subject { domain: self.domain, neighbours: self.neighbours, cell }
    }
}

impl Clipped {
    /// Lists the cells at and beyond the boundary, and the `starless` ones, which no star can describe.
    pub(super) fn update(&mut self, mut scene: Scene<'_>, starless: impl Iterator<Item = u32>) {
        self.lists.clear(scene.moments.len());
        self.trace.clear(scene.domain);
        for ring in 0..scene.domain.rings().len() {
            self.trace.follow_ring(scene.domain, scene.neighbours, ring as u32);
        }
        self.list_cut_cells(&mut scene);
        self.list_uncut_cells(&mut scene, starless);
    }

    /// As [`Self::update`], if only the `touched` cells have changed. Together they cover what they did before, so
    /// the boundary still goes in and out of them at the same places.
    pub(super) fn update_within(
        &mut self,
        touched: &CellSet,
        mut scene: Scene<'_>,
        starless: impl Iterator<Item = u32>,
    ) {
        let cells = touched.members().par_iter().with_min_len(SCANNED_TOGETHER).map(|cell| cell.0);
        let were_listed: Vec<_> = cells.filter(|&cell| !self.lists.is_unlisted(cell)).collect();
        self.retrace(touched, &were_listed, &scene);
        self.lists.remove(&were_listed);
        self.list_cut_cells(&mut scene);
        for cell in were_listed {
            if self.lists.is_unlisted(cell) && self.meets_untouched_outside(cell, touched, scene.neighbours) {
                self.outliner.outside.push(cell);
            }
        }
        self.list_uncut_cells(&mut scene, starless);
    }

    /// Follows the boundary through the touched cells, from what the old lists of those that had one show.
    fn retrace(&mut self, touched: &CellSet, were_listed: &[u32], &Scene { domain, neighbours, .. }: &Scene<'_>) {
        self.trace.clear(domain);
        let mut entered_rings = Vec::new();
        let mut begun_rings = Vec::new();
        for edge in were_listed.iter().filter_map(|&cell| self.lists.edges_of(cell)).flatten() {
            match edge.start {
                VertexKind::Boundary { cells: [from, to], segment } if !touched.contains(from) => {
                    entered_rings.push(domain.ring_index(segment));
                    let entrance = Entrance { from: from.0, to: to.0, segment };
                    self.trace.follow(domain, neighbours, entrance, |last| !touched.contains(CellId(last.exit.other)));
                }
                VertexKind::Domain { segment } if domain.begins_ring(segment) => {
                    begun_rings.push(domain.ring_index(segment));
                }
                _ => {}
            }
        }
        entered_rings.sort_unstable();
        for ring in begun_rings.into_iter().filter(|ring| entered_rings.binary_search(ring).is_err()) {
            self.trace.follow_ring(domain, neighbours, ring);
        }
    }

    /// Whether a cell has an untouched neighbour whose list leaves out the edge between them.
    fn meets_untouched_outside(&self, cell: u32, touched: &CellSet, neighbours: Neighbours<'_>) -> bool {
        let sites =
            neighbours.triangulation.neighbours(cell).filter(|&other| (other as usize) < neighbours.stars.len());
        let mut lists =
            sites.filter(|&other| !touched.contains(CellId(other))).filter_map(|other| self.lists.edges_of(other));
        lists.any(|edges| edges.iter().all(|edge| edge.across != Across::Cell(CellId(cell))))
    }

    /// Lists the cells that the trace met.
    fn list_cut_cells(&mut self, scene: &mut Scene<'_>) {
        let Self { lists, trace: Trace { passages, enclosed, .. }, outliner } = self;
        passages.sort_unstable_by_key(|passage| passage.cell);
        enclosed.sort_unstable();
        let mut passages = &passages[..];
        let mut enclosed = &enclosed[..];
        loop {
            let next_cells = [passages.first().map(|passage| passage.cell), enclosed.first().map(|ring| ring.cell)];
            let Some(cell) = next_cells.into_iter().flatten().min() else { return };
            let own_passages = take_front(&mut passages, |passage| passage.cell == cell);
            let own_rings = take_front(&mut enclosed, |ring| ring.cell == cell).iter().map(|ring| ring.index);
            let (edges, moments) = outliner.cut_cell(scene.subject(cell), own_passages, own_rings);
            lists.insert(cell, edges);
            scene.moments[cell as usize] = moments;
        }
    }

    /// Lists the cells outside the domain, and then those of the `starless` ones that are inside.
    fn list_uncut_cells(&mut self, scene: &mut Scene<'_>, starless: impl Iterator<Item = u32>) {
        // A cell that the boundary never meets is on one side of it, as are its like neighbours.
        let outside = &mut self.outliner.outside;
        while let Some(cell) = outside.pop() {
            if self.lists.is_unlisted(cell) {
                self.lists.insert(cell, &[]);
                scene.moments[cell as usize] = Moments::default();
                scene.neighbours.for_each(cell, |other| outside.push(other));
            }
        }
        for cell in starless {
            if self.lists.is_unlisted(cell) {
                let (edges, moments) = self.outliner.whole_cell(scene.subject(cell));
                self.lists.insert(cell, edges);
                scene.moments[cell as usize] = moments;
            }
        }
    }
}

/// Splits off the items at the front that pass a test.
fn take_front<'a, T>(items: &mut &'a [T], test: impl Fn(&T) -> bool) -> &'a [T] {
    let (front, rest) = items.split_at(items.iter().take_while(|item| test(item)).count());
    *items = rest;
    front
}
