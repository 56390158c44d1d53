//! Following the domain's boundary through the Voronoi cells.

use super::star::Neighbours;
use crate::construct::crossing_fraction;
use crate::predicates::{Bisector, crosses_first, is_nearer};
use crate::triangulation::Triangulation;
use crate::{Domain, Point, SegmentId};

/// A place where the boundary passes between one cell and another.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub(super) other: u32,
    pub(super) segment: SegmentId,
    /// How far along the segment, from 0 to 1.
    pub(super) fraction: f64,
}

/// A stretch of the boundary, from where it enters a cell to where it leaves.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub(super) cell: u32,
    pub(super) entry: Crossing,
    pub(super) exit: Crossing,
}

/// Where the boundary goes from one cell into the next.
#[derive(Clone, Copy)]
pub(super) struct Entrance {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) segment: SegmentId,
}

/// A ring of the boundary that stays in one cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EnclosedRing {
    pub(super) cell: u32,
    /// Its place among the domain's rings.
    pub(super) index: u32,
}

/// What has been followed since [`Self::clear`].
#[derive(Clone, Default)]
pub(super) struct Trace {
    pub(super) passages: Vec<Passage>,
    pub(super) enclosed: Vec<EnclosedRing>,
    /// The cell in which each ring began last time.
    hints: Vec<u32>,
    /// Those of the present cell.
    rivals: Vec<Rival>,
}

/// A neighbour of the cell that the boundary is in.
#[derive(Clone, Copy)]
struct Rival {
    cell: u32,
    bisector: Bisector,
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
    pub(super) fn clear(&mut self, domain: &Domain) {
        self.passages.clear();
        self.enclosed.clear();
        self.hints.resize(domain.rings().len(), 0);
    }

    /// Follows a ring all the way round.
    pub(super) fn follow_ring(&mut self, domain: &Domain, neighbours: Neighbours<'_>, ring: u32) {
        let segments = domain.rings()[ring as usize].segments.clone();
        let first = SegmentId(segments.start);
        let last = SegmentId(segments.end - 1);
        let home = nearest_site(neighbours.triangulation, domain.segment(first)[0], self.hints[ring as usize]);
        self.hints[ring as usize] = home;
        let Some(exit) = self.leave(domain, neighbours, home, first, Some(last)) else {
            self.enclosed.push(EnclosedRing { cell: home, index: ring });
            return;
        };
        let start = Entrance { from: home, to: exit.other, segment: exit.segment };
        // A segment leaves a convex cell only once, so the two name this crossing.
        self.follow(domain, neighbours, start, |passage| passage.cell == home && passage.exit.segment == exit.segment);
    }

    /// Follows the boundary from an entrance, up to the end of the first passage that `is_last`.
    pub(super) fn follow(
        &mut self,
        domain: &Domain,
        neighbours: Neighbours<'_>,
        Entrance { from, to, segment }: Entrance,
        is_last: impl Fn(&Passage) -> bool,
    ) {
        let [own, rival] = [from, to].map(|cell| neighbours.triangulation.weighted(cell));
        let fraction = crossing_fraction(domain.segment(segment), own, rival);
        let mut cell = to;
        let mut entry = Crossing { other: from, segment, fraction };
        while let Some(exit) = self.leave(domain, neighbours, cell, entry.segment, None) {
            let passage = Passage { cell, entry, exit };
            self.passages.push(passage);
            if is_last(&passage) {
                return;
            }
            entry = Crossing { other: cell, ..exit };
            cell = exit.other;
        }
    }

    /// Where the boundary next leaves a cell that `segment` is in, unless the `last` segment ends there first.
    #[inline]
    fn leave(
        &mut self,
        domain: &Domain,
        neighbours: Neighbours<'_>,
        cell: u32,
        mut segment: SegmentId,
        last: Option<SegmentId>,
    ) -> Option<Crossing> {
        let triangulation = neighbours.triangulation;
        let own = triangulation.weighted(cell);
        self.rivals.clear();
        neighbours.for_each(cell, |other| {
            if (other as usize) < neighbours.stars.len() {
                self.rivals.push(Rival { cell: other, bisector: Bisector::new(own, triangulation.weighted(other)) });
            }
        });
        loop {
            let ends = domain.segment(segment);
            if let Some(other) = self.exit(triangulation, cell, ends) {
                let fraction = crossing_fraction(ends, own, triangulation.weighted(other));
                return Some(Crossing { other, segment, fraction });
            } else if Some(segment) == last {
                return None;
            }
            segment = domain.next_segment(segment);
        }
    }

    /// The neighbour into which a segment leaves the present cell, unless it ends there.
    #[inline]
    fn exit(&self, triangulation: &Triangulation, cell: u32, ends: [Point; 2]) -> Option<u32> {
        let ranked = |cell: u32| triangulation.ranked(cell);
        let end = ends[1] - triangulation.point(cell);
        let mut first = None;
        for rivals in self.rivals.chunks(u64::BITS as usize) {
            // Which rival is ahead cannot be predicted, so they are all tested before any branch is taken.
            // Bit k of the mask stands for rival k.
            let mut suspects = rivals.iter().rfold(0, |suspects: u64, rival| {
                let lead = rival.bisector.lead(end);
                let may_be_ahead = lead.value >= -lead.error;
                (suspects << 1) | u64::from(may_be_ahead)
            });
            while suspects != 0 {
                let other = rivals[suspects.trailing_zeros() as usize].cell;
                suspects &= suspects - 1;
                if is_nearer(ends[1], ranked(cell), ranked(other))
                    && first.is_none_or(|first| crosses_first(ends, ranked(cell), ranked(other), ranked(first)))
                {
                    first = Some(other);
                }
            }
        }
        first
    }
}
