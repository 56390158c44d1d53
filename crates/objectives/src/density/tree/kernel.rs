//! The hot loop: the moments of a polynomial over the part of a ring that is in a quadrant.
//!
//! The part is a fan of triangles from the quadrant's apex. The quadrant's own sides pass through the apex
//! and add nothing, so each edge is cut by itself, and no polygon is ever built. Over such a triangle, a
//! term of degree k integrates to its mean along the far side, times twice the area, over k + 2.
//!
//! Each vector lane holds one edge. There are always eight, added in a fixed order, and no fused
//! multiply-add, so the results have the same bits at any vector width.

use std::ops::AddAssign;

use cvtopt_geometry::{Moments, Vector};
use fearless_simd::{dispatch, f64x8, prelude::*};

use super::ring::{X, Y};
use super::{LeafId, Polynomial, Square, Tree, term};

const LANES: usize = 8;

/// Stands in for the zero extent of a level or upright edge, so that dividing by it gives no NaN.
const TINY: f64 = 1e-300;

#[derive(Clone, Copy, Default)]
pub(in crate::density) struct Integrals {
    pub(in crate::density) moments: Moments,
    /// The integral of the leaves' errors.
    pub(in crate::density) error: f64,
}

impl Integrals {
    /// The same about another point, from which the present one lies at `offset`.
    #[inline]
    pub(super) fn seen_at(self, offset: Vector) -> Self {
        let Moments { mass, moment, energy } = self.moments;
        let energy = energy + offset.dot(moment * 2.0 + offset * mass);
        Self { moments: Moments { mass, moment: moment + offset * mass, energy }, ..self }
    }

    #[inline]
    pub(super) fn times(self, factor: f64) -> Self {
        let Moments { mass, moment, energy } = self.moments;
        let moments = Moments { mass: mass * factor, moment: moment * factor, energy: energy * factor };
        Self { moments, error: self.error * factor }
    }
}

impl AddAssign for Integrals {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.moments.mass += other.moments.mass;
        self.moments.moment += other.moments.moment;
        self.moments.energy += other.moments.energy;
        self.error += other.error;
    }
}

/// One leaf's polynomial on a quadrant, a half plane or the whole plane.
#[derive(Clone, Copy)]
pub(super) struct Quadrant {
    pub(super) leaf: LeafId,
    pub(super) square: Square,
    pub(super) apex: Vector,
    /// Along each axis, 1 to keep what is beyond the apex, −1 for what is before it, and 0 for both.
    pub(super) keeps: [i8; 2],
    /// Whether it is taken away from the others.
    pub(super) is_negative: bool,
}

impl Quadrant {
    /// The whole plane. Digits are kept best with an apex near the ring.
    #[inline]
    pub(super) fn whole(leaf: LeafId, square: Square, apex: Vector) -> Self {
        Self { leaf, square, apex, keeps: [0; 2], is_negative: false }
    }
}

impl Tree {
    /// The sum over some quadrants of the integrals within a ring.
    #[inline]
    pub(super) fn in_quadrants(&self, ring: &[Vector], quadrants: &[Quadrant]) -> Integrals {
        dispatch!(self.level, simd => self.in_quadrants_with(simd, ring, quadrants))
    }

    #[inline(always)]
    fn in_quadrants_with<S: Simd>(&self, simd: S, ring: &[Vector], quadrants: &[Quadrant]) -> Integrals {
        let zero = f64x8::splat(simd, 0.0);
        let mut sums = Sums { mass: zero, moment: [zero; 2], energy: zero, error: zero };
        for first in (0..ring.len()).step_by(LANES) {
            let edges = Edges::new(simd, ring, first);
            for quadrant in quadrants {
                let index = quadrant.leaf.index as usize;
                if quadrant.leaf.is_quintic {
                    edges.add(&self.quintics[index], quadrant, &mut sums);
                } else {
                    edges.add(&self.quadratics[index], quadrant, &mut sums);
                }
            }
        }
        let moment = Vector::new(total(sums.moment[X]), total(sums.moment[Y]));
        let moments = Moments { mass: total(sums.mass), moment, energy: total(sums.energy) };
        Integrals { moments, error: total(sums.error) }
    }
}

/// [`Integrals`] in each lane.
struct Sums<S: Simd> {
    mass: f64x8<S>,
    moment: [f64x8<S>; 2],
    energy: f64x8<S>,
    error: f64x8<S>,
}

#[inline(always)]
fn total<S: Simd>(lanes: f64x8<S>) -> f64 {
    let [a, b, c, d, e, f, g, h] = lanes.to_array();
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// Eight edges, by axis. Lanes past the ring's end hold edges of no length.
struct Edges<S: Simd> {
    start: [f64x8<S>; 2],
    along: [f64x8<S>; 2],
    per_along: [f64x8<S>; 2],
}

impl<S: Simd> Edges<S> {
    #[inline(always)]
    fn new(simd: S, ring: &[Vector], first: usize) -> Self {
        let mut xs = [0.0; LANES + 1];
        let mut ys = [0.0; LANES + 1];
        for lane in 0..LANES + 1 {
            let point = ring[if first + lane < ring.len() { first + lane } else { 0 }];
            xs[lane] = point.x;
            ys[lane] = point.y;
        }
        let start = [f64x8::from_slice(simd, &xs[..LANES]), f64x8::from_slice(simd, &ys[..LANES])];
        let along = [f64x8::from_slice(simd, &xs[1..]) - start[X], f64x8::from_slice(simd, &ys[1..]) - start[Y]];
        let one = f64x8::splat(simd, 1.0);
        Self { start, along, per_along: [one / (along[X] + TINY), one / (along[Y] + TINY)] }
    }

    /// The fractions of the way at which each edge enters and leaves a quadrant, from whose apex it starts at `start`.
    #[inline(always)]
    fn span(&self, start: [f64x8<S>; 2], keeps: [i8; 2]) -> [f64x8<S>; 2] {
        let zero = f64x8::splat(start[X].simd, 0.0);
        let mut entry = zero;
        let mut exit = f64x8::splat(start[X].simd, 1.0);
        for axis in 0..2 {
            let crossing = -(start[axis] * self.per_along[axis]);
            let inwards = self.per_along[axis] * f64::from(keeps[axis]);
            entry = (inwards.simd_gt(zero) & crossing.simd_gt(entry)).select(crossing, entry);
            exit = (inwards.simd_lt(zero) & crossing.simd_lt(exit)).select(crossing, exit);
        }
        let is_cut_off = entry.simd_ge(exit);
        [is_cut_off.select(zero, entry), is_cut_off.select(zero, exit)]
    }

    /// Adds the integrals over the triangles from a quadrant's apex to the parts of the edges that are in it.
    #[inline(always)]
    fn add<const TERMS: usize>(&self, polynomial: &Polynomial<TERMS>, quadrant: &Quadrant, sums: &mut Sums<S>) {
        let Quadrant { square, apex, .. } = *quadrant;
        let start = [self.start[X] - apex.x, self.start[Y] - apex.y];
        let along = self.along;
        let [entry, exit] = self.span(start, quadrant.keeps);
        let share = exit - entry;
        let sign = if quadrant.is_negative { -1.0 } else { 1.0 };
        let twice_area = (start[X] * along[Y] - start[Y] * along[X]) * share * sign;

        // The means are taken in the leaf's own units.
        let per_half = 1.0 / square.half;
        let from = [(start[X] + along[X] * entry) * per_half, (start[Y] + along[Y] * entry) * per_half];
        let step = [along[X] * (share * per_half), along[Y] * (share * per_half)];
        let terms = polynomial.about((apex - square.centre) * per_half);
        let zero = f64x8::splat(share.simd, 0.0);
        let mut mean_mass = zero;
        let mut mean_moment = [zero; 2];
        let mut mean_energy = zero;
        for &(fraction, weight) in Polynomial::<TERMS>::RULE {
            let x = from[X] + step[X] * fraction;
            let y = from[Y] + step[Y] * fraction;
            let [mass, moment, energy] = along_rays(&terms, x, y);
            let moment = moment * weight;
            mean_mass += mass * weight;
            mean_moment[X] += moment * x;
            mean_moment[Y] += moment * y;
            mean_energy += energy * weight * (x * x + y * y);
        }

        // The integrals are about the apex at first, and are then moved to the ring's origin.
        let mass = mean_mass * twice_area;
        let scale = twice_area * square.half;
        let about_apex = [mean_moment[X] * scale, mean_moment[Y] * scale];
        let energy = mean_energy * scale * square.half;
        let moment = [about_apex[X] + mass * apex.x, about_apex[Y] + mass * apex.y];
        sums.mass += mass;
        sums.moment[X] += moment[X];
        sums.moment[Y] += moment[Y];
        sums.energy += energy + (about_apex[X] + moment[X]) * apex.x + (about_apex[Y] + moment[Y]) * apex.y;
        sums.error += twice_area * (0.5 * polynomial.error);
    }
}

/// The integrals of P(s x, s y) times s, s² and s³, for s from 0 to 1.
#[inline(always)]
fn along_rays<S: Simd, const TERMS: usize>(terms: &[f64; TERMS], x: f64x8<S>, y: f64x8<S>) -> [f64x8<S>; 3] {
    let first = terms[0];
    let mut sums = [
        f64x8::splat(x.simd, first / 2.0),
        f64x8::splat(x.simd, first * (1.0 / 3.0)),
        f64x8::splat(x.simd, first / 4.0),
    ];
    // yʲ is at place j, from 1 on.
    let mut powers = [y; 6];
    for degree in 1..Polynomial::<TERMS>::DEGREE + 1 {
        let mut part = x * terms[term(degree, 0)] + y * terms[term(degree - 1, 1)];
        for j in 2..degree + 1 {
            part = part * x + powers[j - 1] * terms[term(degree - j, j)];
        }
        powers[degree] = powers[degree - 1] * y;
        for (k, sum) in sums.iter_mut().enumerate() {
            *sum += part * (1.0 / (degree + k + 2) as f64);
        }
    }
    sums
}
