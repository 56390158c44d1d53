//! Tracing the outline of a set that is known only by which points it holds.
//!
//! Marching squares finds the rings. Each chord is then halved, and its middle moved onto the outline, until
//! the chords neither miss area nor turn: so corners are closed in on like any other bend.

use std::collections::BTreeMap;

use geo_types::{Coord, LineString, Rect};

use super::{bounds, length, signed_area};
use crate::{
    error::Fault,
    limits::{self, check_count},
};

/// The grid's intervals along each side of the box. A feature thinner than one of them can be missed.
const INTERVALS: usize = 1024;

/// The share of the area that chords may cut off.
const AREA_TOLERANCE: f64 = 5e-7;

/// A chord is halved while its middle is farther from the outline than this share of its length. That keeps
/// the turn at each vertex of a curve under a degree, which is what tells it from a corner.
const FLATNESS: f64 = 2e-3;

/// The outline is sought up to this many chords' lengths from one, which reaches the tip of an angle of 2°.
const REACH: f64 = 32.0;

/// Lengths under this share of the box's size are not resolved.
const RESOLUTION: f64 = 1e-11;

/// Nor are lengths under this many roundings of its farthest corner, which matters for a box far from the origin.
const ROUNDINGS: f64 = 16.0;

/// The height of an arc over its chord, to its mean height. A parabola cuts off two thirds of length times height.
const HEIGHT_PER_MEAN_HEIGHT: f64 = 1.5;

/// After this many halvings, a step of the grid is below rounding.
const BISECTIONS: usize = 48;

/// The outline is sought from this share of the resolution on, so that the shortest chords still find it.
const NEAREST: f64 = 0.1;

/// A corner is closed in on to within this many resolutions, so a vertex that near the box's side is put on it.
const FRAME_SNAP: f64 = 4.0;

/// A node of the grid, as its column and row. The first and last of each are just outside the box.
type Node = [usize; 2];

/// A closed ring from the grid, with a node inside the set and one outside that it runs between.
struct Rough {
    points: Vec<Coord>,
    inner: Coord,
    outer: Coord,
}

/// A ring that follows the outline closely.
struct Traced {
    points: Vec<Coord>,
    bounds: [Coord; 2],
}

pub(crate) struct Tracer<F> {
    holds: F,
    frame: Rect,
    pub(crate) resolution: f64,
}

impl<F: Fn(Coord) -> bool> Tracer<F> {
    pub(crate) fn new(holds: F, frame: Rect) -> Self {
        let farthest = length(frame.min()).max(length(frame.max()));
        Self {
            holds,
            frame,
            resolution: RESOLUTION * length(frame.max() - frame.min()) + ROUNDINGS * f64::EPSILON * farthest,
        }
    }

    /// The rings, with the set on their left.
    pub(crate) fn rings(&self) -> Result<Vec<LineString>, Fault> {
        let mut rough = self.march();
        let area: f64 = rough.iter().map(Rough::area).sum();
        let chords = rough.iter().flat_map(|ring| ring.points.windows(2));
        let perimeter: f64 = chords.map(|ends| length(ends[1] - ends[0])).sum();
        let tolerance = HEIGHT_PER_MEAN_HEIGHT * AREA_TOLERANCE * area / perimeter;
        rough.sort_by(|a, b| b.area().abs().total_cmp(&a.area().abs()));
        let mut traced: Vec<Traced> = Vec::new();
        let mut vertices = 0;
        for ring in rough {
            // The grid breaks a sharp tip into specks, which the ring that has since closed in on the tip accounts for.
            let is_held = |point| traced.iter().filter(|ring| ring.encloses(point)).count() % 2 == 1;
            let is_shell = ring.area() > 0.0;
            let is_speck = if is_shell { is_held(ring.inner) } else { !is_held(ring.outer) };
            if is_speck {
                continue;
            }
            let mut points = vec![ring.points[0]];
            ring.points.windows(2).for_each(|ends| self.follow(ends[0], ends[1], tolerance, 0, &mut points));
            vertices += points.len();
            check_count(vertices, limits::VERTICES, "vertices")?;
            traced.push(Traced { bounds: bounds(points.iter().copied()), points });
        }
        let framed = |ring: Traced| ring.points.into_iter().map(|point| self.onto_frame(point)).collect();
        Ok(traced.into_iter().map(framed).collect())
    }

    fn holds(&self, point: Coord) -> bool {
        is_within([self.frame.min(), self.frame.max()], point) && (self.holds)(point)
    }

    fn place(&self, node: Node) -> Coord {
        let [x, y] = node.map(|index| (index as f64 - 0.5) / INTERVALS as f64);
        self.frame.min() + Coord { x: x * self.frame.width(), y: y * self.frame.height() }
    }

    fn march(&self) -> Vec<Rough> {
        const SIDE: usize = INTERVALS + 2;
        let grid = Vec::from_iter((0..SIDE * SIDE).map(|index| self.holds(self.place([index % SIDE, index / SIDE]))));
        // A crossing is a node inside and a neighbour outside. Each leads to the next.
        let mut next = BTreeMap::<[Node; 2], [Node; 2]>::new();
        for (x, y) in (0..SIDE - 1).flat_map(|y| (0..SIDE - 1).map(move |x| (x, y))) {
            let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
            let is_in = |k: usize| {
                let [column, row] = corners[k % 4];
                grid[row * SIDE + column]
            };
            for exit in (0..4).filter(|&k| is_in(k) && !is_in(k + 1)) {
                // Two opposite corners are joined if the middle is in the set too.
                let is_joined = self.holds((self.place(corners[0]) + self.place(corners[2])) / 2.0);
                let onwards = if is_joined { [1, 2, 3] } else { [3, 2, 1] }.map(|step| exit + step);
                if let Some(entry) = onwards.into_iter().find(|&k| !is_in(k) && is_in(k + 1)) {
                    next.insert(
                        [corners[exit], corners[(exit + 1) % 4]],
                        [corners[(entry + 1) % 4], corners[entry % 4]],
                    );
                }
            }
        }
        let mut rings = Vec::new();
        while let Some((&first, _)) = next.first_key_value() {
            let crossings = std::iter::successors(Some(first), |crossing| next.remove(crossing));
            let points = crossings.map(|[inner, outer]| self.bisect(self.place(inner), self.place(outer))).collect();
            let [inner, outer] = first.map(|node| self.place(node));
            rings.push(Rough { points, inner, outer });
        }
        rings
    }

    /// The point of the outline between one in the set and one outside it.
    fn bisect(&self, mut inner: Coord, mut outer: Coord) -> Coord {
        for _ in 0..BISECTIONS {
            let middle = (inner + outer) / 2.0;
            if self.holds(middle) {
                inner = middle;
            } else {
                outer = middle;
            }
        }
        inner
    }

    /// Adds the outline after `from`, up to and with `to`.
    fn follow(&self, from: Coord, to: Coord, tolerance: f64, depth: usize, points: &mut Vec<Coord>) {
        /// A corner takes two or three halvings for each bit of its place.
        const DEEPEST: usize = 150;
        let middle = (from + to) / 2.0;
        let span = length(to - from);
        let has_room = span > self.resolution && depth < DEEPEST && points.len() <= limits::VERTICES;
        let least = tolerance.min(FLATNESS * span).max(NEAREST * self.resolution);
        if has_room && let Some(point) = self.beside(middle, to - from, least) {
            self.follow(from, point, tolerance, depth + 1, points);
            self.follow(point, to, tolerance, depth + 1, points);
        } else {
            points.push(to);
        }
    }

    /// The point of the outline that is square to a chord from its middle, unless that is nearer than `least`.
    fn beside(&self, middle: Coord, chord: Coord, least: f64) -> Option<Coord> {
        let is_in = self.holds(middle);
        let span = length(chord);
        let across = Coord { x: chord.y, y: -chord.x } / if is_in { span } else { -span };
        let steps = std::iter::successors(Some(least), |step| Some(2.0 * step)).take_while(|&step| step < REACH * span);
        let step =
            steps.into_iter().find(|&step| self.holds(middle + across * step) != is_in).filter(|&step| step > least)?;
        let near = middle + across * (0.5 * step);
        let far = middle + across * step;
        Some(if is_in { self.bisect(near, far) } else { self.bisect(far, near) })
    }

    /// A coordinate that only rounding keeps from the box's is the box's.
    fn onto_frame(&self, point: Coord) -> Coord {
        let snap = |value: f64, ends: [f64; 2]| {
            ends.into_iter().find(|end| (end - value).abs() < FRAME_SNAP * self.resolution).unwrap_or(value)
        };
        let low = self.frame.min();
        let high = self.frame.max();
        Coord { x: snap(point.x, [low.x, high.x]), y: snap(point.y, [low.y, high.y]) }
    }
}

impl Rough {
    fn area(&self) -> f64 {
        signed_area(&self.points)
    }
}

impl Traced {
    fn encloses(&self, point: Coord) -> bool {
        let crosses = |&&[a, b]: &&[Coord; 2]| {
            (a.y > point.y) != (b.y > point.y) && point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y)
        };
        is_within(self.bounds, point) && self.points.array_windows().filter(crosses).count() % 2 == 1
    }
}

fn is_within([low, high]: [Coord; 2], point: Coord) -> bool {
    (low.x..=high.x).contains(&point.x) && (low.y..=high.y).contains(&point.y)
}
