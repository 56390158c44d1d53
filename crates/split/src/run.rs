//! From the problem to the partition: plan, cut each landmass, and gather the parts.

use cvtopt_solve::internal::Monitor;

use crate::error::Result;
use crate::landmass;
use crate::partition::{Holding, Partition, number_by_position};
use crate::plan::{Role, plan};
use crate::problem::Problem;
use crate::region::Region;

pub(crate) fn run(problem: &Problem, seed: u64, monitor: &mut Monitor<'_>) -> Result<Partition> {
    let region = Region::new(problem)?;
    let mut holdings = vec![Holding::default(); problem.shares.len()];
    // By landmass, its remainder with all that has joined it, and the load of that as it came out.
    let mut remainders = vec![(Holding::default(), 0.0); region.landmasses.len()];
    for mut task in plan(&region)? {
        for arrival in &mut task.arrivals {
            arrival.load = remainders[arrival.landmass].1;
        }
        let lots = landmass::cut(&region, &task, seed, monitor)?;
        for (slot, lot) in task.slots.iter().zip(lots) {
            let pieces = lot.polygons.into_iter().map(|piece| (task.landmass, piece)).collect();
            let (mut holding, mut load) = (Holding { pieces, weight: lot.weight }, lot.load);
            for landmass in lot.arrivals {
                let (mut arrived, arrived_load) = std::mem::take(&mut remainders[landmass]);
                holding.pieces.append(&mut arrived.pieces);
                holding.weight += arrived.weight;
                load += arrived_load;
            }
            match slot.role {
                Role::Part(part) => holdings[part] = holding,
                Role::Remainder(_) => remainders[task.landmass] = (holding, load),
            }
        }
    }
    let limit = monitor.limit();
    let mut partition = Partition::new(&region, holdings)?;
    number_by_position(&region, &mut partition.parts);
    let summary = &mut partition.summary;
    (summary.evaluations, summary.elapsed) = (monitor.evaluations, monitor.elapsed());
    summary.stop = limit.unwrap_or(summary.stop);
    Ok(partition)
}
