//! Where a part crosses from one landmass to another.

use cvtopt_geometry::Point;
use cvtopt_geometry::shared::{Segment, distance_to_segment};
use geo_types::Polygon;

use crate::polygon::segments;

/// The way from a landmass to its parent.
#[derive(Clone, Copy)]
pub(crate) struct Crossing {
    pub(crate) parent: usize,
    /// On the landmass's own shore.
    pub(crate) departure: Landing,
    /// On the parent's shore.
    pub(crate) arrival: Landing,
}

/// One end of a crossing.
#[derive(Clone, Copy)]
pub(crate) struct Landing {
    pub(crate) place: Point,
    /// If the part comes this near to both ends, it crosses no more water than is allowed.
    pub(crate) reach: f64,
}

impl Crossing {
    /// Takes the ends, of which the parent's is the second, and the widest water that may be crossed.
    pub(crate) fn new(parent: usize, ends @ [from, to]: Segment, widest: f64) -> Self {
        let reach = (widest - (to - from).length()) / 2.0;
        let [departure, arrival] = ends.map(|place| Landing { place, reach });
        Self { parent, departure, arrival }
    }
}

impl Landing {
    pub(crate) fn distance_to(&self, pieces: &[Polygon]) -> f64 {
        let edges = pieces.iter().flat_map(segments);
        edges.map(|edge| distance_to_segment(edge, self.place)).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn is_reached_by(&self, pieces: &[Polygon]) -> bool {
        self.reach == f64::INFINITY || self.distance_to(pieces) <= self.reach
    }
}
