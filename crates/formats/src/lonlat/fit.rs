//! Where to centre the projection, and whether one will do.

use geo_types::{Coord, MultiPolygon};

use super::{
    azimuthal::{RADIUS, off_sphere, on_sphere},
    chart::Chart,
};
use crate::{
    error::Fault,
    polygons::{self, oriented_rings},
    space::{Vector, cross, less, norm},
};

/// The least mean cosine of the angle from the centre. A cap of radius 60° has this mean, and at
/// its rim the projection draws a circle a third longer than it is wide.
const LEAST_CONCENTRATION: f64 = 0.75;
/// Edges are followed in steps of at most a quarter of a degree, or about as many metres, which are all but parabolas.
const STEPS_PER_DEGREE: f64 = 4.0;
const STEP_METRES: f64 = 25_000.0;
/// A ring around the antipode comes out inside out, which no single vertex shows. Its area then changes by more than
/// this share.
const INSIDE_OUT: f64 = 0.01;
/// A domain whose moment is under this share of its area on a map lies evenly about the globe. Mercator's map enlarges
/// nothing so much but within a degree of a pole.
const NO_CENTRE: f64 = 1e-4;

/// A domain's integrals on the unit sphere.
pub(super) struct Spread {
    /// Known only for a domain in degrees.
    area: Option<f64>,
    moment: Vector,
}

impl Spread {
    /// By Stokes's theorem the area is −∮ z dλ and the first moment ½ ∮ r × dr. Both are summed about each ring's
    /// first vertex, or a small ring would be lost in rounding.
    pub(super) fn of(domain: &MultiPolygon, chart: &Chart) -> Result<Self, Fault> {
        let place = |point: Coord| chart.to_degrees(point).map(on_sphere);
        let steps_per_unit = chart.metres().map_or(STEPS_PER_DEGREE, |metres| metres / STEP_METRES);
        let mut area = 0.0;
        let mut moment = [0.0; 3];
        for ring in domain.iter().flat_map(oriented_rings) {
            let ring: Vec<Coord> = ring.collect();
            let Some(&first) = ring.first() else { continue };
            let origin = place(first)?;
            let mut last = [0.0; 3];
            for edge in ring.windows(2) {
                let delta = edge[1] - edge[0];
                let steps = (steps_per_unit * delta.x.abs().max(delta.y.abs())).ceil().max(1.0);
                for step in (1..=steps as u32).map(f64::from) {
                    let next = less(place(edge[0] + delta * (step / steps))?, origin);
                    let middle = less(place(edge[0] + delta * ((step - 0.5) / steps))?, origin);
                    area -= (last[2] + 4.0 * middle[2] + next[2]) / 6.0 * (delta.x / steps).to_radians();
                    add_parabola(&mut moment, [last, middle, next]);
                    last = next;
                }
            }
        }
        let spread = Self { area: chart.is_degrees().then_some(area), moment };
        let on_map =
            |metres: f64| domain.iter().map(polygons::area).sum::<f64>() * (metres / RADIUS) * (metres / RADIUS);
        if chart.metres().is_some_and(|metres| norm(moment) < NO_CENTRE * on_map(metres)) {
            return Err(too_large());
        }
        if spread.rough_area() <= 0.0 {
            return Err(Fault::new("encloses no area on the ground"));
        }
        spread.check_concentration(spread.rough_area())?;
        Ok(spread)
    }

    /// The centre of area, in degrees.
    pub(super) fn centre(&self) -> Coord {
        let length = norm(self.moment);
        off_sphere(self.moment.map(|part| part / length)).0
    }

    /// The area, or at least three quarters of it.
    pub(super) fn rough_area(&self) -> f64 {
        self.area.unwrap_or_else(|| norm(self.moment))
    }

    /// Checks the area that the domain has once it is projected.
    pub(super) fn check_projected(&self, projected: f64) -> Result<(), Fault> {
        match self.area {
            Some(area) if (projected / area - 1.0).abs() > INSIDE_OUT => Err(too_large()),
            Some(_) => Ok(()),
            None => self.check_concentration(projected),
        }
    }

    fn check_concentration(&self, area: f64) -> Result<(), Fault> {
        if norm(self.moment) < LEAST_CONCENTRATION * area { Err(too_large()) } else { Ok(()) }
    }
}

/// Adds ½ ∫ r × dr along the parabola through three points, which bulges by 4/3 of their triangle.
fn add_parabola(moment: &mut Vector, [first, middle, last]: [Vector; 3]) {
    let before = cross(first, middle);
    let after = cross(middle, last);
    let chord = cross(first, last);
    for (axis, sum) in moment.iter_mut().enumerate() {
        *sum += (4.0 * (before[axis] + after[axis]) - chord[axis]) / 6.0;
    }
}

fn too_large() -> Fault {
    Fault::new(
        "too large for one projection: split it, or project it yourself \
         (an outline that crosses 180° must be cut there)",
    )
}
