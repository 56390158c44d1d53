//! The rule on a convex quadrilateral.

use std::array::from_fn;

use cvtopt_geometry::{Point, Vector};

use super::rule::{self, INSET, NODES, PROBES, TO_PROBES, WEIGHTS, dot};
use super::{Estimate, Inside, between, fractions};

/// The bilinear image of the unit square of (s, t). The corners are offsets from a site, anticlockwise
/// from (0, 0); two of them may coincide.
#[derive(Clone, Copy)]
pub(super) struct Patch(pub(super) [Vector; 4]);

impl Patch {
    /// The ends of the line of constant t.
    #[inline]
    fn row(self, t: f64) -> [Vector; 2] {
        let [a, b, c, d] = self.0;
        [between(a, d, t), between(b, c, t)]
    }

    #[inline]
    fn at(self, s: f64, t: f64) -> Vector {
        let [from, to] = self.row(t);
        between(from, to, s)
    }

    fn part(self, [s0, s1]: [f64; 2], [t0, t1]: [f64; 2]) -> Self {
        Self([self.at(s0, t0), self.at(s1, t0), self.at(s1, t1), self.at(s0, t1)])
    }

    /// The squares of the longer side along s, and of the longer along t.
    #[inline]
    fn sides_squared(self) -> [f64; 2] {
        let [a, b, c, d] = self.0;
        [(b - a, c - d), (d - a, c - b)].map(|(one, other)| one.length_squared().max(other.length_squared()))
    }

    /// Visits a grid of parts, with as many along each side as `count` gives for its length.
    #[inline]
    pub(super) fn cut(self, count: impl Fn(f64) -> u32, mut visit: impl FnMut(Self)) {
        let [columns, rows] = self.sides_squared().map(|side| count(side.sqrt()));
        if columns * rows == 1 {
            return visit(self);
        }
        for k in 0..columns * rows {
            visit(self.part(fractions(k % columns, columns), fractions(k / columns, rows)));
        }
    }

    #[inline]
    fn halves(self, along_s: bool) -> [Self; 2] {
        let [a, b, c, d] = self.0;
        let [a, b, c, d] = if along_s { [a, b, c, d] } else { [b, c, d, a] };
        let (near, far) = (between(a, b, 0.5), between(d, c, 0.5));
        [Self([a, near, far, d]), Self([near, b, c, far])]
    }
}

/// The mass, the two components of the moment, and the energy of f on a patch.
#[inline]
pub(super) fn estimate(patch: Patch, inside: &Inside<'_>, f: &mut impl FnMut(Point) -> f64) -> Estimate<Patch, 4> {
    let [a, b, c, d] = patch.0;
    let twist = (c - d) - (b - a);
    let (base, by_s, by_t) = ((b - a).cross(d - a), (b - a).cross(twist), twist.cross(d - a));
    let jacobian = |s: f64, t: f64| base + by_t * t + by_s * s;

    // No sample is nearer to the patch's outline than this least Jacobian times INSET over a side.
    let least = base + PROBES.map(|t| by_t * t).into_iter().fold(f64::INFINITY, f64::min);
    let least = least + (by_s * PROBES[0]).min(by_s * PROBES[1]);
    let [side_s, side_t] = patch.sides_squared();
    let is_sliver = least * INSET <= inside.margin * side_s.max(side_t).sqrt();
    let mut sample = |offset: Vector| {
        let point = inside.site + offset;
        if !is_sliver || inside.holds(point) { f(point) } else { 0.0 }
    };

    // Sums are kept by column, so that the five can share vector instructions.
    let (mut sums, mut sizes) = ([[0.0; 5]; 4], [0.0; 5]);
    let mut values = [[0.0; 5]; 5];
    for (row, values) in values.iter_mut().enumerate() {
        let [from, to] = patch.row(NODES[row]);
        for column in 0..5 {
            values[column] = sample(between(from, to, NODES[column]));
        }
        for column in 0..5 {
            let offset = between(from, to, NODES[column]);
            let mass = values[column] * WEIGHTS[row] * jacobian(NODES[column], NODES[row]);
            sums[0][column] += mass;
            sums[1][column] += mass * offset.x;
            sums[2][column] += mass * offset.y;
            sums[3][column] += mass * offset.length_squared();
            sizes[column] += mass.abs();
        }
    }

    let blend_rows = |weights: [f64; 5]| from_fn(|column| dot(weights, from_fn(|row| values[row][column])));
    let mut misfit = 0.0;
    for (t, to_t) in PROBES.into_iter().zip(TO_PROBES) {
        let row = blend_rows(to_t);
        for (s, to_s) in PROBES.into_iter().zip(TO_PROBES) {
            misfit += 0.25 * (sample(patch.at(s, t)) - dot(to_s, row)).abs();
        }
    }
    let [head_s, tail_s] = rule::head_and_tail(blend_rows(WEIGHTS));
    let [head_t, tail_t] = rule::head_and_tail(values.map(|row| dot(WEIGHTS, row)));
    // If only the probes saw something, the nodes cannot tell which way it runs.
    let along_s = if tail_s + tail_t > 0.01 * misfit { tail_s > tail_t } else { side_s > side_t };
    Estimate {
        integrals: sums.map(|columns| dot(WEIGHTS, columns)),
        size: dot(WEIGHTS, sizes),
        error: if is_sliver {
            0.0
        } else {
            jacobian(0.5, 0.5) * rule::error(misfit, [head_s + head_t, tail_s + tail_t])
        },
        halves: patch.halves(along_s),
    }
}
