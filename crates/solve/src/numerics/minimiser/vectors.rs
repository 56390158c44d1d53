//! The minimiser's vectors, and its passes over them.
//!
//! Each site's coordinates are multiplied by the root of its mass. In those variables the Hessian of a
//! CVT's energy has a diagonal near 2 under any density.

use rayon::prelude::*;

use super::function::{Function, Slopes};
use super::history::{BLOCK, Block, Gradients, Model, PAIRS, Products, Recipe};
use super::preconditioner::Preconditioner;

/// Sites whose gradient changed by this share of the most are taken to be at the same kink.
const AT_KINK: f32 = 0.2;

pub(super) struct Vectors<const D: usize> {
    blocks: Vec<Block>,
    /// The gradient at the base, and at the last point evaluated.
    accepted: Vec<[f32; D]>,
    trial: Vec<[f32; D]>,
    /// With the images of those two under it.
    preconditioner: Option<(Preconditioner<D>, [Vec<[f32; D]>; 2])>,
    /// One over the root of each mass. The caller writes the masses here.
    mobilities: Vec<f32>,
    /// Each site's displacement for a step of 1.
    pub(super) motion: Vec<[f32; D]>,
}

fn block_of<const D: usize>(vector: &[[f32; D]], block: usize) -> &[f32] {
    vector[block * BLOCK..vector.len().min((block + 1) * BLOCK)].as_flattened()
}

fn blocks_for<const D: usize>(sites: &[[f32; D]], pairs: usize) -> Vec<Block> {
    sites.par_chunks(BLOCK).map(|sites| Block::new(D * sites.len(), pairs)).collect()
}

impl<const D: usize> Vectors<D> {
    pub(super) fn new(sites: usize) -> Self {
        let [accepted, trial, motion] = [(); 3].map(|()| vec![[0.0; D]; sites]);
        Self {
            blocks: blocks_for(&motion, PAIRS),
            accepted,
            trial,
            preconditioner: None,
            mobilities: vec![0.0; sites],
            motion,
        }
    }

    /// Builds the preconditioner for the sites of the last evaluation. The pairs are lost.
    pub(super) fn precondition(&mut self, function: &impl Function<D>, pairs: usize) {
        // Building it takes as much memory again as the pairs do, so they make room.
        (self.blocks, self.preconditioner) = (Vec::new(), None);
        let built = Preconditioner::new(function, &self.mobilities);
        self.preconditioner = built.map(|built| (built, [(); 2].map(|()| vec![[0.0; D]; self.motion.len()])));
        self.blocks = blocks_for(&self.motion, pairs);
    }

    pub(super) fn has_preconditioner(&self) -> bool {
        self.preconditioner.is_some()
    }

    /// The pairs no longer hold after this.
    pub(super) fn drop_preconditioner(&mut self) {
        self.preconditioner = None;
    }

    /// Where an evaluation writes.
    pub(super) fn slopes<'a>(&'a mut self, held: &'a [usize]) -> Slopes<'a, D> {
        Slopes { gradient: &mut self.trial, masses: &mut self.mobilities, held }
    }

    /// Scales what an evaluation wrote, and returns that gradient's products.
    pub(super) fn absorb(&mut self, model: &Model, held: &[usize]) -> Products {
        held.iter().for_each(|&site| self.mobilities[site] = f32::INFINITY);
        let chunks = self.trial.par_chunks_mut(BLOCK).zip(self.mobilities.par_chunks_mut(BLOCK));
        let of_block = |index: usize, block: &mut Block, gradient: &mut [[f32; D]], mobilities: &mut [f32]| {
            for (slope, mobility) in gradient.iter_mut().zip(mobilities) {
                *mobility = (1.0 / *mobility).sqrt();
                *slope = slope.map(|entry| entry * *mobility);
            }
            let both = |plain| Gradients { plain, preconditioned: plain };
            let (accepted, trial) = (block_of(&self.accepted, index), gradient.as_flattened());
            if self.preconditioner.is_none() {
                block.products(model, both(accepted), both(trial))
            } else {
                Products::default()
            }
        };
        let mut parts: Vec<_> = self
            .blocks
            .par_iter_mut()
            .zip(chunks)
            .enumerate()
            .map(|(index, (block, (gradient, mobilities)))| of_block(index, block, gradient, mobilities))
            .collect();
        if let Some((preconditioner, [of_accepted, of_trial])) = &mut self.preconditioner {
            preconditioner.apply(&self.trial, of_trial);
            let of_block = |(index, block): (usize, &mut Block)| {
                let both =
                    |plain, image| Gradients { plain: block_of(plain, index), preconditioned: block_of(image, index) };
                block.products(model, both(&self.accepted, of_accepted), both(&self.trial, of_trial))
            };
            parts = self.blocks.par_iter_mut().enumerate().map(of_block).collect();
        }
        let mut products = Products::default();
        parts.iter().for_each(|part| products.add(part));
        products
    }

    /// Accepts the last gradient, and sets the motion by the recipe.
    pub(super) fn aim(&mut self, model: &Model, recipe: &Recipe) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        self.preconditioner.iter_mut().for_each(|(_, images)| images.swap(0, 1));
        let image = self.preconditioner.as_ref().map_or(&self.accepted, |(_, [of_accepted, _])| of_accepted);
        let chunks = self.motion.par_chunks_mut(BLOCK).zip(self.mobilities.par_chunks(BLOCK));
        self.blocks.par_iter_mut().zip(chunks).enumerate().for_each(|(index, (block, (motion, mobilities)))| {
            block.combine(model, recipe, block_of(image, index), motion.as_flattened_mut());
            motion.iter_mut().zip(mobilities).for_each(|(motion, mobility)| *motion = motion.map(|x| x * mobility));
        });
    }

    /// The sites whose gradient changed most over the last trial.
    pub(super) fn most_changed(&self) -> Vec<usize> {
        let change = |(new, old): (&[f32; D], &[f32; D])| (0..D).map(|axis| (new[axis] - old[axis]).abs()).sum::<f32>();
        let changes = self.trial.iter().zip(&self.accepted).map(change);
        let most = changes.clone().fold(0.0, f32::max);
        changes.enumerate().filter(|change| change.1 > AT_KINK * most).map(|change| change.0).collect()
    }
}
