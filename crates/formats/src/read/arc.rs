//! Circular arcs, which cadastral layers have, as straight segments.

use std::f64::consts::TAU;

use geo_types::Coord;

use crate::{
    error::Fault,
    limits,
    polygons::{by_position, dot, length, side},
};

/// The largest angle of a segment, one degree. The area of a circle then falls short by 5 parts in 100,000.
const STEP: f64 = TAU / 360.0;

/// A line along a string of arcs, each given by three points, of which the last starts the next. Its
/// vertices are taken from `room`.
pub(super) fn flatten(points: &[Coord], room: &mut usize) -> Result<Vec<Coord>, Fault> {
    if !points.is_empty() && points.len().is_multiple_of(2) {
        return Err(Fault::new("a circular string needs an odd number of points"));
    }
    let mut line = Vec::from_iter(points.first().copied());
    for arc in points.windows(3).step_by(2) {
        // Two parcels run along their common arc in opposite directions, and must get the same vertices.
        if by_position(arc[0], arc[2]).is_le() {
            line.extend(between(arc[0], arc[1], arc[2]));
        } else {
            line.extend(between(arc[2], arc[1], arc[0]).into_iter().rev());
        }
        line.push(arc[2]);
        if line.len() > *room {
            return Err(Fault::new(format!("its arcs make more than the limit of {} vertices", limits::VERTICES)));
        }
    }
    *room = room.saturating_sub(line.len());
    Ok(line)
}

/// The vertices strictly between the ends of one arc.
fn between(start: Coord, middle: Coord, end: Coord) -> Vec<Coord> {
    let u = middle - start;
    let v = end - start;
    let turn = side(start, middle, end);
    let (centre, sweep) = if start == end {
        (u / 2.0, TAU)
    } else {
        let centre = Coord { x: v.y * dot(u, u) - u.y * dot(v, v), y: u.x * dot(v, v) - v.x * dot(u, u) };
        let centre = centre / (2.0 * (u.x * v.y - u.y * v.x));
        let from = -centre;
        let to = v - centre;
        let angle = libm::atan2(from.x * to.y - from.y * to.x, dot(from, to));
        (centre, if turn.is_gt() { angle.rem_euclid(TAU) } else { -(-angle).rem_euclid(TAU) })
    };
    let steps = (sweep.abs() / STEP).ceil();
    if (turn.is_eq() && start != end) || !length(centre).is_finite() || steps < 2.0 {
        return vec![middle];
    }
    let vertex = |step: u32| {
        let (sin, cos) = libm::sincos(sweep * f64::from(step) / steps);
        start + centre - Coord { x: centre.x * cos - centre.y * sin, y: centre.x * sin + centre.y * cos }
    };
    (1..steps as u32).map(vertex).collect()
}
