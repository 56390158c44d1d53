//! Pulls under a density, from few of its true integrals.
//!
//! Each site has a [`Model`] of ρ, and a *correction*: its true centroid less the model's, when they were last
//! compared. Each comparison shows how far the estimate had drifted, and so when the next is due. Where ρ is
//! smooth that is seldom, and where the model is useless it is at every step.

use cvtopt_geometry::shared::{MOST_GROUPS, Window, windows};
use cvtopt_geometry::{Cell, CellId, Diagram, Moments, Vector};
use cvtopt_objectives::{Density, ObjectiveError};
use fearless_simd::Level;
use rayon::prelude::*;

use super::kernel::model_centroids;
use super::model::Model;
use super::threshold::Threshold;
use crate::numerics::momentum::{GROUP, Pull};

/// Stale models are fitted again once in this many steps. With many more, one that has not seen a jump in ρ carries its
/// site across, and it never comes back.
const REFIT_PERIOD: usize = 2;

/// No cell is compared before this step. Until then the sites move too far for a model's small error to matter.
const FIRST_COMPARISON: u32 = 64;

/// The steps between a cell's comparisons: at first, and at most.
const FIRST_INTERVAL: f32 = 32.0;
const LONGEST_INTERVAL: f32 = 96.0;

/// The interval is tuned so that a correction drifts by this share of the pull, and by a factor in this range at a time.
const DRIFT_SHARE: f64 = 0.3;
const LEAST_FACTOR: f64 = 0.5;
const MOST_FACTOR: f64 = 1.5;

/// What is known of a cell's true centroid.
#[derive(Clone, Copy)]
struct Record {
    /// `None` if the model has not been compared since it was fitted.
    correction: Option<Vector>,
    /// The cell's [`fingerprint`] when it was last integrated.
    fingerprint: f64,
    /// The step of the next comparison, and the steps from the last.
    due: u32,
    interval: f32,
}

/// A number that changes whenever the cell does. A coincidence would only leave a little more to L-BFGS.
#[inline]
fn fingerprint(cell: Cell<'_>) -> f64 {
    let Moments { mass, moment, energy } = cell.moments();
    energy + (moment.x + moment.y) * mass.sqrt()
}

impl Record {
    /// Takes in a comparison at some step, between a true pull and the model's offset.
    fn compare(&mut self, pull: Pull, modelled: Vector, steps: u32) {
        let correction = pull.offset - modelled;
        if let Some(old) = self.correction.replace(correction) {
            let allowed = DRIFT_SHARE * DRIFT_SHARE * (pull.offset.length_squared() + pull.slack);
            let drift = (correction - old).length_squared();
            // The root of the ratio of their lengths, so that one comparison does not decide alone.
            let factor = if drift > 0.0 {
                (allowed / drift).sqrt().sqrt().clamp(LEAST_FACTOR, MOST_FACTOR)
            } else {
                MOST_FACTOR
            };
            self.interval = (self.interval * factor as f32).clamp(1.0, LONGEST_INTERVAL);
        }
        self.due = steps.max(FIRST_COMPARISON - 1).saturating_add(self.interval as u32);
    }
}

pub(super) struct Estimator<'a> {
    density: &'a dyn Density,
    /// Each cell's true integrals, when last found.
    integrals: &'a mut [Moments],
    models: Vec<Model>,
    records: Vec<Record>,
}

/// The part of an estimator, and of the pulls, for one group of cells.
struct Group<'a> {
    cells: &'a [CellId],
    integrals: Window<'a, Moments>,
    models: Window<'a, Model>,
    records: Window<'a, Record>,
    pulls: Window<'a, Pull>,
}

/// What is asked of an estimator.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) diagram: &'a Diagram,
    pub(super) threshold: Threshold,
    /// The steps so far.
    pub(super) steps: usize,
    /// Whether every pull must be true. Even then, only the cells that have changed are integrated.
    pub(super) must_be_true: bool,
}

impl<'a> Estimator<'a> {
    /// `integrals` must be those of the diagram as it is.
    pub(super) fn new(density: &'a dyn Density, integrals: &'a mut [Moments], diagram: &Diagram) -> Self {
        let record = |index: usize| Record {
            correction: None,
            fingerprint: fingerprint(diagram.cell(CellId::from_index(index))),
            due: 0,
            interval: FIRST_INTERVAL,
        };
        let records = (0..integrals.len()).into_par_iter().with_min_len(GROUP).map(record).collect();
        let models = vec![Model::default(); integrals.len()];
        Self { density, integrals, models, records }
    }

    pub(super) fn integrals(&self) -> &[Moments] {
        self.integrals
    }

    /// Finds the pulls of some cells.
    pub(super) fn pull(
        &mut self,
        query: Query<'_>,
        cells: &[CellId],
        pulls: &mut [Pull],
    ) -> Result<(), ObjectiveError> {
        let groups = (
            cells.par_chunks(GROUP),
            windows(self.integrals, cells, GROUP),
            windows(&mut self.models, cells, GROUP),
            windows(&mut self.records, cells, GROUP),
            windows(pulls, cells, GROUP),
        );
        let failure = groups.into_par_iter().with_max_len(MOST_GROUPS).find_map_first(
            |(cells, integrals, models, records, pulls)| {
                let mut group = Group { cells, integrals, models, records, pulls };
                if query.steps.is_multiple_of(REFIT_PERIOD) {
                    group.refit(query.diagram, self.density);
                }
                group.pull(query, self.density).err()
            },
        );
        failure.map_or(Ok(()), Err)
    }
}

impl Group<'_> {
    /// Fits the models that are stale.
    fn refit(&mut self, diagram: &Diagram, density: &dyn Density) {
        for &id in self.cells {
            let cell = diagram.cell(id);
            if self.models[id].is_stale(cell) {
                self.models[id] = Model::fit(density, cell);
                self.records[id].correction = None;
                self.records[id].due = FIRST_COMPARISON;
            }
        }
    }

    fn pull(&mut self, query: Query<'_>, density: &dyn Density) -> Result<(), ObjectiveError> {
        let steps = u32::try_from(query.steps).unwrap_or(u32::MAX);
        let mut modelled = [Vector::ZERO; GROUP];
        model_centroids(Level::new(), query.diagram, self.cells, &self.models, &mut modelled);
        for (&id, &modelled) in self.cells.iter().zip(&modelled) {
            let cell = query.diagram.cell(id);
            let record = &mut self.records[id];
            // No model reaches a width from its site.
            let is_plausible = modelled.length_squared() < cell.area();
            let is_rough = self.models[id].is_rough || !is_plausible;
            if !(query.must_be_true || steps >= record.due || is_rough) {
                let offset = modelled + record.correction.unwrap_or_default();
                self.pulls[id] = query.threshold.pull(cell, offset, self.integrals[id].mass);
                continue;
            }
            let has_changed = record.fingerprint != fingerprint(cell);
            if has_changed {
                self.integrals[id] = density.cell_moments(cell)?;
                record.fingerprint = fingerprint(cell);
            }
            self.pulls[id] = query.threshold.true_pull(cell, self.integrals[id]);
            if !is_rough && (has_changed || record.correction.is_none()) {
                record.compare(self.pulls[id], modelled, steps);
            }
        }
        Ok(())
    }
}
