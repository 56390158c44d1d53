//! Growing the quadtree, one level at a time, and counting the cells on the way.

use std::collections::HashSet;

use cvtopt_geometry::{Domain, Vector};

use super::sizing::{Sizing, Survey};
use crate::density::tree::{Cover, Leaf, Quadratic, Square, Tree, is_right, is_top};

/// The most squares of one level that are divided when the count is only estimated.
const SAMPLE: usize = 2048;

struct Region {
    square: Square,
    /// The column and the row among the squares of its size.
    place: [i64; 2],
    cover: Cover,
    survey: Survey,
}

impl Region {
    fn root(domain: &Domain, sizing: &Sizing) -> Self {
        // Rounding in the origin must not leave any of the domain out.
        let [low, high] = [domain.bounds().min, domain.bounds().max].map(|corner| corner - sizing.origin);
        let square = Square { centre: Vector::ZERO, half: (-low.x).max(-low.y).max(high.x).max(high.y) };
        let survey = sizing.survey(&sizing.all_sources(), square);
        Self { square, place: [0, 0], cover: Cover::of(domain, sizing.origin), survey }
    }

    fn child(&self, quadrant: usize, sizing: &Sizing) -> Self {
        let square = self.square.child(quadrant);
        let cover = self.cover.child(self.square, quadrant);
        let [left, bottom] = self.place.map(|k| 2 * k);
        let column = if is_right(quadrant) { left + 1 } else { left };
        let row = if is_top(quadrant) { bottom + 1 } else { bottom };
        Self { square, place: [column, row], cover, survey: sizing.survey(&self.survey.sources, square) }
    }

    fn is_outside(&self) -> bool {
        matches!(self.cover, Cover::Nothing)
    }

    fn is_leaf(&self) -> bool {
        self.is_outside() || !self.survey.is_coarse
    }

    /// ∫h⁻² over a leaf.
    fn cell_count(&self, sizing: &Sizing) -> f64 {
        self.cover.integrate(self.square, |at| {
            let width = sizing.width(&self.survey.sources, at);
            1.0 / (width * width)
        })
    }
}

/// The count that [`tree`] would find, from an even sample of each level.
pub(super) fn estimate_count(domain: &Domain, sizing: &Sizing) -> f64 {
    let mut level = vec![Region::root(domain, sizing)];
    // The regions that each one in the level stands for.
    let mut weight = 1.0;
    let mut count = 0.0;
    while !level.is_empty() {
        let (leaves, parents): (Vec<_>, Vec<_>) = level.into_iter().partition(Region::is_leaf);
        count += weight * leaves.iter().map(|leaf| leaf.cell_count(sizing)).sum::<f64>();
        // An odd stride favours no quadrant.
        let stride = parents.len().div_ceil(SAMPLE) | 1;
        let sample = parents.iter().step_by(stride);
        weight *= parents.len() as f64 / sample.len() as f64;
        level = sample.flat_map(|parent| (0..4).map(|quadrant| parent.child(quadrant, sizing))).collect();
    }
    count
}

/// A node of the tree that is neither divided nor set yet.
struct Pending {
    node: usize,
    region: Region,
    /// ρ at its corners.
    corners: [f64; 4],
}

impl Pending {
    fn polynomial(&self) -> Quadratic {
        if !self.region.is_outside() {
            return Quadratic::through_corners(self.corners);
        }
        // Cells reach outside only by rounding, which must not pick up a large ρ.
        let least = self.corners.into_iter().fold(1.0, f64::min);
        Quadratic::constant(least, least)
    }

    /// ρ at the corners of each child. On a side shared with a leaf, it follows that leaf to stay continuous.
    fn child_corners(&self, sizing: &Sizing, leaves: &InnerLeaves) -> [[f64; 4]; 4] {
        let Region { square, place: [column, row], ref survey, .. } = self.region;
        let [a, b, c, d] = self.corners;
        let exact = |x: i64, y: i64| {
            let at = square.centre + Vector::new(x as f64, y as f64) * square.half;
            sizing.density(&survey.sources, at)
        };
        let on_side = |x, y, ends: f64| if leaves.cover([column + x, row + y]) { 0.5 * ends } else { exact(x, y) };
        let bottom = on_side(0, -1, a + b);
        let top = on_side(0, 1, c + d);
        let left = on_side(-1, 0, a + c);
        let right = on_side(1, 0, b + d);
        let middle = exact(0, 0);
        [[a, bottom, left, middle], [bottom, b, middle, right], [left, middle, c, top], [middle, right, top, d]]
    }
}

/// The places of the leaves that are in the domain, for each level so far.
#[derive(Default)]
struct InnerLeaves {
    levels: Vec<HashSet<[i64; 2]>>,
}

impl InnerLeaves {
    fn add_level(&mut self, level: &[Pending]) {
        let regions = level.iter().map(|pending| &pending.region);
        let leaves = regions.filter(|region| region.is_leaf() && !region.is_outside());
        self.levels.push(leaves.map(|region| region.place).collect());
    }

    /// Whether one of them covers a place of the last level.
    fn cover(&self, place: [i64; 2]) -> bool {
        self.levels.iter().rev().enumerate().any(|(up, leaves)| leaves.contains(&place.map(|k| k >> up)))
    }
}

/// The tree of ρ, and ∫h⁻² over the domain.
pub(super) fn tree(domain: &Domain, sizing: &Sizing) -> (Tree, f64) {
    let root = Region::root(domain, sizing);
    let corners = [0, 1, 2, 3].map(|corner| sizing.density(&root.survey.sources, root.square.corner(corner)));
    let mut tree = Tree::new(sizing.origin, root.square.half);
    let mut count = 0.0;
    let mut leaves = InnerLeaves::default();
    let mut level = vec![Pending { node: 0, region: root, corners }];
    while !level.is_empty() {
        leaves.add_level(&level);
        for pending in std::mem::take(&mut level) {
            if pending.region.is_leaf() {
                count += pending.region.cell_count(sizing);
                tree.set(pending.node, Leaf::Quadratic(pending.polynomial()));
                continue;
            }
            let first = tree.divide(pending.node);
            for (quadrant, corners) in pending.child_corners(sizing, &leaves).into_iter().enumerate() {
                level.push(Pending { node: first + quadrant, region: pending.region.child(quadrant, sizing), corners });
            }
        }
    }
    (tree.finish(), count)
}
