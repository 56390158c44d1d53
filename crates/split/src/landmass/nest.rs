//! Pooling small shares, so that they are not squeezed into slivers between large ones.

use crate::numbers::greatest;
use crate::plan::{Arrival, Role, Slot, Task};

/// A share is small if it is under this fraction of the largest. In trials, the least compactness was then over 0.5.
const SMALL: f64 = 1.0 / 30.0;

/// A task in which *bins* of small slots stand for their members.
pub(super) struct Nesting {
    pub(super) task: Task,
    /// For each slot of that task, the original slots in it. Most have one.
    pub(super) members: Vec<Vec<usize>>,
}

/// Returns `None` if no two slots are small enough to pool.
pub(super) fn nest(task: &Task) -> Option<Nesting> {
    let slots = &task.slots;
    let least_bin = SMALL * greatest(slots.iter().map(|slot| slot.capacity));
    // Hosts and cells with a place of their own cannot be moved into a bin.
    let mut is_small = Vec::from_iter(
        slots.iter().map(|slot| slot.capacity < least_bin && slot.centre.is_none() && slot.role != Role::Remainder),
    );
    for arrival in &task.arrivals {
        is_small[arrival.host] = false;
    }
    let (mut small, large): (Vec<_>, Vec<_>) = (0..slots.len()).partition(|&slot| is_small[slot]);
    if small.len() < 2 {
        return None;
    }

    // Shares of a like size go together, so that a bin seldom needs bins of its own.
    small.sort_by(|&a, &b| slots[b].capacity.total_cmp(&slots[a].capacity));
    let capacity = |members: &[usize]| members.iter().map(|&slot| slots[slot].capacity).sum::<f64>();
    let mut members = Vec::from_iter(large.iter().map(|&slot| vec![slot]));
    let mut bin = Vec::new();
    let mut filled = 0.0;
    for slot in small {
        bin.push(slot);
        filled += slots[slot].capacity;
        if filled >= least_bin {
            members.push(std::mem::take(&mut bin));
            filled = 0.0;
        }
    }
    match members[large.len()..].last_mut() {
        Some(last_bin) => last_bin.append(&mut bin),
        None => members.push(bin),
    }

    let pooled = |members: &Vec<usize>| match members[..] {
        [alone] => slots[alone],
        _ => Slot { capacity: capacity(members), leeway: 0.0, centre: None, role: Role::Bin },
    };
    let renumbered = |it: &Arrival| Arrival { host: large.partition_point(|&slot| slot < it.host), ..*it };
    let arrivals = task.arrivals.iter().map(renumbered).collect();
    Some(Nesting { task: Task { slots: members.iter().map(pooled).collect(), arrivals, ..*task }, members })
}
