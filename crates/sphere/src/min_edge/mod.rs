//! The guarantee on short sides, met as in the plane: rounds of descent under a growing [`penalty`] find a mesh of
//! low energy that nearly meets it, and a [`projection`] removes what is left. The same means then mend the few
//! obtuse triangles that such a mesh has.

mod bounds;
mod corners;
mod penalty;
mod projection;

use cvtopt_solve::internal::{MAX_ROUNDS, STUBBORN, Schedule};
use cvtopt_solve::{Phase, Stop};

use crate::descent::{Descent, energy};
use crate::diagram::Diagram;
use crate::run::{Outcome, Run};
use crate::vector::Vector3;
pub(crate) use bounds::Bounds;
use bounds::short_cells;
#[cfg(test)]
pub(crate) use corners::wide_corners;
pub(crate) use penalty::Penalty;
use projection::{misfit, project};

/// The guarantee moves sites off their centroids by far more than this share of a width, so neither the quadrature
/// nor the descent before the penalty need be better.
pub(crate) const ROUGH: f64 = 2e-3;

/// The evaluations in a round. With no boundary to settle, half as many as in the plane do as well.
const ROUND_LENGTH: usize = 40;

/// Where the projection fails, sites are scattered by up to this share of a width.
const SCATTER: f64 = 0.5;

/// The bound is out of reach if the stiffest penalty leaves one cell in this many stubborn, and more than a few.
const HOPELESS_ONE_IN: usize = 10;
const FEW_STUBBORN: usize = 100;

/// The most rounds that are spent on obtuse triangles once the guarantee holds.
const ACUTE_ROUNDS: usize = 8;

/// Minimises the energy under the guarantee, or leaves the nearest miss.
pub(crate) fn impose(run: &mut Run<'_>, diagram: &mut Diagram, required: f64) -> Outcome {
    let mut descent = Descent::new(diagram);
    diagram.sharpen(ROUGH);
    descent.minimise(run, diagram, None, ROUGH, ROUND_LENGTH);
    diagram.sharpen(ROUGH);
    let unconstrained_energy = energy(diagram);

    let mut rounds = Rounds {
        descent,
        penalty: Penalty::new(diagram, required),
        schedule: Schedule::new(run.options.tolerance),
        bounds: Bounds::on_sides(required),
        stubborn: 0,
    };
    tracing::debug!(required, unconstrained_energy, "lengthening short sides");
    let stop = rounds.lengthen_sides(run, diagram);
    if stop == Stop::Converged {
        rounds.mend_triangles(run, diagram);
    }
    Outcome { stop, unconstrained_energy: Some(unconstrained_energy) }
}

struct Rounds {
    descent: Descent,
    penalty: Penalty,
    schedule: Schedule,
    bounds: Bounds,
    /// The cells that the last round left well under the bound.
    stubborn: usize,
}

/// The best sites so far, by a fault that should be least.
struct Best<T> {
    fault: T,
    sites: Vec<Vector3>,
}

impl<T: PartialOrd> Best<T> {
    fn keep_if_better(&mut self, fault: T, diagram: &Diagram) {
        if fault < self.fault {
            *self = Self { fault, sites: diagram.sites().to_vec() };
        }
    }
}

impl Rounds {
    fn lengthen_sides(&mut self, run: &mut Run<'_>, diagram: &mut Diagram) -> Stop {
        let bounds = self.bounds;
        let most_stubborn = FEW_STUBBORN.max(diagram.cell_count() / HOPELESS_ONE_IN);
        let mut nearest_miss = Best { fault: f64::INFINITY, sites: Vec::new() };
        for _ in 0..MAX_ROUNDS {
            if run.is_spent() {
                tracing::debug!("giving up on the guarantee: a limit is reached, or the work allowed is done");
                break;
            }
            let is_time_to_project = self.descend(run, diagram);
            if !is_time_to_project || run.is_halted() {
                continue;
            }
            if self.stubborn > most_stubborn {
                tracing::debug!(short_cells = self.stubborn, "giving up on the guarantee: it is out of reach");
                break;
            }
            if project(run, diagram, bounds) {
                return Stop::Converged;
            }
            nearest_miss.keep_if_better(misfit(diagram, bounds), diagram);
            scatter_near_faults(run, diagram, bounds);
        }
        if nearest_miss.fault < misfit(diagram, bounds) {
            diagram.return_to(&nearest_miss.sites);
        }
        match run.monitor.limit() {
            Some(limit) => limit,
            None if bounds.hold(diagram) => Stop::Stalled,
            None => Stop::GuaranteeUnmet,
        }
    }

    /// From a mesh that meets the guarantee, to the one with the fewest obtuse triangles of those found that meet it.
    fn mend_triangles(&mut self, run: &mut Run<'_>, diagram: &mut Diagram) {
        let sides = self.bounds;
        let both = self.bounds.acute();
        let mut fewest_obtuse = Best { fault: both.obtuse_corners(diagram).len(), sites: diagram.sites().to_vec() };
        for round in 0..=ACUTE_ROUNDS {
            tracing::debug!(round, obtuse = fewest_obtuse.fault, "mending obtuse triangles");
            if round > 0 {
                self.descend(run, diagram);
            }
            if project(run, diagram, both) {
                return;
            }
            if project(run, diagram, sides) {
                fewest_obtuse.keep_if_better(both.obtuse_corners(diagram).len(), diagram);
            }
            if run.is_spent() {
                break;
            }
            scatter_near_faults(run, diagram, both);
        }
        diagram.return_to(&fewest_obtuse.sites);
    }

    /// One round under the penalty. Returns whether it is time to project.
    fn descend(&mut self, run: &mut Run<'_>, diagram: &mut Diagram) -> bool {
        run.monitor.phase = Phase::Penalty;
        self.penalty.stiffness = self.schedule.edge_stiffness();
        self.descent.minimise(run, diagram, Some(&self.penalty), run.options.tolerance, ROUND_LENGTH);
        let is_stubborn = |ratio: &f64| *ratio < self.bounds.edge_ratio - STUBBORN;
        self.stubborn = self.penalty.update(diagram).into_iter().filter(is_stubborn).count();
        let energy = energy(diagram);
        tracing::debug!(
            stiffness = self.penalty.stiffness,
            short_cells = self.stubborn,
            energy,
            "ended a penalty round"
        );
        self.schedule.end_round(energy, self.stubborn, diagram.cell_count())
    }
}

/// Scatters the sites round each cell that no small move mends, so that the next round lays them out another way.
fn scatter_near_faults(run: &mut Run<'_>, diagram: &mut Diagram, bounds: Bounds) {
    let mut amounts = vec![0.0; diagram.cell_count()];
    let corners = bounds.obtuse_corners(diagram).into_iter().map(|corner| corner.sites[0]);
    for index in short_cells(diagram, bounds.edge_ratio - STUBBORN).chain(corners) {
        amounts[index] = SCATTER;
        diagram.for_each_neighbour(index, |neighbour| amounts[neighbour] = SCATTER);
    }
    tracing::debug!(sites = amounts.iter().filter(|&&amount| amount > 0.0).count(), "scattering where the bounds fail");
    run.shake(diagram, |index| amounts[index]);
}
