//! Questions about where things are in a domain.

use super::{Domain, SegmentId};
use crate::predicates::orientation;
use crate::segment::crossing_at_y;
use crate::{Point, Rect};

/// A stretch of a horizontal line that is inside the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Span {
    /// The least x.
    pub left: f64,
    /// The greatest x.
    pub right: f64,
    /// The polygon that it is in.
    pub part: usize,
}

/// Where the boundary of one polygon crosses a horizontal line.
struct Crossing {
    part: usize,
    x: f64,
}

impl Domain {
    /// The segments whose boxes meet the box between two points.
    pub(crate) fn segments_near(&self, a: Point, b: Point) -> impl Iterator<Item = SegmentId> {
        self.0.tree.in_box(Rect::around([a, b])).copied()
    }

    /// The part that a segment has in the winding number about `point`, if its box meets the ray from there to the
    /// right; or `None` if it passes through `point`.
    pub(super) fn winding(&self, segment: SegmentId, point: Point) -> Option<i32> {
        let [p, q] = self.segment(segment);
        let side = orientation(p, q, point);
        if side == 0.0 && p.x.min(q.x) <= point.x {
            return None;
        }
        match (p.y <= point.y, q.y <= point.y) {
            (true, false) if side > 0.0 => Some(1),
            (false, true) if side < 0.0 => Some(-1),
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
            let x = crossing_at_y(self.segment(segment), y)?;
            Some(Crossing { part: self.part_of_segment(segment), x })
        };
        let near = self.segments_near(Point::new(bounds.min.x, y), Point::new(bounds.max.x, y));
        let mut crossings: Vec<_> = near.filter_map(crossing).collect();
        crossings.sort_unstable_by(|a, b| a.part.cmp(&b.part).then(a.x.total_cmp(&b.x)));
        let span = |[entry, exit]: &[Crossing; 2]| Span { left: entry.x, right: exit.x, part: entry.part };
        let (pairs, _) = crossings.as_chunks();
        let mut spans: Vec<_> = pairs.iter().map(span).filter(|span| span.left < span.right).collect();
        spans.sort_by(|a, b| a.left.total_cmp(&b.left));
        spans
    }
}
