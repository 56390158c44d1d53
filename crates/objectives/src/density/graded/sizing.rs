//! The width field h, from its definition.

use cvtopt_geometry::{Domain, Point, Vector};

use super::zone::Zone;
use super::{Place, Refinement};
use crate::ObjectiveError;
use crate::density::require_positive;

/// The least width, over the size of the domain's coordinates. A cell then spans half a million of
/// their rounding steps, and the tree stays under 40 levels.
const FINEST: f64 = 1e-10;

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
    /// The distance to a point, which is negative inside a zone.
    fn distance(&self, to: Vector) -> f64 {
        match *self {
            Self::Segment { start, along } => {
                let fraction = (to - start).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
                (to - start - along * fraction.clamp(0.0, 1.0)).length()
            }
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

/// How the width wanted grows away from a refinement, on any surface.
#[derive(Clone, Copy, Debug)]
pub struct Widening {
    /// How fast h grows with distance.
    pub slope: f64,
    /// How far from a source h stays flat, in widths.
    core: f64,
}

impl Widening {
    /// For this ratio between the widths of neighbours.
    pub fn new(growth: f64) -> Self {
        // Under a steep slope the wide cells next door would reach the source. The factor is from trials.
        Self { slope: growth - 1.0, core: (0.8 * (growth - 1.0)).clamp(0.5, 1.0) }
    }

    /// The width at `distance + change` from a source of some `width`.
    #[inline]
    pub fn width(self, width: f64, distance: f64, change: f64) -> f64 {
        width + self.slope * (distance - self.core * width + change).max(0.0)
    }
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
        if !(growth > 1.0 && growth.is_finite()) {
            let bound = "finite and greater than 1";
            return Err(ObjectiveError::InvalidParameter { name: "the growth", value: growth, bound });
        }
        let (bounds, origin) = (domain.bounds(), domain.bounds().centre());
        let finest = FINEST * (origin.x.abs().max(origin.y.abs()) + bounds.size().x.max(bounds.size().y));
        let mut sources = Vec::new();
        for &Refinement { ref place, width } in refinements {
            let name = "the width of a refinement";
            require_positive(name, width)?;
            if width < finest {
                let bound = "at least 1e-10 of the size of the domain's coordinates";
                return Err(ObjectiveError::InvalidParameter { name, value: width, bound });
            }
            let lines = match place {
                Place::Along(points) => std::slice::from_ref(points),
                Place::Within(rings) => rings,
            };
            if let Some(&point) = lines.iter().flatten().find(|point| !point.is_valid()) {
                return Err(ObjectiveError::InvalidRefinement { point });
            }
            let mut add = |shape| sources.push(Source { shape, width });
            match place {
                Place::Along(points) => points.windows(points.len().clamp(1, 2)).for_each(|ends| {
                    add(Shape::Segment { start: ends[0] - origin, along: ends[ends.len() - 1] - ends[0] });
                }),
                Place::Within(rings) => add(Shape::Zone(Box::new(Zone::new(rings, origin)))),
            }
        }
        let unit = sources.iter().map(|source| source.width).fold(far_width, f64::min);
        Ok(Self { origin, unit, far_width, widening: Widening::new(growth), sources })
    }

    pub(super) fn all_sources(&self) -> Vec<u32> {
        (0..self.sources.len() as u32).collect()
    }

    /// h at a point, from the sources that matter there.
    pub(super) fn width(&self, sources: &[u32], at: Vector) -> f64 {
        sources.iter().map(|&source| self.width_range(source, at, 0.0)[0]).fold(self.far_width, f64::min)
    }

    /// ρ at a point, from the sources that matter there.
    pub(super) fn density(&self, sources: &[u32], at: Vector) -> f64 {
        let ratio = self.unit / self.width(sources, at);
        (ratio * ratio) * (ratio * ratio)
    }

    /// The least and the greatest width that one source asks for on a disc.
    fn width_range(&self, source: u32, centre: Vector, radius: f64) -> [f64; 2] {
        let Source { ref shape, width } = self.sources[source as usize];
        let distance = shape.distance(centre);
        [-radius, radius].map(|change| self.widening.width(width, distance, change))
    }

    /// Narrows `sources` to those that matter on a square, given by its centre and half its side.
    pub(super) fn survey(&self, sources: &[u32], centre: Vector, half: f64) -> Survey {
        let range = |&source: &u32| self.width_range(source, centre, half * std::f64::consts::SQRT_2);
        let [least, most] =
            sources.iter().map(range).fold([self.far_width; 2], |a, b| [a[0].min(b[0]), a[1].min(b[1])]);
        let matters = |source: &u32| {
            let [own_least, _] = range(source);
            own_least <= most && own_least < self.far_width
        };
        // In widths: a side over which h changes by a third, or one whose corners miss the floor of a
        // valley by 6%. Detail under a quarter of a width is lost on the cells.
        let side = (0.35 / self.widening.slope).min(1.0 + 0.12 / self.widening.slope).max(0.25);
        Survey {
            sources: sources.iter().copied().filter(matters).collect(),
            is_coarse: least < most && 2.0 * half > side * least,
        }
    }
}
