//! From the problem to the partition: plan, divide each landmass, and gather the parts.

use crate::clock::Clock;
use crate::error::Result;
use crate::holding::{Holding, Piece};
use crate::landmass;
use crate::partition::{Partition, number_by_position};
use crate::plan::{Role, Task, forest, plan};
use crate::problem::Problem;
use crate::region::Region;

/// Where a remainder finds no host within the longest crossing allowed, its land gets parts of its own in a new plan.
const MOST_PLANS: usize = 5;

/// A landmass's remainder, with all that has joined it.
#[derive(Clone, Default)]
struct Remainder {
    holding: Holding,
    /// As it came out, in shares.
    load: f64,
}

pub(crate) fn run(problem: &Problem, seed: u64, clock: &mut Clock<'_>) -> Result<Partition> {
    let region = Region::new(problem)?;
    let mut forest = forest(&region)?;
    let mut holdings = Vec::new();
    let mut dues = None;
    for _ in 0..MOST_PLANS {
        let Some(plan) = plan(&region, &mut forest) else { break };
        holdings = divide_all(&region, plan.tasks, seed, clock)?;
        dues = plan.dues;
        let Some(widest) = problem.max_crossing else { break };
        let too_far_out = holdings.iter().map(|holding| holding.too_far_out(&forest, widest));
        let too_far_out = too_far_out.collect::<Result<Vec<_>>>()?.concat();
        if too_far_out.is_empty() || !clock.may_improve() {
            break;
        }
        too_far_out.into_iter().for_each(|landmass| forest.detach(landmass));
    }
    let limit = clock.monitor.limit();
    let mut partition = Partition::new(&region, holdings, dues.as_deref())?;
    number_by_position(&region, &mut partition.parts);
    let summary = &mut partition.summary;
    summary.evaluations = clock.monitor.evaluations;
    summary.elapsed = clock.monitor.elapsed();
    summary.stop = limit.unwrap_or(summary.stop);
    Ok(partition)
}

/// By part.
fn divide_all(region: &Region<'_>, tasks: Vec<Task>, seed: u64, clock: &mut Clock<'_>) -> Result<Vec<Holding>> {
    let mut holdings = vec![Holding::default(); region.shares.len()];
    let mut remainders = vec![Remainder::default(); region.loads.len()];
    for mut task in tasks {
        let landmass = task.landmass;
        for arrival in &mut task.arrivals {
            arrival.load = remainders[arrival.landmass].load;
        }
        let cells = landmass::divide(region, &task, seed, clock)?;
        let mut remainder = Remainder { holding: Holding::default(), load: cells.remainder_load };
        for (slot, polygons) in task.slots.iter().zip(cells.pieces) {
            let holding = Holding(polygons.into_iter().map(|polygon| Piece { landmass, polygon }).collect());
            match slot.role {
                Role::Part(part) => holdings[part] = holding,
                _ => remainder.holding = holding,
            }
        }
        for (arrival, host) in task.arrivals.iter().zip(cells.hosts) {
            let arrived = std::mem::take(&mut remainders[arrival.landmass]);
            if let Role::Part(part) = task.slots[host].role {
                holdings[part].0.extend(arrived.holding.0);
            } else {
                remainder.holding.0.extend(arrived.holding.0);
                remainder.load += arrived.load;
            }
        }
        remainders[landmass] = remainder;
    }
    Ok(holdings)
}
