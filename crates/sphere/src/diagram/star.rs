//! The hot loop: one pass that certifies the kept triangulation and integrates every small cell.
//!
//! Projected from the sphere's centre onto the tangent plane at its site, a cell is a polygon: the neighbour at the
//! offset d leaves it the points u with u · d ≤ |d|²/2. The sphere enters only through weights that are power
//! series in |u|², of which two terms are kept. The density is taken to be linear.
//!
//! Each vector lane holds one cell and does the same operations in the same order, with no fused multiply-add,
//! so the results have the same bits at any vector width.

use cvtopt_geometry::shared::{Doubt, Lanes, MAX_DEGREE, SURELY_POSITIVE, Star, WELL_SHAPED};
use fearless_simd::{Level, dispatch, f64x4, mask64x4, prelude::*};

use super::hull::LEAST_DISTANCE;
use super::lanes::{Lanes3, Tangents};
use super::quadrature::Moments;
use crate::density::Density;
use crate::vector::Vector3;

/// The hull is that of the sites as rounded, which are off the sphere by up to 4 × 10⁻¹⁶. In the test for
/// [`SURELY_POSITIVE`], that changes each of the two vertices' terms by at most 1230 times as much.
const OFF_SPHERE: f64 = 2e-12;

/// The series serve up to this |u|², where they are good to about 10⁻⁵ of the energy and 10⁻⁷ of a width.
const WIDEST: f64 = 2e-3;

/// 1, and a margin so that rounding cannot lift a lower bound on the edge ratio above the ratio itself.
const JUST_OVER_ONE: f64 = 1.000_001;

/// What the pass finds for one cell.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Survey {
    pub(super) moments: Moments,
    /// A lower bound on the edge ratio.
    pub(super) least_ratio: f32,
    /// Whether the cell is small and well shaped enough for the figures to hold.
    pub(super) is_measured: bool,
}

/// What the pass reads.
#[derive(Clone, Copy)]
pub(super) struct Stars<'a> {
    pub(super) level: Level,
    pub(super) sites: &'a [Vector3],
    pub(super) stars: &'a [Star],
    pub(super) density: Option<&'a Density>,
}

impl Stars<'_> {
    /// Surveys the cells `site(0)` to `site(count − 1)`.
    #[inline]
    pub(super) fn survey(self, count: usize, site: impl Fn(usize) -> usize, store: impl FnMut(usize, Survey, Doubt)) {
        match self.density {
            None => dispatch!(self.level, simd => self.survey_with::<_, false>(simd, count, site, store)),
            Some(_) => dispatch!(self.level, simd => self.survey_with::<_, true>(simd, count, site, store)),
        }
    }

    #[inline(always)]
    fn survey_with<S: Simd, const SLOPED: bool>(
        self,
        simd: S,
        count: usize,
        site: impl Fn(usize) -> usize,
        mut store: impl FnMut(usize, Survey, Doubt),
    ) {
        for first in (0..count).step_by(4) {
            let last = count - 1;
            let sites = [site(first), site(last.min(first + 1)), site(last.min(first + 2)), site(last.min(first + 3))];
            let mut values = [1.0; 4];
            let mut gradients = [Vector3::ZERO; 4];
            if SLOPED && let Some(density) = self.density {
                for lane in 0..4 {
                    (values[lane], gradients[lane]) = density.value_and_gradient(self.sites[sites[lane]]);
                }
            }
            let plane = Tangents::at(Lanes3::of(simd, self.gather(sites)));
            let slope = plane.flatten(Lanes3::of(simd, gradients));
            let ring = self.go_round::<S, SLOPED>(&plane, sites, slope);
            let [area, mass, x, y, z, energy] = ring.sums.moments(&plane, f64x4::load_array(simd, values), slope);
            let [well_shaped, delaunay, small] =
                [ring.well_shaped, ring.delaunay, ring.small].map(|mask| mask.to_bitmask());
            let least_ratio = ring.least_ratio.to_array();
            for lane in 0..4.min(count - first) {
                let doubt = if !has_lane(well_shaped, lane) {
                    Doubt::Shape
                } else if !has_lane(delaunay, lane) {
                    Doubt::Edges
                } else {
                    Doubt::None
                };
                let moment = Vector3::new(x[lane], y[lane], z[lane]);
                let moments = Moments { area: area[lane], mass: mass[lane], moment, energy: energy[lane] };
                let is_measured = has_lane(well_shaped & small, lane);
                store(first + lane, Survey { moments, least_ratio: least_ratio[lane] as f32, is_measured }, doubt);
            }
        }
    }

    #[inline(always)]
    fn gather(self, [a, b, c, d]: [usize; 4]) -> [Vector3; 4] {
        [self.sites[a], self.sites[b], self.sites[c], self.sites[d]]
    }

    #[inline(always)]
    fn spoke<S: Simd>(self, plane: &Tangents<S>, stars: [&Star; 4], k: usize) -> Spoke<S> {
        let [a, b, c, d] = stars;
        let neighbours = self.gather([a.ring[k] as usize, b.ring[k] as usize, c.ring[k] as usize, d.ring[k] as usize]);
        let offset = Lanes3::of(plane.site.x.simd, neighbours).minus(plane.site);
        Spoke { offset: plane.flatten(offset), square: offset.dot(offset) }
    }

    #[inline(always)]
    fn go_round<S: Simd, const SLOPED: bool>(self, plane: &Tangents<S>, sites: [usize; 4], slope: Lanes<S>) -> Ring<S> {
        let simd = plane.site.x.simd;
        let stars @ [a, b, c, d] =
            [&self.stars[sites[0]], &self.stars[sites[1]], &self.stars[sites[2]], &self.stars[sites[3]]];
        let longest = (a.degree.max(b.degree).max(c.degree).max(d.degree) as usize).min(MAX_DEGREE);
        let degrees = f64x4::load_array(simd, [a.degree.into(), b.degree.into(), c.degree.into(), d.degree.into()]);
        let zero = f64x4::splat(simd, 0.0);

        let first_spoke = self.spoke(plane, stars, 0);
        let mut spoke = self.spoke(plane, stars, 1);
        let (first_vertex, mut well_shaped) = first_spoke.vertex_with(spoke);
        let mut vertex = first_vertex;
        let mut delaunay = well_shaped;
        let mut sums = Sums::new(zero);
        let mut step = zero;
        let mut shortest = f64x4::splat(simd, f64::INFINITY);
        let mut perimeter = zero;
        let mut farthest = vertex.dot(vertex);
        for k in 2..longest + 1 {
            step += 1.0;
            let next_spoke = self.spoke(plane, stars, k);
            let (found, shaped) = spoke.vertex_with(next_spoke);
            // A lane that has gone round stays at its last vertex, and so adds exact zeros.
            let done = step.simd_ge(degrees);
            let next_vertex = Lanes { x: done.select(vertex.x, found.x), y: done.select(vertex.y, found.y) };
            well_shaped &= shaped;
            delaunay &= done | spoke.is_delaunay(vertex, next_vertex);
            sums.add::<SLOPED>(vertex, next_vertex, slope);
            let length = next_vertex.minus(vertex).length();
            shortest = done.select(shortest, shortest.min(length));
            perimeter += length;
            farthest = farthest.max(next_vertex.dot(next_vertex));
            spoke = next_spoke;
            vertex = next_vertex;
        }
        delaunay &= first_spoke.is_delaunay(vertex, first_vertex);
        sums.add::<SLOPED>(vertex, first_vertex, slope);
        let length = first_vertex.minus(vertex).length();
        // The projection stretches no side by more than 1 + |u|².
        let least_ratio = shortest.min(length) * degrees / ((perimeter + length) * (farthest + JUST_OVER_ONE));
        Ring { sums, least_ratio, well_shaped, delaunay, small: farthest.simd_lt(zero + WIDEST) }
    }
}

#[inline(always)]
fn has_lane(bitmask: u64, lane: usize) -> bool {
    (bitmask >> lane) & 1 == 1
}

/// What a walk round four cells finds.
struct Ring<S: Simd> {
    sums: Sums<S>,
    least_ratio: f64x4<S>,
    well_shaped: mask64x4<S>,
    delaunay: mask64x4<S>,
    small: mask64x4<S>,
}

/// Integrals over four flat polygons, each times a whole number. With g the density's slope:
struct Sums<S: Simd> {
    /// 2 ∫1.
    area: f64x4<S>,
    /// 6 ∫u.
    first: Lanes<S>,
    /// 12 ∫|u|².
    second: f64x4<S>,
    /// 24 ∫(g · u) u.
    sloped: Lanes<S>,
    /// 60 ∫|u|² u.
    third: Lanes<S>,
    /// 90 ∫|u|⁴.
    fourth: f64x4<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(zero: f64x4<S>) -> Self {
        let none = Lanes { x: zero, y: zero };
        Self { area: zero, first: none, second: zero, sloped: none, third: none, fourth: zero }
    }

    /// Adds the triangle of the site, `v` and `w`.
    #[inline(always)]
    fn add<const SLOPED: bool>(&mut self, v: Lanes<S>, w: Lanes<S>, slope: Lanes<S>) {
        let twice_area = v.cross(w);
        let vv = v.dot(v);
        let vw = v.dot(w);
        let ww = w.dot(w);
        let squares = vv + ww;
        let sum = vv + vw + ww;
        self.area += twice_area;
        self.first.add_blend(v, twice_area, w, twice_area);
        self.second += twice_area * sum;
        self.third.add_blend(v, twice_area * (sum + sum + vv - ww), w, twice_area * (sum + sum + ww - vv));
        self.fourth += twice_area * (squares * sum * 3.0 - vv * ww * 5.0 + vw * vw * 2.0);
        if SLOPED {
            let at_v = slope.dot(v) * twice_area;
            let at_w = slope.dot(w) * twice_area;
            self.sloped.add_blend(v, at_v + at_v + at_w, w, at_v + at_w + at_w);
        }
    }

    /// The area, the mass, the moment and the energy on the sphere. With s = |u|², their weights in the plane are
    /// (1 + s)^(−3/2) for an area, u (1 + s)⁻² for the moment, and s − 9s²/4 + … for the energy.
    #[inline(always)]
    fn moments(&self, plane: &Tangents<S>, density: f64x4<S>, slope: Lanes<S>) -> [[f64; 4]; 6] {
        let area = self.area * 0.5 - self.second * (1.5 / 12.0);
        let mass = density * area + slope.dot(self.first) * (1.0 / 6.0);
        let mut moment = Lanes { x: self.sloped.x * (1.0 / 24.0), y: self.sloped.y * (1.0 / 24.0) };
        moment.add_blend(self.first, density * (1.0 / 6.0), self.third, density * (-2.0 / 60.0));
        let energy =
            density * (self.second * (1.0 / 12.0) - self.fourth * (2.25 / 90.0)) + slope.dot(self.third) * (1.0 / 60.0);
        let Lanes3 { x, y, z } = plane.lift(moment);
        [area.to_array(), mass.to_array(), x.to_array(), y.to_array(), z.to_array(), energy.to_array()]
    }
}

/// Four offsets from a site to a neighbour.
#[derive(Clone, Copy)]
struct Spoke<S: Simd> {
    /// The part in the tangent plane.
    offset: Lanes<S>,
    /// The whole offset's squared length.
    square: f64x4<S>,
}

impl<S: Simd> Spoke<S> {
    /// The vertex between two spokes, and whether it can be trusted.
    #[inline(always)]
    fn vertex_with(self, other: Self) -> (Lanes<S>, mask64x4<S>) {
        let Self { offset: u, square: uu } = self;
        let Self { offset: v, square: vv } = other;
        let simd = uu.simd;
        let cross = u.cross(v);
        let scale = f64x4::splat(simd, 0.5) / cross;
        let vertex = Lanes { x: (uu * v.y - vv * u.y) * scale, y: (vv * u.x - uu * v.x) * scale };
        let is_apart = uu.simd_ge(f64x4::splat(simd, LEAST_DISTANCE * LEAST_DISTANCE));
        (vertex, cross.simd_gt((uu + vv) * WELL_SHAPED) & is_apart)
    }

    /// Whether the side from `v` to `w` surely runs anticlockwise.
    #[inline(always)]
    fn is_delaunay(self, v: Lanes<S>, w: Lanes<S>) -> mask64x4<S> {
        self.offset.cross(w.minus(v)).simd_gt((v.dot(v) + w.dot(w)) * SURELY_POSITIVE + OFF_SPHERE)
    }
}
