//! Cells in longitude and latitude, cut at the antimeridian and closed over the poles.
//!
//! A side is an arc of a great circle, but a reader may join its ends by a line that is straight in degrees. So
//! sides are halved until the two nearly coincide. Every decision depends on the side alone, so the cells on its
//! two sides get the same vertices.

use geo_types::{Coord, MultiPolygon};

use super::{Direction, SphereMesh, blend, chord, direction, sides};
use crate::antimeridian::{Seam, is_pole};
use crate::space::{cross, dot};

/// How far a written side may stray, over its length. The errors of a cell's opposite sides largely cancel.
const STRAY: f64 = 2e-3;

/// No written edge spans more degrees of longitude, so that none is taken to go the other way round a pole.
const WIDEST: f64 = 10.0;

/// Places this near are one, in radians: 6 mm on the Earth. Four sites on a circle leave vertices that differ
/// only by rounding, and a ring through those could cross itself.
const SAME_PLACE: f64 = 1e-9;

/// A place, and where it is written.
#[derive(Clone, Copy)]
struct Vertex {
    place: Direction,
    degrees: Coord,
}

impl Vertex {
    fn new(place @ [x, y, z]: Direction) -> Self {
        let from_axis = (x * x + y * y).sqrt();
        let degrees = if from_axis < SAME_PLACE {
            Coord { x: 0.0, y: 90f64.copysign(z) }
        } else {
            Coord { x: libm::atan2(y, x).to_degrees(), y: libm::atan2(z, from_axis).to_degrees() }
        };
        Self { place, degrees: Seam::antimeridian().snap(degrees) }
    }
}

impl SphereMesh<'_> {
    /// Each cell in degrees, as valid polygons that together tile the map from −180° to 180°.
    pub fn to_lon_lat(&self) -> Vec<MultiPolygon> {
        let seam = Seam::antimeridian();
        let welded = self.welded();
        let vertices: Vec<_> = self.vertices.iter().copied().map(Vertex::new).collect();
        let shape = |ring: &[u32]| {
            let mut points = Vec::new();
            for (from, to) in sides(ring).map(|(from, to)| (welded[from as usize], welded[to as usize])) {
                let start = vertices[from.min(to) as usize];
                let end = vertices[from.max(to) as usize];
                points.push(vertices[from as usize].degrees);
                let first = points.len();
                add_between(start, end, &mut points);
                if from > to {
                    points[first..].reverse();
                }
            }
            points.push(points[0]);
            points.dedup();
            MultiPolygon(seam.polygons(std::iter::once(points)))
        };
        self.cells().map(shape).collect()
    }

    /// For each vertex, the first of those that sides of no length join it to.
    fn welded(&self) -> Vec<u32> {
        let mut firsts: Vec<_> = (0..self.vertices.len() as u32).collect();
        let first_of = |firsts: &mut [u32], mut vertex: u32| {
            while firsts[vertex as usize] != vertex {
                firsts[vertex as usize] = firsts[firsts[vertex as usize] as usize];
                vertex = firsts[vertex as usize];
            }
            vertex
        };
        for (from, to) in self.cells().flat_map(sides) {
            if chord(self.vertices[from as usize], self.vertices[to as usize]) < SAME_PLACE {
                let from = first_of(&mut firsts, from);
                let to = first_of(&mut firsts, to);
                firsts[from.max(to) as usize] = from.min(to);
            }
        }
        (0..self.vertices.len() as u32).map(|vertex| first_of(&mut firsts, vertex)).collect()
    }
}

/// Adds the vertices that a side needs between its ends.
fn add_between(start: Vertex, end: Vertex, points: &mut Vec<Coord>) {
    if is_pole(start.degrees) || is_pole(end.degrees) {
        return;
    }
    let [x0, y0, z0] = start.place;
    let [x1, y1, z1] = end.place;
    let normal = cross(start.place, end.place);
    let length = dot(normal, normal).sqrt();
    let passes_over_pole = normal[2].abs() < SAME_PLACE * length && x0 * x1 + y0 * y1 < 0.0;
    if passes_over_pole {
        points.push(Coord { x: 0.0, y: 90f64.copysign(z0 + z1) });
    } else {
        halve(start, end, STRAY * chord(start.place, end.place), points);
    }
}

fn halve(start: Vertex, end: Vertex, tolerance: f64, points: &mut Vec<Coord>) {
    let span = end.degrees - start.degrees;
    let east = span.x - 360.0 * (span.x / 360.0).round();
    let length = chord(start.place, end.place);
    // A line that is straight in degrees strays by under a quarter of its length times the longitude that it spans.
    let is_close_enough = 0.25 * east.abs().to_radians() * length <= tolerance && east.abs() <= WIDEST;
    if is_close_enough || length < SAME_PLACE {
        return;
    }
    let middle = Vertex::new(blend(start.place, 1.0, end.place, 1.0));
    let in_degrees = direction(start.degrees + Coord { x: east, y: span.y } / 2.0);
    if chord(in_degrees, middle.place) > tolerance || east.abs() > WIDEST {
        halve(start, middle, tolerance, points);
        points.push(middle.degrees);
        halve(middle, end, tolerance, points);
    }
}
