//! The width wanted at each place, from its distances to the refinements. Lengths are in radians.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use cvtopt_geometry::Vector;
use cvtopt_geometry::shared::BoxIndex;
use cvtopt_objectives::{Refinement, Widening};

use super::fit::Fineness;
use super::outline::{Zone, chords};
use super::sources::{Class, Source};
use crate::error::{SphereError, is_place, require};
use crate::vector::Vector3;

/// The least width: ten times the least distance between sites.
const FINEST: f64 = 1e-6;

pub(super) struct Widths {
    far_width: f64,
    widening: Widening,
    /// From the narrowest to the widest.
    classes: Vec<Class>,
    /// Each polygon, with the width inside it.
    zones: BoxIndex<(Zone, f64)>,
    least_count: f64,
}

impl Widths {
    pub(super) fn new(
        radius: f64,
        far_width: f64,
        growth: f64,
        refinements: &[Refinement],
    ) -> Result<Self, SphereError> {
        let far_width = in_radians("the cell size", far_width, radius)?.min(PI);
        require(growth > 1.0 && growth.is_finite(), "the growth", growth, "finite and greater than 1")?;
        let widening = Widening::new(growth);
        let mut sources_by_octave = BTreeMap::<i32, Vec<Source>>::new();
        let mut zones = Vec::new();
        let mut least_count = 4.0 * PI / (far_width * far_width);
        for (lines, is_polygon, width) in refinements.iter().map(Refinement::parts) {
            let width = in_radians("the width of a refinement", width, radius)?;
            if let Some(&point) = lines.iter().flatten().find(|&&point| !is_place(point)) {
                return Err(SphereError::InvalidRefinement { point });
            }
            if width >= far_width || lines.iter().all(Vec::is_empty) {
                continue;
            }
            let sources = sources_by_octave.entry(libm::ilogb(width)).or_default();
            let first = sources.len();
            for line in lines {
                sources.extend(chords(line, is_polygon, width).map(|chord| Source::new(chord, width)));
            }
            if lines.len() == 1 {
                // A line is at least as long as it is from end to end, and has a band of cells on each side.
                let in_bands = span(&sources[first..]) * (1.0 / width - 1.0 / far_width) / widening.slope.max(1.0);
                least_count = least_count.max(in_bands);
            }
            if is_polygon {
                zones.push((Zone::new(lines), width));
            }
        }
        let classes = sources_by_octave.into_values().map(Class::new).collect();
        let zones = zones.into_iter().map(|(zone, width)| (zone.bounds, (zone, width))).collect();
        Ok(Self { far_width, widening, classes, zones, least_count })
    }

    /// A lower bound on the number of cells, which takes no sampling.
    pub(super) fn least_count(&self) -> f64 {
        self.least_count
    }

    /// The least width within `reach` of a place.
    fn least_within(&self, place: Vector3, reach: f64) -> f64 {
        let mut least = self.least_in_zones(place);
        for class in &self.classes {
            if class.least_width >= least {
                break;
            }
            least = class.lower(least, self.widening, place, reach);
        }
        least
    }

    /// The least width of the polygons that hold a place, or else the far width.
    fn least_in_zones(&self, place: Vector3) -> f64 {
        let mut least = self.far_width;
        if self.zones.is_empty() {
            return least;
        }
        let on_map = place.to_degrees();
        // A polygon may run on past ±180°.
        for turn in [-360.0, 0.0, 360.0] {
            let at = on_map + Vector::new(turn, 0.0);
            for (zone, width) in self.zones.at(at) {
                if *width < least && zone.contains(at) {
                    least = *width;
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

fn in_radians(name: &'static str, width: f64, radius: f64) -> Result<f64, SphereError> {
    let angle = width / radius;
    require(angle >= FINEST && width.is_finite(), name, width, "finite, and at least 1e-6 of the radius")?;
    Ok(angle)
}

/// How far the sources along a line get from the end of the first.
fn span(sources: &[Source]) -> f64 {
    let end = |source: &Source| Vector3::from(source.geom().to);
    sources.iter().map(|source| end(source).arc_to(end(&sources[0]))).fold(0.0, f64::max)
}
