//! The stages of a cut, and the choice among several starts.

use cvtopt_geometry::{Diagram, Domain, Point};
use cvtopt_solve::Phase;
use cvtopt_solve::internal::{Monitor, Random};

use super::cells::Cells;
use super::load::Load;
use super::points::{Goal, Points};
use super::relax::{ROUGH, relax};
use super::seating::Seating;
use super::settle::Exactness;
use super::{start, whole};
use crate::error::Result;
use crate::plan::{Role, Task};
use crate::region::Region;

/// While the sites move, no target is under this share of the mean: a smaller cell would vanish at every step.
const LEAST_TARGET: f64 = 0.1;

/// Arrivals are seated anew this many times while the sites move.
const SEATINGS: usize = 3;

/// The work that a landmass with all the parts may take, in cells times steps; a smaller one gets the root of its
/// share. A count of steps, unlike a time, is repeatable.
const WORK: usize = 300_000;

/// A landmass with this share of the parts gets the best start that is known.
const MAJOR: f64 = 0.2;

/// In that measure, what a cell costs under a density, and how many segments of the outline, or points, cost as
/// much as a cell.
const DENSITY_COST: usize = 4;
const SEGMENTS_PER_CELL: usize = 16;

/// Points cost only along the cells' edges, so more than this many add little.
const MOST_DETAIL: usize = 10_000;

/// The fewest and the most steps of descent from one start, and the most starts.
const STEPS: [usize; 2] = [6, 150];
const MAX_STARTS: usize = 8;

/// One landmass, ready to be cut.
pub(super) struct Search<'a> {
    pub(super) region: &'a Region<'a>,
    pub(super) task: &'a Task,
    pub(super) domain: Domain,
    /// A point well inside.
    pub(super) inland: Point,
    pub(super) load: Option<Load>,
    pub(super) points: Option<&'a Points>,
    pub(super) seed: u64,
}

pub(super) struct Cut<'a> {
    pub(super) cells: Cells,
    pub(super) seating: Seating<'a>,
    /// Whether a target is missed, the number of broken cells, and the energy: less is better, in that order.
    rank: (bool, usize, f64),
}

impl<'a> Search<'a> {
    pub(super) fn best(&self, monitor: &mut Monitor<'_>) -> Result<Cut<'a>> {
        let details = self.domain.segments().len() + self.points.map_or(0, |points| points.count().min(MOST_DETAIL));
        let size = self.task.slots.len() + details / SEGMENTS_PER_CELL;
        let work = (WORK as f64 * self.share_of_parts().sqrt()) as usize;
        let affordable = work / size / if self.load.is_some() { DENSITY_COST } else { 1 };
        let (steps, starts) = (affordable.clamp(STEPS[0], STEPS[1]), (affordable / STEPS[1]).clamp(1, MAX_STARTS));
        let can_vary = self.task.slots.iter().any(|slot| slot.fixed.is_none());
        monitor.restart = 0;
        let mut best = self.attempt(steps, monitor)?;
        // A flawed result is worth another start or two, even of a large job.
        while monitor.keeps_going()
            && monitor.restart + 1 < usize::from(can_vary) * starts + 2 * usize::from(best.is_flawed())
        {
            monitor.restart += 1;
            let cut = self.attempt(steps, monitor)?;
            best = if cut.rank < best.rank { cut } else { best };
        }
        self.exactness(&best.seating).polish(&mut best.cells, self.region.heaviest * self.region.unit)?;
        Ok(best)
    }

    fn share_of_parts(&self) -> f64 {
        (self.task.slots.len() as f64 / self.region.shares.len() as f64).min(1.0)
    }

    fn attempt(&self, steps: usize, monitor: &mut Monitor<'_>) -> Result<Cut<'a>> {
        monitor.phase = Phase::Start;
        let sites = start::sites(
            &self.domain,
            self.load.as_ref(),
            self.task,
            self.share_of_parts() >= MAJOR,
            self.seed,
            monitor,
        )?;
        let mut cells = Cells::new(Diagram::new(&self.domain, &sites)?, self.load.clone());
        drop(sites);
        let mut seating = Seating::new(self.task, self.region.loads[self.task.landmass], &cells);
        cells.fixed = seating.slots.iter().map(|&slot| self.task.slots[slot].fixed).collect();
        seating.aim(&mut cells, LEAST_TARGET);
        start::weigh(&mut cells, self.inland)?;

        monitor.phase = Phase::Descent;
        let seatings = if self.task.arrivals.is_empty() { 1 } else { SEATINGS };
        for round in 0..=seatings {
            if round < seatings || seatings > 1 {
                seating.seat_arrivals(&cells);
                seating.aim(&mut cells, LEAST_TARGET);
                cells.balance(ROUGH)?;
            }
            if round < seatings {
                relax(&mut cells, &seating, steps / seatings, monitor)?;
            }
        }
        whole::adapt(&mut cells, &seating, steps / 5, monitor)?;

        monitor.phase = Phase::Projection;
        seating.aim(&mut cells, 0.0);
        let (exactness, mut random) =
            (self.exactness(&seating), Random::new(self.seed.wrapping_add(monitor.restart as u64)));
        let is_exact = whole::settle(&mut cells, &seating, &exactness, (steps / 3).max(12), &mut random, monitor)?;
        monitor.evaluations += std::mem::take(&mut cells.evaluations);

        let broken = match cells.custody {
            Some(_) => cells.pieces.kept_count(),
            None => cells.diagram.cells().filter(|cell| cell.piece_count() > 1).count(),
        };
        let about_centroid = |index: usize| {
            let (pull, load) = seating.pull(&cells, index);
            seating.energy(&cells, index) - load * pull.length_squared()
        };
        let energy: f64 = (0..cells.count()).map(about_centroid).sum();
        let landmass = self.task.landmass;
        tracing::debug!(landmass, start = monitor.restart, is_exact, broken, energy, "cut a landmass");
        let rank = (!is_exact, broken, energy);
        Ok(Cut { cells, seating, rank })
    }

    fn exactness(&self, seating: &Seating<'_>) -> Exactness<'a> {
        let region = self.region;
        let share_of = |slot: usize| match self.task.slots[slot].role {
            Role::Part(part) => region.shares[part],
            Role::Remainder(_) => region.smallest_share,
        };
        let Some(points) = self.points else {
            let mean = region.loads[self.task.landmass] / self.task.slots.len() as f64;
            let smallest = (0..self.task.slots.len()).map(share_of).fold(mean, f64::min);
            return Exactness::Relative(region.problem.balance.tolerance() * (smallest / mean).min(1.0));
        };
        let goal = |(room, &slot): (f64, &usize)| Goal {
            total: room.max(0.0) * region.unit,
            allowance: region.allowance(share_of(slot)) * region.unit * (1.0 + 1e-12),
        };
        Exactness::Points(points, seating.rooms().into_iter().zip(&seating.slots).map(goal).collect())
    }
}

impl Cut<'_> {
    fn is_flawed(&self) -> bool {
        self.rank.0 || self.rank.1 > 0
    }
}
