//! Points spread uniformly over a domain, however little of its box it fills.

use cvtopt_geometry::{Domain, Point};
use rayon::prelude::*;

use crate::numerics::order::ascending;
use crate::numerics::random::Random;

/// Slabs of equal height, and as many again that each hold equally many vertices.
const SLABS: usize = 1024;

/// The fractional part of the golden ratio, whose multiples are spread most evenly.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// Maps the unit square onto a domain: one number picks a thin horizontal slab by its area, and the
/// other a place along the slab.
pub(super) struct Sampler<'a> {
    domain: &'a Domain,
    levels: Vec<f64>,
    /// The area below each level.
    below: Vec<f64>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(domain: &'a Domain) -> Self {
        let bounds = domain.bounds();
        let slabs = if domain.is_box() { 1 } else { SLABS };
        let mut heights: Vec<_> = domain.segments().map(|segment| domain.segment(segment)[0].y).collect();
        heights.sort_by(f64::total_cmp);
        let even = (1..slabs).map(|k| bounds.min.y + bounds.size().y * (k as f64 / slabs as f64));
        let mut levels: Vec<_> =
            heights.iter().copied().step_by(heights.len().div_ceil(SLABS)).chain(even).chain([bounds.max.y]).collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();

        // By Green's theorem, a slab's area is ∫x dy along the boundary within it.
        let mut below = vec![0.0; levels.len()];
        for [p, q] in domain.segments().map(|segment| domain.segment(segment)).filter(|[p, q]| p.y != q.y) {
            let (low, high) = (p.y.min(q.y), p.y.max(q.y));
            let first = levels.partition_point(|&level| level <= low);
            for top in (first..levels.len()).take_while(|&top| levels[top - 1] < high) {
                let (from, to) = (levels[top - 1].max(low), levels[top].min(high));
                let middle = (p.x - bounds.min.x) + (q.x - p.x) * ((0.5 * (from + to) - p.y) / (q.y - p.y));
                below[top] += middle * (to - from).copysign(q.y - p.y);
            }
        }
        for top in 1..below.len() {
            below[top] = below[top - 1] + below[top].max(0.0);
        }
        Self { domain, levels, below }
    }

    fn point(&self, along: f64, up: f64) -> Point {
        let area = up * self.below[self.below.len() - 1];
        let top = self.below.partition_point(|&below| below <= area).clamp(1, self.below.len() - 1);
        let mut height = (area - self.below[top - 1]) / (self.below[top] - self.below[top - 1]);
        let bounds = self.domain.bounds();
        let level = |height: f64| self.levels[top - 1] + (self.levels[top] - self.levels[top - 1]) * height;
        // A slab may hold a gap between islands; then other heights in it are tried.
        for _ in 0..if self.domain.is_box() { 0 } else { 64 } {
            let spans = self.domain.spans(level(height));
            let mut rest = along * spans.iter().map(|span| span.right - span.left).sum::<f64>();
            for span in spans {
                if rest < span.right - span.left {
                    return Point::new(span.left + rest, level(height));
                }
                rest -= span.right - span.left;
            }
            height = (height + GOLDEN).fract();
        }
        Point::new(bounds.min.x + bounds.size().x * along, level(height))
    }

    pub(super) fn random(&self, count: usize, random: &mut Random) -> Vec<Point> {
        let mut sites: Vec<_> = (0..count).map(|_| Point::new(random.fraction(), random.fraction())).collect();
        sites.par_iter_mut().with_min_len(1024).for_each(|site| *site = self.point(site.x, site.y));
        sites
    }

    /// A site for each size, evenly spread, with room in proportion to it. Like sizes are put together,
    /// since a Voronoi cell cannot be much smaller than all its neighbours and stay round.
    pub(super) fn by_size(&self, sizes: &[f64], random: &mut Random) -> Vec<Point> {
        let mut order = ascending(sizes.to_vec());
        if random.fraction() < 0.5 {
            order.reverse();
        }
        let (total, mut passed, mut along) = (sizes.iter().sum::<f64>(), 0.0, random.fraction());
        let mut sites = vec![Point::default(); sizes.len()];
        for index in order {
            along = (along + GOLDEN).fract();
            sites[index] = self.point(along, (passed + sizes[index] * (0.25 + 0.5 * random.fraction())) / total);
            passed += sizes[index];
        }
        sites
    }
}
