//! Questions about where things are in a domain.

use super::{Domain, SegmentId};
use crate::Point;
use crate::predicates::orientation;

/// A stretch of a horizontal line that is inside the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The least x.
    pub left: f64,
    /// The greatest x.
    pub right: f64,
    /// The polygon that it is in.
    pub part: usize,
}

impl Domain {
    /// The segments whose boxes meet the box between two points.
    pub(crate) fn segments_near(&self, a: Point, b: Point) -> impl Iterator<Item = SegmentId> {
        self.0.tree.meeting(a, b)
    }

    /// The part that a segment has in the winding number about `point`, if its box meets the ray from there to the
    /// right; or `None` if it passes through `point`.
    pub(super) fn winding(&self, segment: SegmentId, point: Point) -> Option<i32> {
        let [p, q] = self.segment(segment);
        let side = orientation(p, q, point);
        match (p.y <= point.y, q.y <= point.y) {
            _ if side == 0.0 && p.x.min(q.x) <= point.x => None,
            (true, false) => Some(i32::from(side > 0.0)),
            (false, true) => Some(-i32::from(side < 0.0)),
            _ => Some(0),
        }
    }

    /// Whether the point is in the domain or on its boundary. The answer is exact.
    pub fn contains(&self, point: Point) -> bool {
        let winding = |point: Point| {
            let near = self.segments_near(point, Point::new(self.bounds().max.x, point.y));
            near.map(|segment| self.winding(segment, point)).sum::<Option<i32>>()
        };
        self.bounds().contains(point) && (self.is_box() || winding(point.flushed()) != Some(0))
    }

    /// Where the horizontal line at `y` is inside the domain, from left to right.
    pub fn spans(&self, y: f64) -> Vec<Span> {
        let bounds = self.bounds();
        if !(bounds.min.y..bounds.max.y).contains(&y) {
            return Vec::new();
        }
        let crossing = |segment| {
            let [p, q] = self.segment(segment);
            ((p.y <= y) != (q.y <= y))
                .then(|| (self.part_of_segment(segment), p.x + (q.x - p.x) * ((y - p.y) / (q.y - p.y))))
        };
        let near = self.segments_near(Point::new(bounds.min.x, y), Point::new(bounds.max.x, y));
        let mut crossings: Vec<_> = near.filter_map(crossing).collect();
        crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let pairs = crossings.chunks_exact(2).filter(|pair| pair[0].1 < pair[1].1);
        let mut spans: Vec<_> = pairs.map(|pair| Span { left: pair[0].1, right: pair[1].1, part: pair[0].0 }).collect();
        spans.sort_by(|a, b| a.left.total_cmp(&b.left));
        spans
    }
}
