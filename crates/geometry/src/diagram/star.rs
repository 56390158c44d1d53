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

/// What the pass finds for one cell. The figures mean nothing where the doubt is [`Doubt::Shape`].
#[derive(Clone, Copy)]
pub(super) struct Measurement {
    pub(super) moments: Moments,
    pub(super) doubt: Doubt,
    /// See [`EVENNESS_STEPS`].
    pub(super) evenness: u8,
}

/// The same for four cells, with a bit for each in the masks.
struct FourMeasurements {
    mass: [f64; 4],
    moment_x: [f64; 4],
    moment_y: [f64; 4],
    energy: [f64; 4],
    evenness: [f64; 4],
    well_shaped: u64,
    delaunay: u64,
}

impl FourMeasurements {
    #[inline(always)]
    fn lane(&self, lane: usize) -> Measurement {
        let doubt = match (self.well_shaped >> lane & 1, self.delaunay >> lane & 1) {
            (0, _) => Doubt::Shape,
            (_, 0) => Doubt::Edges,
            _ => Doubt::None,
        };
        let moment = Vector::new(self.moment_x[lane], self.moment_y[lane]);
        let moments = Moments { mass: self.mass[lane], moment, energy: self.energy[lane] };
        Measurement { moments, doubt, evenness: self.evenness[lane] as u8 }
    }
}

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
    #[inline]
    pub(super) fn measure(self, count: usize, site: impl Fn(usize) -> usize, store: impl FnMut(usize, Measurement)) {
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
        mut store: impl FnMut(usize, Measurement),
    ) {
        for first in (0..count).step_by(4) {
            let last = count - 1;
            let sites = [site(first), site(last.min(first + 1)), site(last.min(first + 2)), site(last.min(first + 3))];
            let four = self.measure_four::<S, WEIGHTED>(simd, sites);
            for lane in 0..4.min(count - first) {
                store(first + lane, four.lane(lane));
            }
        }
    }

    #[inline(always)]
    fn gather<S: Simd>(self, simd: S, [a, b, c, d]: [usize; 4]) -> Lanes<S> {
        let [a, b, c, d] = [self.points[a], self.points[b], self.points[c], self.points[d]];
        Lanes { x: f64x4::load_array(simd, [a.x, b.x, c.x, d.x]), y: f64x4::load_array(simd, [a.y, b.y, c.y, d.y]) }
    }

    #[inline(always)]
    fn gather_weights<S: Simd>(self, simd: S, [a, b, c, d]: [usize; 4]) -> f64x4<S> {
        f64x4::load_array(simd, [self.weights[a], self.weights[b], self.weights[c], self.weights[d]])
    }

    /// From four sites to a neighbour of each.
    #[inline(always)]
    fn spoke<S: Simd, const WEIGHTED: bool>(self, centre: Sites<S>, neighbours: [usize; 4]) -> Spoke<S> {
        let simd = centre.weights.simd;
        let offset = self.gather(simd, neighbours).minus(centre.points);
        let square = offset.dot(offset);
        let lift = if WEIGHTED { square - (self.gather_weights(simd, neighbours) - centre.weights) } else { square };
        Spoke { offset, square, lift }
    }

    #[inline(always)]
    fn measure_four<S: Simd, const WEIGHTED: bool>(self, simd: S, sites: [usize; 4]) -> FourMeasurements {
        let [a, b, c, d] = [&self.stars[sites[0]], &self.stars[sites[1]], &self.stars[sites[2]], &self.stars[sites[3]]];
        let ring = |k: usize| [a.ring[k] as usize, b.ring[k] as usize, c.ring[k] as usize, d.ring[k] as usize];
        let longest = (a.degree.max(b.degree).max(c.degree).max(d.degree) as usize).min(MAX_DEGREE);
        let degrees = f64x4::load_array(simd, [a.degree.into(), b.degree.into(), c.degree.into(), d.degree.into()]);
        let zero = f64x4::splat(simd, 0.0);
        let points = self.gather(simd, sites);
        let weights = if WEIGHTED { self.gather_weights(simd, sites) } else { zero };
        let centre = Sites { points, weights };

        let first_spoke = self.spoke::<S, WEIGHTED>(centre, ring(0));
        let mut spoke = self.spoke::<S, WEIGHTED>(centre, ring(1));
        let (first_vertex, mut well_shaped) = first_spoke.power_centre(spoke);
        let mut vertex = first_vertex;
        let mut sums = Sums { twice_area: zero, moment_x: zero, moment_y: zero, energy: zero };
        let mut delaunay = well_shaped;
        let mut step = zero;
        // The least and the sum of the edges' squared lengths.
        let mut shortest = f64x4::splat(simd, f64::INFINITY);
        let mut squares = zero;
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
            shortest = done.select(shortest, shortest.min(square));
            squares += square;
            spoke = next_spoke;
            vertex = next_vertex;
        }
        delaunay &= add_edge::<S, WEIGHTED>(&mut sums, vertex, first_vertex, first_spoke);
        let square = first_vertex.minus(vertex).dot(first_vertex.minus(vertex));
        let evenness = shortest.min(square) * degrees * EVENNESS_STEPS / (squares + square);
        if WEIGHTED {
            // Each vertex is about as far from the site as the first, give or take the cell's size.
            well_shaped &= sums.twice_area.simd_gt(first_vertex.dot(first_vertex) * NEAR_ITS_SITE);
        }
        FourMeasurements {
            mass: (sums.twice_area * 0.5).to_array(),
            moment_x: (sums.moment_x * (1.0 / 6.0)).to_array(),
            moment_y: (sums.moment_y * (1.0 / 6.0)).to_array(),
            energy: (sums.energy * (1.0 / 12.0)).to_array(),
            evenness: evenness.to_array(),
            well_shaped: well_shaped.to_bitmask(),
            delaunay: delaunay.to_bitmask(),
        }
    }
}

type Mask<S> = fearless_simd::mask64x4<S>;

/// Four sites.
#[derive(Clone, Copy)]
struct Sites<S: Simd> {
    points: Lanes<S>,
    weights: f64x4<S>,
}

/// Sums over the triangles of four cells: twice the area, 6 times the first moment, and 12 times the energy.
struct Sums<S: Simd> {
    twice_area: f64x4<S>,
    moment_x: f64x4<S>,
    moment_y: f64x4<S>,
    energy: f64x4<S>,
}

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
        let Self { offset: u, lift: uu, .. } = self;
        let Self { offset: v, lift: vv, .. } = other;
        let cross = u.cross(v);
        let scale = f64x4::splat(cross.simd, 0.5) / cross;
        let centre = Lanes { x: (uu * v.y - vv * u.y) * scale, y: (vv * u.x - uu * v.x) * scale };
        (centre, cross.simd_gt((self.square + other.square) * WELL_SHAPED))
    }
}

/// Adds the triangle of the site, `v` and `w` to the sums, and tells whether the edge surely runs
/// anticlockwise, which is the Delaunay condition for `spoke`.
#[inline(always)]
fn add_edge<S: Simd, const WEIGHTED: bool>(sums: &mut Sums<S>, v: Lanes<S>, w: Lanes<S>, spoke: Spoke<S>) -> Mask<S> {
    let twice_area = v.cross(w);
    let squares = v.dot(v) + w.dot(w);
    sums.twice_area += twice_area;
    sums.moment_x += twice_area * (v.x + w.x);
    sums.moment_y += twice_area * (v.y + w.y);
    sums.energy += twice_area * (squares + v.dot(w));
    let size = if WEIGHTED { squares + spoke.square } else { squares };
    spoke.offset.cross(w.minus(v)).simd_gt(size * SURELY_POSITIVE)
}
