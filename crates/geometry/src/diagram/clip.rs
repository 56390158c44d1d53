//! Explicit edge lists, for the cells that a star cannot describe: those that the boundary meets or
//! excludes, and the few with thin triangles, very many neighbours or none.

use std::ops::Range;

use super::star::Neighbours;
use super::trace::Trace;
use crate::construct::{along, power_centre};
use crate::predicates::order_along_line;
use crate::triangulation::Triangulation;
use crate::{Across, CellId, Domain, Moments, SegmentId, Vector, VertexKind};

/// The slot of a cell that has no list.
const UNLISTED: u32 = u32::MAX;

/// The part that an edge plays in its cell's sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Starts,
    Continues,
    /// On a ring with no Voronoi vertex and no corner.
    Ignored,
}

#[derive(Clone, Copy)]
pub(super) struct ListedEdge {
    pub(super) start: VertexKind,
    pub(super) offset: Vector,
    pub(super) across: Across,
    /// The next edge of the ring, counted from the cell's first edge.
    pub(super) next: u32,
    pub(super) role: Role,
}

#[derive(Clone)]
struct ListedCell {
    cell: u32,
    edges: Range<u32>,
}

/// A crossing, seen from one of its two cells.
#[derive(Clone, Copy)]
struct Port {
    slot: u32,
    /// The place of the other cell among this one's neighbours.
    neighbour: u32,
    crossing: u32,
    entering: bool,
}

#[derive(Clone, Default)]
pub(super) struct Clipped {
    trace: Trace,
    slots: Vec<u32>,
    cells: Vec<ListedCell>,
    edges: Vec<ListedEdge>,
    ports: Vec<Port>,
    /// For each crossing, its place among the ports of the cell that it leaves, until it is used.
    exits: Vec<Option<u32>>,
    neighbours: Vec<u32>,
    /// Cells known to have an edge wholly outside the domain.
    outside: Vec<u32>,
}

/// The cell being listed.
#[derive(Clone, Copy)]
struct Subject<'a> {
    domain: &'a Domain,
    triangulation: &'a Triangulation,
    cell: u32,
    first_edge: usize,
}

impl Clipped {
    #[inline]
    pub(super) fn edges_of(&self, cell: u32) -> Option<&[ListedEdge]> {
        let Range { start, end } = self.cells.get(self.slots[cell as usize] as usize)?.edges;
        Some(&self.edges[start as usize..end as usize])
    }

    /// The cells that have lists; every other cell is convex and wholly inside the domain.
    pub(super) fn cells(&self) -> impl Iterator<Item = u32> {
        self.cells.iter().map(|listed| listed.cell)
    }

    /// Lists the cells at and beyond the boundary, and the `awkward` ones, and corrects their moments.
    pub(super) fn update(
        &mut self,
        domain: &Domain,
        neighbours: Neighbours<'_>,
        awkward: impl Iterator<Item = u32>,
        moments: &mut [Moments],
    ) {
        self.slots.resize(moments.len(), UNLISTED);
        for listed in self.cells.drain(..) {
            self.slots[listed.cell as usize] = UNLISTED;
        }
        self.edges.clear();
        self.trace.update(domain, neighbours);
        self.collect_ports();

        let mut ports = std::mem::take(&mut self.ports);
        let mut rest = &mut ports[..];
        for slot in 0..self.cells.len() {
            let count = rest.iter().take_while(|port| port.slot as usize == slot).count();
            let (own, later) = rest.split_at_mut(count);
            rest = later;
            let subject = self.begin(domain, neighbours, self.cells[slot].cell);
            self.list_cut_cell(subject, own);
            self.finish(subject, moments);
        }
        self.ports = ports;

        // A cell that the boundary never meets is on one side of it, as are its like neighbours.
        while let Some(cell) = self.outside.pop() {
            if self.slots.get(cell as usize) == Some(&UNLISTED) {
                self.slot(cell);
                moments[cell as usize] = Moments::default();
                neighbours.for_each(cell, |other| self.outside.push(other));
            }
        }
        for cell in awkward {
            if self.slots[cell as usize] == UNLISTED {
                self.slot(cell);
                let subject = self.begin(domain, neighbours, cell);
                self.list_whole_cell(subject);
                self.finish(subject, moments);
            }
        }
    }

    fn slot(&mut self, cell: u32) -> u32 {
        if self.slots[cell as usize] == UNLISTED {
            self.slots[cell as usize] = self.cells.len() as u32;
            self.cells.push(ListedCell { cell, edges: 0..0 });
        }
        self.slots[cell as usize]
    }

    fn collect_ports(&mut self) {
        self.ports.clear();
        for index in 0..self.trace.crossings.len() {
            let crossing = self.trace.crossings[index];
            for (cell, entering) in [(crossing.from, false), (crossing.to, true)] {
                let slot = self.slot(cell);
                self.ports.push(Port { slot, neighbour: 0, crossing: index as u32, entering });
            }
        }
        for index in 0..self.trace.enclosed.len() {
            self.slot(self.trace.enclosed[index].0);
        }
        self.ports.sort_unstable_by_key(|port| port.slot);
        self.exits.resize(self.trace.crossings.len(), None);
    }

    fn begin<'a>(&mut self, domain: &'a Domain, neighbours: Neighbours<'a>, cell: u32) -> Subject<'a> {
        self.neighbours.clear();
        neighbours.for_each(cell, |other| self.neighbours.push(other));
        Subject { domain, triangulation: neighbours.triangulation, cell, first_edge: self.edges.len() }
    }

    fn list_cut_cell(&mut self, subject: Subject<'_>, ports: &mut [Port]) {
        let Subject { domain, cell, .. } = subject;
        let enclosed = &self.trace.enclosed;
        let enclosed = enclosed.partition_point(|ring| ring.0 < cell)..enclosed.partition_point(|ring| ring.0 <= cell);
        let ring_at = |trace: &Trace, index: usize| &domain.rings()[trace.enclosed[index].1 as usize];
        if ports.is_empty() {
            // The largest enclosed ring is an outermost one: around a hole is domain, around a shell is not.
            let areas = enclosed.clone().map(|index| ring_at(&self.trace, index).area);
            if areas.max_by(|a, b| a.abs().total_cmp(&b.abs())).is_some_and(|area| area < 0.0) {
                self.list_whole_cell(subject);
            } else {
                self.outside.extend(&self.neighbours);
            }
        } else {
            let last = self.sort_ports(domain, ports);
            self.list_rings_through(subject, ports, last);
        }
        for index in enclosed {
            let first = self.edges.len();
            for segment in ring_at(&self.trace, index).segments.clone() {
                self.push_domain_vertex(subject, SegmentId(segment));
            }
            self.close_ring(subject, first);
        }
    }

    /// Puts the ports in anticlockwise order round the cell; they then enter and leave by turns.
    /// Returns the place of the port after which the list of neighbours wraps round.
    fn sort_ports(&self, domain: &Domain, ports: &mut [Port]) -> usize {
        let crossings = &self.trace.crossings;
        for port in ports.iter_mut() {
            let crossing = crossings[port.crossing as usize];
            let other = if port.entering { crossing.from } else { crossing.to };
            port.neighbour = self.neighbours.iter().take_while(|&&neighbour| neighbour != other).count() as u32;
        }
        let outwards = |port: &Port| {
            let [p, q] = domain.segment(crossings[port.crossing as usize].segment);
            if port.entering { [q, p] } else { [p, q] }
        };
        ports.sort_unstable_by(|a, b| {
            a.neighbour.cmp(&b.neighbour).then_with(|| order_along_line(outwards(a), outwards(b)))
        });
        // Starting at the earliest crossing makes the list independent of the triangulation's history.
        let earliest = (0..ports.len()).min_by_key(|&place| ports[place].crossing).unwrap_or(0);
        ports.rotate_left(earliest);
        ports.len() - 1 - earliest
    }

    /// Each ring follows the boundary from where it enters the cell to where it leaves, then the cell's
    /// own edges to the next entry, and so on until it closes.
    fn list_rings_through(&mut self, subject: Subject<'_>, ports: &[Port], last: usize) {
        let degree = self.neighbours.len();
        let vertices_after = |place: usize| {
            let (here, next) = (ports[place].neighbour as usize, ports[(place + 1) % ports.len()].neighbour as usize);
            here..if place == last { next + degree } else { next }
        };
        for (place, port) in ports.iter().enumerate() {
            if port.entering {
                self.outside.extend(vertices_after(place).skip(1).map(|k| self.neighbours[k % degree]));
            } else {
                self.exits[port.crossing as usize] = Some(place as u32);
            }
        }
        for port in ports.iter().filter(|port| port.entering) {
            let first = self.edges.len();
            let mut entry = port.crossing;
            loop {
                let entering = self.trace.crossings[entry as usize];
                let Some(place) = self.exits[entering.next as usize].take() else { break };
                let leaving = self.trace.crossings[entering.next as usize];
                self.push_crossing(subject, entry, Across::Boundary(entering.segment));
                let mut segment = entering.segment;
                while segment != leaving.segment {
                    segment = subject.domain.next_segment(segment);
                    self.push_domain_vertex(subject, segment);
                }
                self.push_crossing(subject, entering.next, Across::Cell(CellId(leaving.to)));
                for k in vertices_after(place as usize) {
                    self.push_voronoi_vertex(subject, k);
                }
                entry = ports[(place as usize + 1) % ports.len()].crossing;
            }
            self.close_ring(subject, first);
        }
    }

    fn list_whole_cell(&mut self, subject: Subject<'_>) {
        let (first, degree) = (self.edges.len(), self.neighbours.len());
        let least = (0..degree).min_by_key(|&k| subject.triangulation.ranks[self.neighbours[k] as usize]).unwrap_or(0);
        for k in least..least + degree {
            self.push_voronoi_vertex(subject, k);
        }
        self.close_ring(subject, first);
    }

    fn push(&mut self, subject: Subject<'_>, start: VertexKind, offset: Vector, across: Across) {
        let next = (self.edges.len() + 1 - subject.first_edge) as u32;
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
        let [a, b, c] = cells.map(|cell| subject.triangulation.weighted(cell));
        let cells = cells.map(CellId);
        self.push(subject, VertexKind::Interior { cells }, power_centre(a, b, c), Across::Cell(cells[2]));
    }

    fn push_crossing(&mut self, subject: Subject<'_>, index: u32, across: Across) {
        let crossing = self.trace.crossings[index as usize];
        let site = subject.triangulation.point(subject.cell);
        let offset = along(subject.domain.segment(crossing.segment), crossing.fraction, site);
        let cells = [crossing.from, crossing.to].map(CellId);
        self.push(subject, VertexKind::Boundary { cells, segment: crossing.segment }, offset, across);
    }

    fn push_domain_vertex(&mut self, subject: Subject<'_>, segment: SegmentId) {
        let offset = subject.domain.segment(segment)[0] - subject.triangulation.point(subject.cell);
        self.push(subject, VertexKind::Domain { segment }, offset, Across::Boundary(segment));
    }

    fn close_ring(&mut self, subject: Subject<'_>, first: usize) {
        if let Some(last) = self.edges[first..].last_mut() {
            last.next = (first - subject.first_edge) as u32;
        }
    }

    fn finish(&mut self, subject: Subject<'_>, moments: &mut [Moments]) {
        let slot = self.slots[subject.cell as usize] as usize;
        self.cells[slot].edges = subject.first_edge as u32..self.edges.len() as u32;
        let edges = &mut self.edges[subject.first_edge..];
        let mut total = Moments::default();
        let mut first = 0;
        while first < edges.len() {
            let ring = &edges[first..ring_end(edges, first)];
            first += ring.len();
            let part = Moments::of_ring(ring.iter().map(|edge| [edge.offset, edges[edge.next as usize].offset]));
            total = Moments {
                mass: total.mass + part.mass,
                moment: total.moment + part.moment,
                energy: total.energy + part.energy,
            };
        }
        total.mass = total.mass.max(0.0);
        moments[subject.cell as usize] = total;
        assign_roles(edges, subject.domain, total.mass.sqrt());
    }
}

/// One past the last edge of the ring that begins at `first`.
pub(super) fn ring_end(edges: &[ListedEdge], first: usize) -> usize {
    (first..edges.len()).find(|&index| edges[index].next as usize == first).map_or(edges.len(), |last| last + 1)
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
