//! From one system to another, where that can be done to 2 m.
//!
//! Projections are exact. A change of datum goes through WGS 84, by one of EPSG's shifts for the whole layer.

use geo_types::Coord;
use proj4rs::Proj;

use super::{
    Crs, DEGREE_SLACK,
    conversion::{DEGREE, WEB_MERCATOR},
    definition::{Agreement, Datum, Definition, Kind},
    registry::{self, Shift, WGS_84_DATUM},
};
use crate::{
    error::Fault,
    polygons::{by_position, distance_to_segment, length},
};

/// The largest error allowed, in metres.
const ACCURACY: f64 = 2.0;
/// How far a line may stray from the true image of an edge, and a point from where it is after a round trip.
const TOLERANCE: f64 = 0.25;
/// No edge is halved more often than this.
const MOST_HALVINGS: u32 = 12;
const METRES_PER_DEGREE: f64 = 111_320.0;
/// Two shifts differ smoothly, so they are compared at no more points than this.
const COMPARED_POINTS: usize = 1000;

pub(crate) struct Reprojection {
    from: Side,
    to: Side,
    /// The two datums' geographic systems, with their shifts, unless they coincide.
    shift: Option<[Proj; 2]>,
    /// Of the change of datum, in metres.
    pub(crate) accuracy: f64,
    /// Whether every coordinate stays as it is.
    pub(crate) is_identity: bool,
}

/// One system, and its way to and from degrees from Greenwich on its own datum.
struct Side {
    name: String,
    /// The projected system, and the geographic one under it.
    projection: Option<[Proj; 2]>,
    meridian: f64,
    unit: f64,
}

impl Reprojection {
    /// `points` are those to be moved, which show what shift of datum suits them.
    pub(crate) fn new(from: &Crs, to: &Crs, points: impl Iterator<Item = Coord>) -> Result<Self, Fault> {
        let ((source, first), (target, second)) = (Side::new(from)?, Side::new(to)?);
        let mut reprojection = Self { from: source, to: target, shift: None, accuracy: 0.0, is_identity: false };
        if first.datum.agreement(&second.datum) != Agreement::Same {
            let sample: Vec<Coord> = points.filter_map(|at| reprojection.from.to_degrees(at).ok()).collect();
            let (out, back) = (choose_shift(from, &first.datum, &sample)?, choose_shift(to, &second.datum, &sample)?);
            // A null shift's figure is mostly the vagueness of WGS 84, which the other's holds already.
            let either_is_null = out.is_null() || back.is_null();
            reprojection.accuracy =
                if either_is_null { out.accuracy.max(back.accuracy) } else { out.accuracy + back.accuracy };
            if reprojection.accuracy > ACCURACY {
                return Err(Fault::new(format!(
                    "the shift between their datums is good only to {} m",
                    reprojection.accuracy
                )));
            }
            if out.parameters != back.parameters || !first.datum.has_ellipsoid_of(&second.datum) {
                reprojection.shift = Some([shifted(&first.datum, &out)?, shifted(&second.datum, &back)?]);
            }
        }
        reprojection.is_identity = reprojection.shift.is_none() && first.has_grid_of(second);
        Ok(reprojection)
    }

    pub(crate) fn forward(&self, point: Coord) -> Result<Coord, Fault> {
        self.convert(point, [&self.from, &self.to], self.shift.as_ref().map(|[from, to]| [from, to]))
    }

    #[cfg(feature = "geotiff")]
    pub(crate) fn inverse(&self, point: Coord) -> Result<Coord, Fault> {
        self.convert(point, [&self.to, &self.from], self.shift.as_ref().map(|[from, to]| [to, from]))
    }

    fn convert(&self, point: Coord, [from, to]: [&Side; 2], shift: Option<[&Proj; 2]>) -> Result<Coord, Fault> {
        let mut degrees = from.to_degrees(point)?;
        if let Some([from, to]) = shift {
            degrees = apply(from, to, degrees * DEGREE).map_or(degrees, |radians| radians / DEGREE);
        }
        to.to_coordinates(degrees).ok_or_else(|| to.outside(point))
    }

    /// A line, with the vertices added that it needs to follow its edges, which are straight where they come from.
    pub(crate) fn line(&self, line: &[Coord]) -> Result<Vec<Coord>, Fault> {
        let (mut points, mut last) = (Vec::with_capacity(line.len()), None);
        for &vertex in line {
            let end = (vertex, self.forward(vertex)?);
            if let Some(start) = last.replace(end) {
                self.follow(start, end, 0, &mut points)?;
            }
            points.push(end.1);
        }
        Ok(points)
    }

    /// Adds the same vertices whichever way the edge is followed, so that neighbours still meet.
    fn follow(
        &self,
        start: (Coord, Coord),
        end: (Coord, Coord),
        halvings: u32,
        points: &mut Vec<Coord>,
    ) -> Result<(), Fault> {
        /// No map bends a shorter edge by the tolerance, but at a pole. In metres.
        const STRAIGHT: f64 = 100.0;
        /// A longer one may wind so that its middle happens to be on the chord.
        const WINDING: f64 = 100_000.0;
        let span = length(end.0 - start.0) * self.from.metres();
        let steps_over_antimeridian =
            self.from.projection.is_none() && (180.0..360.0).contains(&(end.0.x - start.0.x).abs());
        if span < STRAIGHT
            || halvings == MOST_HALVINGS
            || (steps_over_antimeridian && start.0.x.abs().min(end.0.x.abs()) > 170.0)
        {
            return Ok(());
        }
        let middle = ((start.0 + end.0) / 2.0, self.forward((start.0 + end.0) / 2.0)?);
        let (low, high) = if by_position(start.1, end.1).is_le() { (start.1, end.1) } else { (end.1, start.1) };
        if span > WINDING || distance_to_segment(middle.1, low, high) * self.to.metres() > TOLERANCE {
            self.follow(start, middle, halvings + 1, points)?;
            points.push(middle.1);
            self.follow(middle, end, halvings + 1, points)?;
        }
        Ok(())
    }
}

impl Side {
    fn new(crs: &Crs) -> Result<(Self, &Definition), Fault> {
        let definition =
            crs.definition.as_deref().ok_or_else(|| Fault::new(format!("{crs} is not a system that is known")))?;
        let Definition { datum, unit, .. } = definition;
        let projection = match &definition.kind {
            Kind::Geographic => None,
            Kind::Projected(conversion) => {
                let flattening = if conversion.method == WEB_MERCATOR { 0.0 } else { datum.flattening };
                let ellipsoid = ellipsoid(datum.radius, flattening);
                let projected =
                    conversion.to_proj().and_then(|text| proj(&format!("{text} {ellipsoid} +to_meter={unit}")).ok());
                let projected =
                    projected.ok_or_else(|| Fault::new(format!("the projection of {crs} is not supported")))?;
                Some([projected, proj(&format!("+proj=longlat {ellipsoid}"))?])
            }
            Kind::Local | Kind::NotHorizontal => return Err(Fault::new(format!("{crs} is not a map of the Earth"))),
        };
        Ok((Self { name: crs.to_string(), projection, meridian: datum.meridian, unit: *unit }, definition))
    }

    /// The length of a unit, at most.
    fn metres(&self) -> f64 {
        if self.projection.is_some() { self.unit } else { self.unit * METRES_PER_DEGREE }
    }

    fn to_degrees(&self, point: Coord) -> Result<Coord, Fault> {
        let degrees = match &self.projection {
            None => Some(point * self.unit)
                .filter(|at| at.x.abs() <= 360.0 + DEGREE_SLACK && at.y.abs() <= 90.0 + DEGREE_SLACK),
            // Far from its centre a projection's series give numbers that are merely wrong.
            Some([projected, geographic]) => apply(projected, geographic, point)
                .filter(|&at| {
                    apply(geographic, projected, at).is_some_and(|back| length(back - point) * self.unit < TOLERANCE)
                })
                .map(|radians| radians / DEGREE),
        };
        degrees
            .map(|at| Coord { x: at.x + self.meridian, y: at.y.clamp(-90.0, 90.0) })
            .ok_or_else(|| self.outside(point))
    }

    fn to_coordinates(&self, degrees: Coord) -> Option<Coord> {
        let degrees = Coord { x: degrees.x - self.meridian, y: degrees.y };
        let Some([projected, geographic]) = &self.projection else { return Some(degrees / self.unit) };
        let point = apply(geographic, projected, degrees * DEGREE)?;
        (metres_apart(apply(projected, geographic, point)? / DEGREE, degrees) < TOLERANCE).then_some(point)
    }

    fn outside(&self, Coord { x, y }: Coord) -> Fault {
        Fault::new(format!("the point ({x}, {y}) lies outside the range of {}", self.name))
    }
}

/// The best shift to WGS 84 whose area holds all the points. Where a better one holds some, the two must agree.
fn choose_shift(crs: &Crs, datum: &Datum, points: &[Coord]) -> Result<Shift, Fault> {
    let registered = datum.code.map(registry::shifts).filter(|shifts| !shifts.is_empty());
    let shifts = registered.or(datum.family.map(registry::shifts)).unwrap_or_default();
    if datum.family == Some(WGS_84_DATUM) || (datum.code.is_none() && datum.is_wgs_84) {
        return Ok(Shift::NONE);
    }
    let covering = shifts.iter().find(|shift| points.iter().all(|&point| shift.covers(point)));
    // A datum that is WGS 84 to 2 m is so past its border too.
    let Some(chosen) = covering.or(shifts.iter().find(|shift| shift.is_null())) else {
        let cause = match datum.code {
            None => "is not known",
            Some(_) if shifts.is_empty() => "has no shift to others that is good to 2 m without a grid",
            Some(_) => "has no shift to others that is good to 2 m over the whole layer",
        };
        return Err(Fault::new(format!("the datum of {crs} {cause}")));
    };
    let wgs_84 = proj("+proj=longlat +ellps=WGS84 +towgs84=0,0,0")?;
    let ours = shifted(datum, chosen)?;
    for rival in
        shifts.iter().filter(|rival| rival.accuracy <= chosen.accuracy && rival.parameters != chosen.parameters)
    {
        let theirs = shifted(datum, rival)?;
        for &point in points.iter().step_by(1 + points.len() / COMPARED_POINTS).filter(|&&point| rival.covers(point)) {
            let [a, b] =
                [&ours, &theirs].map(|datum| apply(datum, &wgs_84, point * DEGREE).unwrap_or_default() / DEGREE);
            if metres_apart(a, b) > ACCURACY {
                return Err(Fault::new(format!(
                    "the datum of {crs} has shifts to others that differ here by over 2 m"
                )));
            }
        }
    }
    Ok(*chosen)
}

fn shifted(datum: &Datum, shift: &Shift) -> Result<Proj, Fault> {
    let parameters = shift.parameters.map(|value| value.to_string()).join(",");
    proj(&format!("+proj=longlat {} +towgs84={parameters}", ellipsoid(datum.radius, datum.flattening)))
}

fn ellipsoid(radius: f64, flattening: f64) -> String {
    format!("+a={radius} +b={}", radius * (1.0 - flattening))
}

fn proj(text: &str) -> Result<Proj, Fault> {
    Proj::from_proj_string(text).map_err(|error| Fault::new(format!("a system's definition is not valid: {error}")))
}

/// Angles are in radians.
fn apply(from: &Proj, to: &Proj, point: Coord) -> Option<Coord> {
    let mut point = (point.x, point.y, 0.0);
    proj4rs::transform::transform(from, to, &mut point).ok()?;
    (point.0.is_finite() && point.1.is_finite()).then_some(Coord { x: point.0, y: point.1 })
}

/// For two places near each other, in degrees.
fn metres_apart(a: Coord, b: Coord) -> f64 {
    let east = ((a.x - b.x + 180.0).rem_euclid(360.0) - 180.0) * libm::cos(a.y * DEGREE);
    length(Coord { x: east, y: a.y - b.y }) * METRES_PER_DEGREE
}
