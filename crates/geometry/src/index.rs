//! Finding points, segments and boxes by where they are.
//!
//! Each index is an R-tree. The order of its answers, and its choice among equally near ones, depend only on what
//! was put in and in which order.

use rstar::primitives::{GeomWithData, Line, Rectangle};
use rstar::{AABB, RTree};

use crate::segment::{Segment, encloses, meeting, nearest_on_segment};
use crate::{Point, Rect};

/// A crossing counts this fraction past a segment's end, so that rounding lets none slip between two.
const OVERLAP: f64 = 1e-9;

type PointEntry = GeomWithData<[f64; 2], usize>;
type SegmentEntry<T> = GeomWithData<Line<[f64; 2]>, T>;
type BoxEntry<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

#[inline]
fn envelope(bounds: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners(bounds.min.into(), bounds.max.into())
}

/// Points, each with a number.
#[derive(Clone, Debug, Default)]
pub struct PointIndex(RTree<PointEntry>);

#[inline]
fn numbered_point(entry: &PointEntry) -> (Point, usize) {
    (Point::from(*entry.geom()), entry.data)
}

impl FromIterator<(Point, usize)> for PointIndex {
    fn from_iter<I: IntoIterator<Item = (Point, usize)>>(points: I) -> Self {
        Self::load(points.into_iter().map(|(point, number)| PointEntry::new(point.into(), number)).collect())
    }
}

impl PointIndex {
    /// Numbers the points from 0.
    pub fn numbered(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().zip(0..).collect()
    }

    /// Not generic, so that the loading is compiled once for all crates.
    fn load(entries: Vec<PointEntry>) -> Self {
        Self(RTree::bulk_load(entries))
    }

    /// Adds a point.
    pub fn insert(&mut self, point: Point, number: usize) {
        self.0.insert(PointEntry::new(point.into(), number));
    }

    /// Every point, in the tree's own order.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().map(|entry| Point::from(*entry.geom()))
    }

    /// The nearest to a point.
    pub fn nearest(&self, point: Point) -> Option<(Point, usize)> {
        self.0.nearest_neighbor(point.into()).map(numbered_point)
    }

    /// All of them, from the nearest to the farthest.
    pub fn nearest_first(&self, point: Point) -> impl Iterator<Item = (Point, usize)> {
        self.0.nearest_neighbor_iter(point.into()).map(numbered_point)
    }

    /// The distance to the nearest; infinite if there is none.
    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |(nearest, _)| (point - nearest).length())
    }

    /// Removes the nearest, and returns its number.
    pub fn take_nearest(&mut self, point: Point) -> Option<usize> {
        self.0.pop_nearest_neighbor(point.into()).map(|entry| entry.data)
    }

    /// Those within a distance of a point.
    pub fn within(&self, point: Point, radius: f64) -> impl Iterator<Item = (Point, usize)> {
        self.0.locate_within_distance(point.into(), radius * radius).map(numbered_point)
    }

    /// Those in a box or on it.
    pub fn in_box(&self, bounds: Rect) -> impl Iterator<Item = (Point, usize)> {
        self.0.locate_in_envelope(envelope(bounds)).map(numbered_point)
    }
}

/// Segments, each with a tag. Those of no length are left out.
#[derive(Clone, Debug)]
pub struct SegmentIndex<T = ()>(RTree<SegmentEntry<T>>);

/// The point of a segment in a [`SegmentIndex`] that is nearest to some other.
#[derive(Clone, Copy, Debug)]
pub struct Nearest<T> {
    /// The point on the segment.
    pub point: Point,
    /// Its distance from the other.
    pub distance: f64,
    /// The segment.
    pub segment: Segment,
    /// The segment's tag.
    pub tag: T,
}

impl<T: Copy> Nearest<T> {
    fn on(entry: &SegmentEntry<T>, other: Point) -> Self {
        let (segment, tag) = tagged_segment(entry);
        let point = nearest_on_segment(segment, other);
        Self { point, distance: (other - point).length(), segment, tag }
    }
}

fn segment_entry<T>(([from, to], tag): (Segment, T)) -> Option<SegmentEntry<T>> {
    let has_length = (to - from).length_squared() > 0.0;
    has_length.then(|| SegmentEntry::new(Line::new(from.into(), to.into()), tag))
}

fn tagged_segment<T: Copy>(entry: &SegmentEntry<T>) -> (Segment, T) {
    ([entry.geom().from.into(), entry.geom().to.into()], entry.data)
}

impl<T> FromIterator<(Segment, T)> for SegmentIndex<T> {
    fn from_iter<I: IntoIterator<Item = (Segment, T)>>(segments: I) -> Self {
        Self(RTree::bulk_load(segments.into_iter().filter_map(segment_entry).collect()))
    }
}

impl SegmentIndex {
    /// Segments that need no tags.
    pub fn untagged(segments: impl IntoIterator<Item = Segment>) -> Self {
        segments.into_iter().map(|segment| (segment, ())).collect()
    }
}

impl<T: Copy> SegmentIndex<T> {
    /// Adds segments, one at a time.
    pub fn extend(&mut self, segments: impl IntoIterator<Item = (Segment, T)>) {
        for entry in segments.into_iter().filter_map(segment_entry) {
            self.0.insert(entry);
        }
    }

    /// Those whose boxes meet a box.
    pub fn in_box(&self, bounds: Rect) -> impl Iterator<Item = (Segment, T)> {
        self.0.locate_in_envelope_intersecting(envelope(bounds)).map(tagged_segment)
    }

    /// Those within a distance of a point.
    pub fn within(&self, point: Point, radius: f64) -> impl Iterator<Item = Nearest<T>> {
        self.0.locate_within_distance(point.into(), radius * radius).map(move |entry| Nearest::on(entry, point))
    }

    /// The nearest to a point.
    pub fn nearest(&self, point: Point) -> Option<Nearest<T>> {
        self.0.nearest_neighbor(point.into()).map(|entry| Nearest::on(entry, point))
    }

    /// The distance to the nearest; infinite if there is none.
    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |nearest| nearest.distance)
    }

    /// Where they cross a segment, as fractions of it, in order.
    pub fn crossings(&self, segment: Segment) -> Vec<(f64, T)> {
        let crossing = |(other, tag)| {
            let [of_segment, of_other] = meeting(segment, other)?;
            let is_on_both = (0.0..=1.0).contains(&of_segment) && (-OVERLAP..=1.0 + OVERLAP).contains(&of_other);
            is_on_both.then_some((of_segment, tag))
        };
        let mut crossings = Vec::from_iter(self.in_box(Rect::around(segment)).filter_map(crossing));
        crossings.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        crossings
    }

    /// Whether the segments, which must form closed rings, go round a point an odd number of times.
    pub fn encloses(&self, point: Point) -> bool {
        let ray = Rect { min: point, max: Point::new(f64::MAX, point.y) };
        encloses(self.in_box(ray).map(|(segment, _)| segment), point)
    }
}

/// Things of any kind, each with its bounding box.
#[derive(Clone, Debug)]
pub struct BoxIndex<T>(RTree<BoxEntry<T>>);

impl<T> FromIterator<(Rect, T)> for BoxIndex<T> {
    fn from_iter<I: IntoIterator<Item = (Rect, T)>>(things: I) -> Self {
        let entry = |(bounds, thing)| BoxEntry::new(Rectangle::from_aabb(envelope(bounds)), thing);
        Self(RTree::bulk_load(things.into_iter().map(entry).collect()))
    }
}

impl<T> BoxIndex<T> {
    /// Whether it holds nothing.
    pub fn is_empty(&self) -> bool {
        self.0.size() == 0
    }

    /// Those whose boxes meet a box.
    pub fn in_box(&self, bounds: Rect) -> impl Iterator<Item = &T> {
        self.0.locate_in_envelope_intersecting(envelope(bounds)).map(|entry| &entry.data)
    }

    /// Those whose boxes hold a point.
    pub fn at(&self, point: Point) -> impl Iterator<Item = &T> {
        self.0.locate_all_at_point(point.into()).map(|entry| &entry.data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::ring_edges;

    fn square() -> [Point; 4] {
        [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0]].map(Point::from)
    }

    #[test]
    fn points_are_found_by_distance() {
        let mut index = PointIndex::numbered(square());
        let probe = Point::new(3.0, 0.0);
        assert!(index.nearest_first(probe).map(|(_, number)| number).eq([1, 0, 2, 3]));
        assert_eq!(index.within(probe, 3.0).count(), 2);
        assert!(index.in_box(Rect { min: probe, max: Point::new(4.0, 1.0) }).eq([(square()[1], 1)]));
        assert_eq!(index.take_nearest(probe), Some(1));
        assert_eq!(index.distance(probe), 3.0);
        assert_eq!(PointIndex::default().distance(probe), f64::INFINITY);
    }

    #[test]
    fn segments_give_distances_crossings_and_an_inside() {
        let index: SegmentIndex<usize> = ring_edges(&square()).zip(0..).collect();
        let inside = Point::new(3.0, 2.0);
        let nearest = index.nearest(inside).unwrap();
        assert_eq!((nearest.point, nearest.distance, nearest.tag), (Point::new(4.0, 2.0), 1.0, 1));
        assert_eq!(index.crossings([Point::new(-2.0, 1.0), Point::new(6.0, 1.0)]), [(0.25, 3), (0.75, 1)]);
        assert!(index.encloses(inside));
        assert!(!index.encloses(Point::new(-1.0, 2.0)));
        assert_eq!(SegmentIndex::untagged([[inside; 2]]).distance(inside), f64::INFINITY);
    }

    #[test]
    fn boxes_hold_the_points_on_their_edges() {
        let index: BoxIndex<usize> = ring_edges(&square()).map(Rect::around).zip(0..).collect();
        assert!(index.at(Point::new(4.0, 2.0)).eq(&[1]));
        assert_eq!(index.in_box(Rect { min: Point::new(1.0, 1.0), max: Point::new(4.0, 4.0) }).count(), 2);
    }
}
