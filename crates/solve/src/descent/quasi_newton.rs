//! The default method: L-BFGS on sites scaled by the root of their cells' masses.
//!
//! In those variables the Hessian of n·G is near twice the identity for any density, and the first step
//! is Lloyd's. Sites are clamped to the bounds, which rarely bind. Nothing is allocated in the loop.

use cvtopt_geometry::{CellId, Point, Vector};
use cvtopt_objectives::{Energy, GradientFormula, Objective, Tessellation};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use super::block::{Block, Pass, Sample};
use super::history::{BLOCK, Model, Recipe};
use super::{Descent, Goal, Scales, StallTest, noise};

use crate::run::Run;
use crate::{SolveError, Stop, Tolerance};

/// The most evaluations in one line search.
const MAX_TRIALS: usize = 16;

/// A step that fails though it is this short has met a kink or a jump.
const SNAGGED_STEP: f64 = 0.01;

/// The most times that sites held at a snag are let go again.
const MAX_RELEASES: usize = 8;

/// The residual is found in single precision, and must still meet the tolerance in double.
const SAFETY: f64 = 1.0 - 1e-5;

pub(crate) struct QuasiNewton {
    model: Model,
    blocks: Vec<Block>,
    /// The sites of the last accepted step, by cell.
    base: Vec<Point>,
    /// Their displacement for a step of 1, in mean cell widths.
    motion: Vec<[f32; 2]>,
    /// The gradient of the other terms; zero between evaluations.
    terms: Option<Gradient>,
    /// The cells, by index, at the kink or jump that cut the last line search short.
    snagged: Vec<usize>,
}

impl QuasiNewton {
    pub(crate) fn new(tessellation: &Tessellation) -> Self {
        let sites = tessellation.diagram().sites_by_cell();
        let blocks = sites.par_chunks(BLOCK).map(|sites| Block::new(sites.len())).collect();
        let (base, motion) = (sites.to_vec(), vec![[0.0; 2]; sites.len()]);
        Self { model: Model::new(), blocks, base, motion, terms: None, snagged: Vec::new() }
    }

    /// Steps towards a minimum, beginning no step after `max_evaluations`.
    pub(crate) fn minimise(
        &mut self,
        run: &mut Run<'_>,
        tessellation: &mut Tessellation,
        goal: Goal<'_>,
        tolerance: Tolerance,
        max_evaluations: usize,
    ) -> Result<Descent, SolveError> {
        let last_evaluation = run.evaluations.saturating_add(max_evaluations);
        let mut value = f64::INFINITY;
        for _ in 0..MAX_RELEASES {
            self.blocks.iter_mut().for_each(|block| block.fixed.clear());
            for index in tessellation.diagram().cells().take(run.fixed_count()).map(|cell| cell.id().index()) {
                self.blocks[index / BLOCK].fixed.push(index % BLOCK);
            }
            let (descent, has_held) = self.descend(run, tessellation, goal, tolerance, last_evaluation)?;
            if !has_held || !matches!(descent.stop, Some(Stop::Converged | Stop::Stalled)) {
                return Ok(descent);
            }
            if std::mem::replace(&mut value, descent.value) - descent.value < 1e-6 * descent.value.abs() {
                break;
            }
        }
        Ok(Descent { stop: Some(Stop::Stalled), value })
    }

    /// Descends, holding still any site that snags, and says whether one did.
    ///
    /// On an outline, terms in edges have kinks and jumps. One site pressed against such a place would
    /// cut every step short for all the others.
    fn descend(
        &mut self,
        run: &mut Run<'_>,
        tessellation: &mut Tessellation,
        goal: Goal<'_>,
        tolerance: Tolerance,
        last_evaluation: usize,
    ) -> Result<(Descent, bool), SolveError> {
        run.evaluations += 1;
        let mut current = self.begin(tessellation, goal, tolerance)?;
        let (mut stall, mut has_held) = (StallTest::new(), false);
        let stop = loop {
            if current.residual <= tolerance.value() * SAFETY {
                break Some(Stop::Converged);
            } else if let Some(limit) = run.limit() {
                break Some(limit);
            } else if run.evaluations >= last_evaluation {
                break None;
            } else if stall.has_stalled(current.value, noise(tessellation, current.value), current.residual) {
                break Some(Stop::Stalled);
            }
            let (recipe, was_steepest) = (self.aim(tessellation), self.model.is_empty());
            let accepted = self.line_search(run, tessellation, goal, tolerance, &current, recipe.slope)?;
            match accepted {
                Some(sample) => {
                    current = sample;
                    run.record_step(current.value, current.residual);
                }
                None => _ = run.try_move_to(tessellation, &self.base)?,
            }
            let is_snagged = !self.snagged.is_empty();
            has_held |= is_snagged;
            self.snagged.drain(..).for_each(|index| self.blocks[index / BLOCK].fixed.push(index % BLOCK));
            if is_snagged || accepted.is_none() {
                current = self.begin(tessellation, goal, tolerance)?;
            }
            if accepted.is_none() && was_steepest && !is_snagged {
                break Some(Stop::Stalled);
            }
        };
        Ok((Descent { stop, value: current.value }, has_held))
    }

    /// Notes the sites whose gradient the last trial changed most.
    fn find_snag(&mut self) {
        let changes =
            || self.blocks.iter().flat_map(|block| block.vectors.trial_changes(&self.model).take(block.mobility.len()));
        let most = changes().fold(0.0, f32::max);
        self.snagged.clear();
        self.snagged.extend(changes().enumerate().filter(|change| change.1 > 0.2 * most).map(|change| change.0));
    }

    /// Starts afresh from the tessellation's sites.
    fn begin(
        &mut self,
        tessellation: &Tessellation,
        goal: Goal<'_>,
        tolerance: Tolerance,
    ) -> Result<Sample, SolveError> {
        self.model.forget();
        let sample = self.sample(tessellation, goal, tolerance)?.ok_or(SolveError::NotFinite)?;
        self.model.restart_at(sample.products);
        self.model.scale = match goal.terms {
            None => 0.5 / goal.energy_weight,
            // The terms' stiffness is unknown, so the first step is kept to a tenth of a cell's width.
            Some(_) => {
                let scaled = Scales::new(tessellation, goal.energy_weight, false);
                let steepest = match tolerance {
                    Tolerance::Scaled(_) => sample.residual / scaled.per_weight,
                    Tolerance::ProjectedGradient(_) => sample.residual * scaled.count,
                };
                (0.1 / steepest).min(scaled.per_weight).min(0.5 / goal.energy_weight)
            }
        };
        Ok(sample)
    }

    /// Evaluates at the tessellation's sites; `None` if the result is not finite.
    fn sample(
        &mut self,
        tessellation: &Tessellation,
        goal: Goal<'_>,
        tolerance: Tolerance,
    ) -> Result<Option<Sample>, SolveError> {
        let scales = Scales::new(tessellation, goal.energy_weight, goal.terms.is_none());
        let mut pass =
            Pass { tessellation, goal, scales, energy_weight: goal.energy_weight, tolerance, model: &self.model };
        let mut total = Sample::default();
        let blocks = self.blocks.par_iter_mut().enumerate();
        if goal.terms.is_none() && goal.formula == GradientFormula::Centroid {
            blocks.for_each(|(index, block)| block.sample(pass, index * BLOCK, None));
        } else {
            let gradient = self.terms.get_or_insert_with(|| Gradient::zero(tessellation.diagram()));
            if goal.formula != GradientFormula::Centroid {
                let weight = std::mem::take(&mut pass.energy_weight);
                total.value += weight * Energy::new(goal.formula).accumulate(tessellation, weight, gradient)?;
            }
            if let Some(terms) = goal.terms {
                total.value += terms.accumulate(tessellation, 1.0, gradient)?;
            }
            let blocks = blocks.zip(gradient.by_cell_mut().par_chunks_mut(BLOCK));
            blocks.for_each(|((index, block), terms)| block.sample(pass, index * BLOCK, Some(terms)));
        }
        for Block { found, .. } in &self.blocks {
            total.value += found.value;
            total.products.add(&found.products);
            total.residual = total.residual.max(found.residual);
            total.vacant += found.vacant;
        }
        Ok((total.value.is_finite() && total.products.is_finite()).then_some(total))
    }

    /// Takes the last sample as the base, and sets the motion along the model's direction.
    fn aim(&mut self, tessellation: &Tessellation) -> Recipe {
        let mut recipe = self.model.recipe();
        if recipe.slope >= 0.0 || recipe.slope.is_nan() {
            self.model.forget();
            recipe = self.model.recipe();
        }
        let sites = self.base.par_chunks_mut(BLOCK).zip(tessellation.diagram().sites_by_cell().par_chunks(BLOCK));
        let blocks = self.blocks.par_iter_mut().zip(self.motion.par_chunks_mut(BLOCK));
        blocks.zip(sites).for_each(|((block, motion), (base, sites))| {
            base.copy_from_slice(sites);
            block.vectors.accept();
            let direction = block.vectors.combine(&self.model, &recipe).as_chunks::<2>().0;
            for ((motion, [x, y]), mobility) in motion.iter_mut().zip(direction).zip(&block.mobility) {
                *motion = [x * mobility, y * mobility];
            }
        });
        recipe
    }

    /// Looks for a step that meets the weak Wolfe conditions, or Hager and Zhang's approximate ones where
    /// the fall in value is lost in noise. A step on which sites meet or a cell empties is too long.
    fn line_search(
        &mut self,
        run: &mut Run<'_>,
        tessellation: &mut Tessellation,
        goal: Goal<'_>,
        tolerance: Tolerance,
        from: &Sample,
        first_slope: f64,
    ) -> Result<Option<Sample>, SolveError> {
        let (unit, count) = (tessellation.mean_area().sqrt(), self.base.len() as f64);
        let allowance = count * (noise(tessellation, from.value) + goal.jump);
        let (mut step, mut shortened, mut long_enough) = (1.0, false, 0.0);
        for trial in 0..MAX_TRIALS {
            let position = |cell: CellId| match (self.base[cell.index()], self.motion[cell.index()]) {
                (site, [0.0, 0.0]) => site,
                (site, [x, y]) => goal.bounds.clamp(site + Vector::new(x.into(), y.into()) * (step * unit)),
            };
            let moved = run.try_move(tessellation, position)?;
            let sample = if moved { self.sample(tessellation, goal, tolerance)? } else { None };
            let mut shrink = 0.25;
            if let Some(sample) = sample.filter(|sample| goal.allows_vacancies || sample.vacant <= from.vacant) {
                let (rise, slope) = (count * (sample.value - from.value), self.model.slope(&sample.products));
                if rise <= 1e-4 * step * first_slope - allowance || (rise <= allowance && slope <= -0.8 * first_slope) {
                    if slope < 0.9 * first_slope && !shortened && trial < MAX_TRIALS / 2 {
                        (long_enough, step) = (step, 3.0 * step);
                        continue;
                    }
                    self.model.learn(step, first_slope, sample.products);
                    return Ok(Some(sample));
                }
                // The minimum of the parabola through the values if they can be trusted, else through the slopes.
                let curvature = if rise > allowance { 2.0 * (rise / step - first_slope) } else { slope - first_slope };
                shrink = (-first_slope / curvature).clamp(0.1, 0.6);
                if goal.terms.is_some()
                    && step < SNAGGED_STEP
                    && (rise > 10.0 * step * slope.abs().max(-first_slope) || !self.model.is_empty())
                {
                    self.find_snag();
                }
            }
            step = (step * shrink).max(std::mem::take(&mut long_enough));
            shortened = true;
        }
        Ok(None)
    }
}
