//! Which slot each cell fills, and which cell each arrival joins.
//!
//! Both decide the cells' targets. They also *anchor* a cell at the place where the rest of its part lands or
//! leaves, so that the fragments of a part face each other across the water.

use cvtopt_geometry::{Point, Vector};

use super::cells::Cells;
use crate::plan::{Role, Task};
use crate::polygon::least_by;

/// An arrival takes a cell only if that leaves it this share of the mean cell, or all that it could have.
const ELBOW_ROOM: f64 = 0.02;

/// A pull on a site, as of a load at a point.
#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    pub(super) load: f64,
    pub(super) point: Point,
}

#[derive(Clone)]
pub(super) struct Seating<'a> {
    pub(super) task: &'a Task,
    /// By cell.
    pub(super) slots: Vec<usize>,
    /// By arrival, its cell.
    pub(super) hosts: Vec<usize>,
    /// By cell.
    pub(super) anchors: Vec<Anchor>,
    /// The landmass's own load, in shares.
    land: f64,
}

impl<'a> Seating<'a> {
    /// For a diagram whose sites were given in the order of the slots.
    pub(super) fn new(task: &'a Task, land: f64, cells: &Cells) -> Self {
        let slots = cells.diagram.cells_as_stored().map(|cell| cell.site_index()).collect();
        let mut seating = Self { task, slots, hosts: Vec::new(), anchors: Vec::new(), land };
        seating.hosts = seating.planned_hosts(cells);
        seating
    }

    fn planned_hosts(&self, cells: &Cells) -> Vec<usize> {
        let cell_of = |slot: usize| cells.diagram.cell_of_site(slot).map_or(0, |cell| cell.id().index());
        self.task.arrivals.iter().map(|arrival| cell_of(arrival.slot)).collect()
    }

    fn capacities(&self) -> Vec<f64> {
        self.slots.iter().map(|&slot| self.task.slots[slot].capacity).collect()
    }

    /// What each cell must hold of the landmass's own load, in shares. It is negative where arrivals overfill one.
    pub(super) fn rooms(&self) -> Vec<f64> {
        let mut rooms = self.capacities();
        self.hosts.iter().zip(&self.task.arrivals).for_each(|(&host, arrival)| rooms[host] -= arrival.load);
        rooms
    }

    /// Gives each arrival, largest first, the nearest cell that has room. If one finds none, the plan's packing holds,
    /// unless that overfills too.
    pub(super) fn seat_arrivals(&mut self, cells: &Cells) {
        let (arrivals, mut rooms) = (&self.task.arrivals, self.capacities());
        let (planned, least) = (self.planned_hosts(cells), ELBOW_ROOM * self.land / rooms.len() as f64);
        let (mut hosts, mut fits, mut hint) = (planned.clone(), true, None);
        arrivals
            .iter()
            .zip(&planned)
            .filter(|seat| seat.0.is_pinned)
            .for_each(|(arrival, &host)| rooms[host] -= arrival.load);
        for (arrival, host) in arrivals.iter().zip(&mut hosts).filter(|seat| !seat.0.is_pinned) {
            let has_room = |&cell: &usize| rooms[cell] - arrival.load > least;
            let located = cells.diagram.locate(arrival.landing, hint);
            hint = located.map(|cell| cell.id());
            let ashore = located.map(|cell| cells.pieces.owner_at(cell, || arrival.landing)).filter(has_room);
            let nearest = || {
                least_by((0..rooms.len()).filter(has_room), |&cell| (cells.centroid(cell) - arrival.landing).length())
            };
            let found = ashore.or_else(nearest);
            fits &= found.is_some();
            *host = found.or_else(|| least_by(0..rooms.len(), |&cell| -rooms[cell])).unwrap_or(0);
            rooms[*host] -= arrival.load;
        }
        self.hosts = planned;
        let tightest = |rooms: &[f64]| rooms.iter().copied().fold(f64::INFINITY, f64::min);
        if fits || tightest(&rooms) > tightest(&self.rooms()) {
            self.hosts = hosts;
        }
    }

    /// Sets the cells' targets, none under `floor` times the landmass's mean unless its part is, and the anchors.
    pub(super) fn aim(&mut self, cells: &mut Cells, floor: f64) {
        let (mean, area) = (self.land / self.slots.len() as f64, cells.diagram.domain().area());
        cells.targets = self.rooms();
        for (target, &slot) in cells.targets.iter_mut().zip(&self.slots) {
            let slot = &self.task.slots[slot];
            let usual = if matches!(slot.role, Role::Part(_)) { slot.capacity.min(mean) } else { mean };
            *target = if *target > 0.0 { target.max(floor * usual) } else { floor.max(ELBOW_ROOM) * usual };
        }
        let scale = area / sum(&cells.targets);
        cells.targets.iter_mut().for_each(|target| *target *= scale);

        self.anchors = vec![Anchor::default(); self.slots.len()];
        let landings =
            self.hosts.iter().zip(&self.task.arrivals).map(|(&host, arrival)| (host, arrival.load, arrival.landing));
        let departures = self.slots.iter().enumerate().filter_map(|(cell, &slot)| match self.task.slots[slot].role {
            Role::Remainder(departure) => Some((cell, 1.0, departure)),
            Role::Part(_) => None,
        });
        for (cell, load, point) in landings.chain(departures).filter(|pull| pull.1 > 0.0) {
            let anchor = &mut self.anchors[cell];
            anchor.point = if anchor.load > 0.0 {
                anchor.point + (point - anchor.point) * (load / (load + anchor.load))
            } else {
                point
            };
            anchor.load += load;
        }
        // A site is drawn at most half way to the shore, which keeps its cell compact.
        self.anchors
            .iter_mut()
            .zip(&cells.targets)
            .for_each(|(anchor, target)| anchor.load = (anchor.load * scale).min(*target));
    }

    /// From a cell's site to the centre of what it holds, its anchor included; and their load.
    pub(super) fn pull(&self, cells: &Cells, index: usize) -> (Vector, f64) {
        let (held, anchor) = (cells.held[index], self.anchors[index]);
        let load = held.mass + anchor.load;
        ((held.moment + (anchor.point - cells.cell(index).site()) * anchor.load) / load, load)
    }

    /// The second moment about a cell's site of what it holds, its anchor included.
    pub(super) fn energy(&self, cells: &Cells, index: usize) -> f64 {
        let anchor = self.anchors[index];
        cells.held[index].energy + anchor.load * (anchor.point - cells.cell(index).site()).length_squared()
    }
}

/// A pairwise sum, whose error does not grow with a million equal terms.
fn sum(values: &[f64]) -> f64 {
    match values.split_at(values.len() / 2) {
        (first, second) if first.len() > 8 => sum(first) + sum(second),
        _ => values.iter().sum(),
    }
}
