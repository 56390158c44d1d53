//! The width wanted at each place, from its distances to the refinements. Lengths are in radians.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use cvtopt_geometry::{Point, Vector};
use cvtopt_objectives::{Refinement, Widening};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line, Rectangle};

use super::fit::Fineness;
use super::outline::{Zone, chords, short_way};
use crate::error::{SphereError, is_place, require};
use crate::vector::Vector3;

/// The least width: ten times the least distance between sites.
const FINEST: f64 = 1e-6;

/// The chord of an arc, and the width on it.
type Source = GeomWithData<Line<[f64; 3]>, f64>;

/// Sources whose widths are within a factor of 2, so that the nearest few decide among them.
struct Class {
    least_width: f64,
    most_width: f64,
    sources: RTree<Source>,
}

/// A polygon and its width, by its bounds.
type BoundedZone = GeomWithData<Rectangle<[f64; 2]>, (Zone, f64)>;

pub(super) struct Widths {
    far_width: f64,
    widening: Widening,
    classes: Vec<Class>,
    zones: RTree<BoundedZone>,
    least_count: f64,
}

impl Widths {
    pub(super) fn new(
        radius: f64,
        far_width: f64,
        growth: f64,
        refinements: &[Refinement],
    ) -> Result<Self, SphereError> {
        let in_radians = |name, width: f64| {
            let is_valid = width / radius >= FINEST && width.is_finite();
            require(is_valid, name, width, "finite, and at least 1e-6 of the radius").map(|()| width / radius)
        };
        let far_width = in_radians("the cell size", far_width)?.min(PI);
        require(growth > 1.0 && growth.is_finite(), "the growth", growth, "finite and greater than 1")?;
        let widening = Widening::new(growth);
        let (mut classes, mut zones) = (BTreeMap::<i32, Vec<Source>>::new(), Vec::new());
        let mut least_count = 4.0 * PI / (far_width * far_width);
        for (lines, is_polygon, width) in refinements.iter().map(Refinement::parts) {
            let width = in_radians("the width of a refinement", width)?;
            if let Some(&point) = lines.iter().flatten().find(|&&point| !is_place(point)) {
                return Err(SphereError::InvalidRefinement { point });
            } else if width >= far_width || lines.iter().all(Vec::is_empty) {
                continue;
            }
            let edges = || lines.iter().flat_map(|line| edges(line, is_polygon));
            let class = classes.entry(libm::ilogb(width)).or_default();
            let first = class.len();
            for (from, to) in edges() {
                let along = if is_polygon { to - from } else { short_way(from, to) };
                class.extend(chords(from, along, width).map(|chord| Source::new(chord, width)));
            }
            // A line is at least as long as it is from end to end, and has a band of cells on each side.
            let end = |source: &Source| Vector3::from(source.geom().to);
            let span = class[first..].iter().map(|source| end(source).arc_to(end(&class[first]))).fold(0.0, f64::max);
            if lines.len() == 1 {
                least_count = least_count.max(span * (1.0 / width - 1.0 / far_width) / widening.slope.max(1.0));
            }
            if is_polygon {
                let zone = Zone::new(edges());
                zones.push(GeomWithData::new(Rectangle::from_aabb(zone.bounds()), (zone, width)));
            }
        }
        let class = |sources: Vec<Source>| {
            let widths = || sources.iter().map(|source| source.data);
            let (least_width, most_width) = (widths().fold(far_width, f64::min), widths().fold(0.0, f64::max));
            Class { least_width, most_width, sources: RTree::bulk_load(sources) }
        };
        let classes = classes.into_values().map(class).collect();
        Ok(Self { far_width, widening, classes, zones: RTree::bulk_load(zones), least_count })
    }

    /// A lower bound on the number of cells, which takes no sampling.
    pub(super) fn least_count(&self) -> f64 {
        self.least_count
    }

    /// The least width within `reach` of a place.
    fn least_within(&self, place: Vector3, reach: f64) -> f64 {
        let mut least = self.far_width;
        if self.zones.size() > 0 {
            let at = place.to_degrees();
            for at in [-360.0, 0.0, 360.0].map(|turn| at + Vector::new(turn, 0.0)) {
                for (zone, width) in self.zones.locate_all_at_point(at.into()).map(|found| &found.data) {
                    least = if *width < least && zone.contains(at) { *width } else { least };
                }
            }
        }
        for class in &self.classes {
            if class.least_width >= least {
                break;
            }
            let width_from = |source: &Source| {
                let distance = distance(place, source.geom());
                [source.data, class.least_width].map(|width| self.widening.width(width, distance, -reach))
            };
            if class.least_width == class.most_width {
                least = class
                    .sources
                    .nearest_neighbor(place.into())
                    .map_or(least, |source| least.min(width_from(source)[0]));
                continue;
            }
            for [width, at_best] in class.sources.nearest_neighbor_iter(place.into()).map(width_from) {
                least = least.min(width);
                if at_best >= least {
                    break;
                }
            }
        }
        least
    }
}

impl Fineness for Widths {
    fn at(&self, place: Vector3) -> Result<f64, SphereError> {
        Ok(1.0 / self.least_within(place, 0.0))
    }

    fn peak(&self, place: Vector3, reach: f64) -> f64 {
        1.0 / self.least_within(place, reach)
    }
}

/// A lone point is an edge of no length, and a ring is closed.
fn edges(line: &[Point], is_ring: bool) -> impl Iterator<Item = (Point, Point)> {
    let closing = line.last().copied().zip(line.first().copied()).filter(|_| is_ring || line.len() == 1);
    line.windows(2).map(|ends| (ends[0], ends[1])).chain(closing)
}

/// From a place to the arc over a chord.
fn distance(place: Vector3, chord: &Line<[f64; 3]>) -> f64 {
    let (from, along) = (Vector3::from(chord.from), Vector3::from(chord.to) - Vector3::from(chord.from));
    let share = (place - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    place.arc_to((from + along * share.clamp(0.0, 1.0)).normalised())
}
