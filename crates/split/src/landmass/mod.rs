//! Dividing one landmass into a cell for each slot of its task.

mod effort;
mod hosts;
mod land;
mod nest;
mod search;
mod start;

use geo_types::Polygon;
use land::Land;
use nest::{Nesting, nest};

use crate::clock::Clock;
use crate::error::Result;
use crate::numbers::greatest;
use crate::plan::{Role, Task};
use crate::region::Region;
use crate::tiling::Tiling;

/// A landmass in cells.
pub(crate) struct Cells {
    /// By slot.
    pub(crate) pieces: Vec<Vec<Polygon>>,
    /// By arrival, the slot that it joins.
    pub(crate) hosts: Vec<usize>,
    /// What the remainder has of the landmass's own load, in shares; 0 if there is none.
    pub(crate) remainder_load: f64,
}

pub(crate) fn divide(region: &Region<'_>, task: &Task, seed: u64, clock: &mut Clock<'_>) -> Result<Cells> {
    let own_load = region.loads[task.landmass];
    if task.slots.len() == 1 {
        let pieces = vec![vec![region.landmasses.all[task.landmass].polygon.clone()]];
        return Ok(Cells { pieces, hosts: vec![0; task.arrivals.len()], remainder_load: own_load });
    }
    let mut land = Land::of_landmass(region, task)?;
    let true_measure = land.measure.clone();
    let true_load = land.load;
    let largest_slot = greatest(task.slots.iter().map(|slot| slot.capacity));
    land.cap_weights(largest_slot / own_load);

    let mut cells = divide_land(&land, task, seed, clock)?;
    if let Some(remainder) = task.slots.iter().position(|slot| slot.role == Role::Remainder) {
        cells.remainder_load = own_load * true_measure.load(&cells.pieces[remainder])? / true_load;
    }
    Ok(cells)
}

fn divide_land(land: &Land<'_>, task: &Task, seed: u64, clock: &mut Clock<'_>) -> Result<Cells> {
    let Some(Nesting { task: outer_task, members }) = nest(task) else {
        let divided = search::best(land, task, seed, clock)?;
        return Ok(Cells { pieces: divided.cells, hosts: divided.hosts, remainder_load: 0.0 });
    };
    let outer = search::best(land, &outer_task, seed, clock)?;
    // A bin's first member holds all its land, until that is divided.
    let mut pieces = vec![Vec::new(); task.slots.len()];
    for (members, cell) in members.iter().zip(outer.cells) {
        pieces[members[0]] = cell;
    }
    let mut tiling = Tiling::new(pieces);
    for bin in members.iter().filter(|members| members.len() > 1) {
        if tiling.pieces(bin[0]).is_empty() {
            continue;
        }
        let inner_land = land.part(tiling.pieces(bin[0]))?;
        let slots = bin.iter().map(|&slot| task.slots[slot]).collect();
        let inner_task = Task { landmass: task.landmass, slots, ..Task::default() };
        let inner = divide_land(&inner_land, &inner_task, seed, clock)?;
        tiling.replace(bin.iter().copied().zip(inner.pieces).collect());
    }
    let hosts = outer.hosts.into_iter().map(|host| members[host][0]).collect();
    Ok(Cells { pieces: tiling.into_cells(), hosts, remainder_load: 0.0 })
}
