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
    /// The place of the opposite arc among those that leave that group.
    reverse: usize,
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
    /// Every point must be in a group where it costs least, and neighbours must be mutual.
    pub(super) fn new(groups: &'a mut Groups, neighbours: &[Vec<usize>]) -> Self {
        let members = groups.members();
        let arc = |from: usize, to: usize| {
            let entries = members[from].iter().map(|&item| Entry { cost: groups.detour(item, [from, to]), item });
            let reverse = neighbours[to].iter().position(|&back| back == from).unwrap_or(0);
            Arc { to, reverse, points: entries.collect() }
        };
        let arcs_from = |from: usize| neighbours[from].iter().map(|&to| arc(from, to)).collect();
        let arcs = (0..neighbours.len()).map(arcs_from).collect();
        Self { groups, arcs, labels: vec![UNREACHED; neighbours.len()] }
    }

    /// Moves points until each group is within `slack` of its target, both in units, or the time is up.
    pub(super) fn meet(&mut self, targets: &[i64], slack: i64, clock: &mut Clock<'_>) {
        let mut excesses = Vec::from_iter(targets.iter().map(|target| -target));
        for portion in self.groups.portions.iter().flatten() {
            excesses[portion.group] += portion.units;
        }
        let mut paths = 0;
        // The groups take turns, so that none uses up what lies near to another.
        let mut unmet = Vec::from_iter(0..targets.len());
        while !unmet.is_empty() {
            for &group in &unmet {
                if excesses[group].abs() <= slack {
                    continue;
                }
                let path = self.shortest_path(group, &excesses);
                let Some((first, last)) = path.first().zip(path.last()) else { return };
                // A point that only passes through a group is not held back by what that group has of it.
                let legs = path.chunk_by(|a, b| a.point == b.point);
                let capacities = legs.map(|leg| self.groups.units(leg[0].point, leg[0].from));
                let units = capacities.fold(excesses[first.from].min(-excesses[last.to]), i64::min);
                excesses[first.from] -= units;
                excesses[last.to] += units;
                path.into_iter().for_each(|hop| self.take(hop, units));
                paths += 1;
                if paths % PATHS_UNWATCHED == 0 && !clock.may_finish() {
                    return;
                }
            }
            unmet.retain(|&group| excesses[group].abs() > slack);
        }
    }

    /// The hops between a group and the nearest whose excess has the other sign, from the one that has too much. The
    /// prices change so that these hops are free.
    fn shortest_path(&mut self, start: usize, excesses: &[i64]) -> Vec<Hop> {
        let is_outward = excesses[start] > 0;
        let mut reached = vec![start];
        let mut queue = Queue::new();
        self.labels[start].distance = 0.0;
        queue.push(0.0, start);
        let mut path = Vec::new();
        let mut length = 0.0;
        while let Some(Entry { cost: distance, item: group }) = queue.pop() {
            if excesses[group].signum() == -excesses[start].signum() {
                let before = |hop: &Hop| self.labels[if is_outward { hop.from } else { hop.to }].last_hop;
                path.extend(std::iter::successors(self.labels[group].last_hop, before));
                length = distance;
                break;
            } else if distance > self.labels[group].distance {
                continue;
            }
            for arc in &self.arcs[group] {
                let next = arc.to;
                let (from, arc) = if is_outward { (group, arc) } else { (next, &self.arcs[next][arc.reverse]) };
                let Some(cheapest) = arc.points.peek() else { continue };
                let onward = distance + self.groups.cost(cheapest.cost, [from, arc.to]).max(0.0);
                let label = &mut self.labels[next];
                if onward < label.distance {
                    if label.last_hop.is_none() {
                        reached.push(next);
                    }
                    *label = Label { distance: onward, last_hop: Some(Hop { from, to: arc.to, point: cheapest.item }) };
                    queue.push(onward, next);
                }
            }
        }
        for group in reached {
            let label = std::mem::replace(&mut self.labels[group], UNREACHED);
            let change = (length - label.distance).max(0.0);
            self.groups.prices[group] += if is_outward { -change } else { change };
        }
        if is_outward {
            path.reverse();
        }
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
