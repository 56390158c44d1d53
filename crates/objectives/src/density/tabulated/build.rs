//! Growing the quadtree, one level at a time, until its polynomials follow the function.

use cvtopt_geometry::{Domain, Point, Rect, Vector};
use rayon::prelude::*;

use super::fit::{Series, plane};
use super::{Field, TRUSTED};
use crate::ObjectiveError;
use crate::density::tree::{Cover, Leaf, Quadratic, Quintic, Square, Tree, WIDE};

/// The most that a polynomial may miss by, over the function's size. The miss is a bound that is reached only
/// in the corners of a wide leaf, and changes sign within it, so a cell's integrals are closer.
const TOLERANCE: f64 = 1e-7;

/// Under this share of its mean, the function is followed only to a fixed error. Cells there are few.
const FLOOR: f64 = 1e-6;

/// A miss that moves less than this share of a cell's mass is left.
const NEGLIGIBLE: f64 = 1e-10;

/// Squares are first sampled at this depth, which shows a Gaussian peak whose σ is 1/500 of the root's side.
const FIRST_DEPTH: u32 = 4;

/// A smooth function's miss falls 64 times from one level to the next, a kink's twice, and a jump's not at all.
const CONVERGING: f64 = 12.0;

/// Along a kink or a jump, squares are divided until their relative miss, times the square of their share of
/// a cell, is under this. Each tenfold gain would take nearly twice the leaves.
const ROUGH_TOLERANCE: f64 = 2e-8;

/// A level with no more squares left than this is divided whatever the cause, which resolves lone points.
const FEW: usize = 512;

/// Rough leaves may hold this share of a cell's mass. A cell that has more is too small for them.
const ROUGH_SHARE: f64 = 0.5;

/// A square that is more than this share of the root across may only be too large to show that the function is smooth.
const COARSEST_ROUGH: f64 = 1.0 / 200.0;

/// The tree may have this many nodes, and this many more for each cell.
const BUDGET: [usize; 2] = [1 << 19, 2];

/// The least half side, over the size of the domain's coordinates. Samples are then apart by many roundings.
const FINEST: f64 = 1e-12;

/// Squares that are divided in one parallel batch, which bounds the memory for their children's polynomials.
const BATCH: usize = 256;

struct Region {
    node: usize,
    square: Square,
    cover: Cover,
    /// The polynomial's miss, which is infinite where the function is undefined, and the parent's.
    misses: [f64; 2],
    /// The largest sample.
    size: f64,
    /// Near the mean sample.
    level: f64,
    /// Whether the samples missed a peak or a dip.
    hides_feature: bool,
}

enum Verdict {
    Divide,
    /// It holds a kink or a jump, and is small enough.
    Rough,
    /// It is left to quadrature.
    Unknown,
}

pub(super) struct Builder<'a> {
    domain: &'a Domain,
    field: &'a dyn Field,
    cells: f64,
    origin: Point,
    half: f64,
    finest: f64,
    /// The best guess so far at the function's mean.
    mean: f64,
}

impl<'a> Builder<'a> {
    pub(super) fn new(domain: &'a Domain, field: &'a dyn Field, cells: usize) -> Self {
        let (bounds, size) = (domain.bounds(), domain.bounds().size());
        // Off centre, so that no sample falls on an axis or a diagonal, where formulas tend to be undefined.
        let side = size.x.max(size.y);
        let origin = bounds.centre() + Vector::new(0.003_141_592_6, -0.001_732_050_8) * side;
        let finest = FINEST * (origin.x.abs().max(origin.y.abs()) + side);
        Self { domain, field, cells: cells.max(1) as f64, origin, half: 0.505 * side, finest, mean: 0.0 }
    }

    /// The tree, and a place where it had no room to follow the function.
    pub(super) fn build(mut self) -> Result<(Tree, Option<Point>), ObjectiveError> {
        let (mut tree, budget) = (Tree::new(self.origin, self.half), BUDGET[0] + BUDGET[1] * self.cells as usize);
        let root = Square { centre: Vector::ZERO, half: self.half };
        let mut level = vec![Region::new(0, root, Cover::of(self.domain, self.origin), f64::INFINITY)];
        let (mut settled_mass, mut outside, mut unresolved) = (0.0, Vec::new(), None);
        for depth in 1.. {
            let has_room = tree.node_count() + 4 * level.len() <= budget;
            let (is_few, mut parents, mut stopped) = (level.len() <= FEW, Vec::new(), Vec::new());
            for region in level {
                match if depth <= FIRST_DEPTH { Verdict::Divide } else { self.judge(&region, is_few) } {
                    Verdict::Divide if has_room => parents.push(region),
                    Verdict::Divide => {
                        unresolved.get_or_insert(self.origin + region.square.centre);
                        stopped.push((region, false));
                    }
                    verdict => stopped.push((region, matches!(verdict, Verdict::Rough))),
                }
            }
            let leaves: Vec<_> = stopped.par_iter().map(|(region, is_rough)| self.settle(region, *is_rough)).collect();
            for ((region, _), leaf) in stopped.into_iter().zip(leaves) {
                settled_mass += region.mass();
                tree.set(region.node, Leaf::Quadratic(leaf), false);
            }

            level = Vec::new();
            for batch in parents.chunks(BATCH) {
                let firsts: Vec<_> = batch.iter().map(|parent| tree.divide(parent.node)).collect();
                let child = |k: usize| self.child(&batch[k / 4], firsts[k / 4], k % 4, depth);
                for child in (0..4 * batch.len()).into_par_iter().map(child).collect::<Vec<_>>() {
                    match child? {
                        (Region { node, cover: Cover::Nothing, .. }, _) => outside.push(node),
                        (region, None) => level.push(region),
                        (region, Some(leaf)) => {
                            settled_mass += region.mass();
                            tree.set(region.node, leaf, true);
                        }
                    }
                }
            }
            self.mean = (settled_mass + level.iter().map(Region::mass).sum::<f64>()) / self.domain.area();
            if level.is_empty() {
                break;
            }
        }
        // A cell reaches outside only by rounding, which adds little error, but a ring around a lake does so in earnest.
        for node in outside {
            tree.set(node, Leaf::Quadratic(Quadratic::constant(0.0, self.mean)), false);
        }
        Ok((tree.finish(), unresolved))
    }

    /// One quadrant of a region, with its polynomial if that follows the function.
    fn child(
        &self,
        parent: &Region,
        first: usize,
        quadrant: usize,
        depth: u32,
    ) -> Result<(Region, Option<Leaf>), ObjectiveError> {
        let (square, cover) = (parent.square.child(quadrant), parent.cover.child(parent.square, quadrant));
        let mut region = Region::new(first + quadrant, square, cover, parent.misses[0]);
        if matches!(region.cover, Cover::Nothing) || depth < FIRST_DEPTH {
            return Ok((region, None));
        }
        let mut failure = None;
        let series = Series::new(|at| {
            let point = self.point(square, at);
            let value = self.field.value(point);
            if (value < 0.0 || value.is_nan()) && failure.is_none() && self.domain.contains(point) {
                failure = Some(ObjectiveError::InvalidDensity { point, value });
            }
            value
        });
        failure.map_or(Ok(()), Err)?;
        let quintic: Quintic = series.truncated();
        if !quintic.error.is_finite() {
            return Ok((region, None));
        }
        (region.level, region.size) = (series.level().max(0.0), series.range[1].max(-series.range[0]));
        let tolerance = TOLERANCE * region.size.max(FLOOR * self.mean);
        region.misses[0] = quintic.error;
        if quintic.error > tolerance {
            return Ok((region, None));
        } else if let Some(miss) = self.hidden_miss(square, &quintic, series.range, tolerance) {
            (region.misses[0], region.size, region.hides_feature) = (miss, region.size.max(miss), true);
            return Ok((region, None));
        }
        Ok((region, Some(series.smallest(quintic, 0.01 * tolerance))))
    }

    /// Looks between the samples, wherever the field's bounds leave room for a peak or a dip, by following the
    /// quarter with the farthest bound. Returns by how much the polynomial misses what is found.
    fn hidden_miss(&self, leaf: Square, fit: &Quintic, [least, most]: [f64; 2], tolerance: f64) -> Option<f64> {
        // A hundred times the tolerance is no mere error of the fit.
        let (spread, surprise) = (most - least, 100.0 * tolerance);
        let bounds = |square: Square| {
            self.field.bounds(Rect { min: self.origin + square.corner(0), max: self.origin + square.corner(3) })
        };
        let first = bounds(leaf)?;
        [0, 1].into_iter().find_map(|side| {
            let excess = |[low, high]: [f64; 2]| if side == 0 { least - low } else { high - most };
            let (mut square, mut room) = (leaf, excess(first));
            while room > 0.25 * spread + surprise && square.half > self.finest {
                let quarters = [0, 1, 2, 3].map(|quadrant| square.child(quadrant));
                let quarters = quarters.into_iter().filter_map(|quarter| Some((quarter, excess(bounds(quarter)?))));
                (square, room) = quarters.max_by(|a, b| a.1.total_cmp(&b.1))?;
                let fitted = fit.value((square.centre - leaf.centre) / leaf.half);
                let miss = (self.field.value(self.origin + square.centre) - fitted).abs();
                if miss > surprise && miss.is_finite() {
                    return Some(miss);
                }
            }
            None
        })
    }

    /// What to do with a region that no polynomial follows.
    fn judge(&self, region: &Region, is_few: bool) -> Verdict {
        let ([miss, parent_miss], size) = (region.misses, region.size.max(FLOOR * self.mean));
        // Cells are no smaller than if they all had the same area, or all the same mass.
        let crowding = if self.mean > 0.0 { (size / self.mean).max(1.0) } else { 1.0 };
        let share = region.square.area() * self.cells * crowding / self.domain.area();
        let is_finest = region.square.half <= self.finest;
        if !miss.is_finite() {
            return if share > 1.0 && !is_finest { Verdict::Divide } else { Verdict::Unknown };
        }
        // A rough leaf is a plane, which would be far worse than a polynomial that all but fits.
        let is_sure_to_gain = region.hides_feature || (CONVERGING * miss < parent_miss && parent_miss.is_finite());
        let is_worth_it = is_few
            || share > ROUGH_SHARE * 0.1
            || region.square.half > COARSEST_ROUGH * self.half
            || miss * share * share > ROUGH_TOLERANCE * size;
        let matters = miss * share > NEGLIGIBLE * size;
        if (is_sure_to_gain || is_worth_it && matters) && !is_finest { Verdict::Divide } else { Verdict::Rough }
    }

    /// The leaf for a region that is divided no further.
    fn settle(&self, region: &Region, is_rough: bool) -> Quadratic {
        let shift = [0.618_033_988_749_895, 0.414_213_562_373_095].map(|step| (region.node as f64 * step).fract());
        let sample = |at| {
            let point = self.point(region.square, at);
            (matches!(region.cover, Cover::Everything) || self.domain.contains(point)).then(|| self.field.value(point))
        };
        match is_rough.then(|| plane(shift, sample)).flatten() {
            Some(terms) => Quadratic { terms, error: terms[0].abs() * TRUSTED / ROUGH_SHARE },
            None => Quadratic::constant(0.0, f64::INFINITY),
        }
    }

    fn point(&self, square: Square, at: Vector) -> Point {
        debug_assert!(at.x.abs().max(at.y.abs()) <= WIDE);
        self.origin + (square.centre + at * square.half)
    }
}

impl Region {
    fn new(node: usize, square: Square, cover: Cover, parent_miss: f64) -> Self {
        Self { node, square, cover, misses: [f64::INFINITY, parent_miss], size: 0.0, level: 0.0, hides_feature: false }
    }

    fn mass(&self) -> f64 {
        self.cover.integrate(self.square, |_| self.level)
    }
}
