//! Finding things by their bounding boxes.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::Point;

#[derive(Clone, Debug)]
pub(super) struct Boxes<T>(RTree<GeomWithData<Rectangle<[f64; 2]>, T>>);

impl<T: Copy> Boxes<T> {
    /// Each thing comes with two opposite corners of its box.
    pub(super) fn new(things: impl Iterator<Item = ([Point; 2], T)>) -> Self {
        let entries =
            things.map(|([a, b], thing)| GeomWithData::new(Rectangle::from_corners(a.into(), b.into()), thing));
        Self(RTree::bulk_load(entries.collect()))
    }

    /// The things whose boxes meet the box between two points.
    pub(super) fn meeting(&self, a: Point, b: Point) -> impl Iterator<Item = T> {
        self.0.locate_in_envelope_intersecting(AABB::from_corners(a.into(), b.into())).map(|entry| entry.data)
    }
}
