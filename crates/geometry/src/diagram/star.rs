//! The hot loop: one pass that certifies the kept triangulation and integrates every cell.
//!
//! Each vector lane holds one cell and does the same operations in the same order, with no fused
//! multiply-add, so the results have the same bits at any vector width.

use fearless_simd::{Level, dispatch, f64x4, prelude::*};

use crate::construct::{SURELY_POSITIVE, WELL_SHAPED};
use crate::lanes::Lanes;
use crate::triangulation::{Doubt, MAX_DEGREE, Triangulation};
pub(super) use crate::triangulation::{Neighbours, Star};
use crate::{Moments, Point, Vector};

/// A power cell whose area is under this share of a vertex's squared distance is far from its site for its
/// size. Integrating it about the site would lose digits, so it gets a list.
const NEAR_ITS_SITE: f64 = 1.0 / 4096.0;

/// A cell's evenness is its shortest edge's square over the mean square, in this many steps. Since the
/// mean edge is no more than the root mean square, it bounds the square of the edge ratio from below.
pub(super) const EVENNESS_STEPS: f64 = 255.0;

/// What the pass reads.
#[derive(Clone, Copy)]
pub(super) struct Stars<'a> {
    level: Level,
    points: &'a [Point],
    weights: &'a [f64],
    stars: &'a [Star],
}

impl<'a> Stars<'a> {
    pub(super) fn new(level: Level, triangulation: &'a Triangulation, stars: &'a [Star]) -> Self {
        Self { level, points: &triangulation.points, weights: &triangulation.surface.weights, stars }
    }

    /// Measures the cells `site(0)` to `site(count − 1)` as if there were no boundary.
    /// `store` gets the moments, the doubt and the evenness. The figures mean nothing where the doubt is [`Doubt::Shape`].
    #[inline]
    pub(super) fn measure(
        self,
        count: usize,
        site: impl Fn(usize) -> usize,
        store: impl FnMut(usize, Moments, Doubt, u8),
    ) {
        if self.weights.is_empty() {
            dispatch!(self.level, simd => self.measure_with::<_, false>(simd, count, site, store));
        } else {
            dispatch!(self.level, simd => self.measure_with::<_, true>(simd, count, site, store));
        }
    }

    #[inline(always)]
    fn measure_with<S: Simd, const WEIGHTED: bool>(
        self,
        simd: S,
        count: usize,
        site: impl Fn(usize) -> usize,
        mut store: impl FnMut(usize, Moments, Doubt, u8),
    ) {
        for first in (0..count).step_by(4) {
            let last = count - 1;
            let sites = [site(first), site(last.min(first + 1)), site(last.min(first + 2)), site(last.min(first + 3))];
            let (sums, well_shaped, delaunay) = self.measure_four::<S, WEIGHTED>(simd, sites);
            for lane in 0..4.min(count - first) {
                let doubt = match (well_shaped >> lane & 1, delaunay >> lane & 1) {
                    (0, _) => Doubt::Shape,
                    (_, 0) => Doubt::Edges,
                    _ => Doubt::None,
                };
                let [mass, x, y, energy, evenness] = sums.map(|sum| sum[lane]);
                store(first + lane, Moments { mass, moment: Vector::new(x, y), energy }, doubt, evenness as u8);
            }
        }
    }

    #[inline(always)]
    fn gather<S: Simd>(self, simd: S, [a, b, c, d]: [usize; 4]) -> Lanes<S> {
        let (a, b, c, d) = (self.points[a], self.points[b], self.points[c], self.points[d]);
        Lanes { x: f64x4::load_array(simd, [a.x, b.x, c.x, d.x]), y: f64x4::load_array(simd, [a.y, b.y, c.y, d.y]) }
    }

    #[inline(always)]
    fn gather_weights<S: Simd>(self, simd: S, [a, b, c, d]: [usize; 4]) -> f64x4<S> {
        f64x4::load_array(simd, [self.weights[a], self.weights[b], self.weights[c], self.weights[d]])
    }

    /// From four sites to a neighbour of each.
    #[inline(always)]
    fn spoke<S: Simd, const WEIGHTED: bool>(self, centre: (Lanes<S>, f64x4<S>), neighbours: [usize; 4]) -> Spoke<S> {
        let simd = centre.1.simd;
        let offset = self.gather(simd, neighbours).minus(centre.0);
        let square = offset.dot(offset);
        let lift = if WEIGHTED { square - (self.gather_weights(simd, neighbours) - centre.1) } else { square };
        Spoke { offset, square, lift }
    }

    #[inline(always)]
    fn measure_four<S: Simd, const WEIGHTED: bool>(self, simd: S, sites: [usize; 4]) -> ([[f64; 4]; 5], u64, u64) {
        let (a, b, c, d) = (&self.stars[sites[0]], &self.stars[sites[1]], &self.stars[sites[2]], &self.stars[sites[3]]);
        let ring = |k: usize| [a.ring[k] as usize, b.ring[k] as usize, c.ring[k] as usize, d.ring[k] as usize];
        let longest = (a.degree.max(b.degree).max(c.degree).max(d.degree) as usize).min(MAX_DEGREE);
        let degrees = f64x4::load_array(simd, [a.degree.into(), b.degree.into(), c.degree.into(), d.degree.into()]);
        let zero = f64x4::splat(simd, 0.0);
        let centre = (self.gather(simd, sites), if WEIGHTED { self.gather_weights(simd, sites) } else { zero });

        let first_spoke = self.spoke::<S, WEIGHTED>(centre, ring(0));
        let mut spoke = self.spoke::<S, WEIGHTED>(centre, ring(1));
        let (first_vertex, mut well_shaped) = first_spoke.power_centre(spoke);
        let mut vertex = first_vertex;
        let (mut sums, mut delaunay, mut step) = ([zero; 4], well_shaped, zero);
        let (mut shortest, mut squares) = (f64x4::splat(simd, f64::INFINITY), zero);
        for k in 2..longest + 1 {
            step += 1.0;
            let next_spoke = self.spoke::<S, WEIGHTED>(centre, ring(k));
            let (found, shaped) = spoke.power_centre(next_spoke);
            // A lane that has gone round stays at its last vertex, and so adds exact zeros.
            let done = step.simd_ge(degrees);
            let next_vertex = Lanes { x: done.select(vertex.x, found.x), y: done.select(vertex.y, found.y) };
            well_shaped &= shaped;
            delaunay &= done | add_edge::<S, WEIGHTED>(&mut sums, vertex, next_vertex, spoke);
            let square = next_vertex.minus(vertex).dot(next_vertex.minus(vertex));
            (shortest, squares) = (done.select(shortest, shortest.min(square)), squares + square);
            (spoke, vertex) = (next_spoke, next_vertex);
        }
        delaunay &= add_edge::<S, WEIGHTED>(&mut sums, vertex, first_vertex, first_spoke);
        let square = first_vertex.minus(vertex).dot(first_vertex.minus(vertex));
        let evenness = shortest.min(square) * degrees * EVENNESS_STEPS / (squares + square);
        let [area, x, y, energy] = sums;
        if WEIGHTED {
            // Each vertex is about as far from the site as the first, give or take the cell's size.
            well_shaped &= area.simd_gt(first_vertex.dot(first_vertex) * NEAR_ITS_SITE);
        }
        let (sixth, twelfth) = (1.0 / 6.0, 1.0 / 12.0);
        let sums = [
            (area * 0.5).to_array(),
            (x * sixth).to_array(),
            (y * sixth).to_array(),
            (energy * twelfth).to_array(),
            evenness.to_array(),
        ];
        (sums, well_shaped.to_bitmask(), delaunay.to_bitmask())
    }
}

type Mask<S> = fearless_simd::mask64x4<S>;

/// Four offsets from a site to a neighbour.
#[derive(Clone, Copy)]
struct Spoke<S: Simd> {
    offset: Lanes<S>,
    square: f64x4<S>,
    /// The square, less the neighbour's weight, plus the site's.
    lift: f64x4<S>,
}

impl<S: Simd> Spoke<S> {
    /// The vertex between two spokes, and whether it can be trusted.
    #[inline(always)]
    fn power_centre(self, other: Self) -> (Lanes<S>, Mask<S>) {
        let (u, v, uu, vv, cross) = (self.offset, other.offset, self.lift, other.lift, self.offset.cross(other.offset));
        let scale = f64x4::splat(cross.simd, 0.5) / cross;
        let centre = Lanes { x: (uu * v.y - vv * u.y) * scale, y: (vv * u.x - uu * v.x) * scale };
        (centre, cross.simd_gt((self.square + other.square) * WELL_SHAPED))
    }
}

/// Adds the triangle of the site, `v` and `w` to the sums, and tells whether the edge surely runs
/// anticlockwise, which is the Delaunay condition for `spoke`.
#[inline(always)]
fn add_edge<S: Simd, const WEIGHTED: bool>(
    sums: &mut [f64x4<S>; 4],
    v: Lanes<S>,
    w: Lanes<S>,
    spoke: Spoke<S>,
) -> Mask<S> {
    let (twice_area, squares) = (v.cross(w), v.dot(v) + w.dot(w));
    sums[0] += twice_area;
    sums[1] += twice_area * (v.x + w.x);
    sums[2] += twice_area * (v.y + w.y);
    sums[3] += twice_area * (squares + v.dot(w));
    let size = if WEIGHTED { squares + spoke.square } else { squares };
    spoke.offset.cross(w.minus(v)).simd_gt(size * SURELY_POSITIVE)
}
