//! The limited-memory BFGS model, arranged so that an iteration reads its vectors only twice.
//!
//! The two-loop recursion runs on the vectors' inner products, which one pass gathers; a second pass
//! forms the direction. The vectors only steer the search, so single precision is enough, and it
//! halves the traffic. They are stored block by block, so that each thread streams its own memory.
//!
//! A *pair* is a step s and the change of gradient y over it, and a *slot* is the storage of one pair.
//! With a preconditioner P, a slot holds P y in place of y, so P is applied only once for each gradient.

use fearless_simd::{Level, dispatch};

/// Sites in a block. It is fixed, so the order of every sum is.
pub(super) const BLOCK: usize = 1024;

/// The pairs that are kept, as is usual for CVTs (Liu and others, 2009).
pub(super) const PAIRS: usize = 7;

/// From this many sites, a run takes over 100 MB.
pub(super) const MEMORY_MATTERS: usize = 1 << 18;

/// Where memory matters, only this many pairs are kept beside a preconditioner, to make room for it.
const FEWER_PAIRS: usize = 4;

/// The pairs that are kept beside a preconditioner.
pub(super) fn preconditioned_pairs(sites: usize) -> usize {
    if sites < MEMORY_MATTERS { PAIRS } else { FEWER_PAIRS }
}

/// One more slot holds the step being tried.
const SLOTS: usize = PAIRS + 1;

/// A pair is kept only if the slope rose by this share of itself; less would make the model all but singular.
const LEAST_CURVATURE: f64 = 1e-4;

/// Partial sums in an inner product. Fixing their number fixes the bits at any vector width.
const LANES: usize = 16;

/// The inner products of the trial gradient g, over one block or over all.
#[derive(Clone, Copy, Default)]
pub(super) struct Products {
    /// d · g for the direction in each slot.
    directions: [f64; SLOTS],
    /// P y · g for the change of gradient in each slot.
    changes: [f64; SLOTS],
    /// P g · g.
    gradient: f64,
    /// P y · y for the trial step.
    change: f64,
}

impl Products {
    pub(super) fn add(&mut self, other: &Self) {
        for slot in 0..SLOTS {
            self.directions[slot] += other.directions[slot];
            self.changes[slot] += other.changes[slot];
        }
        self.gradient += other.gradient;
        self.change += other.change;
    }

    pub(super) fn is_finite(&self) -> bool {
        self.gradient.is_finite()
    }
}

/// A gradient g and its image P g under the preconditioner, over one block.
#[derive(Clone, Copy)]
pub(super) struct Gradients<'a> {
    pub(super) plain: &'a [f32],
    pub(super) preconditioned: &'a [f32],
}

/// One block's part of each slot's direction d, and of its preconditioned change of gradient P y.
pub(super) struct Block {
    length: usize,
    directions: Vec<f32>,
    changes: Vec<f32>,
}

/// The sum of `term` over the entries of three vectors.
#[inline(always)]
fn sum_over(vectors: [&[f32]; 3], term: impl Fn(f32, f32, f32) -> f32) -> f64 {
    let [(a, a_rest), (b, b_rest), (c, c_rest)] = vectors.map(<[f32]>::as_chunks::<LANES>);
    let mut sums = [0.0f32; LANES];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane], c[lane]);
        }
    }
    let mut last = [0.0f32; LANES];
    for (last, ((&a, &b), &c)) in last.iter_mut().zip(a_rest.iter().zip(b_rest).zip(c_rest)) {
        *last = term(a, b, c);
    }
    sums.iter().zip(last).map(|(&sum, last)| f64::from(sum + last)).sum()
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f64 {
    sum_over([a, b, b], |a, b, _| a * b)
}

impl Block {
    pub(super) fn new(length: usize, pairs: usize) -> Self {
        Self { length, directions: vec![0.0; (pairs + 1) * length], changes: vec![0.0; (pairs + 1) * length] }
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> std::ops::Range<usize> {
        slot * self.length..(slot + 1) * self.length
    }

    /// Records the change of gradient over the trial step, and returns the products of the `new` gradient.
    pub(super) fn products(&mut self, model: &Model, old: Gradients<'_>, new: Gradients<'_>) -> Products {
        dispatch!(model.level, _simd => {
            let trial = self.slot(model.trial);
            let images = new.preconditioned.iter().zip(old.preconditioned);
            for (change, (new, old)) in self.changes[trial.clone()].iter_mut().zip(images) {
                *change = new - old;
            }
            let vectors = [&self.changes[trial], new.plain, old.plain];
            let change = sum_over(vectors, |change, new, old| change * (new - old));
            let mut products = Products { gradient: dot(new.preconditioned, new.plain), change, ..Products::default() };
            for &slot in model.kept.iter().chain([&model.trial]) {
                products.directions[slot] = dot(&self.directions[self.slot(slot)], new.plain);
                products.changes[slot] = dot(&self.changes[self.slot(slot)], new.plain);
            }
            products
        })
    }

    /// Forms the `direction` from the preconditioned `gradient`, and keeps it in the trial slot.
    pub(super) fn combine(&mut self, model: &Model, factors: &Combination, gradient: &[f32], direction: &mut [f32]) {
        dispatch!(model.level, _simd => {
            for (entry, gradient) in direction.iter_mut().zip(gradient) {
                *entry = factors.gradient * gradient;
            }
            for &slot in &model.kept {
                let of_direction = factors.directions[slot];
                let of_change = factors.changes[slot];
                let vectors = self.directions[self.slot(slot)].iter().zip(&self.changes[self.slot(slot)]);
                for (entry, (direction, change)) in direction.iter_mut().zip(vectors) {
                    *entry += of_direction * direction + of_change * change;
                }
            }
        });
        let trial = self.slot(model.trial);
        self.directions[trial].copy_from_slice(direction);
    }
}

/// The search direction, as the factor of each stored vector.
#[derive(Default)]
pub(super) struct Combination {
    gradient: f32,
    directions: [f32; SLOTS],
    changes: [f32; SLOTS],
    /// The objective's slope along it.
    pub(super) slope: f64,
}

/// The inverse Hessian, known by the inner products of its pairs.
pub(super) struct Model {
    level: Level,
    /// The slots in use, oldest first.
    kept: Vec<usize>,
    /// The most that are kept.
    pairs: usize,
    trial: usize,
    /// The step length, so that s = step × d.
    steps: [f64; SLOTS],
    /// sᵢ · yⱼ, for i no newer than j.
    sy: [[f64; SLOTS]; SLOTS],
    /// P yᵢ · yⱼ.
    yy: [[f64; SLOTS]; SLOTS],
    /// The products of the accepted gradient.
    products: Products,
    /// The initial inverse Hessian is this times P.
    pub(super) scale: f64,
}

impl Model {
    pub(super) fn new(pairs: usize) -> Self {
        Self {
            pairs,
            level: Level::new(),
            kept: Vec::with_capacity(SLOTS),
            trial: 0,
            steps: [0.0; SLOTS],
            sy: [[0.0; SLOTS]; SLOTS],
            yy: [[0.0; SLOTS]; SLOTS],
            products: Products::default(),
            scale: 0.0,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    pub(super) fn forget(&mut self) {
        self.kept.clear();
    }

    /// The slope at the trial point along the trial direction.
    pub(super) fn slope(&self, trial: &Products) -> f64 {
        trial.directions[self.trial]
    }

    /// Moves on to a gradient that no step of the model's led to.
    pub(super) fn restart_at(&mut self, products: Products) {
        self.products = products;
    }

    /// Moves on to the trial point, and keeps its pair if the curvature along it is positive.
    pub(super) fn learn(&mut self, step: f64, first_slope: f64, trial: Products) {
        let new = self.trial;
        let old = self.products;
        self.products = trial;
        let rise = self.slope(&trial) - first_slope;
        if rise <= LEAST_CURVATURE * first_slope.abs() || trial.change <= 0.0 {
            return;
        }
        for &slot in &self.kept {
            self.sy[slot][new] = self.steps[slot] * (trial.directions[slot] - old.directions[slot]);
            self.yy[slot][new] = trial.changes[slot] - old.changes[slot];
            self.yy[new][slot] = self.yy[slot][new];
        }
        self.steps[new] = step;
        self.sy[new][new] = step * rise;
        self.yy[new][new] = trial.change;
        self.scale = step * rise / trial.change;
        self.kept.push(new);
        if self.kept.len() > self.pairs {
            // The oldest pair gives up its slot.
            self.trial = self.kept.remove(0);
        } else {
            self.trial = (new + 1) % (self.pairs + 1);
        }
    }

    /// The two-loop recursion (Nocedal and Wright, algorithm 7.4).
    pub(super) fn combination(&self) -> Combination {
        let Self { ref kept, ref products, scale, .. } = *self;
        let mut alpha = [0.0; SLOTS];
        for (age, &i) in kept.iter().enumerate().rev() {
            let newer: f64 = kept[age + 1..].iter().map(|&j| alpha[j] * self.sy[i][j]).sum();
            alpha[i] = (self.steps[i] * products.directions[i] - newer) / self.sy[i][i];
        }
        let mut of_step = [0.0; SLOTS];
        let mut combination =
            Combination { gradient: -scale as f32, slope: -scale * products.gradient, ..Combination::default() };
        for (age, &i) in kept.iter().enumerate() {
            let all: f64 = kept.iter().map(|&j| alpha[j] * self.yy[i][j]).sum();
            let older: f64 = kept[..age].iter().map(|&j| of_step[j] * self.sy[j][i]).sum();
            of_step[i] = alpha[i] - (scale * (products.changes[i] - all) + older) / self.sy[i][i];
            let of_direction = -of_step[i] * self.steps[i];
            let of_change = scale * alpha[i];
            combination.directions[i] = of_direction as f32;
            combination.changes[i] = of_change as f32;
            combination.slope += of_direction * products.directions[i] + of_change * products.changes[i];
        }
        combination
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;
    use crate::numerics::random::Random;

    /// More than one round of lanes, and a remainder.
    const SIZE: usize = 21;

    type Column = [f64; SIZE];

    fn inner(a: &Column, b: &Column) -> f64 {
        a.iter().zip(b).map(|(a, b)| a * b).sum()
    }

    /// The inverse Hessian as a dense matrix, by the BFGS update (Nocedal and Wright, equation 6.17).
    fn dense_inverse(diagonal: Column, pairs: &[(Column, Column)]) -> [Column; SIZE] {
        let mut inverse: [Column; SIZE] = from_fn(|i| from_fn(|j| if i == j { diagonal[i] } else { 0.0 }));
        for (s, y) in pairs {
            let rho = 1.0 / inner(s, y);
            let image = inverse.map(|row| inner(&row, y));
            let outer = rho + rho * rho * inner(y, &image);
            inverse = from_fn(|i| {
                from_fn(|j| inverse[i][j] - rho * (s[i] * image[j] + image[i] * s[j]) + outer * s[i] * s[j])
            });
        }
        inverse
    }

    #[test]
    fn the_recursion_gives_the_direction_of_dense_bfgs() {
        let mut random = Random::new(2);
        for unevenness in [0.0, 3.0] {
            let preconditioner: Column = from_fn(|_| 1.0 + unevenness * random.fraction());
            let stiffness: Column = from_fn(|k| (1 + k * k) as f64);
            // The gradient of a convex function that is not quadratic, so that no two pairs agree on its Hessian.
            let gradient = |x: &Column| -> Column { from_fn(|k| stiffness[k] * (x[k] + x[k].powi(3))) };
            let narrow = |g: Column| [g, from_fn(|k| preconditioner[k] * g[k])].map(|of| of.map(|entry| entry as f32));
            fn both([plain, preconditioned]: &[[f32; SIZE]; 2]) -> Gradients<'_> {
                Gradients { plain, preconditioned }
            }
            let mut model = Model::new(PAIRS);
            let mut block = Block::new(SIZE, PAIRS);
            let mut pairs = Vec::new();
            let mut x: Column = from_fn(|_| random.fraction());
            let start = narrow(gradient(&x));
            model.restart_at(block.products(&model, both(&start), both(&start)));
            let mut scale = 1e-4;
            model.scale = scale;
            for _ in 0..3 * PAIRS {
                let old = gradient(&x);
                let combination = model.combination();
                let mut direction = [0.0; SIZE];
                block.combine(&model, &combination, &narrow(old)[1], &mut direction);
                let direction = direction.map(f64::from);
                let kept = &pairs[pairs.len().saturating_sub(PAIRS)..];
                let wanted = dense_inverse(preconditioner.map(|p| scale * p), kept).map(|row| -inner(&row, &old));
                let miss: Column = from_fn(|k| direction[k] - wanted[k]);
                assert!(inner(&miss, &miss) < 1e-8 * inner(&wanted, &wanted), "after {} steps", pairs.len());
                assert!((combination.slope / inner(&wanted, &old) - 1.0).abs() < 1e-4);

                let step = 0.4 + 0.5 * random.fraction();
                x = from_fn(|k| x[k] + step * direction[k]);
                let new = gradient(&x);
                model.learn(step, combination.slope, block.products(&model, both(&narrow(old)), both(&narrow(new))));
                let s = direction.map(|entry| step * entry);
                let y: Column = from_fn(|k| new[k] - old[k]);
                scale = inner(&s, &y) / inner(&y, &from_fn(|k| preconditioner[k] * y[k]));
                pairs.push((s, y));
            }
        }
    }
}
