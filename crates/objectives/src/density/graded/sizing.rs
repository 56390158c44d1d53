//! The width field h, from its definition.

use cvtopt_geometry::shared::distance_to_segment;
use cvtopt_geometry::{Domain, Point, Vector};

use super::refinement::{Place, Refinement};
use super::widening::Widening;
use super::zone::Zone;
use crate::ObjectiveError;
use crate::density::tree::Square;
use crate::error::{require, require_positive};

/// The least width, over the size of the domain's coordinates. A cell then spans half a million of
/// their rounding steps, and the tree stays under 40 levels.
const FINEST: f64 = 1e-10;

/// Over a leaf's side, h may change by this share: about a third.
const MOST_CHANGE: f64 = 0.35;

/// A leaf's corners may miss the floor of a valley in h by this share.
const MOST_VALLEY_MISS: f64 = 0.06;

/// Detail under this share of a width is lost on the cells.
const LEAST_SIDE: f64 = 0.25;

/// A piece of a refinement, relative to [`Sizing::origin`].
struct Source {
    shape: Shape,
    width: f64,
}

enum Shape {
    /// For a point it has no length.
    Segment {
        start: Vector,
        along: Vector,
    },
    Zone(Box<Zone>),
}

impl Shape {
    fn all_of(place: &Place, origin: Point) -> Vec<Self> {
        let segment = |from: Point, to: Point| Self::Segment { start: from - origin, along: to - from };
        match place {
            Place::Along(points) if points.len() == 1 => vec![segment(points[0], points[0])],
            Place::Along(points) => points.windows(2).map(|ends| segment(ends[0], ends[1])).collect(),
            Place::Within(rings) => vec![Self::Zone(Box::new(Zone::new(rings, origin)))],
        }
    }

    /// The distance to a point, which is negative inside a zone.
    fn distance(&self, to: Vector) -> f64 {
        match *self {
            Self::Segment { start, along } => distance_to_segment([Vector::ZERO, along], to - start),
            Self::Zone(ref zone) => zone.signed_distance(to),
        }
    }
}

pub(super) struct Sizing {
    pub(super) origin: Point,
    /// The least width asked for.
    pub(super) unit: f64,
    far_width: f64,
    widening: Widening,
    sources: Vec<Source>,
}

/// The least and the greatest width over some region.
#[derive(Clone, Copy)]
struct WidthRange {
    least: f64,
    most: f64,
}

/// What h does on a square.
pub(super) struct Survey {
    /// The sources that may decide h there.
    pub(super) sources: Vec<u32>,
    /// Whether the square is too large for a bilinear ρ to follow h.
    pub(super) is_coarse: bool,
}

impl Sizing {
    pub(super) fn new(
        domain: &Domain,
        far_width: f64,
        growth: f64,
        refinements: &[Refinement],
    ) -> Result<Self, ObjectiveError> {
        require_positive("the cell size", far_width)?;
        require(growth > 1.0 && growth.is_finite(), "the growth", growth, "finite and greater than 1")?;
        let origin = domain.bounds().centre();
        let size = domain.bounds().size();
        let finest = FINEST * (origin.x.abs().max(origin.y.abs()) + size.x.max(size.y));
        let mut sources = Vec::new();
        for refinement in refinements {
            check(refinement, finest)?;
            let shapes = Shape::all_of(&refinement.place, origin);
            sources.extend(shapes.into_iter().map(|shape| Source { shape, width: refinement.width }));
        }
        let unit = sources.iter().map(|source| source.width).fold(far_width, f64::min);
        Ok(Self { origin, unit, far_width, widening: Widening::new(growth), sources })
    }

    pub(super) fn all_sources(&self) -> Vec<u32> {
        (0..self.sources.len() as u32).collect()
    }

    /// h at a point, from the sources that matter there.
    pub(super) fn width(&self, sources: &[u32], at: Vector) -> f64 {
        sources.iter().map(|&source| self.width_range(source, at, 0.0).least).fold(self.far_width, f64::min)
    }

    /// ρ at a point, from the sources that matter there.
    pub(super) fn density(&self, sources: &[u32], at: Vector) -> f64 {
        let ratio = self.unit / self.width(sources, at);
        (ratio * ratio) * (ratio * ratio)
    }

    /// What one source asks for on a disc.
    fn width_range(&self, source: u32, centre: Vector, radius: f64) -> WidthRange {
        let Source { ref shape, width } = self.sources[source as usize];
        let distance = shape.distance(centre);
        WidthRange {
            least: self.widening.width(width, distance, -radius),
            most: self.widening.width(width, distance, radius),
        }
    }

    /// Narrows `sources` to those that matter on a square.
    pub(super) fn survey(&self, sources: &[u32], square: Square) -> Survey {
        let range = |&source: &u32| self.width_range(source, square.centre, square.half * std::f64::consts::SQRT_2);
        // h is the least of the sources' widths, so each of its bounds is the least of theirs.
        let mut least = self.far_width;
        let mut most = self.far_width;
        for own in sources.iter().map(range) {
            least = least.min(own.least);
            most = most.min(own.most);
        }
        let matters = |source: &u32| {
            let own_least = range(source).least;
            own_least <= most && own_least < self.far_width
        };
        Survey {
            sources: sources.iter().copied().filter(matters).collect(),
            is_coarse: least < most && 2.0 * square.half > self.longest_side() * least,
        }
    }

    /// The longest side that a leaf may have where h varies, in widths.
    fn longest_side(&self) -> f64 {
        let slope = self.widening.slope;
        let on_a_slope = MOST_CHANGE / slope;
        // A valley's floor is flat for at least one width.
        let across_a_valley = 1.0 + 2.0 * MOST_VALLEY_MISS / slope;
        on_a_slope.min(across_a_valley).max(LEAST_SIDE)
    }
}

fn check(refinement: &Refinement, finest: f64) -> Result<(), ObjectiveError> {
    let name = "the width of a refinement";
    let width = refinement.width;
    require_positive(name, width)?;
    require(width >= finest, name, width, "at least 1e-10 of the size of the domain's coordinates")?;
    match refinement.lines().iter().flatten().find(|point| !point.is_valid()) {
        Some(&point) => Err(ObjectiveError::InvalidRefinement { point }),
        None => Ok(()),
    }
}
