//! The minimiser's vectors, and its passes over them.
//!
//! Each site's coordinates are multiplied by the root of its mass. In those variables the Hessian of a
//! CVT's energy has a diagonal near 2 under any density.

use rayon::prelude::*;

use super::function::{Function, Slopes};
use super::history::{BLOCK, Block, Combination, Gradients, Model, PAIRS, Products};
use super::preconditioner::Preconditioner;

/// Sites whose gradient changed by this share of the most are taken to be at the same kink.
const AT_KINK: f32 = 0.2;

pub(super) struct Vectors<const D: usize> {
    blocks: Vec<Block>,
    /// The gradient at the base, and at the last point evaluated.
    accepted: Vec<[f32; D]>,
    trial: Vec<[f32; D]>,
    preconditioned: Option<Preconditioned<D>>,
    /// One over the root of each mass. The caller writes the masses here.
    mobilities: Vec<f32>,
    /// Each site's displacement for a step of 1.
    pub(super) motion: Vec<[f32; D]>,
}

/// A preconditioner, and the images of the two gradients under it.
struct Preconditioned<const D: usize> {
    preconditioner: Preconditioner<D>,
    accepted: Vec<[f32; D]>,
    trial: Vec<[f32; D]>,
}

fn block_of<const D: usize>(vector: &[[f32; D]], block: usize) -> &[f32] {
    vector[block * BLOCK..vector.len().min((block + 1) * BLOCK)].as_flattened()
}

/// Turns masses into mobilities, and scales the gradient by those.
#[inline]
fn scale<const D: usize>(gradient: &mut [[f32; D]], masses: &mut [f32]) {
    for (slope, mass) in gradient.iter_mut().zip(masses) {
        let mobility = (1.0 / *mass).sqrt();
        *slope = slope.map(|entry| entry * mobility);
        *mass = mobility;
    }
}

fn blocks_for<const D: usize>(sites: &[[f32; D]], pairs: usize) -> Vec<Block> {
    sites.par_chunks(BLOCK).map(|sites| Block::new(D * sites.len(), pairs)).collect()
}

impl<const D: usize> Vectors<D> {
    pub(super) fn new(sites: usize) -> Self {
        let motion = vec![[0.0; D]; sites];
        Self {
            blocks: blocks_for(&motion, PAIRS),
            accepted: vec![[0.0; D]; sites],
            trial: vec![[0.0; D]; sites],
            preconditioned: None,
            mobilities: vec![0.0; sites],
            motion,
        }
    }

    /// Builds the preconditioner for the sites of the last evaluation. The pairs are lost.
    pub(super) fn precondition(&mut self, function: &impl Function<D>, pairs: usize) {
        // Building it takes as much memory again as the pairs do, so they make room.
        self.blocks = Vec::new();
        self.preconditioned = None;
        if let Some(preconditioner) = Preconditioner::new(function, &self.mobilities) {
            let zeros = || vec![[0.0; D]; self.motion.len()];
            self.preconditioned = Some(Preconditioned { preconditioner, accepted: zeros(), trial: zeros() });
        }
        self.blocks = blocks_for(&self.motion, pairs);
    }

    pub(super) fn has_preconditioner(&self) -> bool {
        self.preconditioned.is_some()
    }

    /// The pairs no longer hold after this.
    pub(super) fn drop_preconditioner(&mut self) {
        self.preconditioned = None;
    }

    /// Where an evaluation writes.
    pub(super) fn slopes<'a>(&'a mut self, held: &'a [usize]) -> Slopes<'a, D> {
        Slopes { gradient: &mut self.trial, masses: &mut self.mobilities, held }
    }

    /// Scales what an evaluation wrote, and returns that gradient's products.
    pub(super) fn absorb(&mut self, model: &Model, held: &[usize]) -> Products {
        for &site in held {
            self.mobilities[site] = f32::INFINITY;
        }
        let chunks = self.trial.par_chunks_mut(BLOCK).zip(self.mobilities.par_chunks_mut(BLOCK));
        let blocks = self.blocks.par_iter_mut().enumerate();
        let parts: Vec<_> = if let Some(images) = &mut self.preconditioned {
            chunks.for_each(|(gradient, masses)| scale(gradient, masses));
            images.preconditioner.apply(&self.trial, &mut images.trial);
            let products = |(index, block): (usize, &mut Block)| {
                let both =
                    |plain, image| Gradients { plain: block_of(plain, index), preconditioned: block_of(image, index) };
                block.products(model, both(&self.accepted, &images.accepted), both(&self.trial, &images.trial))
            };
            blocks.map(products).collect()
        } else {
            // One pass does both, while each block is in the cache.
            let products = blocks.zip(chunks).map(|((index, block), (gradient, masses))| {
                scale(gradient, masses);
                let both = |plain| Gradients { plain, preconditioned: plain };
                block.products(model, both(block_of(&self.accepted, index)), both(gradient.as_flattened()))
            });
            products.collect()
        };
        let mut products = Products::default();
        for part in &parts {
            products.add(part);
        }
        products
    }

    /// Accepts the last gradient, and sets the motion to this combination of the vectors.
    pub(super) fn aim(&mut self, model: &Model, combination: &Combination) {
        std::mem::swap(&mut self.accepted, &mut self.trial);
        if let Some(images) = &mut self.preconditioned {
            std::mem::swap(&mut images.accepted, &mut images.trial);
        }
        let image = self.preconditioned.as_ref().map_or(&self.accepted, |images| &images.accepted);
        let chunks = self.motion.par_chunks_mut(BLOCK).zip(self.mobilities.par_chunks(BLOCK));
        self.blocks.par_iter_mut().zip(chunks).enumerate().for_each(|(index, (block, (motion, mobilities)))| {
            block.combine(model, combination, block_of(image, index), motion.as_flattened_mut());
            for (motion, mobility) in motion.iter_mut().zip(mobilities) {
                *motion = motion.map(|x| x * mobility);
            }
        });
    }

    /// The sites whose gradient changed most over the last trial.
    pub(super) fn most_changed(&self) -> Vec<usize> {
        let change = |(new, old): (&[f32; D], &[f32; D])| (0..D).map(|axis| (new[axis] - old[axis]).abs()).sum::<f32>();
        let changes = self.trial.iter().zip(&self.accepted).map(change);
        let most = changes.clone().fold(0.0, f32::max);
        changes.enumerate().filter(|&(_, change)| change > AT_KINK * most).map(|(site, _)| site).collect()
    }
}
