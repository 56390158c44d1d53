//! Finding the nearest land.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use cvtopt_geometry::shared::{BoxIndex, Segment, SegmentIndex};
use cvtopt_geometry::{Point, Rect, Vector};
use geo_types::Polygon;

use crate::numbers::least_by;
use crate::polygon::{corner, segments, vertices};

/// A point on the shore is moved inland by this share of the size and the coordinates of the land. It must then be
/// this share of that distance from the shore.
const INSET: f64 = 1e-11;
const LEAST_CLEARANCE: f64 = 0.01;

/// So many directions are tried that one leads into a corner of two degrees.
const INSET_DIRECTIONS: u32 = 200;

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

    fn encloses(&self, point: Point) -> bool {
        self.index().encloses(point)
    }

    /// The same point, unless it is on the outline, where it would be in no polygon for certain.
    pub(crate) fn just_inland(&self, point: Point) -> Point {
        let inset = INSET * (self.bounds.size().length() + (point - Point::default()).length());
        let is_clear = |point: Point| self.index().within(point, LEAST_CLEARANCE * inset).next().is_none();
        if is_clear(point) {
            return point;
        }
        let angles = (0..INSET_DIRECTIONS).map(|step| TAU * f64::from(step) / f64::from(INSET_DIRECTIONS));
        let mut around = angles.map(libm::sincos).map(|(sine, cosine)| point + Vector::new(cosine, sine) * inset);
        around.find(|&moved| is_clear(moved) && self.encloses(moved)).unwrap_or(point)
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
