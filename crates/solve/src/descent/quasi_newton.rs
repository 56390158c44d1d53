//! The default method: L-BFGS on sites scaled by the root of their cells' masses.
//!
//! In those variables the Hessian of n·G is near twice the identity for any density, and the first step
//! is Lloyd's. Sites are clamped to the bounds, which rarely bind. Nothing is allocated in the loop.

use cvtopt_geometry::{CellId, Moments, Point, Vector};
use cvtopt_objectives::{Energy, GradientFormula, Objective, Tessellation};
use cvtopt_sensitivity::Gradient;
use rayon::prelude::*;

use super::history::{BLOCK, Model, Products, Recipe, Vectors};
use super::{Descent, Goal, Scales, StallTest, noise};
use crate::measure::along_bounds;
use crate::run::Run;
use crate::{SolveError, Stop, Tolerance};

/// The most evaluations in one line search.
const MAX_TRIALS: usize = 16;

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
}

struct Block {
    vectors: Vectors,
    /// One over the root of each cell's share of the mass.
    mobility: Vec<f32>,
    /// Each cell's share of the area.
    area: Vec<f32>,
    /// The places of the fixed sites.
    fixed: Vec<usize>,
    found: Sample,
}

/// What one evaluation finds.
#[derive(Clone, Copy, Default)]
struct Sample {
    value: f64,
    products: Products,
    residual: f64,
    /// Free cells with no mass.
    vacant: usize,
}

/// What every block needs for an evaluation.
#[derive(Clone, Copy)]
struct Pass<'a> {
    tessellation: &'a Tessellation,
    goal: Goal<'a>,
    scales: Scales,
    /// The weight of the part of G that the pass itself takes from the moments.
    energy_weight: f64,
    tolerance: Tolerance,
    model: &'a Model,
}

impl Block {
    fn sample(&mut self, pass: Pass<'_>, first: usize, terms: Option<&mut [Vector]>) {
        let Pass { tessellation, scales, .. } = pass;
        let cells = first..first + self.mobility.len();
        let (diagram, moments) = (tessellation.diagram(), &tessellation.moments_by_cell()[cells.clone()]);
        let of_moment = -2.0 * pass.energy_weight * scales.per_mass / scales.unit;
        let gradient = &mut self.vectors.trial_gradient.as_chunks_mut::<2>().0[..cells.len()];
        let (mut energy, mut vacant) = (0.0, 0);
        for ((entry, mass), moments) in gradient.iter_mut().zip(&mut self.mobility).zip(moments) {
            energy += moments.energy;
            vacant += usize::from(moments.mass <= 0.0);
            *mass = (moments.mass * scales.per_mass) as f32;
            *entry = [(moments.moment.x * of_moment) as f32, (moments.moment.y * of_moment) as f32];
        }
        if let Some(terms) = terms {
            // The terms can cancel most of G's gradient, so the sum is formed in double precision.
            let sources = terms.iter_mut().zip(moments).zip(&diagram.sites_by_cell()[cells.clone()]);
            for (entry, ((term, moments), &site)) in gradient.iter_mut().zip(sources) {
                let sum = std::mem::take(term) * (scales.unit * scales.count) + moments.moment * of_moment;
                let sum = along_bounds(sum, site, pass.goal.bounds);
                *entry = [sum.x as f32, sum.y as f32];
            }
        }
        for &place in &self.fixed {
            gradient[place] = [0.0; 2];
            vacant -= usize::from(moments[place].mass <= 0.0);
        }
        let uniform = tessellation.density().is_none();
        let residual = self.scale_gradient(pass, (!uniform).then(|| &diagram.moments_by_cell()[cells]));
        let value = energy * pass.energy_weight * scales.per_mass * scales.per_area / scales.count;
        self.found = Sample { value, products: self.vectors.products(pass.model), residual, vacant };
    }

    /// Turns the shares of mass into mobilities, scales the gradient by them, and returns the residual.
    fn scale_gradient(&mut self, pass: Pass<'_>, areas: Option<&[Moments]>) -> f64 {
        let Pass { scales, .. } = pass;
        match areas {
            Some(areas) => {
                self.area.iter_mut().zip(areas).for_each(|(share, area)| *share = (area.mass * scales.per_area) as f32)
            }
            None => self.area.copy_from_slice(&self.mobility),
        }
        let (least_mass, least_area) = (scales.least_mass as f32, scales.least_area as f32);
        let at_least = |value: f32, least: f32| if value > least { value } else { least };
        // The bits of floats that are not negative order as they do, and integer maxima vectorise.
        let (mut component, mut offset) = (0, 0);
        let gradient = self.vectors.trial_gradient.as_chunks_mut::<2>().0;
        for (([x, y], mobility), &area) in gradient.iter_mut().zip(&mut self.mobility).zip(&self.area) {
            let per_mass = 1.0 / at_least(*mobility, least_mass);
            let (u, v) = (*x * per_mass, *y * per_mass);
            component = component.max(at_least(x.abs(), y.abs()).to_bits() as i32);
            offset = offset.max(((u * u + v * v) / at_least(area, least_area)).to_bits() as i32);
            *mobility = per_mass.sqrt();
            (*x, *y) = (*x * *mobility, *y * *mobility);
        }
        match pass.tolerance {
            Tolerance::Scaled(_) => f64::from(f32::from_bits(offset as u32)).sqrt() * scales.per_weight,
            Tolerance::ProjectedGradient(_) => f64::from(f32::from_bits(component as u32)) / scales.count,
        }
    }
}

impl QuasiNewton {
    pub(crate) fn new(tessellation: &Tessellation) -> Self {
        let sites = tessellation.diagram().sites_by_cell();
        let block = |sites: &[Point]| Block {
            vectors: Vectors::new(sites.len()),
            mobility: vec![0.0; sites.len()],
            area: vec![0.0; sites.len()],
            fixed: Vec::new(),
            found: Sample::default(),
        };
        let blocks = sites.par_chunks(BLOCK).map(block).collect();
        Self { model: Model::new(), blocks, base: sites.to_vec(), motion: vec![[0.0; 2]; sites.len()], terms: None }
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
        self.blocks.iter_mut().for_each(|block| block.fixed.clear());
        for index in tessellation.diagram().cells().take(run.fixed_count()).map(|cell| cell.id().index()) {
            self.blocks[index / BLOCK].fixed.push(index % BLOCK);
        }
        run.evaluations += 1;
        let mut current = self.begin(tessellation, goal, tolerance)?;
        let mut stall = StallTest::new();
        let last_evaluation = run.evaluations.saturating_add(max_evaluations);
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
            let recipe = self.aim(tessellation);
            if let Some(accepted) = self.line_search(run, tessellation, goal, tolerance, &current, recipe.slope)? {
                current = accepted;

                run.record_step(current.value, current.residual);
            } else {
                let was_steepest = self.model.is_empty();
                run.try_move_to(tessellation, &self.base)?;
                current = self.begin(tessellation, goal, tolerance)?;
                if was_steepest {
                    break Some(Stop::Stalled);
                }
            }
        };
        Ok(Descent { stop, value: current.value })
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
            }
            step = (step * shrink).max(std::mem::take(&mut long_enough));
            shortened = true;
        }
        Ok(None)
    }
}
