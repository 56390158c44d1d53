//! From one system to another, where that can be done to 2 m. Projections are exact, and a change of datum is not.

use geo_types::Coord;
use proj4rs::Proj;

use super::{
    Crs, Map,
    conversion::DEGREE,
    datum::Agreement,
    proj::apply,
    shift::{self, ACCURACY},
};
use crate::{
    error::Fault,
    polygons::{distance_to_segment, in_order, length},
};

/// How far a line may stray from the true image of an edge, in metres.
const TOLERANCE: f64 = 0.25;
/// A finer tolerance than this would follow the rounding of a projection's iterations.
const LEAST_TOLERANCE: f64 = 1e-5;
/// No edge is halved more often than this, which bounds the work where a map is torn.
const MOST_HALVINGS: u32 = 12;
/// No map bends a shorter edge by [`TOLERANCE`], but at a pole. In metres.
const STRAIGHT: f64 = 100.0;
/// A longer one may wind so that its middle happens to be on the chord.
const WINDING: f64 = 100_000.0;
/// An edge that joins longitudes past this, east and west, goes the short way round.
const NEAR_ANTIMERIDIAN: f64 = 170.0;

pub(crate) struct Reprojection {
    from: Map,
    to: Map,
    /// The two datums' geographic systems, with their shifts, unless they coincide.
    shift: Option<[Proj; 2]>,
    /// How far a line may stray, in metres.
    tolerance: f64,
    /// Of the change of datum, in metres.
    pub(crate) accuracy: f64,
    /// Whether every coordinate stays as it is.
    pub(crate) is_identity: bool,
}

/// A point of a line, in both systems.
#[derive(Clone, Copy)]
struct Vertex {
    given: Coord,
    moved: Coord,
}

impl Reprojection {
    /// `points` are those to be moved, which show what shift of datum suits them.
    pub(crate) fn new(from: &Crs, to: &Crs, points: impl Iterator<Item = Coord>) -> Result<Self, Fault> {
        let source = Map::agreed(from)?;
        let target = Map::agreed(to)?;
        let first = &source.definition.datum;
        let second = &target.definition.datum;
        let mut shift = None;
        let mut accuracy = 0.0;
        if first.agreement(second) != Agreement::Same {
            let sample: Vec<Coord> = points.filter_map(|at| source.to_degrees(at).ok()).collect();
            let out = shift::choose(from, first, &sample)?;
            let back = shift::choose(to, second, &sample)?;
            // A null shift's figure is mostly the vagueness of WGS 84, which the other's holds already. So is that of
            // a shift that is only undone again.
            let is_one_step = out.is_null() || back.is_null() || out.parameters == back.parameters;
            accuracy = if is_one_step { out.accuracy.max(back.accuracy) } else { out.accuracy + back.accuracy };
            if accuracy > ACCURACY {
                return Err(Fault::new(format!("the shift between their datums is good only to {accuracy} m")));
            }
            if out.parameters != back.parameters || !first.has_ellipsoid_of(second) {
                shift = Some([shift::geographic(first, &out)?, shift::geographic(second, &back)?]);
            }
        }
        let is_identity = shift.is_none() && source.definition.has_grid_of(&target.definition);
        Ok(Self { from: source, to: target, shift, tolerance: TOLERANCE, accuracy, is_identity })
    }

    /// Keeps lines within a distance, in the unit that they come in, if that is less than they would stray.
    pub(crate) fn follow_within(&mut self, distance: f64) {
        self.tolerance = (distance * self.from.metres()).clamp(LEAST_TOLERANCE, TOLERANCE);
    }

    pub(crate) fn forward(&self, point: Coord) -> Result<Coord, Fault> {
        convert(point, [&self.from, &self.to], self.shift.as_ref().map(|[from, to]| [from, to]))
    }

    #[cfg(feature = "geotiff")]
    pub(crate) fn inverse(&self, point: Coord) -> Result<Coord, Fault> {
        convert(point, [&self.to, &self.from], self.shift.as_ref().map(|[from, to]| [to, from]))
    }

    /// A line, with the vertices added that it needs to follow its edges, which are straight where they come from.
    pub(crate) fn line(&self, line: &[Coord]) -> Result<Vec<Coord>, Fault> {
        let mut points = Vec::with_capacity(line.len());
        let mut last = None;
        for &given in line {
            let end = self.vertex(given)?;
            if let Some(start) = last {
                self.follow(start, end, 0, &mut points)?;
            }
            points.push(end.moved);
            last = Some(end);
        }
        Ok(points)
    }

    fn vertex(&self, given: Coord) -> Result<Vertex, Fault> {
        Ok(Vertex { given, moved: self.forward(given)? })
    }

    /// Adds the same vertices whichever way the edge is followed, so that neighbours still meet.
    fn follow(&self, start: Vertex, end: Vertex, halvings: u32, points: &mut Vec<Coord>) -> Result<(), Fault> {
        let span = length(end.given - start.given) * self.from.metres();
        let is_short = span < STRAIGHT * (self.tolerance / TOLERANCE).sqrt();
        if is_short || halvings == MOST_HALVINGS || self.steps_over_antimeridian(start.given, end.given) {
            return Ok(());
        }
        let middle = self.vertex((start.given + end.given) / 2.0)?;
        let (low, high) = in_order(start.moved, end.moved);
        if span > WINDING || distance_to_segment(middle.moved, low, high) * self.to.metres() > self.tolerance {
            self.follow(start, middle, halvings + 1, points)?;
            points.push(middle.moved);
            self.follow(middle, end, halvings + 1, points)?;
        }
        Ok(())
    }

    fn steps_over_antimeridian(&self, start: Coord, end: Coord) -> bool {
        let is_long = (180.0..360.0).contains(&(end.x - start.x).abs());
        !self.from.is_projected() && is_long && start.x.abs().min(end.x.abs()) > NEAR_ANTIMERIDIAN
    }
}

fn convert(point: Coord, [from, to]: [&Map; 2], shift: Option<[&Proj; 2]>) -> Result<Coord, Fault> {
    let mut degrees = from.to_degrees(point)?;
    if let Some([from, to]) = shift {
        degrees = apply(from, to, degrees * DEGREE).map_or(degrees, |radians| radians / DEGREE);
    }
    to.to_coordinates(degrees).ok_or_else(|| to.outside(point))
}
