//! Listing one cell's edges, from its neighbours and the places where the boundary crosses it.

use super::lists::{ListedEdge, Role, ring_end};
use super::star::Neighbours;
use super::trace::{Crossing, Passage};
use crate::construct::{offset_along, power_centre};
use crate::predicates::order_along_line;
use crate::{Across, CellId, Domain, Moments, SegmentId, Vector, VertexKind};

/// One end of a [`Passage`].
#[derive(Clone, Copy)]
struct Port {
    /// The place of the other cell among this one's neighbours.
    neighbour: u32,
    segment: SegmentId,
    passage: u32,
    is_entry: bool,
}

/// The edges of one cell after another, and the storage for finding them.
#[derive(Clone, Default)]
pub(super) struct Outliner {
    edges: Vec<ListedEdge>,
    neighbours: Vec<u32>,
    ports: Vec<Port>,
    /// For each passage, the place of its exit among the ports, until it is used.
    exits: Vec<Option<u32>>,
    /// Cells found to have an edge wholly outside the domain.
    pub(super) outside: Vec<u32>,
}

/// The cell being listed.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) domain: &'a Domain,
    pub(super) neighbours: Neighbours<'a>,
    pub(super) cell: u32,
}

impl Outliner {
    /// The edges and moments of a cell that is wholly inside the domain.
    pub(super) fn whole_cell(&mut self, subject: Subject<'_>) -> (&[ListedEdge], Moments) {
        self.begin(subject);
        self.list_whole_cell(subject);
        self.finish(subject)
    }

    /// The edges and moments of a cell that the boundary passes through, or that holds whole `rings` of it.
    pub(super) fn cut_cell(
        &mut self,
        subject: Subject<'_>,
        passages: &[Passage],
        rings: impl Iterator<Item = u32> + Clone,
    ) -> (&[ListedEdge], Moments) {
        self.begin(subject);
        let rings = rings.map(|ring| &subject.domain.rings()[ring as usize]);
        if passages.is_empty() {
            // The largest enclosed ring is an outermost one: around a hole is domain, around a shell is not.
            let areas = rings.clone().map(|ring| ring.area);
            if areas.max_by(|a, b| a.abs().total_cmp(&b.abs())).is_some_and(|area| area < 0.0) {
                self.list_whole_cell(subject);
            } else {
                self.outside.extend(&self.neighbours);
            }
        } else {
            let last = self.sort_ports(subject.domain, passages);
            self.list_rings_through(subject, passages, last);
        }
        for ring in rings {
            let first = self.edges.len();
            for segment in ring.segments.clone() {
                self.push_domain_vertex(subject, SegmentId(segment));
            }
            self.close_ring(first);
        }
        self.finish(subject)
    }

    fn begin(&mut self, subject: Subject<'_>) {
        self.edges.clear();
        self.neighbours.clear();
        subject.neighbours.for_each(subject.cell, |other| self.neighbours.push(other));
    }

    /// Puts the ports in anticlockwise order round the cell; they then enter and leave by turns.
    /// Returns the place of the port after which the list of neighbours wraps round.
    fn sort_ports(&mut self, domain: &Domain, passages: &[Passage]) -> usize {
        let place_of = |other: u32| self.neighbours.iter().take_while(|&&neighbour| neighbour != other).count() as u32;
        self.ports.clear();
        for (&Passage { entry, exit, .. }, passage) in passages.iter().zip(0..) {
            self.ports.push(Port { neighbour: place_of(entry.other), segment: entry.segment, passage, is_entry: true });
            self.ports.push(Port { neighbour: place_of(exit.other), segment: exit.segment, passage, is_entry: false });
        }
        let outwards = |port: &Port| {
            let [p, q] = domain.segment(port.segment);
            if port.is_entry { [q, p] } else { [p, q] }
        };
        self.ports.sort_unstable_by(|a, b| {
            a.neighbour.cmp(&b.neighbour).then_with(|| order_along_line(outwards(a), outwards(b)))
        });
        // Starting at the earliest crossing along the boundary makes the list independent of the diagram's history.
        let along_boundary = |&place: &usize| (self.ports[place].segment, !self.ports[place].is_entry);
        let earliest = (0..self.ports.len()).min_by_key(along_boundary).unwrap_or(0);
        self.ports.rotate_left(earliest);
        self.ports.len() - 1 - earliest
    }

    /// Each ring follows the boundary from where it enters the cell to where it leaves, then the cell's
    /// own edges to the next entry, and so on until it closes.
    fn list_rings_through(&mut self, subject: Subject<'_>, passages: &[Passage], last: usize) {
        let ports = std::mem::take(&mut self.ports);
        let degree = self.neighbours.len();
        let following = |place: usize| ports.get(place + 1).unwrap_or(&ports[0]);
        let vertices_after = |place: usize| {
            let here = ports[place].neighbour as usize;
            let next = following(place).neighbour as usize;
            here..if place == last { next + degree } else { next }
        };
        self.exits.resize(passages.len(), None);
        for (place, port) in ports.iter().enumerate() {
            if port.is_entry {
                for k in vertices_after(place).skip(1) {
                    self.outside.push(self.neighbour(k));
                }
            } else {
                self.exits[port.passage as usize] = Some(place as u32);
            }
        }
        for port in ports.iter().filter(|port| port.is_entry) {
            let first = self.edges.len();
            let mut passage = port.passage as usize;
            while let Some(place) = self.exits[passage].take() {
                self.push_passage(subject, passages[passage]);
                for k in vertices_after(place as usize) {
                    self.push_voronoi_vertex(subject, k);
                }
                passage = following(place as usize).passage as usize;
            }
            self.close_ring(first);
        }
        self.ports = ports;
    }

    fn list_whole_cell(&mut self, subject: Subject<'_>) {
        let ranks = &subject.neighbours.triangulation.ranks;
        let degree = self.neighbours.len();
        let least = (0..degree).min_by_key(|&k| ranks[self.neighbours[k] as usize]).unwrap_or(0);
        for k in least..least + degree {
            self.push_voronoi_vertex(subject, k);
        }
        self.close_ring(0);
    }

    #[inline]
    fn push(&mut self, start: VertexKind, offset: Vector, across: Across) {
        let next = self.edges.len() as u32 + 1;
        self.edges.push(ListedEdge { start, offset, across, next, role: Role::Starts });
    }

    /// The neighbour at a place of up to twice round the cell.
    fn neighbour(&self, mut k: usize) -> u32 {
        while k >= self.neighbours.len() {
            k -= self.neighbours.len();
        }
        self.neighbours[k]
    }

    /// The vertex between neighbours `k` and `k + 1`.
    fn push_voronoi_vertex(&mut self, subject: Subject<'_>, k: usize) {
        let cells = [subject.cell, self.neighbour(k), self.neighbour(k + 1)];
        let [a, b, c] = cells.map(|cell| subject.neighbours.triangulation.weighted(cell));
        let cells = cells.map(CellId);
        self.push(VertexKind::Interior { cells }, power_centre(a, b, c), Across::Cell(cells[2]));
    }

    /// The edges along the boundary, and the first one after it.
    fn push_passage(&mut self, subject: Subject<'_>, Passage { cell, entry, exit }: Passage) {
        self.push_crossing(subject, entry, [entry.other, cell], Across::Boundary(entry.segment));
        let mut segment = entry.segment;
        while segment != exit.segment {
            segment = subject.domain.next_segment(segment);
            self.push_domain_vertex(subject, segment);
        }
        self.push_crossing(subject, exit, [cell, exit.other], Across::Cell(CellId(exit.other)));
    }

    fn push_crossing(&mut self, subject: Subject<'_>, crossing: Crossing, cells: [u32; 2], across: Across) {
        let site = subject.neighbours.triangulation.point(subject.cell);
        let offset = offset_along(subject.domain.segment(crossing.segment), crossing.fraction, site);
        self.push(VertexKind::Boundary { cells: cells.map(CellId), segment: crossing.segment }, offset, across);
    }

    #[inline]
    fn push_domain_vertex(&mut self, subject: Subject<'_>, segment: SegmentId) {
        let offset = subject.domain.segment(segment)[0] - subject.neighbours.triangulation.point(subject.cell);
        self.push(VertexKind::Domain { segment }, offset, Across::Boundary(segment));
    }

    fn close_ring(&mut self, first: usize) {
        if let Some(last) = self.edges[first..].last_mut() {
            last.next = first as u32;
        }
    }

    fn finish(&mut self, subject: Subject<'_>) -> (&[ListedEdge], Moments) {
        let edges = &mut self.edges[..];
        let mut total = Moments::default();
        let mut first = 0;
        while first < edges.len() {
            let ring = &edges[first..ring_end(edges, first)];
            first += ring.len();
            let part = Moments::of_ring(ring.iter().map(|edge| [edge.offset, edges[edge.next as usize].offset]));
            total.mass += part.mass;
            total.moment += part.moment;
            total.energy += part.energy;
        }
        total.mass = total.mass.max(0.0);
        assign_roles(edges, subject.domain, total.mass.sqrt());
        (edges, total)
    }
}

/// Joins boundary edges into sides, for a cell of the given width.
fn assign_roles(edges: &mut [ListedEdge], domain: &Domain, width: f64) {
    let mut first = 0;
    while first < edges.len() {
        let end = ring_end(edges, first);
        let ring = &mut edges[first..end];
        for edge in ring.iter_mut() {
            if matches!(edge.start, VertexKind::Domain { segment } if !domain.starts_at_corner(segment, width)) {
                edge.role = Role::Continues;
            }
        }
        if ring.iter().all(|edge| edge.role == Role::Continues) {
            ring.iter_mut().for_each(|edge| edge.role = Role::Ignored);
        }
        first = end;
    }
}
