//! The minimiser's vectors, and its passes over them.
//!
//! Each site's coordinates are multiplied by the root of its mass. In those variables the Hessian of a
//! CVT's energy has a diagonal near 2 under any density.

use rayon::prelude::*;

use super::function::Slopes;
use super::history::{BLOCK, Block, Gradients, Model, Products, Recipe};

/// Sites whose gradient changed by this share of the most are taken to be at the same kink.
const AT_KINK: f32 = 0.2;

pub(super) struct Vectors<const D: usize> {
    blocks: Vec<Block>,
    /// The gradient at the base, and at the last point evaluated.
    accepted: Vec<[f32; D]>,
    trial: Vec<[f32; D]>,
    /// One over the root of each mass. The caller writes the masses here.
    mobilities: Vec<f32>,
    /// Each site's displacement for a step of 1.
    pub(super) motion: Vec<[f32; D]>,
}

fn block_of<const D: usize>(vector: &[[f32; D]], block: usize) -> Gradients<'_> {
    let plain = vector[block * BLOCK..vector.len().min((block + 1) * BLOCK)].as_flattened();
    Gradients { plain, preconditioned: plain }
}

impl<const D: usize> Vectors<D> {
    pub(super) fn new(sites: usize) -> Self {
        let [accepted, trial, motion] = [(); 3].map(|()| vec![[0.0; D]; sites]);
        let blocks = motion.par_chunks(BLOCK).map(|sites| Block::new(D * sites.len())).collect();
        Self { blocks, accepted, trial, mobilities: vec![0.0; sites], motion }
    }

    /// Where an evaluation writes.
    pub(super) fn slopes<'a>(&'a mut self, held: &'a [usize]) -> Slopes<'a, D> {
        Slopes { gradient: &mut self.trial, masses: &mut self.mobilities, held }
    }

    /// Scales what an evaluation wrote, and returns that gradient's products.
    pub(super) fn absorb(&mut self, model: &Model, held: &[usize]) -> Products {
        held.iter().for_each(|&site| self.mobilities[site] = f32::INFINITY);
        let chunks = self.trial.par_chunks_mut(BLOCK).zip(self.mobilities.par_chunks_mut(BLOCK));
        let of_block =
            |(index, (block, (gradient, mobilities))): (usize, (&mut Block, (&mut [[f32; D]], &mut [f32])))| {
                for (slope, mobility) in gradient.iter_mut().zip(mobilities) {
                    *mobility = (1.0 / *mobility).sqrt();
                    *slope = slope.map(|entry| entry * *mobility);
                }
                block.products(model, block_of(&self.accepted, index), block_of(gradient, 0))
            };
        let parts: Vec<_> = self.blocks.par_iter_mut().zip(chunks).enumerate().map(of_block).collect();
        let mut products = Products::default();
        parts.iter().for_each(|part| products.add(part));
        products
    }

    /// Accepts the last gradient, and sets the motion by the recipe.
    pub(super) fn aim(&mut self, model: &Model, recipe: &Recipe) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        let chunks = self.motion.par_chunks_mut(BLOCK).zip(self.mobilities.par_chunks(BLOCK));
        self.blocks.par_iter_mut().zip(chunks).enumerate().for_each(|(index, (block, (motion, mobilities)))| {
            block.combine(model, recipe, block_of(&self.accepted, index).preconditioned, motion.as_flattened_mut());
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
