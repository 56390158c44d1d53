//! The limited-memory BFGS model, arranged so that an iteration reads its vectors only twice.
//!
//! The two-loop recursion runs on the vectors' inner products, which one pass gathers; a second pass
//! forms the direction. The vectors only steer the search, so single precision is enough, and it
//! halves the traffic. They are stored block by block, so that each thread streams its own memory.

use fearless_simd::{Level, dispatch};

/// Sites in a block. It is fixed, so the order of every sum is.
pub(super) const BLOCK: usize = 1024;

/// The pairs (s, y) that are kept.
const PAIRS: usize = 7;

/// One more slot holds the step being tried.
const SLOTS: usize = PAIRS + 1;

/// Partial sums in an inner product. Fixing their number fixes the bits at any vector width.
const LANES: usize = 16;

/// The inner products of the trial gradient g, over one block or over all.
#[derive(Clone, Copy, Default)]
pub(super) struct Products {
    /// d · g for the direction in each slot.
    directions: [f64; SLOTS],
    /// y · g for the change of gradient in each slot.
    changes: [f64; SLOTS],
    gradient: f64,
    /// y · y for the trial step.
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

/// The vectors of one block, each with two entries for a site, padded with zeros.
pub(super) struct Vectors {
    length: usize,
    directions: Vec<f32>,
    changes: Vec<f32>,
    /// At the last accepted step.
    gradient: Vec<f32>,
    pub(super) trial_gradient: Vec<f32>,
}

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let mut sums = [0.0f32; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().map(|&sum| f64::from(sum)).sum()
}

impl Vectors {
    pub(super) fn new(sites: usize) -> Self {
        let length = (2 * sites).next_multiple_of(LANES);
        let zeros = |count: usize| vec![0.0; count * length];
        Self { length, directions: zeros(SLOTS), changes: zeros(SLOTS), gradient: zeros(1), trial_gradient: zeros(1) }
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> std::ops::Range<usize> {
        slot * self.length..(slot + 1) * self.length
    }

    /// The size of each site's change of gradient over the trial step.
    pub(super) fn trial_changes(&self, model: &Model) -> impl Iterator<Item = f32> {
        self.changes[self.slot(model.trial)].as_chunks::<2>().0.iter().map(|[x, y]| x.abs() + y.abs())
    }

    /// Takes the trial gradient as the accepted one.
    pub(super) fn accept(&mut self) {
        std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
    }

    /// Records the change of gradient for the trial step, and returns the trial gradient's products.
    pub(super) fn products(&mut self, model: &Model) -> Products {
        dispatch!(model.level, _simd => {
            let trial = self.slot(model.trial);
            for ((change, new), old) in self.changes[trial.clone()].iter_mut().zip(&self.trial_gradient).zip(&self.gradient) {
                *change = new - old;
            }
            let (gradient, change) = (&self.trial_gradient, &self.changes[trial]);
            let mut products = Products { gradient: dot(gradient, gradient), change: dot(change, change), ..Products::default() };
            for &slot in model.kept.iter().chain([&model.trial]) {
                products.directions[slot] = dot(&self.directions[self.slot(slot)], gradient);
                products.changes[slot] = dot(&self.changes[self.slot(slot)], gradient);
            }
            products
        })
    }

    /// Forms the direction in the trial slot, and returns it.
    pub(super) fn combine(&mut self, model: &Model, recipe: &Recipe) -> &[f32] {
        // The trial gradient is spent, so its buffer can hold the sum.
        let mut sum = std::mem::take(&mut self.trial_gradient);
        dispatch!(model.level, _simd => {
            for (entry, gradient) in sum.iter_mut().zip(&self.gradient) {
                *entry = recipe.gradient * gradient;
            }
            for &slot in &model.kept {
                let (of_direction, of_change) = (recipe.directions[slot], recipe.changes[slot]);
                let vectors = self.directions[self.slot(slot)].iter().zip(&self.changes[self.slot(slot)]);
                for (entry, (direction, change)) in sum.iter_mut().zip(vectors) {
                    *entry += of_direction * direction + of_change * change;
                }
            }
        });
        let trial = self.slot(model.trial);
        self.directions[trial].copy_from_slice(&sum);
        self.trial_gradient = sum;
        &self.trial_gradient
    }
}

/// The search direction as a combination of the stored vectors.
#[derive(Default)]
pub(super) struct Recipe {
    gradient: f32,
    directions: [f32; SLOTS],
    changes: [f32; SLOTS],
    /// The objective's slope along it.
    pub(super) slope: f64,
}

pub(super) struct Model {
    level: Level,
    /// The slots in use, oldest first.
    kept: Vec<usize>,
    trial: usize,
    /// The step length, so that s = step × d.
    steps: [f64; SLOTS],
    /// sᵢ · yⱼ, for i no newer than j.
    sy: [[f64; SLOTS]; SLOTS],
    yy: [[f64; SLOTS]; SLOTS],
    /// The products of the accepted gradient.
    products: Products,
    /// The initial inverse Hessian is this times the identity.
    pub(super) scale: f64,
}

impl Model {
    pub(super) fn new() -> Self {
        Self {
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
        let (new, old) = (self.trial, std::mem::replace(&mut self.products, trial));
        let rise = self.slope(&trial) - first_slope;
        if rise <= 1e-4 * first_slope.abs() || trial.change <= 0.0 {
            return;
        }
        for &slot in &self.kept {
            self.sy[slot][new] = self.steps[slot] * (trial.directions[slot] - old.directions[slot]);
            self.yy[slot][new] = trial.changes[slot] - old.changes[slot];
            self.yy[new][slot] = self.yy[slot][new];
        }
        (self.steps[new], self.sy[new][new], self.yy[new][new]) = (step, step * rise, trial.change);
        self.scale = step * rise / trial.change;
        self.kept.push(new);
        self.trial = if self.kept.len() > PAIRS { self.kept.remove(0) } else { (new + 1) % SLOTS };
    }

    /// The two-loop recursion (Nocedal and Wright, algorithm 7.4).
    pub(super) fn recipe(&self) -> Recipe {
        let (kept, products, scale) = (&self.kept, &self.products, self.scale);
        let (mut alpha, mut of_step) = ([0.0; SLOTS], [0.0; SLOTS]);
        for (age, &i) in kept.iter().enumerate().rev() {
            let newer: f64 = kept[age + 1..].iter().map(|&j| alpha[j] * self.sy[i][j]).sum();
            alpha[i] = (self.steps[i] * products.directions[i] - newer) / self.sy[i][i];
        }
        let mut recipe = Recipe { gradient: -scale as f32, slope: -scale * products.gradient, ..Recipe::default() };
        for (age, &i) in kept.iter().enumerate() {
            let all: f64 = kept.iter().map(|&j| alpha[j] * self.yy[i][j]).sum();
            let older: f64 = kept[..age].iter().map(|&j| of_step[j] * self.sy[j][i]).sum();
            of_step[i] = alpha[i] - (scale * (products.changes[i] - all) + older) / self.sy[i][i];
            let (of_direction, of_change) = (-of_step[i] * self.steps[i], scale * alpha[i]);
            (recipe.directions[i], recipe.changes[i]) = (of_direction as f32, of_change as f32);
            recipe.slope += of_direction * products.directions[i] + of_change * products.changes[i];
        }
        recipe
    }
}
