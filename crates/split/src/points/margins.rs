//! Prices that keep the borders clear of the points.
//!
//! Shortest paths leave many points on borders. Each price in turn moves to the middle of the range in which its group
//! keeps its points and wins no others.

use super::groups::Groups;
use crate::clock::Clock;

/// A margin spreads along a chain of groups as heat does, so the sweeps grow with the count of groups.
const FEWEST_SWEEPS: usize = 50;
const MOST_SWEEPS: usize = 500;

/// What holds two groups' prices together.
struct Limit {
    neighbour: usize,
    /// The least detour of a point from the group to the neighbour, and from the neighbour to the group.
    outward: f64,
    inward: f64,
}

pub(super) fn centred_prices(groups: &Groups, neighbours: &[Vec<usize>], clock: &mut Clock<'_>) -> Vec<f64> {
    let members = groups.members();
    let least_detour = |pair @ [from, _]: [usize; 2]| {
        members[from].iter().map(|&point| groups.detour(point, pair)).fold(f64::INFINITY, f64::min)
    };
    let limits_of = |group: usize| {
        let limit = |&neighbour: &usize| Limit {
            neighbour,
            outward: least_detour([group, neighbour]),
            inward: least_detour([neighbour, group]),
        };
        Vec::from_iter(neighbours[group].iter().map(limit))
    };
    let limits = Vec::from_iter((0..neighbours.len()).map(limits_of));
    let mut prices = groups.prices.clone();
    for sweep in 0..prices.len().clamp(FEWEST_SWEEPS, MOST_SWEEPS) {
        if sweep >= FEWEST_SWEEPS && !clock.may_improve() {
            break;
        }
        for (group, limits) in limits.iter().enumerate() {
            let lowest = limits.iter().map(|it| prices[it.neighbour] - it.outward).fold(f64::NEG_INFINITY, f64::max);
            let highest = limits.iter().map(|it| prices[it.neighbour] + it.inward).fold(f64::INFINITY, f64::min);
            let middle = (lowest + highest) / 2.0;
            // A group with no points has no lowest price.
            if middle.is_finite() {
                prices[group] = middle;
            }
        }
    }
    prices
}
