//! Finding segments and points by where they are.

use cvtopt_geometry::{Point, Rect};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::plane::{Segment, distance, meeting, nearest_on};

/// A crossing counts this far past a segment's end, so that rounding lets none slip between two.
const OVERLAP: f64 = 1e-9;

type Entry<T> = GeomWithData<Line<[f64; 2]>, T>;

/// Segments, each with a tag. Those of no length are left out.
pub(crate) struct Segments<T>(RTree<Entry<T>>);

/// The nearest point of some [`Segments`].
#[derive(Clone, Copy)]
pub(crate) struct Nearest<T> {
    pub(crate) point: Point,
    pub(crate) distance: f64,
    pub(crate) segment: Segment,
    pub(crate) tag: T,
}

fn entry<T>(([from, to], tag): (Segment, T)) -> Option<Entry<T>> {
    ((to - from).length_squared() > 0.0).then(|| Entry::new(Line::new(from.into(), to.into()), tag))
}

fn unpack<T: Copy>(entry: &Entry<T>) -> (Segment, T) {
    ([entry.geom().from.into(), entry.geom().to.into()], entry.data)
}

impl<T> FromIterator<(Segment, T)> for Segments<T> {
    fn from_iter<I: IntoIterator<Item = (Segment, T)>>(segments: I) -> Self {
        Self(RTree::bulk_load(segments.into_iter().filter_map(entry).collect()))
    }
}

impl<T: Copy> Segments<T> {
    pub(crate) fn extend(&mut self, segments: impl IntoIterator<Item = (Segment, T)>) {
        segments.into_iter().filter_map(entry).for_each(|entry| self.0.insert(entry));
    }

    /// Those whose boxes meet a box.
    pub(crate) fn in_box(&self, bounds: Rect) -> impl Iterator<Item = (Segment, T)> {
        self.0.locate_in_envelope_intersecting(AABB::from_corners(bounds.min.into(), bounds.max.into())).map(unpack)
    }

    /// Those within a distance of a point.
    pub(crate) fn within(&self, point: Point, radius: f64) -> impl Iterator<Item = Nearest<T>> {
        self.0.locate_within_distance(point.into(), radius * radius).map(move |entry| Self::approach(entry, point))
    }

    pub(crate) fn nearest(&self, point: Point) -> Option<Nearest<T>> {
        self.0.nearest_neighbor(point.into()).map(|entry| Self::approach(entry, point))
    }

    /// Infinite if there is no segment.
    pub(crate) fn distance(&self, point: Point) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |nearest| nearest.distance)
    }

    /// Where they cross a segment, as fractions of it, in order.
    pub(crate) fn crossings(&self, segment: Segment) -> Vec<(f64, T)> {
        let crossing = |(other, tag)| {
            let [own, others] = meeting(segment, other)?;
            ((0.0..=1.0).contains(&own) && (-OVERLAP..=1.0 + OVERLAP).contains(&others)).then_some((own, tag))
        };
        let mut crossings = Vec::from_iter(self.in_box(Rect::around(segment)).filter_map(crossing));
        crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
        crossings
    }

    fn approach(entry: &Entry<T>, to: Point) -> Nearest<T> {
        let (segment, tag) = unpack(entry);
        let point = nearest_on(segment, to);
        Nearest { point, distance: distance(point, to), segment, tag }
    }
}

/// Points, each with a number.
#[derive(Default)]
pub(crate) struct Points(RTree<GeomWithData<[f64; 2], usize>>);

impl FromIterator<(Point, usize)> for Points {
    fn from_iter<I: IntoIterator<Item = (Point, usize)>>(points: I) -> Self {
        Self(RTree::bulk_load(points.into_iter().map(|(point, tag)| GeomWithData::new(point.into(), tag)).collect()))
    }
}

impl Points {
    /// Numbers the points from 0.
    pub(crate) fn numbered(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().zip(0..).collect()
    }

    pub(crate) fn insert(&mut self, point: Point, number: usize) {
        self.0.insert(GeomWithData::new(point.into(), number));
    }

    pub(crate) fn nearest(&self, point: Point) -> Option<(Point, usize)> {
        self.0.nearest_neighbor(point.into()).map(|entry| (Point::from(*entry.geom()), entry.data))
    }

    /// Infinite if there is no point.
    pub(crate) fn distance(&self, point: Point) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |(nearest, _)| distance(nearest, point))
    }

    pub(crate) fn take_nearest(&mut self, point: Point) -> Option<usize> {
        self.0.pop_nearest_neighbor(point.into()).map(|entry| entry.data)
    }

    pub(crate) fn within(&self, point: Point, radius: f64) -> impl Iterator<Item = (Point, usize)> {
        self.0
            .locate_within_distance(point.into(), radius * radius)
            .map(|entry| (Point::from(*entry.geom()), entry.data))
    }
}
