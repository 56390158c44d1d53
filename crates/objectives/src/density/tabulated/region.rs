//! One square of the quadtree: sampling the function there, and judging what the square should become.

use cvtopt_geometry::{Domain, Point, Rect, Vector};

use super::fit::{Series, plane};
use super::{Field, TRUSTED};
use crate::ObjectiveError;
use crate::density::tree::{Cover, Leaf, Quadratic, Quintic, Square, WIDE};

/// The root is off centre by these shares of the domain's longer side, so that no sample falls on an axis or a
/// diagonal, where formulas tend to be undefined. Half its side is this share, which still covers the domain.
const ROOT_SHIFT: Vector = Vector::new(0.003_141_592_6, -0.001_732_050_8);
const ROOT_HALF: f64 = 0.505;

/// Squares are first sampled at this depth, which shows a Gaussian peak whose σ is 1/500 of the root's side.
pub(super) const FIRST_DEPTH: u32 = 4;

/// The least half side, over the size of the domain's coordinates. Samples are then apart by many roundings.
const FINEST: f64 = 1e-12;

/// The most that a polynomial may miss by, over the function's size. The miss is a bound that is reached only
/// in the corners of a wide leaf, and changes sign within it, so a cell's integrals are closer.
const TOLERANCE: f64 = 1e-7;

/// A quadratic, which is quicker to integrate, stands in for a quintic if it is within this share of the tolerance.
const QUADRATIC_SHARE: f64 = 0.01;

/// A miss of this many times the tolerance is no mere error of the fit, but a peak or a dip between the samples.
const SURPRISE: f64 = 100.0;

/// One is looked for where the field's bounds pass the samples by this share of their range.
const LOOSE_BOUND: f64 = 0.25;

/// Under this share of its mean, the function is followed only to a fixed error. Cells there are few.
const FLOOR: f64 = 1e-6;

/// A miss that moves less than this share of a cell's mass is left.
const NEGLIGIBLE: f64 = 1e-10;

/// A smooth function's miss falls 64 times from one level to the next, a kink's twice, and a jump's not at all.
const CONVERGING: f64 = 12.0;

/// Along a kink or a jump, squares are divided until their relative miss, times the square of their share of
/// a cell, is under this. Each tenfold gain would take nearly twice the leaves.
const ROUGH_TOLERANCE: f64 = 2e-8;

/// Rough leaves may hold this share of a cell's mass. A cell that has more is too small for them.
const ROUGH_SHARE: f64 = 0.5;

/// One rough leaf may hold a tenth of that.
const ROUGH_LEAF_SHARE: f64 = ROUGH_SHARE * 0.1;

/// A square that is more than this share of the root across may only be too large to show that the function is smooth.
const COARSEST_ROUGH: f64 = 1.0 / 200.0;

/// A rough leaf's samples are shifted by its node's number times these. They are the fractional parts of the golden
/// ratio and of √2, so the shifts spread evenly.
const SHIFT_STEPS: [f64; 2] = [0.618_033_988_749_895, 0.414_213_562_373_095];

pub(super) struct Region {
    pub(super) node: usize,
    pub(super) square: Square,
    cover: Cover,
    /// The polynomial's miss, which is infinite where the function is undefined.
    miss: f64,
    parent_miss: f64,
    /// The largest sample.
    size: f64,
    /// Near the mean sample.
    mean: f64,
    /// Whether the samples missed a peak or a dip.
    hides_feature: bool,
}

impl Region {
    fn new(node: usize, square: Square, cover: Cover, parent_miss: f64) -> Self {
        Self { node, square, cover, miss: f64::INFINITY, parent_miss, size: 0.0, mean: 0.0, hides_feature: false }
    }

    pub(super) fn is_outside(&self) -> bool {
        matches!(self.cover, Cover::Nothing)
    }

    pub(super) fn mass(&self) -> f64 {
        self.cover.integrate(self.square, |_| self.mean)
    }
}

/// One quadrant of a region, with its polynomial if that follows the function.
pub(super) struct Child {
    pub(super) region: Region,
    pub(super) leaf: Option<Leaf>,
}

/// What to do with a region that no polynomial follows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Divide,
    /// It holds a kink or a jump, and is small enough.
    Rough,
    /// It is left to quadrature.
    Unknown,
}

pub(super) struct Sampler<'a> {
    domain: &'a Domain,
    field: &'a dyn Field,
    cells: f64,
    /// The root's centre, and half its side.
    pub(super) origin: Point,
    pub(super) half: f64,
    finest: f64,
    /// The best guess so far at the function's mean.
    pub(super) mean: f64,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(domain: &'a Domain, field: &'a dyn Field, cells: usize) -> Self {
        let size = domain.bounds().size();
        let side = size.x.max(size.y);
        let origin = domain.bounds().centre() + ROOT_SHIFT * side;
        let finest = FINEST * (origin.x.abs().max(origin.y.abs()) + side);
        Self { domain, field, cells: cells as f64, origin, half: ROOT_HALF * side, finest, mean: 0.0 }
    }

    pub(super) fn root(&self) -> Region {
        let square = Square { centre: Vector::ZERO, half: self.half };
        Region::new(0, square, Cover::of(self.domain, self.origin), f64::INFINITY)
    }

    /// `first` is the node of the parent's first child.
    pub(super) fn child(
        &self,
        parent: &Region,
        first: usize,
        quadrant: usize,
        depth: u32,
    ) -> Result<Child, ObjectiveError> {
        let square = parent.square.child(quadrant);
        let cover = parent.cover.child(parent.square, quadrant);
        let mut region = Region::new(first + quadrant, square, cover, parent.miss);
        if region.is_outside() || depth < FIRST_DEPTH {
            return Ok(Child { region, leaf: None });
        }
        let series = self.series(square)?;
        let leaf = self.fit(&mut region, &series);
        Ok(Child { region, leaf })
    }

    fn series(&self, square: Square) -> Result<Series, ObjectiveError> {
        let mut failure = None;
        let series = Series::new(|at| {
            let point = self.point(square, at);
            let value = self.field.value(point);
            if (value < 0.0 || value.is_nan()) && failure.is_none() && self.domain.contains(point) {
                failure = Some(ObjectiveError::InvalidDensity { point, value });
            }
            value
        });
        failure.map_or(Ok(series), Err)
    }

    /// Notes in the region what its series shows, and returns a polynomial if one follows the function.
    fn fit(&self, region: &mut Region, series: &Series) -> Option<Leaf> {
        let quintic: Quintic = series.truncated();
        if !quintic.error.is_finite() {
            return None;
        }
        region.mean = series.constant_term().max(0.0);
        region.size = series.most.max(-series.least);
        region.miss = quintic.error;
        let tolerance = TOLERANCE * region.size.max(FLOOR * self.mean);
        if quintic.error > tolerance {
            return None;
        }
        if let Some(miss) = self.hidden_miss(region.square, series, &quintic, tolerance) {
            region.miss = miss;
            region.size = region.size.max(miss);
            region.hides_feature = true;
            return None;
        }
        Some(series.smallest(quintic, QUADRATIC_SHARE * tolerance))
    }

    /// Looks between the samples, wherever the field's bounds leave room for a peak or a dip, by following the
    /// quarter with the farthest bound. Returns by how much the polynomial misses what is found.
    fn hidden_miss(&self, leaf: Square, series: &Series, fit: &Quintic, tolerance: f64) -> Option<f64> {
        let surprise = SURPRISE * tolerance;
        let least_room = LOOSE_BOUND * (series.most - series.least) + surprise;
        let leaf_bounds = self.bounds(leaf)?;
        let search = |room_in: &dyn Fn([f64; 2]) -> f64| {
            let mut square = leaf;
            let mut room = room_in(leaf_bounds);
            while room > least_room && square.half > self.finest {
                let quarters = [0, 1, 2, 3].map(|quadrant| square.child(quadrant));
                let rooms = quarters.into_iter().filter_map(|quarter| Some((quarter, room_in(self.bounds(quarter)?))));
                (square, room) = rooms.max_by(|(_, a), (_, b)| a.total_cmp(b))?;
                let fitted = fit.value((square.centre - leaf.centre) / leaf.half);
                let miss = (self.field.value(self.origin + square.centre) - fitted).abs();
                if miss > surprise && miss.is_finite() {
                    return Some(miss);
                }
            }
            None
        };
        let room_for_dip = |[low, _]: [f64; 2]| series.least - low;
        let room_for_peak = |[_, high]: [f64; 2]| high - series.most;
        search(&room_for_dip).or_else(|| search(&room_for_peak))
    }

    fn bounds(&self, square: Square) -> Option<[f64; 2]> {
        self.field.bounds(Rect { min: self.origin + square.corner(0), max: self.origin + square.corner(3) })
    }

    /// `is_few` says that the region's level is small enough to divide whatever the cause.
    pub(super) fn judge(&self, region: &Region, is_few: bool) -> Verdict {
        let Region { square, miss, parent_miss, .. } = *region;
        if square.half <= self.finest {
            return if miss.is_finite() { Verdict::Rough } else { Verdict::Unknown };
        }
        let size = region.size.max(FLOOR * self.mean);
        // Cells are no smaller than if they all had the same area, or all the same mass.
        let crowding = if self.mean > 0.0 { (size / self.mean).max(1.0) } else { 1.0 };
        let share = square.area() * self.cells * crowding / self.domain.area();
        if !miss.is_finite() {
            return if share > 1.0 { Verdict::Divide } else { Verdict::Unknown };
        }
        // A rough leaf is a plane, which would be far worse than a polynomial that all but fits.
        let is_converging = CONVERGING * miss < parent_miss && parent_miss.is_finite();
        if region.hides_feature || is_converging {
            return Verdict::Divide;
        }
        let is_large = share > ROUGH_LEAF_SHARE || square.half > COARSEST_ROUGH * self.half;
        let is_worth_it = is_few || is_large || miss * share * share > ROUGH_TOLERANCE * size;
        let matters = miss * share > NEGLIGIBLE * size;
        if is_worth_it && matters { Verdict::Divide } else { Verdict::Rough }
    }

    /// The leaf for a region that is divided no further.
    pub(super) fn settle(&self, region: &Region, verdict: Verdict) -> Quadratic {
        let shift = SHIFT_STEPS.map(|step| (region.node as f64 * step).fract());
        let sample = |at| {
            let point = self.point(region.square, at);
            let is_in_domain = matches!(region.cover, Cover::Everything) || self.domain.contains(point);
            is_in_domain.then(|| self.field.value(point))
        };
        if verdict == Verdict::Rough
            && let Some(terms) = plane(shift, sample)
        {
            return Quadratic { terms, error: terms[0].abs() * TRUSTED / ROUGH_SHARE };
        }
        Quadratic::constant(0.0, f64::INFINITY)
    }

    fn point(&self, square: Square, at: Vector) -> Point {
        debug_assert!(at.x.abs().max(at.y.abs()) <= WIDE);
        self.origin + (square.centre + at * square.half)
    }
}
