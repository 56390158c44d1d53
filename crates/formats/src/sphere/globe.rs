//! The sphere seen from far away, for a picture.

use geo_types::{Coord, LineString, MultiPolygon, Polygon};

use super::{Direction, SphereMesh, blend, chord, direction, sides};
use crate::space::{cross, dot};

/// An arc is drawn in chords no longer than this, which stray from it by a pixel in a picture of 10,000.
const LONGEST_CHORD: f64 = 0.04;
/// A line is drawn in shorter steps, in radians, since a parallel near a pole bends more than a great circle.
const LINE_STEP: f64 = 0.25 * LONGEST_CHORD;
/// No true edge spans so many, so this only bounds the work on numbers that are no degrees.
const MOST_DEGREES: f64 = 1e3;

/// A view of one hemisphere, with north up, as the disc of radius 1 about the origin.
#[derive(Clone, Copy, Debug)]
pub struct Globe {
    /// To the right, upwards, and towards the viewer.
    axes: [Direction; 3],
}

impl Globe {
    /// The view from above a longitude and a latitude, in degrees.
    pub fn facing(centre: Coord) -> Self {
        let east = direction(Coord { x: centre.x + 90.0, y: 0.0 });
        let front = direction(centre);
        Self { axes: [east, cross(front, east), front] }
    }

    /// Where a longitude and a latitude are seen; `None` on the far side.
    pub fn point(&self, at: Coord) -> Option<Coord> {
        let [x, y, z] = self.turn(direction(at));
        (z >= 0.0).then_some(Coord { x, y })
    }

    /// The parts that are seen of a line whose edges are straight in longitude and latitude.
    pub fn lines(&self, line: &LineString) -> Vec<LineString> {
        let along_edges = line.lines().flat_map(|edge| {
            let degrees = edge.dx().abs().max(edge.dy().abs()).min(MOST_DEGREES);
            let steps = (degrees.to_radians() / LINE_STEP).ceil();
            (0..steps as usize).map(move |step| edge.start + edge.delta() * (step as f64 / steps))
        });
        let seen: Vec<_> = along_edges.chain(line.0.last().copied()).map(|at| self.point(at)).collect();
        let parts = seen.split(Option::is_none).filter(|part| part.len() > 1);
        parts.map(|part| part.iter().flatten().copied().collect()).collect()
    }

    /// The part that is seen of each cell. It is empty for a cell on the far side.
    pub fn cells(&self, mesh: &SphereMesh) -> Vec<MultiPolygon> {
        let mut ring = Vec::new();
        let mut seen = Vec::new();
        let shape = |vertices: &[u32]| {
            ring.clear();
            ring.extend(vertices.iter().map(|&vertex| self.turn(mesh.vertices[vertex as usize])));
            seen.clear();
            for (from, to) in sides(&ring) {
                let [from_depth, to_depth] = [from[2], to[2]];
                if from_depth > 0.0 {
                    seen.push(from);
                }
                if (from_depth > 0.0) != (to_depth > 0.0) {
                    seen.push(blend(from, to_depth.abs(), to, from_depth.abs()));
                }
            }
            if seen.is_empty() {
                return MultiPolygon(Vec::new());
            }
            // The rim is a great circle too, so a side along it is drawn as any other.
            let mut points = Vec::with_capacity(seen.len() + 1);
            sides(&seen).for_each(|(from, to)| add_arc(from, to, &mut points));
            MultiPolygon(if points.len() > 2 { vec![Polygon::new(LineString(points), Vec::new())] } else { Vec::new() })
        };
        mesh.cells().map(shape).collect()
    }

    fn turn(&self, place: Direction) -> Direction {
        self.axes.map(|axis| dot(axis, place))
    }
}

/// Adds an arc without its end.
fn add_arc(from: Direction, to: Direction, points: &mut Vec<Coord>) {
    if chord(from, to) > LONGEST_CHORD {
        let middle = blend(from, 1.0, to, 1.0);
        // Opposite places have no middle.
        if middle != from {
            add_arc(from, middle, points);
            add_arc(middle, to, points);
            return;
        }
    }
    points.push(Coord { x: from[0], y: from[1] });
}
