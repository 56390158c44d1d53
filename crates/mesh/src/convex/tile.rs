//! Closing a cell's faces into a convex ring.

use std::f64::consts::TAU;

use cvtopt_geometry::shared::{Segment, ring_edges};
use cvtopt_geometry::{Cell, Point, Rect, Vector};

use super::faces::{Face, Faces, is_point};
use crate::plane::{distance, height, rounding, turned, unit};

/// A vertex of the outline stays if a chord would miss it by this many widths...
const LARGEST_MISS: f64 = 0.15;
/// ...and it is this far from both ends of the chord.
const SHORTEST_CHORD: f64 = 0.35;

/// A site nearer to the outline than this, in widths, pushes it out to [`BULGE`].
const LEAST_CLEARANCE: f64 = 0.02;
const BULGE: f64 = 0.1;

/// A convex cell.
#[derive(Default)]
pub(crate) struct Tile {
    /// Anticlockwise.
    pub(crate) ring: Vec<Point>,
    /// For each vertex, the seat across the edge that starts there, or `None` on the outline.
    pub(crate) across: Vec<Option<usize>>,
    /// Whether it is a whole Voronoi cell, and its neighbours are far from the outline too.
    pub(crate) is_inland: bool,
    /// Whether the outline had to move out round the site.
    pub(crate) has_bulge: bool,
}

/// A point that the ring should take in.
#[derive(Clone, Copy)]
struct Landmark {
    point: Point,
    is_required: bool,
}

impl Tile {
    /// The distance from a point to the nearest edge on the outline, and that edge.
    pub(crate) fn clearance(&self, point: Point) -> Option<(f64, Segment)> {
        let outer = ring_edges(&self.ring).zip(&self.across).filter(|(_, other)| other.is_none());
        outer.map(|(edge, _)| (height(edge, point), edge)).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn push(&mut self, vertex: Point, across: Option<usize>) {
        self.ring.push(vertex);
        self.across.push(across);
    }
}

impl Faces<'_> {
    /// The cell of a seat, which has the site strictly inside.
    pub(crate) fn tile(&self, seat: usize) -> Tile {
        if let Some(tile) = self.inland_tile(seat) {
            return tile;
        }
        let (faces, site, width) = (self.of(seat), self.site(seat), self.seats[seat].width);
        let is_closed = !faces.is_empty() && faces.iter().zip(faces.iter().cycle().skip(1)).all(|(a, b)| meet(a, b));
        let mut landmarks = if is_closed { Vec::new() } else { self.landmarks(seat) };
        let tile = self.close(seat, &faces, &landmarks);
        let outward = match tile.clearance(site) {
            _ if tile.ring.is_empty() => Vector::new(1.0, 0.0),
            Some((clearance, [from, to])) if clearance < LEAST_CLEARANCE * width => unit(from - to).perp(),
            _ => return tile,
        };
        let room = self.borders(seat).iter().map(|border| height(border.ends, site)).fold(f64::INFINITY, f64::min);
        let radius = (BULGE * width).min(room / 2.0);
        let around = [0.0, TAU / 3.0, -TAU / 3.0].map(|angle| site + turned(outward, angle) * radius);
        landmarks.extend(around.map(|point| Landmark { point, is_required: true }));
        Tile { has_bulge: true, ..self.close(seat, &faces, &landmarks) }
    }

    fn inland_tile(&self, seat: usize) -> Option<Tile> {
        let (cell, seat) = (self.cell(seat), self.seats[seat]);
        // The sites that share a vertex with this one are at most twice as far away as that vertex.
        let limit = (seat.depth - distance(seat.home, cell.site())) / 2.0;
        if cell.edges().any(|edge| edge.start().offset().length() >= limit) {
            return None;
        }
        let sides = cell.edges().filter(|&edge| !is_point(edge));
        let (ring, across) =
            sides.map(|edge| (edge.start().position(), edge.neighbour().map(Cell::site_index))).unzip();
        Some(Tile { ring, across, is_inland: true, has_bulge: false })
    }

    /// The vertices of the outline that are in a Voronoi cell. Real corners are required.
    fn landmarks(&self, seat: usize) -> Vec<Landmark> {
        let (borders, site) = (self.borders(seat), self.site(seat));
        let reach = Vector::new(1.0, 1.0) * self.seats[seat].reach;
        let near = Rect { min: site - reach, max: site + reach };
        let bounds = Rect::around(borders.iter().map(|border| near.clamp(border.ends[0])));
        let margin = self.resolution(seat);
        let is_within = |point| borders.iter().all(|border| height(border.ends, point) > margin);
        let vertices = self.setting.outline.segments.in_box(bounds).filter(|&([point, _], _)| is_within(point));
        vertices.map(|([point, _], shore)| Landmark { point, is_required: shore.starts_at_corner }).collect()
    }

    fn resolution(&self, seat: usize) -> f64 {
        1e-7 * self.seats[seat].width + rounding(self.seats[seat].home)
    }

    fn close(&self, seat: usize, faces: &[Face], landmarks: &[Landmark]) -> Tile {
        let mut tile = Tile::default();
        for (face, next) in faces.iter().zip(faces.iter().cycle().skip(1)) {
            tile.push(face.ends[0], Some(face.other));
            if !meet(face, next) {
                self.cap(seat, [face.ends[1], next.ends[0]], landmarks.to_vec(), &mut tile);
            }
        }
        if faces.is_empty() {
            let seen = Vec::from_iter(landmarks.iter().copied().filter(|mark| self.sees(seat, mark.point)));
            let farthest = |from: Point| {
                seen.iter().map(|mark| mark.point).max_by(|&a, &b| distance(from, a).total_cmp(&distance(from, b)))
            };
            let ends = farthest(self.site(seat)).and_then(|first| Some([first, farthest(first)?]));
            if let Some([first, second]) = ends.filter(|[first, second]| first != second) {
                self.cap(seat, [first, second], seen.clone(), &mut tile);
                self.cap(seat, [second, first], seen, &mut tile);
            }
        }
        tile
    }

    /// Adds the start of a chord, and the hull of the landmarks that matter on its right, as in Quickhull.
    fn cap(&self, seat: usize, chord: Segment, mut landmarks: Vec<Landmark>, tile: &mut Tile) {
        let (width, least) = (self.seats[seat].width, self.resolution(seat));
        landmarks.retain(|&Landmark { point, is_required }| match -height(chord, point) {
            miss if is_required => miss > least,
            miss => {
                miss > LARGEST_MISS * width && chord.iter().all(|&end| distance(end, point) > SHORTEST_CHORD * width)
            }
        });
        landmarks.sort_by(|a, b| height(chord, b.point).total_cmp(&height(chord, a.point)));
        while let Some(Landmark { point, .. }) = landmarks.pop() {
            if self.sees(seat, point) {
                self.cap(seat, [chord[0], point], landmarks.clone(), tile);
                return self.cap(seat, [point, chord[1]], landmarks, tile);
            }
        }
        tile.push(chord[0], None);
    }
}

/// Whether one face ends where the next begins. Every face round a junction has the same point for it.
fn meet(face: &Face, next: &Face) -> bool {
    face.ends[1] == next.ends[0]
}
