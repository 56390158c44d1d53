//! The plan for exact shares.

use std::collections::{BTreeSet, BinaryHeap};

use cvtopt_geometry::Point;

use super::{Arrival, Role, Slot, Task, Tree};
use crate::polygon::least_by;
use crate::region::Region;

pub(super) fn plan(region: &Region<'_>, mut tree: Tree) -> Vec<Task> {
    loop {
        let mut pass = Pass::new(region, &tree);
        let tasks: Vec<_> = tree.leaves_first().into_iter().map(|landmass| pass.fill(landmass)).collect();
        // A lone arrival always fits, and each diversion deepens the tree, so this ends.
        let diversions = pass.diversions;
        if diversions.is_empty() {
            return tasks;
        }
        for (landmass, sibling) in diversions {
            tree.ferries[landmass] = Some(region.shores.ferry(landmass, sibling));
        }
    }
}

/// One walk from the leaves to the root.
struct Pass<'a> {
    region: &'a Region<'a>,
    tree: &'a Tree,
    /// The parts that have no slot yet and no fixed centre, by the bits of their shares.
    free: BTreeSet<(u64, usize)>,
    /// The same, of those that have a fixed centre.
    fixed: BTreeSet<(u64, usize)>,
    /// By landmass, the remainders sent there, each with the part whose fixed centre it holds.
    arrivals: Vec<Vec<(Arrival, Option<usize>)>>,
    /// By landmass, the parts whose fixed centres are there, or on a descendant that had no room for them.
    centred: Vec<Vec<usize>>,
    /// The sum of the remainders that were too small to send.
    neglected: f64,
    /// Landmasses whose remainders found no room, each with a sibling to try instead.
    diversions: Vec<(usize, usize)>,
}

impl<'a> Pass<'a> {
    fn new(region: &'a Region<'a>, tree: &'a Tree) -> Self {
        let (count, first_free) = (region.loads.len(), region.homes.len());
        let keyed = |part: usize| (region.shares[part].to_bits(), part);
        let mut centred = vec![Vec::new(); count];
        region.homes.iter().enumerate().for_each(|(part, &home)| centred[home].push(part));
        Self {
            region,
            tree,
            free: (first_free..region.shares.len()).map(keyed).collect(),
            fixed: (0..first_free).map(keyed).collect(),
            arrivals: vec![Vec::new(); count],
            centred,
            neglected: 0.0,
            diversions: Vec::new(),
        }
    }

    fn fill(&mut self, landmass: usize) -> Task {
        let (region, mut arrivals) = (self.region, std::mem::take(&mut self.arrivals[landmass]));
        arrivals.sort_by(|a, b| b.0.load.total_cmp(&a.0.load));
        let mut left = region.loads[landmass] + arrivals.iter().map(|arrival| arrival.0.load).sum::<f64>();
        let (ferry, mut slots) = (self.tree.ferries[landmass], Vec::new());
        let slot = |part: usize| Slot {
            capacity: region.shares[part],
            fixed: region.problem.fixed.get(part).copied(),
            role: Role::Part(part),
        };
        let Some(ferry) = ferry else {
            slots.extend(self.fixed.iter().chain(&self.free).map(|key| slot(key.1)));
            return self.pack(landmass, slots, &arrivals, None);
        };

        // Of the centres here, those farthest from the ferry are served first.
        let mut waiting = std::mem::take(&mut self.centred[landmass]);
        let distance = |part: usize| (region.problem.fixed[part] - ferry.departure).length();
        waiting.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        waiting.extend(arrivals.iter().rev().filter_map(|arrival| arrival.1));
        waiting.retain(|&part| self.fixed.contains(&(region.shares[part].to_bits(), part)));
        while let Some(part) = self.take(left + region.slack + self.neglected, &mut waiting, ferry.departure) {
            left -= region.shares[part];
            slots.push(slot(part));
        }

        let pin = waiting.pop();
        self.centred[ferry.parent].append(&mut waiting);
        if !slots.is_empty() && (self.neglected + left).abs() <= region.slack {
            self.neglected += left;
            self.centred[ferry.parent].extend(pin);
            return self.pack(landmass, slots, &arrivals, None);
        }
        let arrival = Arrival { landmass, load: left, landing: ferry.landing, slot: 0, is_pinned: pin.is_some() };
        self.arrivals[ferry.parent].push((arrival, pin));
        let fixed = pin.map(|part| region.problem.fixed[part]);
        slots.push(Slot { capacity: left, fixed, role: Role::Remainder(ferry.departure) });
        self.pack(landmass, slots, &arrivals, pin)
    }

    /// A part that fits in `room`: the last that is waiting, or else the largest free one, or else the one
    /// whose fixed centre is nearest.
    fn take(&mut self, room: f64, waiting: &mut Vec<usize>, near: Point) -> Option<usize> {
        // The root keeps a part, whatever rounding says.
        if self.free.len() + self.fixed.len() == 1 || room <= 0.0 {
            return None;
        }
        let (shares, fitting) = (&self.region.shares, ..=(room.to_bits(), usize::MAX));
        let part = match self.free.range(fitting).next_back() {
            _ if !waiting.is_empty() => waiting.pop_if(|part| shares[*part] <= room)?,
            Some(largest) => largest.1,
            None => {
                let parts = self.fixed.range(fitting).map(|key| key.1);
                least_by(parts, |&part| (self.region.problem.fixed[part] - near).length())?
            }
        };
        let key = (shares[part].to_bits(), part);
        (self.free.remove(&key) || self.fixed.remove(&key)).then_some(part)
    }

    /// Finds each arrival a slot, in which some of the landmass's own land must fit too.
    fn pack(
        &mut self,
        landmass: usize,
        slots: Vec<Slot>,
        arrivals: &[(Arrival, Option<usize>)],
        pin: Option<usize>,
    ) -> Task {
        let mut task = Task { landmass, slots, arrivals: arrivals.iter().map(|arrival| arrival.0).collect() };
        if task.slots.len() == 1 || arrivals.is_empty() {
            return task;
        }
        let mut rooms: Vec<_> = task.slots.iter().map(|slot| slot.capacity).collect();
        let mut homeless = None;
        let mut place = |arrival: &mut Arrival, slot: usize, room: f64| {
            arrival.slot = slot;
            if room - arrival.load <= self.region.slack.min(0.01 * self.region.loads[landmass]) {
                homeless.get_or_insert(*arrival);
            }
            (room - arrival.load).max(0.0)
        };
        for (arrival, &(_, part)) in task.arrivals.iter_mut().zip(arrivals) {
            let is_own = |slot: &Slot| part.is_some_and(|part| slot.role == Role::Part(part));
            let own = task.slots.iter().position(is_own).or((part.is_some() && part == pin).then_some(rooms.len() - 1));
            arrival.is_pinned = own.is_some();
            own.into_iter().for_each(|slot| rooms[slot] = place(arrival, slot, rooms[slot]));
        }
        let mut emptiest: BinaryHeap<_> = rooms.iter().map(|room| room.max(0.0).to_bits()).zip(0..).collect();
        for arrival in task.arrivals.iter_mut().filter(|arrival| !arrival.is_pinned) {
            if let Some(mut top) = emptiest.peek_mut() {
                top.0 = place(arrival, top.1, f64::from_bits(top.0)).to_bits();
            }
        }
        if let Some(homeless) = homeless {
            let departure =
                |landmass: usize| self.tree.ferries[landmass].map_or(homeless.landing, |ferry| ferry.departure);
            let siblings =
                task.arrivals.iter().map(|arrival| arrival.landmass).filter(|&other| other != homeless.landmass);
            let nearest = least_by(siblings, |&other| (departure(other) - departure(homeless.landmass)).length());
            self.diversions.extend(nearest.map(|sibling| (homeless.landmass, sibling)));
        }
        task
    }
}
