//! The plan for exact shares.

use super::apportion::Group;
use super::pool::Pool;
use super::task::{Arrival, Role, Slot, Task};
use crate::numbers::least_by;
use crate::queue::{Entry, Queue};
use crate::region::Region;
use crate::water::{Crossing, Forest};

/// The share of the balance's own allowance that the plan may use, to spare a crossing of water.
const PLAN_ALLOWANCE: f64 = 0.2;

/// A host need not keep more than this share of its landmass's load free of arrivals.
const MOST_RESERVED: f64 = 0.01;

/// The tasks by landmass. Takes the groups, which are the forest's trees, and each part's load.
pub(super) fn tasks(region: &Region<'_>, forest: &mut Forest, groups: &[Group], shares: &[f64]) -> Vec<Task> {
    let negligible = region.precision(region.smallest_share).min(region.smallest_share);
    let mut planner = Planner {
        region,
        forest,
        shares,
        pool: Pool::new(shares, &region.problem.fixed),
        centred: region.parts_centred_by_landmass(),
        fillings: vec![Filling::default(); region.loads.len()],
        negligible: PLAN_ALLOWANCE * negligible,
        withheld: 0.0,
        most_withheld: 0.0,
    };
    for group in groups {
        planner.plan(group);
    }
    planner.fillings.into_iter().map(|filling| filling.task).collect()
}

struct Planner<'a> {
    region: &'a Region<'a>,
    forest: &'a mut Forest,
    /// By part.
    shares: &'a [f64],
    pool: Pool<'a>,
    /// By landmass, the parts whose fixed centres are there.
    centred: Vec<Vec<usize>>,
    /// By landmass.
    fillings: Vec<Filling>,
    /// A load that is too small to send across water, whatever the tolerance.
    negligible: f64,
    /// The sum of the remainders that were not sent, for which the root's parts must make up.
    withheld: f64,
    most_withheld: f64,
}

/// What one landmass makes of its land and its arrivals.
#[derive(Clone, Default)]
struct Filling {
    task: Task,
    /// The load that goes on to the parent.
    remainder: Option<f64>,
    /// The part whose fixed centre that remainder holds.
    pinned: Option<usize>,
    /// Other parts with fixed centres here, or on a descendant, that found no room.
    waiting: Vec<usize>,
    /// What the landmass's parts have over their shares, in place of a remainder. It may be negative.
    withheld: f64,
}

impl Planner<'_> {
    fn plan(&mut self, group: &Group) {
        for &part in &group.parts {
            self.pool.insert(part);
        }
        let leeway = self.region.leeway();
        self.withheld = 0.0;
        self.most_withheld = self.negligible.max(self.region.loads[group.root] * leeway / (1.0 + leeway));
        let mut pending = self.forest.leaves_first(&[group.root]);
        pending.reverse();
        while let Some(landmass) = pending.pop() {
            self.empty(landmass);
            self.fillings[landmass] = self.fill(landmass);
            self.withheld += self.fillings[landmass].withheld;
            // A lone arrival always fits, and each diversion deepens the tree, so this ends.
            if let Some(sibling) = self.pack(landmass).and_then(|homeless| self.divert(homeless)) {
                self.empty(landmass);
                pending.extend([landmass, sibling]);
            }
        }
    }

    /// Returns a landmass's parts to the pool.
    fn empty(&mut self, landmass: usize) {
        let filling = std::mem::take(&mut self.fillings[landmass]);
        self.withheld -= filling.withheld;
        for slot in filling.task.slots {
            if let Role::Part(part) = slot.role {
                self.pool.insert(part);
            }
        }
    }

    fn fill(&mut self, landmass: usize) -> Filling {
        let arrivals = self.arrivals(landmass);
        let load = self.region.loads[landmass] + arrivals.iter().map(|arrival| arrival.load).sum::<f64>();
        let least_room = self.negligible.min(MOST_RESERVED * self.region.loads[landmass]);
        let departure = self.forest.crossings[landmass].map(|crossing| crossing.departure);
        let mut task = Task { landmass, slots: Vec::new(), arrivals, departure, least_room };
        let Some(departure) = departure else {
            let parts = self.pool.take_all();
            task.slots = self.slots(&parts, load);
            return Filling { task, ..Filling::default() };
        };

        let mut waiting = self.waiting(&task);
        let mut parts = Vec::new();
        let mut left = load;
        while let Some(part) = self.pool.take(left + self.most_overdrawn(load, left), &mut waiting, departure.place) {
            left -= self.shares[part];
            parts.push(part);
        }
        if !parts.is_empty() && self.may_withhold(load, left) {
            task.slots = self.slots(&parts, load);
            return Filling { task, waiting, withheld: left, ..Filling::default() };
        }
        let pinned = waiting.pop();
        task.slots = self.slots(&parts, load - left);
        task.slots.push(Slot::remainder(left, pinned.map(|part| self.region.problem.fixed[part])));
        Filling { task, remainder: Some(left), pinned, waiting, withheld: 0.0 }
    }

    /// Largest first.
    fn arrivals(&self, landmass: usize) -> Vec<Arrival> {
        let arrival = |&child: &usize| {
            Some(Arrival::new(child, self.fillings[child].remainder?, self.forest.crossings[child]?.arrival))
        };
        let mut arrivals = Vec::from_iter(self.forest.children[landmass].iter().filter_map(arrival));
        arrivals.sort_by(|a, b| b.load.total_cmp(&a.load));
        arrivals
    }

    /// The parts with fixed centres that a landmass should serve, the most urgent last: those whose centres arrive,
    /// and then those farthest from where the remainder leaves.
    fn waiting(&self, task: &Task) -> Vec<usize> {
        let mut waiting = self.centred[task.landmass].clone();
        for &child in &self.forest.children[task.landmass] {
            waiting.extend(&self.fillings[child].waiting);
        }
        let departure = task.departure.map(|landing| landing.place).unwrap_or_default();
        let distance = |part: usize| (self.region.problem.fixed[part] - departure).length();
        waiting.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        waiting.extend(task.arrivals.iter().rev().filter_map(|arrival| self.fillings[arrival.landmass].pinned));
        waiting.retain(|&part| self.pool.has_centred(part));
        waiting
    }

    /// Whether parts may share a `load` of which their shares leave `left`.
    fn may_withhold(&self, load: f64, left: f64) -> bool {
        let most = self.negligible.max(self.region.leeway() * (load - left));
        left.abs() <= most && (self.withheld + left).abs() <= self.most_withheld
    }

    /// By how much the next part may exceed what is `left` of a landmass's `load`.
    fn most_overdrawn(&self, load: f64, left: f64) -> f64 {
        let most = self.negligible.max(self.region.leeway() * load).min(self.most_withheld + self.withheld);
        // Where both would do, the lesser miss is taken.
        if self.may_withhold(load, left) { most.min(left) } else { most }
    }

    /// Slots in which parts share a load.
    fn slots(&self, parts: &[usize], load: f64) -> Vec<Slot> {
        let asked: f64 = parts.iter().map(|&part| self.shares[part]).sum();
        let scale = if asked > 0.0 { load / asked } else { 1.0 };
        let leeway = (self.region.leeway() - (scale - 1.0).abs()).max(0.0);
        let slot = |&part: &usize| Slot {
            capacity: scale * self.shares[part],
            leeway: leeway * self.shares[part],
            centre: self.region.problem.fixed.get(part).copied(),
            role: Role::Part(part),
        };
        parts.iter().map(slot).collect()
    }

    /// Finds each arrival a host. Returns the landmass of one that has no room, if any.
    fn pack(&mut self, landmass: usize) -> Option<usize> {
        let mut filling = std::mem::take(&mut self.fillings[landmass]);
        let Task { slots, arrivals, least_room, .. } = &mut filling.task;
        let mut rooms = Vec::from_iter(slots.iter().map(|slot| slot.capacity));
        for arrival in arrivals.iter_mut() {
            let Some(part) = self.fillings[arrival.landmass].pinned else { continue };
            let role = if filling.pinned == Some(part) { Role::Remainder } else { Role::Part(part) };
            if let Some(host) = slots.iter().position(|slot| slot.role == role) {
                arrival.host = host;
                arrival.is_pinned = true;
                rooms[host] -= arrival.load;
            }
        }
        let mut emptiest = Queue::from_iter(rooms.iter().zip(0..).map(|(room, item)| Entry { cost: -room, item }));
        for arrival in arrivals.iter_mut().filter(|arrival| !arrival.is_pinned) {
            arrival.host = emptiest.pop().map_or(0, |entry| entry.item);
            rooms[arrival.host] -= arrival.load;
            emptiest.push(-rooms[arrival.host], arrival.host);
        }
        let is_homeless = |arrival: &&Arrival| slots.len() > 1 && rooms[arrival.host] <= *least_room;
        let homeless = arrivals.iter().rfind(is_homeless).map(|arrival| arrival.landmass);
        self.fillings[landmass] = filling;
        homeless
    }

    /// Sends a landmass's remainder to the nearest sibling that also has one, and returns that sibling.
    fn divert(&mut self, landmass: usize) -> Option<usize> {
        let old = self.forest.crossings[landmass]?;
        let arrivals = self.fillings[old.parent].task.arrivals.iter();
        let siblings = arrivals.map(|arrival| arrival.landmass).filter(|&sibling| sibling != landmass);
        let departure = |sibling: usize| self.forest.crossings[sibling].map_or(old.arrival, |it| it.departure).place;
        let parent = least_by(siblings, |&sibling| (departure(sibling) - old.departure.place).length())?;
        let shores = &self.region.landmasses.all;
        let ends = shores[landmass].gap_to(&shores[parent], old.departure.place);
        let crossing = Crossing::new(parent, ends, self.region.problem.widest_crossing());
        self.forest.attach(landmass, crossing);
        self.fillings[landmass].task.departure = Some(crossing.departure);
        Some(parent)
    }
}
