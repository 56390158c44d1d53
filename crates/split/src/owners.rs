//! Telling which part a point is in.

use cvtopt_geometry::shared::{BoxIndex, SegmentIndex};
use cvtopt_geometry::{Point, Rect};
use geo_types::Polygon;

use crate::numbers::least_by;
use crate::polygon::{segments, vertices};

pub(crate) struct Owners {
    outlines: BoxIndex<Outline>,
    rounding: f64,
}

struct Outline {
    part: usize,
    edges: SegmentIndex,
}

impl Owners {
    /// Takes each polygon with its part. A point within `rounding` of an outline is on it.
    pub(crate) fn new<'a>(polygons: impl Iterator<Item = (usize, &'a Polygon)>, rounding: f64) -> Self {
        let outline = |(part, polygon): (usize, &Polygon)| {
            let bounds = Rect::around(vertices(polygon)).widened(rounding);
            (bounds, Outline { part, edges: SegmentIndex::untagged(segments(polygon)) })
        };
        Self { outlines: polygons.map(outline).collect(), rounding }
    }

    /// The first part that encloses the point, or else the one on whose border it lies.
    pub(crate) fn at(&self, point: Point) -> Option<usize> {
        let enclosing = self.outlines.at(point).filter(|outline| outline.edges.encloses(point));
        enclosing.map(|outline| outline.part).min().or_else(|| {
            let distance = |outline: &&Outline| outline.edges.distance(point);
            let nearest = least_by(self.outlines.at(point), distance)?;
            (distance(&nearest) <= self.rounding).then_some(nearest.part)
        })
    }
}
