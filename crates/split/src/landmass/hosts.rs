//! Which slot each arrival joins, and what each cell must then hold.

use cvtopt_geometry::shared::PointIndex;
use cvtopt_geometry::{Diagram, Point};
use geo_types::Polygon;

use super::land::Land;
use crate::goal::{Anchor, Goal};
use crate::measure::Measure;
use crate::numbers::{least_by, pairwise_sum, round_keeping_sum};
use crate::plan::{Role, Task};
use crate::water::Landing;

/// A cell that hosts several arrivals keeps this share of the mean cell for itself, and is not left a crumb.
const LEAST_KEPT: f64 = 0.02;

/// A share of less than one point may be rounded to none. Its cell then aims for this share of the mean.
const NEXT_TO_NOTHING: f64 = 1e-30;

/// By arrival, the slot that it joins.
#[derive(Clone)]
pub(super) struct Hosts<'a> {
    task: &'a Task,
    pub(super) slots: Vec<usize>,
}

impl<'a> Hosts<'a> {
    /// Those of the plan, which have room but may lie anywhere.
    pub(super) fn planned(task: &'a Task) -> Self {
        Self { task, slots: task.arrivals.iter().map(|arrival| arrival.host).collect() }
    }

    /// Gives each arrival, largest first, the nearest cell that has room. If one finds none, the plan's hosts stay,
    /// unless they are overfilled too.
    pub(super) fn nearest(task: &'a Task, diagram: &Diagram) -> Self {
        let planned = Self::planned(task);
        if task.arrivals.is_empty() {
            return planned;
        }
        let mut hosts = planned.clone();
        let mut rooms =
            Vec::from_iter(task.slots.iter().map(|it| if it.role == Role::Bin { 0.0 } else { it.capacity }));
        let crumb = task.least_room.max(LEAST_KEPT * planned.mean_room());
        for arrival in task.arrivals.iter().filter(|arrival| arrival.is_pinned) {
            rooms[arrival.host] -= arrival.load;
        }
        let sites = PointIndex::numbered(diagram.sites());
        for (arrival, host) in task.arrivals.iter().zip(&mut hosts.slots).filter(|(arrival, _)| !arrival.is_pinned) {
            let has_room = |&slot: &usize| {
                let is_empty = rooms[slot] == task.slots[slot].capacity;
                rooms[slot] - arrival.load > if is_empty { task.least_room } else { crumb }
            };
            let ashore = diagram.locate(arrival.landing.place, None).map(|cell| cell.site_index());
            let mut nearest_first =
                ashore.into_iter().chain(sites.nearest_first(arrival.landing.place).map(|(_, slot)| slot));
            let emptiest = || least_by(0..rooms.len(), |&slot| -rooms[slot]);
            *host = nearest_first.find(has_room).or_else(emptiest).unwrap_or(arrival.host);
            rooms[*host] -= arrival.load;
        }
        let tightest = |hosts: &Self| hosts.rooms().into_iter().fold(f64::INFINITY, f64::min);
        let has_bin_as_host = hosts.slots.iter().any(|&slot| task.slots[slot].role == Role::Bin);
        let fits = !has_bin_as_host && tightest(&hosts) > task.least_room.min(tightest(&planned));
        if fits { hosts } else { planned }
    }

    /// Moves each arrival that its host does not reach to the cell where it lands, if that has room. Returns whether
    /// any moved.
    pub(super) fn follow_shore(&mut self, cells: &[Vec<Polygon>]) -> bool {
        let task = self.task;
        let mut rooms = self.rooms();
        let mut has_moved = false;
        for (arrival, host) in task.arrivals.iter().zip(&mut self.slots) {
            if arrival.is_pinned || arrival.landing.is_reached_by(&cells[*host]) {
                continue;
            }
            let has_room =
                |&slot: &usize| task.slots[slot].role != Role::Bin && rooms[slot] - arrival.load > task.least_room;
            let nearest =
                least_by((0..cells.len()).filter(has_room), |&slot| arrival.landing.distance_to(&cells[slot]));
            if let Some(slot) = nearest.filter(|&slot| arrival.landing.is_reached_by(&cells[slot])) {
                rooms[*host] += arrival.load;
                rooms[slot] -= arrival.load;
                *host = slot;
                has_moved = true;
            }
        }
        has_moved
    }

    /// What each cell must hold of the land's own load, in shares. It is negative where arrivals overfill one.
    fn rooms(&self) -> Vec<f64> {
        let mut rooms = Vec::from_iter(self.task.slots.iter().map(|slot| slot.capacity));
        for (&host, arrival) in self.slots.iter().zip(&self.task.arrivals) {
            rooms[host] -= arrival.load;
        }
        rooms
    }

    fn mean_room(&self) -> f64 {
        self.rooms().iter().sum::<f64>() / self.task.slots.len() as f64
    }

    /// By slot. No load is under `floor` times the mean, unless its whole part is.
    pub(super) fn goals(&self, land: &Land<'_>, floor: f64) -> Vec<Goal> {
        let slots = &self.task.slots;
        let mean = self.mean_room().max(f64::MIN_POSITIVE.sqrt());
        let mut rooms = self.rooms();
        for (room, slot) in rooms.iter_mut().zip(slots) {
            let is_small_part = slot.role != Role::Remainder && slot.capacity < mean;
            let usual = if is_small_part { slot.capacity.max(NEXT_TO_NOTHING * mean) } else { mean };
            *room = if *room > 0.0 { room.max(floor * usual) } else { floor.max(LEAST_KEPT) * usual };
        }
        let scale = land.load / pairwise_sum(&rooms);
        let mut loads = Vec::from_iter(rooms.iter().map(|room| room * scale));
        if let (Measure::Points(_), Some(weight)) = (&land.measure, land.region.common_weight) {
            round_keeping_sum(&mut loads, weight);
        }
        let overseas = self.overseas();
        let goal = |index: usize| {
            let slot = &slots[index];
            // A remainder ends up in a part of about one share.
            let whole = if slot.role == Role::Remainder { slot.capacity.max(1.0) } else { slot.capacity };
            let limited = overseas[index].iter().map(|rest| rest.landing).filter(|landing| landing.reach.is_finite());
            Goal {
                load: loads[index],
                leeway: slot.leeway * scale,
                allowance: land.region.precision(whole) * land.region.unit,
                fraction: (rooms[index] / whole).min(1.0),
                centre: slot.centre,
                anchor: anchor(&overseas[index], rooms[index]),
                landings: limited.collect(),
            }
        };
        (0..slots.len()).map(goal).collect()
    }

    /// By slot.
    fn overseas(&self) -> Vec<Vec<Overseas>> {
        let task = self.task;
        let mut overseas = vec![Vec::new(); task.slots.len()];
        for (&host, arrival) in self.slots.iter().zip(&task.arrivals) {
            overseas[host].push(Overseas { landing: arrival.landing, load: arrival.load });
        }
        let remainder = task.slots.iter().position(|slot| slot.role == Role::Remainder);
        if let Some((slot, landing)) = remainder.zip(task.departure) {
            overseas[slot].push(Overseas { landing, load: 1.0 });
        }
        overseas
    }
}

/// Land of a cell's part that lies across the water.
#[derive(Clone, Copy)]
struct Overseas {
    /// On the cell's own landmass.
    landing: Landing,
    /// In shares.
    load: f64,
}

/// For a cell of this `room`, in shares.
fn anchor(overseas: &[Overseas], room: f64) -> Anchor {
    let origin = overseas.first().map_or(Point::default(), |rest| rest.landing.place);
    let load: f64 = overseas.iter().map(|rest| rest.load).sum();
    if load <= 0.0 {
        return Anchor::default();
    }
    let place =
        overseas.iter().fold(origin, |centre, rest| centre + (rest.landing.place - origin) * (rest.load / load));
    // A site is drawn at most half way to the shore, which keeps its cell compact.
    Anchor { place, pull: (load / room).min(1.0) }
}
