//! The part of each Voronoi edge that is a face of the mesh.
//!
//! An edge gives at most one face, and both of its cells get the same one. A cell that is the hull of its
//! faces is then convex, and meets each neighbour once, at right angles to the line between their sites.

use std::cell::OnceCell;

use cvtopt_geometry::shared::{Segment, along, foot};
use cvtopt_geometry::{Cell, Diagram, Edge, Point};

use super::setting::{Seat, Setting};
use crate::plane::{distance, rounding, unit};

/// No cell reaches over a gap of more than this many widths.
pub(crate) const WIDEST_GAP: f64 = 0.4;

/// An edge shorter than this share of the distance between its sites is a point.
const WELD: f64 = 1e-6;

/// A face across a channel is widened to this, in widths.
const NARROWEST_CHANNEL: f64 = 0.4;

/// Two faces that leave the domain this near to each other run on to where they meet, in widths.
const NARROWEST_INLET: f64 = 0.25;

/// How far a face stops short of a vertex that is inside the domain but not in the mesh, in widths.
const SETBACK: f64 = 0.3;

/// An edge of a Voronoi cell that has a length.
pub(super) struct Border {
    /// The seat on the right, unless that is the box.
    pub(super) other: Option<usize>,
    pub(super) ends: Segment,
    passage: OnceCell<Option<Passage>>,
    /// The vertex of the mesh at the border's start, if there is one.
    junction: OnceCell<Option<Point>>,
}

/// From the first to the last point of an edge that is in the domain and in sight of both its sites.
#[derive(Clone, Copy)]
struct Passage {
    ends: Segment,
    kinds: [End; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    /// The edge's own.
    Vertex,
    /// On a part of the outline that may move.
    Shore,
    /// On a part that may not.
    Wall,
}

/// One face of a cell, which is on its left.
#[derive(Clone, Copy)]
pub(super) struct Face {
    pub(super) other: usize,
    pub(super) ends: Segment,
}

/// A seat, and the place of a border among its own.
type BorderId = (usize, usize);

/// Finds faces as they are asked for, and remembers them.
pub(crate) struct Faces<'a> {
    pub(super) setting: &'a Setting,
    /// One for each site of the diagram.
    pub(super) seats: &'a [Seat],
    diagram: &'a Diagram,
    borders: Vec<OnceCell<Vec<Border>>>,
}

/// Whether an edge is too short to tell its ends apart, as where four sites are on one circle.
pub(super) fn is_point(edge: Edge<'_>) -> bool {
    let site = edge.cell().site();
    let least = edge.neighbour().map_or(0.0, |other| WELD * distance(site, other.site()) + rounding(site));
    edge.length() < 2.0 * least && distance(edge.start().position(), edge.end().position()) < least
}

impl<'a> Faces<'a> {
    /// `diagram` is the [open diagram](super::setting::open_diagram) of the seats.
    pub(crate) fn new(setting: &'a Setting, seats: &'a [Seat], diagram: &'a Diagram) -> Self {
        Self { setting, seats, diagram, borders: seats.iter().map(|_| OnceCell::new()).collect() }
    }

    pub(super) fn cell(&self, seat: usize) -> Cell<'a> {
        self.diagram.cell_of_site(seat).expect("there is a site for each seat")
    }

    pub(crate) fn site(&self, seat: usize) -> Point {
        self.cell(seat).site()
    }

    pub(super) fn borders(&self, seat: usize) -> &[Border] {
        let border = |edge: Edge<'_>| Border {
            other: edge.neighbour().map(Cell::site_index),
            ends: [edge.start().position(), edge.end().position()],
            passage: OnceCell::new(),
            junction: OnceCell::new(),
        };
        self.borders[seat].get_or_init(|| self.cell(seat).edges().filter(|&edge| !is_point(edge)).map(border).collect())
    }

    /// A cell's faces, anticlockwise.
    pub(super) fn of(&self, seat: usize) -> Vec<Face> {
        let face = |place| {
            let (own, twin) = ((seat, place), self.twin((seat, place))?);
            if own < twin {
                return self.face(own, twin);
            }
            let [from, to] = self.face(twin, own)?.ends;
            Some(Face { other: twin.0, ends: [to, from] })
        };
        (0..self.borders(seat).len()).filter_map(face).collect()
    }

    /// Whether the way from a site to a point crosses no gap that matters.
    pub(super) fn sees(&self, seat: usize, point: Point) -> bool {
        let (site, Seat { home, width, depth, .. }) = (self.site(seat), self.seats[seat]);
        distance(home, site).max(distance(home, point)) < depth
            || self.setting.outline.gap([site, point]) <= WIDEST_GAP * width
    }

    fn border(&self, (seat, place): BorderId) -> &Border {
        &self.borders(seat)[place]
    }

    fn twin(&self, id: BorderId) -> Option<BorderId> {
        let other = self.border(id).other?;
        Some((other, self.borders(other).iter().position(|border| border.other == Some(id.0))?))
    }

    fn next(&self, (seat, place): BorderId) -> BorderId {
        (seat, (place + 1) % self.borders(seat).len())
    }

    fn width(&self, a: BorderId, b: BorderId) -> f64 {
        self.seats[a.0].width.min(self.seats[b.0].width)
    }

    fn face(&self, own: BorderId, twin: BorderId) -> Option<Face> {
        let junctions = [own, twin].map(|id| self.junction(id));
        let is_junction = junctions.map(|junction| junction.is_some());
        if let [Some(from), Some(to)] = junctions {
            return Some(Face { other: twin.0, ends: [from, to] });
        }
        let (passage, edge, width) = (self.passage(own)?, self.border(own).ends, self.width(own, twin));
        let mut ends = [0, 1].map(|k| junctions[k].unwrap_or(passage.ends[k]));
        let length = distance(ends[0], ends[1]);
        let is_channel = is_junction == [false; 2] && passage.kinds == [End::Shore; 2];
        for k in (0..2).filter(|&k| !is_junction[k]) {
            let mut wanted = match passage.kinds[k] {
                End::Vertex => -SETBACK * width,
                End::Shore => self.setting.overshoot * width,
                End::Wall => continue,
            };
            if is_channel {
                wanted = wanted.max((NARROWEST_CHANNEL * width - length) / 2.0);
            }
            let room = distance(ends[k], edge[k]);
            ends[k] = ends[k] + unit(edge[k] - edge[1 - k]) * wanted.clamp(-length / 3.0, room / 2.0);
        }
        Some(Face { other: twin.0, ends })
    }

    fn passage(&self, id: BorderId) -> Option<Passage> {
        *self.border(id).passage.get_or_init(|| {
            let twin = self.twin(id)?;
            if id < twin {
                return self.find_passage(id, twin);
            }
            let Passage { ends: [from, to], kinds: [first, last] } = self.passage(twin)?;
            Some(Passage { ends: [to, from], kinds: [last, first] })
        })
    }

    fn find_passage(&self, own: BorderId, twin: BorderId) -> Option<Passage> {
        let (edge, outline, width) = (self.border(own).ends, &self.setting.outline, self.width(own, twin));
        // An edge on the outside of the diagram is very long, and most of it is of no interest.
        let reach = self.seats[own.0].reach.min(self.seats[twin.0].reach) / distance(edge[0], edge[1]);
        let middle = foot(edge, self.site(own.0));
        let near = [middle - reach, middle + reach].map(|fraction| along(edge, fraction.clamp(0.0, 1.0)));
        let intervals = if near[0] == near[1] { Vec::new() } else { outline.intervals(near) };
        let mut seen = intervals.iter().filter(|interval| {
            let [from, to] = interval.ends.map(|end| along(near, end));
            let is_cut = interval.shores.iter().any(Option::is_some);
            let is_sliver = is_cut && distance(from, to) < WELD * width;
            !is_sliver && [own.0, twin.0].into_iter().all(|seat| self.sees(seat, along([from, to], 0.5)))
        });
        let first = seen.next()?;
        let [(from, first), (to, last)] = [(first, 0), (seen.next_back().unwrap_or(first), 1)].map(|(interval, k)| {
            let point = along(near, interval.ends[k]);
            match (self.corner_at(point, width), interval.shores[k]) {
                (Some(corner), _) => (corner, End::Wall),
                (None, Some(shore)) => (point, if outline.is_wall(shore) { End::Wall } else { End::Shore }),
                (None, None) => (point, End::Vertex),
            }
        });
        Some(Passage { ends: [from, to], kinds: [first, last] })
    }

    fn corner_at(&self, point: Point, width: f64) -> Option<Point> {
        let mut corners = self.setting.outline.corner_points.within(point, 0.1 * WELD * width + rounding(point));
        corners.next().map(|(corner, _)| corner)
    }

    fn junction(&self, id: BorderId) -> Option<Point> {
        *self.border(id).junction.get_or_init(|| {
            let fan = self.fan(id)?;
            let first = *fan.iter().min()?;
            if first == id { self.find_junction(&fan) } else { self.junction(first) }
        })
    }

    /// The borders that start where this one does, unless that is on the box.
    fn fan(&self, id: BorderId) -> Option<Vec<BorderId>> {
        let mut fan = vec![id];
        loop {
            match self.next(self.twin(*fan.last()?)?) {
                next if next == id => return Some(fan),
                next if fan.contains(&next) => return None,
                next => fan.push(next),
            }
        }
    }

    fn find_junction(&self, fan: &[BorderId]) -> Option<Point> {
        let (vertex, outline) = (self.border(fan[0]).ends[0], &self.setting.outline);
        let seats = fan.iter().map(|id| self.seats[id.0]);
        let width = seats.clone().map(|seat| seat.width).fold(f64::INFINITY, f64::min);
        if let Some(corner) = self.corner_at(vertex, width) {
            return Some(corner);
        }
        if seats.clone().any(|seat| distance(seat.home, vertex) > seat.reach) {
            return None;
        }
        let is_inside =
            seats.clone().any(|seat| distance(seat.home, vertex) < seat.depth) || outline.domain.contains(vertex);
        if is_inside {
            return fan.iter().all(|id| self.sees(id.0, vertex)).then_some(vertex);
        }
        let arm = |&id: &BorderId| {
            let Passage { ends: [end, _], kinds: [kind, _] } = self.passage(id)?;
            let longest = if kind == End::Shore { WIDEST_GAP } else { 2.0 * WELD };
            (distance(vertex, end) < longest * width).then_some(end)
        };
        let arms = Vec::from_iter(fan.iter().map(arm));
        let mut inlets = arms.iter().zip(arms.iter().cycle().skip(1)).filter_map(|(&a, &b)| Some(distance(a?, b?)));
        inlets.any(|inlet| inlet < NARROWEST_INLET * width).then_some(vertex)
    }
}
