//! What a cell is to hold, and where it should lie.

use cvtopt_geometry::{Moments, Point, Vector};

use crate::polygon::spread;
use crate::water::Landing;

/// The second moment of a regular hexagon of area 1, 5 / (18 √3): the least that many equal cells can have.
const HEXAGON: f64 = 0.160_375;

/// The goal of one *cell*: the land that one part has on one landmass.
#[derive(Clone)]
pub(crate) struct Goal {
    /// In the caller's unit.
    pub(crate) load: f64,
    /// By how much it may be missed, to spare a broken part or a crumb.
    pub(crate) leeway: f64,
    /// The error that is unavoidable, or too small to matter.
    pub(crate) allowance: f64,
    /// The load over the whole part's, some of which may lie across water.
    pub(crate) fraction: f64,
    /// The part's fixed centre.
    pub(crate) centre: Option<Point>,
    pub(crate) anchor: Anchor,
    /// The landings that it must reach, if crossings are limited.
    pub(crate) landings: Box<[Landing]>,
}

/// The place on the shore that faces the rest of a part. It draws the cell towards itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Anchor {
    pub(crate) place: Point,
    /// It pulls like this fraction of the cell's own load.
    pub(crate) pull: f64,
}

/// How far a cell is from compact.
pub(crate) struct Shape {
    /// The land's second moment about [`Self::centre`], with the anchor's, scaled so that a regular hexagon has 1.
    /// Size does not change it.
    pub(crate) elongation: f64,
    /// As an offset from the origin of the cell's moments.
    pub(crate) centre: Vector,
    /// The elongation over that second moment.
    pub(crate) scale: f64,
}

impl Goal {
    /// The centre of a cell's load and its anchor, as an offset from the `origin` of its moments.
    pub(crate) fn centroid(&self, origin: Point, moments: Moments) -> Vector {
        let own = if moments.mass > 0.0 { moments.moment / moments.mass } else { Vector::ZERO };
        (own + (self.anchor.place - origin) * self.anchor.pull) / (1.0 + self.anchor.pull)
    }

    /// The anchor's second moment about a point, for each unit of the cell's load.
    pub(crate) fn anchor_moment(&self, point: Point) -> f64 {
        self.anchor.pull * (self.anchor.place - point).length_squared()
    }

    /// Takes the moments of a cell's area, which must not be zero.
    pub(crate) fn shape(&self, origin: Point, land: Moments) -> Shape {
        let centre = self.centroid(origin, land);
        let off_centre = (land.moment / land.mass - centre).length_squared();
        let second_moment = spread(land) + land.mass * (off_centre + self.anchor_moment(origin + centre));
        let scale = self.fraction / (HEXAGON * land.mass * land.mass);
        Shape { elongation: scale * second_moment, centre, scale }
    }
}
