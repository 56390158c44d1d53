//! Finding the nearest land.

use std::sync::OnceLock;

use cvtopt_geometry::shared::{BoxIndex, Segment, SegmentIndex};
use cvtopt_geometry::{Point, Rect};
use geo_types::Polygon;

use crate::numbers::least_by;
use crate::polygon::{corner, segments, vertices};

/// A polygon, with an index of its outline.
pub(crate) struct Shore {
    pub(crate) polygon: Polygon,
    pub(crate) bounds: Rect,
    /// Built when first needed: most runs on one landmass never ask.
    index: OnceLock<SegmentIndex>,
}

impl Shore {
    pub(crate) fn new(polygon: Polygon) -> Self {
        let bounds = Rect::around(vertices(&polygon));
        Self { polygon, bounds, index: OnceLock::new() }
    }

    fn index(&self) -> &SegmentIndex {
        self.index.get_or_init(|| SegmentIndex::untagged(segments(&self.polygon)))
    }

    pub(crate) fn encloses(&self, point: Point) -> bool {
        self.index().encloses(point)
    }

    /// Whether the outline comes within `distance` of a point.
    pub(crate) fn passes_near(&self, point: Point, distance: f64) -> bool {
        self.index().within(point, distance).next().is_some()
    }

    /// The point of the outline that is nearest to another.
    pub(crate) fn nearest(&self, point: Point) -> Point {
        self.index().nearest(point).map_or(corner(&self.polygon), |nearest| nearest.point)
    }

    fn distance(&self, point: Point) -> f64 {
        self.index().distance(point)
    }

    /// The shortest line from this outline to another. The search begins at `hint`, and is quick if that is near it.
    pub(crate) fn gap_to(&self, other: &Self, hint: Point) -> Segment {
        let there = other.nearest(hint);
        let known = [self.nearest(there), there];
        let width = |&[from, to]: &Segment| (to - from).length();
        // One end of the shortest line is a vertex.
        let outwards = self.vertices_near(other, width(&known)).map(|vertex| [vertex, other.nearest(vertex)]);
        let inwards = other.vertices_near(self, width(&known)).map(|vertex| [self.nearest(vertex), vertex]);
        least_by(outwards.chain(inwards), width).filter(|found| width(found) < width(&known)).unwrap_or(known)
    }

    /// At least those vertices that are within `distance` of another outline.
    fn vertices_near(&self, other: &Self, distance: f64) -> impl Iterator<Item = Point> {
        let bounds = other.bounds;
        let starts = self.index().in_box(bounds.widened(distance)).map(|([start, _], ())| start);
        starts.filter(move |&vertex| (bounds.clamp(vertex) - vertex).length() <= distance)
    }
}

/// Polygons that do not overlap.
pub(crate) struct Shores {
    pub(crate) all: Vec<Shore>,
    boxes: BoxIndex<usize>,
}

impl Shores {
    pub(crate) fn new(polygons: impl IntoIterator<Item = Polygon>) -> Self {
        let all = Vec::from_iter(polygons.into_iter().map(Shore::new));
        let boxes = all.iter().map(|shore| shore.bounds).zip(0..).collect();
        Self { all, boxes }
    }

    /// The polygon that holds a point, or else the nearest.
    pub(crate) fn locate(&self, point: Point) -> usize {
        if self.all.len() == 1 {
            return 0;
        }
        let around = || self.boxes.at(point).copied();
        if let Some(holder) = around().find(|&index| self.all[index].encloses(point)) {
            return holder;
        }
        let distance = |&index: &usize| self.all[index].distance(point);
        let reach = distance(&least_by(around(), distance).unwrap_or(0));
        let near = self.boxes.in_box(Rect::around([point]).widened(reach)).copied();
        least_by(near, distance).unwrap_or(0)
    }
}
