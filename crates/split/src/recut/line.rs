//! Cutting polygons along a straight line.

use cvtopt_geometry::shared::{Segment, along, distance_to_segment};
use cvtopt_geometry::{Point, Vector};
use geo_types::{Coord, LineString, Polygon};

use crate::numbers::least_by;
use crate::polygon::{contains, corner, rings, vertices};

/// A cut that passes nearer to a vertex than this share of its coordinates could be spoilt by rounding.
const CLEARANCE: f64 = 64.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) through: Point,
    /// Of length 1. It points from the first side to the second.
    pub(super) normal: Vector,
}

/// How much of a line is cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reach {
    /// One *chord* of one polygon: the stretch from shore to shore that is nearest to the line's own point. It passes
    /// through any lakes on its way.
    Chord,
    /// All of it, which may leave either side in pieces.
    Whole,
}

/// What a cut makes.
pub(super) struct Halves {
    pub(super) sides: [Vec<Polygon>; 2],
    /// Where the cut is on land.
    pub(super) cuts: Vec<Segment>,
}

/// Where a ring crosses the line.
#[derive(Clone, Copy)]
struct Crossing {
    ring: usize,
    edge: usize,
    point: Point,
    /// How far along the line it is, from the line's own point.
    place: f64,
    /// The side to which the ring passes.
    side: usize,
}

impl Line {
    pub(super) fn height(self, point: Point) -> f64 {
        (point - self.through).dot(self.normal)
    }

    fn side(self, point: Point) -> usize {
        usize::from(self.height(point) > 0.0)
    }

    /// Cuts polygons that lie on the left of their rings. Returns `None` if the line misses them, or grazes them so
    /// that rounding confuses the order of its crossings.
    pub(super) fn cut(self, land: &[Polygon], reach: Reach) -> Option<Halves> {
        let rings = Vec::from_iter(land.iter().flat_map(rings));
        let mut crossings = self.crossings(&rings);
        if crossings.windows(2).any(|pair| !is_clear(pair[0].point, [pair[1].point; 2], self.through)) {
            return None;
        }
        if reach == Reach::Chord {
            crossings = nearest_chord(&crossings)?.to_vec();
        }
        let (stretches, []) = crossings.as_chunks() else { return None };
        if stretches.is_empty() || stretches.iter().any(|[entry, exit]| (entry.side, exit.side) != (1, 0)) {
            return None;
        }
        let cuts = stretches.iter().map(|stretch: &[Crossing; 2]| stretch.map(|end| end.point)).collect();
        let mut sides = trace(&rings, &crossings);

        let mut uncut = (0..rings.len()).map(|ring| crossings.iter().all(|crossing| crossing.ring != ring));
        let mut lakes = Vec::new();
        for polygon in land {
            if uncut.next()? {
                sides[self.side(corner(polygon))].push(Polygon::new(polygon.exterior().clone(), Vec::new()));
            }
            lakes.extend(polygon.interiors().iter().filter(|_| uncut.next() == Some(true)));
        }
        let shores: Vec<usize> = lakes.iter().map(|lake| piece_around(&sides, lake)).collect::<Option<_>>()?;
        for (lake, shore) in lakes.into_iter().zip(shores) {
            sides.iter_mut().flatten().nth(shore)?.interiors_push(lake.clone());
        }
        Some(Halves { sides, cuts })
    }

    /// In order along the line. Land then lies between the first and the second, the third and the fourth, and so on.
    fn crossings(self, rings: &[&LineString]) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        for (ring, coords) in rings.iter().enumerate() {
            for (edge, line) in coords.lines().enumerate() {
                let ends = [line.start, line.end].map(Point::from);
                let [before, after] = ends.map(|end| self.height(end));
                if (before > 0.0) != (after > 0.0) {
                    let point = along(ends, before / (before - after));
                    let place = (point - self.through).dot(self.normal.perp());
                    crossings.push(Crossing { ring, edge, point, place, side: usize::from(after > 0.0) });
                }
            }
        }
        crossings.sort_by(|a, b| a.place.total_cmp(&b.place));
        crossings
    }
}

/// Whether a point is farther from a segment than rounding could make it, in work that began at `origin`.
fn is_clear(point: Point, segment @ [start, end]: Segment, origin: Point) -> bool {
    let magnitude = point.x.abs() + point.y.abs() + (point - origin).length() + (end - start).length();
    distance_to_segment(segment, point) > CLEARANCE * magnitude
}

/// The crossings from one of the outer ring's to the next.
fn nearest_chord(crossings: &[Crossing]) -> Option<&[Crossing]> {
    let on_shell = Vec::from_iter((0..crossings.len()).filter(|&index| crossings[index].ring == 0));
    let (chords, _) = on_shell.as_chunks();
    let distance = |&&[first, last]: &&[usize; 2]| f64::max(crossings[first].place, -crossings[last].place);
    let &[first, last] = least_by(chords, distance)?;
    Some(&crossings[first..=last])
}

/// The outer rings on each side. Each follows the old rings from crossing to crossing, and the cuts between them.
fn trace(rings: &[&LineString], crossings: &[Crossing]) -> [Vec<Polygon>; 2] {
    let mut by_ring = Vec::from_iter(0..crossings.len());
    by_ring.sort_by_key(|&index| (crossings[index].ring, crossings[index].edge));
    let mut next_on_ring = vec![0; crossings.len()];
    for indices in by_ring.chunk_by(|&a, &b| crossings[a].ring == crossings[b].ring) {
        for (&index, &next) in indices.iter().zip(indices.iter().cycle().skip(1)) {
            next_on_ring[index] = next;
        }
    }

    let mut sides = [Vec::new(), Vec::new()];
    let mut is_traced = vec![false; crossings.len()];
    for first in 0..crossings.len() {
        let mut shell = Vec::<Coord>::new();
        let mut index = first;
        while !std::mem::replace(&mut is_traced[index], true) {
            let from = crossings[index];
            let to = crossings[next_on_ring[index]];
            // A ring repeats its first vertex at its end.
            let ring = &rings[from.ring].0;
            shell.push(from.point.into());
            if from.edge < to.edge {
                shell.extend(&ring[from.edge + 1..=to.edge]);
            } else {
                shell.extend(&ring[from.edge + 1..]);
                shell.extend(&ring[1..=to.edge]);
            }
            shell.push(to.point.into());
            index = other_end(next_on_ring[index]);
        }
        if !shell.is_empty() {
            sides[crossings[first].side].push(Polygon::new(LineString(shell), Vec::new()));
        }
    }
    sides
}

/// The crossing at the other end of the same stretch of land.
fn other_end(index: usize) -> usize {
    index ^ 1
}

/// The place, among the pieces of both sides, of the one that holds a lake.
fn piece_around(sides: &[Vec<Polygon>; 2], lake: &LineString) -> Option<usize> {
    // A lake may touch the shore at a vertex, but not along an edge.
    let edge = lake.lines().next()?;
    let middle = along([edge.start.into(), edge.end.into()], 0.5);
    sides.iter().flatten().position(|piece| contains(piece, middle))
}

impl Halves {
    pub(super) fn cut_length(&self) -> f64 {
        self.cuts.iter().map(|&[start, end]| (end - start).length()).sum()
    }

    /// Whether the cuts keep clear of the vertices of the land that they were made in.
    pub(super) fn is_clear_of(&self, land: &[Polygon]) -> bool {
        land.iter().flat_map(vertices).all(|vertex| self.cuts.iter().all(|&cut| is_clear(vertex, cut, cut[0])))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polygon::area;

    /// A U with a lake in each arm.
    fn horseshoe() -> Vec<Polygon> {
        let shell =
            vec![(0.0, 0.0), (9.0, 0.0), (9.0, 9.0), (6.0, 9.0), (6.0, 3.0), (3.0, 3.0), (3.0, 9.0), (0.0, 9.0)];
        let lake = |x: f64| vec![(x, 5.0), (x, 7.0), (x + 1.0, 7.0), (x + 1.0, 5.0)].into();
        vec![Polygon::new(shell.into(), vec![lake(1.0), lake(7.0)])]
    }

    fn cut(y: f64, reach: Reach) -> ([f64; 2], [usize; 2], f64) {
        let halves =
            Line { through: Point::new(2.5, y), normal: Vector::new(0.0, 1.0) }.cut(&horseshoe(), reach).unwrap();
        let sides = halves.sides.each_ref();
        (sides.map(|side| area(side)), sides.map(Vec::len), halves.cut_length())
    }

    #[test]
    fn a_chord_cuts_one_arm_and_passes_through_its_lake() {
        assert_eq!(cut(4.5, Reach::Chord), ([47.5, 11.5], [1, 1], 3.0));
        assert_eq!(cut(6.0, Reach::Chord), ([51.0, 8.0], [1, 1], 2.0));
    }

    #[test]
    fn a_whole_line_cuts_both_arms() {
        assert_eq!(cut(6.0, Reach::Whole), ([43.0, 16.0], [1, 2], 4.0));
    }
}
