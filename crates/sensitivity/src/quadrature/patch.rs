//! The rule on a convex quadrilateral.

use std::array::from_fn;

use cvtopt_geometry::{Point, Vector};

use super::rule::{self, INSET, NODES, PROBES, Spectrum, TO_PROBES, WEIGHTS, dot};
use super::{Estimate, Inside, between, fractions};

/// The nodes show which way f varies if their tails are over this share of the misfit at the probes.
const TELLING_TAIL: f64 = 0.01;

/// The bilinear image of the unit square of (s, t).
#[derive(Clone, Copy)]
pub(super) struct Patch {
    /// Offsets from a site, anticlockwise from (0, 0). Two of them may coincide.
    pub(super) corners: [Vector; 4],
}

/// How much a patch stretches the area at (s, t). That is linear in both.
#[derive(Clone, Copy)]
struct Stretch {
    base: f64,
    by_s: f64,
    by_t: f64,
}

impl Stretch {
    #[inline]
    fn of(Patch { corners: [a, b, c, d] }: Patch) -> Self {
        let twist = (c - d) - (b - a);
        Self { base: (b - a).cross(d - a), by_s: (b - a).cross(twist), by_t: twist.cross(d - a) }
    }

    #[inline]
    fn at(self, s: f64, t: f64) -> f64 {
        self.base + self.by_t * t + self.by_s * s
    }

    /// The least at any sample.
    #[inline]
    fn least(self) -> f64 {
        let least_rise = |slope: f64| (slope * PROBES[0]).min(slope * PROBES[1]);
        self.base + least_rise(self.by_t) + least_rise(self.by_s)
    }
}

impl Patch {
    /// The ends of the line of constant t.
    #[inline]
    fn row(self, t: f64) -> [Vector; 2] {
        let [a, b, c, d] = self.corners;
        [between(a, d, t), between(b, c, t)]
    }

    #[inline]
    fn at(self, s: f64, t: f64) -> Vector {
        let [from, to] = self.row(t);
        between(from, to, s)
    }

    fn part(self, [s0, s1]: [f64; 2], [t0, t1]: [f64; 2]) -> Self {
        Self { corners: [self.at(s0, t0), self.at(s1, t0), self.at(s1, t1), self.at(s0, t1)] }
    }

    /// The squares of the longer side along s, and of the longer along t.
    #[inline]
    fn sides_squared(self) -> [f64; 2] {
        let [a, b, c, d] = self.corners;
        let longer = |one: Vector, other: Vector| one.length_squared().max(other.length_squared());
        [longer(b - a, c - d), longer(d - a, c - b)]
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
        let [a, b, c, d] = self.corners;
        let [a, b, c, d] = if along_s { [a, b, c, d] } else { [b, c, d, a] };
        let near = between(a, b, 0.5);
        let far = between(d, c, 0.5);
        [Self { corners: [a, near, far, d] }, Self { corners: [near, b, c, far] }]
    }
}

/// The mass, the two components of the moment, and the energy of f on a patch.
#[inline]
pub(super) fn estimate(patch: Patch, inside: &Inside<'_>, f: &mut impl FnMut(Point) -> f64) -> Estimate<Patch, 4> {
    let stretch = Stretch::of(patch);
    // No sample is nearer to the patch's outline than the least stretch times INSET over a side.
    let [side_s, side_t] = patch.sides_squared();
    let is_sliver = stretch.least() * INSET <= inside.margin * side_s.max(side_t).sqrt();
    let mut sample = |offset: Vector| {
        let point = inside.site + offset;
        if !is_sliver || inside.holds(point) { f(point) } else { 0.0 }
    };

    // Sums are kept by column, so that the five can share vector instructions.
    let mut sums = [[0.0; 5]; 4];
    let mut sizes = [0.0; 5];
    let mut values = [[0.0; 5]; 5];
    for (row, values) in values.iter_mut().enumerate() {
        let [from, to] = patch.row(NODES[row]);
        for column in 0..5 {
            values[column] = sample(between(from, to, NODES[column]));
        }
        for column in 0..5 {
            let offset = between(from, to, NODES[column]);
            let mass = values[column] * WEIGHTS[row] * stretch.at(NODES[column], NODES[row]);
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
    let in_s = Spectrum::of(blend_rows(WEIGHTS));
    let in_t = Spectrum::of(values.map(|row| dot(WEIGHTS, row)));
    let in_both = Spectrum { head: in_s.head + in_t.head, tail: in_s.tail + in_t.tail };
    // If only the probes saw something, the nodes cannot tell which way it runs.
    let along_s = if in_both.tail > TELLING_TAIL * misfit { in_s.tail > in_t.tail } else { side_s > side_t };
    Estimate {
        integrals: sums.map(|columns| dot(WEIGHTS, columns)),
        size: dot(WEIGHTS, sizes),
        error: if is_sliver { 0.0 } else { stretch.at(0.5, 0.5) * rule::error(misfit, in_both) },
        halves: patch.halves(along_s),
    }
}
