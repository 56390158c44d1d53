//! Following the domain's boundary through the Voronoi cells.

use super::star::Neighbours;
use crate::construct::crossing_fraction;
use crate::predicates::{Ranked, crosses_first, is_nearer};
use crate::triangulation::Triangulation;
use crate::{Domain, Point, SegmentId};

/// A place where the boundary passes from one cell to another.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) segment: SegmentId,
    /// How far along the segment, from 0 to 1.
    pub(super) fraction: f64,
    /// The next crossing on the same ring, where the boundary leaves `to`.
    pub(super) next: u32,
}

#[derive(Clone, Default)]
pub(super) struct Trace {
    pub(super) crossings: Vec<Crossing>,
    /// The rings that stay in one cell, as (cell, ring), sorted.
    pub(super) enclosed: Vec<(u32, u32)>,
    /// The cell in which each ring began last time.
    hints: Vec<u32>,
    rivals: Vec<(u32, Ranked)>,
}

/// The site nearest to `point`. In a Delaunay triangulation a greedy walk finds it from anywhere.
pub(super) fn nearest_site(triangulation: &Triangulation, point: Point, hint: u32) -> u32 {
    let mut site = triangulation.visible_near(hint);
    loop {
        let sites = triangulation.neighbours(site).filter(|&other| (other as usize) < triangulation.site_count());
        let nearest = sites.fold(site, |best, other| {
            if is_nearer(point, triangulation.ranked(best), triangulation.ranked(other)) { other } else { best }
        });
        if nearest == site {
            return site;
        }
        site = nearest;
    }
}

impl Trace {
    pub(super) fn update(&mut self, domain: &Domain, neighbours: Neighbours<'_>) {
        let triangulation = neighbours.triangulation;
        self.crossings.clear();
        self.enclosed.clear();
        self.hints.resize(domain.rings().len(), 0);
        for (index, ring) in domain.rings().iter().enumerate() {
            let start = domain.segment(SegmentId(ring.segments.start))[0];
            let mut cell = nearest_site(triangulation, start, self.hints[index]);
            self.hints[index] = cell;
            self.enter(cell, neighbours);
            let (first, mut own) = (self.crossings.len(), triangulation.ranked(cell));
            for segment in ring.segments.clone().map(SegmentId) {
                let ends = domain.segment(segment);
                while let Some((to, rival)) = self.exit(ends, own) {
                    let fraction = crossing_fraction(ends, own.site, rival.site);
                    let next = self.crossings.len() as u32 + 1;
                    self.crossings.push(Crossing { from: cell, to, segment, fraction, next });
                    (cell, own) = (to, rival);
                    self.enter(cell, neighbours);
                }
            }
            match self.crossings[first..].last_mut() {
                Some(last) => last.next = first as u32,
                None => self.enclosed.push((cell, index as u32)),
            }
        }
        self.enclosed.sort_unstable();
    }

    fn enter(&mut self, cell: u32, neighbours: Neighbours<'_>) {
        self.rivals.clear();
        neighbours.for_each(cell, |other| {
            if (other as usize) < neighbours.stars.len() {
                self.rivals.push((other, neighbours.triangulation.ranked(other)));
            }
        });
    }

    /// The neighbour into which the segment leaves the present cell, unless it ends here.
    #[inline]
    fn exit(&self, ends: [Point; 2], own: Ranked) -> Option<(u32, Ranked)> {
        let ahead = self.rivals.iter().copied().filter(|rival| is_nearer(ends[1], own, rival.1));
        ahead.reduce(|best, rival| if crosses_first(ends, own, rival.1, best.1) { rival } else { best })
    }
}
