//! Points spread uniformly over a domain, however little of its box it fills.

use cvtopt_geometry::{Domain, Point};
use rayon::prelude::*;

use crate::numerics::order::ascending;
use crate::numerics::random::{Interval, Random};

/// Slabs of equal height, and as many again that each hold equally many vertices.
const SLABS: usize = 1024;

/// The most heights that are tried in a slab, for one that meets the domain.
const MAX_HEIGHTS: usize = 64;

/// Sites in one parallel task.
const CHUNK: usize = 1024;

/// A site starts in the middle half of the band that its size gives it.
const WITHIN_BAND: Interval = Interval { start: 0.25, length: 0.5 };

/// The fractional part of the golden ratio, whose multiples are spread most evenly.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// Maps the unit square onto a domain: one number picks a thin horizontal slab by its area, and the
/// other a place along the slab.
pub(super) struct Sampler<'a> {
    domain: &'a Domain,
    /// The heights that part the slabs, in ascending order.
    levels: Vec<f64>,
    /// The area below each level.
    below: Vec<f64>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(domain: &'a Domain) -> Self {
        let levels = levels(domain);
        Self { domain, below: areas_below(domain, &levels), levels }
    }

    fn point(&self, along: f64, up: f64) -> Point {
        let area = up * self.below[self.below.len() - 1];
        let top = self.below.partition_point(|&below| below <= area).clamp(1, self.below.len() - 1);
        let mut height = (area - self.below[top - 1]) / (self.below[top] - self.below[top - 1]);
        let bounds = self.domain.bounds();
        let level = |height: f64| self.levels[top - 1] + (self.levels[top] - self.levels[top - 1]) * height;
        // A slab may hold a gap between islands; then other heights in it are tried.
        let tries = if self.domain.is_box() { 0 } else { MAX_HEIGHTS };
        for _ in 0..tries {
            if let Some(point) = self.point_at_level(along, level(height)) {
                return point;
            }
            height = (height + GOLDEN).fract();
        }
        Point::new(bounds.min.x + bounds.size().x * along, level(height))
    }

    /// The point that is this share of the way along what the domain has of a horizontal line.
    fn point_at_level(&self, along: f64, y: f64) -> Option<Point> {
        let spans = self.domain.spans(y);
        let mut rest = along * spans.iter().map(|span| span.right - span.left).sum::<f64>();
        for span in spans {
            if rest < span.right - span.left {
                return Some(Point::new(span.left + rest, y));
            }
            rest -= span.right - span.left;
        }
        None
    }

    pub(super) fn random(&self, count: usize, random: &mut Random) -> Vec<Point> {
        let mut sites: Vec<_> = (0..count).map(|_| Point::new(random.fraction(), random.fraction())).collect();
        sites.par_iter_mut().with_min_len(CHUNK).for_each(|site| *site = self.point(site.x, site.y));
        sites
    }

    /// A site for each size, evenly spread, with room in proportion to it. Like sizes are put together,
    /// since a Voronoi cell cannot be much smaller than all its neighbours and stay round.
    pub(super) fn by_size(&self, sizes: &[f64], random: &mut Random) -> Vec<Point> {
        let mut order = ascending(sizes.to_vec());
        if random.chance(0.5) {
            order.reverse();
        }
        let total: f64 = sizes.iter().sum();
        let mut passed = 0.0;
        let mut along = random.fraction();
        let mut sites = vec![Point::default(); sizes.len()];
        for index in order {
            along = (along + GOLDEN).fract();
            let up = (passed + sizes[index] * random.within(WITHIN_BAND)) / total;
            sites[index] = self.point(along, up);
            passed += sizes[index];
        }
        sites
    }
}

fn levels(domain: &Domain) -> Vec<f64> {
    let bounds = domain.bounds();
    let mut heights: Vec<_> = domain.segments().map(|segment| domain.segment(segment)[0].y).collect();
    heights.sort_by(f64::total_cmp);
    let at_vertices = heights.iter().copied().step_by(heights.len().div_ceil(SLABS));
    let slabs = if domain.is_box() { 1 } else { SLABS };
    let even = (1..slabs).map(|k| bounds.min.y + bounds.size().y * (k as f64 / slabs as f64));
    let mut levels: Vec<_> = at_vertices.chain(even).chain([bounds.max.y]).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels
}

/// The domain's area below each level. By Green's theorem, a slab's is ∫x dy along the boundary within it.
fn areas_below(domain: &Domain, levels: &[f64]) -> Vec<f64> {
    let left = domain.bounds().min.x;
    let mut below = vec![0.0; levels.len()];
    for [p, q] in domain.segments().map(|segment| domain.segment(segment)).filter(|[p, q]| p.y != q.y) {
        let low = p.y.min(q.y);
        let high = p.y.max(q.y);
        let first = levels.partition_point(|&level| level <= low);
        for top in (first..levels.len()).take_while(|&top| levels[top - 1] < high) {
            let from = levels[top - 1].max(low);
            let to = levels[top].min(high);
            let middle = (p.x - left) + (q.x - p.x) * ((0.5 * (from + to) - p.y) / (q.y - p.y));
            below[top] += middle * (to - from).copysign(q.y - p.y);
        }
    }
    for top in 1..below.len() {
        below[top] = below[top - 1] + below[top].max(0.0);
    }
    below
}
