//! Evening out the groups by successive shortest paths (Ahuja, Magnanti and Orlin, 1993, *Network Flows*, 9.7).
//!
//! The graph's nodes are the groups. An arc's length is the least that it costs to move a point along it.

use super::groups::Groups;
use crate::clock::Clock;
use crate::queue::{Entry, Queue};

/// The clock is read once in this many paths.
const PATHS_UNWATCHED: usize = 64;

pub(super) struct Network<'a> {
    groups: &'a mut Groups,
    /// By the group that they leave.
    arcs: Vec<Vec<Arc>>,
    /// By group, in the present search.
    labels: Vec<Label>,
}

struct Arc {
    to: usize,
    /// By their detours. Points that have left the group are dropped when they come to the front.
    points: Queue<usize>,
}

/// The shortest known path to a group.
#[derive(Clone, Copy)]
struct Label {
    distance: f64,
    last_hop: Option<Hop>,
}

const UNREACHED: Label = Label { distance: f64::INFINITY, last_hop: None };

#[derive(Clone, Copy)]
struct Hop {
    from: usize,
    to: usize,
    point: usize,
}

impl<'a> Network<'a> {
    /// Every point must be in a group where it costs least.
    pub(super) fn new(groups: &'a mut Groups, neighbours: &[Vec<usize>]) -> Self {
        let members = groups.members();
        let arc = |from: usize, to: usize| {
            let entries = members[from].iter().map(|&item| Entry { cost: groups.detour(item, [from, to]), item });
            Arc { to, points: entries.collect() }
        };
        let arcs_from = |from: usize| neighbours[from].iter().map(|&to| arc(from, to)).collect();
        let arcs = (0..neighbours.len()).map(arcs_from).collect();
        Self { groups, arcs, labels: vec![UNREACHED; neighbours.len()] }
    }

    /// Moves points until each group has its target, in units, or the time is up.
    pub(super) fn meet(&mut self, targets: &[i64], clock: &mut Clock<'_>) {
        let mut excesses = Vec::from_iter(targets.iter().map(|target| -target));
        for portion in self.groups.portions.iter().flatten() {
            excesses[portion.group] += portion.units;
        }
        let mut paths = 0;
        // The groups take turns, so that none uses up the deficits that are near to another.
        let mut sources = Vec::from_iter((0..targets.len()).filter(|&group| excesses[group] > 0));
        while !sources.is_empty() {
            for &source in &sources {
                let path = self.shortest_path(source, &excesses);
                let Some(sink) = path.last().map(|hop| hop.to) else { return };
                // A point that only passes through a group is not held back by what that group has of it.
                let legs = path.chunk_by(|a, b| a.point == b.point);
                let capacities = legs.map(|leg| self.groups.units(leg[0].point, leg[0].from));
                let units = capacities.fold(excesses[source].min(-excesses[sink]), i64::min);
                path.into_iter().for_each(|hop| self.take(hop, units));
                excesses[source] -= units;
                excesses[sink] += units;
                paths += 1;
                if paths % PATHS_UNWATCHED == 0 && !clock.may_finish() {
                    return;
                }
            }
            sources.retain(|&group| excesses[group] > 0);
        }
    }

    /// The hops to the nearest group that has too little. The prices change so that they are free.
    fn shortest_path(&mut self, source: usize, excesses: &[i64]) -> Vec<Hop> {
        let mut reached = vec![source];
        let mut queue = Queue::new();
        self.labels[source].distance = 0.0;
        queue.push(0.0, source);
        let mut path = Vec::new();
        let mut length = 0.0;
        while let Some(Entry { cost: distance, item: from }) = queue.pop() {
            if excesses[from] < 0 {
                path.extend(std::iter::successors(self.labels[from].last_hop, |hop| self.labels[hop.from].last_hop));
                length = distance;
                break;
            } else if distance > self.labels[from].distance {
                continue;
            }
            for Arc { to, points } in &self.arcs[from] {
                let Some(cheapest) = points.peek() else { continue };
                let onward = distance + self.groups.cost(cheapest.cost, [from, *to]).max(0.0);
                let label = &mut self.labels[*to];
                if onward < label.distance {
                    if label.last_hop.is_none() {
                        reached.push(*to);
                    }
                    *label = Label { distance: onward, last_hop: Some(Hop { from, to: *to, point: cheapest.item }) };
                    queue.push(onward, *to);
                }
            }
        }
        for group in reached {
            let label = std::mem::replace(&mut self.labels[group], UNREACHED);
            self.groups.prices[group] -= (length - label.distance).max(0.0);
        }
        path.reverse();
        path
    }

    fn take(&mut self, Hop { from, to, point }: Hop, units: i64) {
        if self.groups.units(point, to) == 0 {
            for arc in &mut self.arcs[to] {
                arc.points.push(self.groups.detour(point, [to, arc.to]), point);
            }
        }
        self.groups.transfer(point, [from, to], units);
        for arc in &mut self.arcs[from] {
            while arc.points.peek().is_some_and(|front| self.groups.units(front.item, from) == 0) {
                arc.points.pop();
            }
        }
    }
}
