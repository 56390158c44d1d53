//! Growing the quadtree, one level at a time, and counting the cells on the way.

use std::collections::HashSet;

use cvtopt_geometry::{Domain, Vector};

use super::sizing::{Sizing, Survey};
use crate::density::tree::{Cover, Leaf, Quadratic, Square, Tree};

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
        let survey = sizing.survey(&sizing.all_sources(), square.centre, square.half);
        Self { square, place: [0, 0], cover: Cover::of(domain, sizing.origin), survey }
    }

    fn child(&self, quadrant: usize, sizing: &Sizing) -> Self {
        let (square, [right, top]) = (self.square.child(quadrant), [quadrant & 1, quadrant >> 1]);
        let cover = self.cover.child(self.square, quadrant);
        let place = [2 * self.place[0] + right as i64, 2 * self.place[1] + top as i64];
        Self { square, place, cover, survey: sizing.survey(&self.survey.sources, square.centre, square.half) }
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
    let (mut level, mut weight, mut count) = (vec![Region::root(domain, sizing)], 1.0, 0.0);
    while !level.is_empty() {
        let (leaves, parents): (Vec<_>, Vec<_>) = level.into_iter().partition(Region::is_leaf);
        count += weight * leaves.iter().map(|leaf| leaf.cell_count(sizing)).sum::<f64>();
        // An odd stride favours no quadrant.
        let sample = parents.iter().step_by(parents.len().div_ceil(SAMPLE) | 1);
        weight *= parents.len() as f64 / sample.len() as f64;
        level = sample.flat_map(|parent| (0..4).map(|quadrant| parent.child(quadrant, sizing))).collect();
    }
    count
}

/// The tree of ρ, and ∫h⁻² over the domain.
pub(super) fn tree(domain: &Domain, sizing: &Sizing) -> (Tree, f64) {
    let root = Region::root(domain, sizing);
    let corners = [0, 1, 2, 3].map(|corner| sizing.density(&root.survey.sources, root.square.corner(corner)));
    let mut tree = Tree::new(sizing.origin, root.square.half);
    let (mut level, mut count, mut inner_leaves) = (vec![(0, root, corners)], 0.0, Vec::<HashSet<_>>::new());
    while !level.is_empty() {
        let inside = level.iter().map(|(_, region, _)| region).filter(|region| !region.is_outside());
        inner_leaves.push(inside.filter(|region| region.is_leaf()).map(|region| region.place).collect());
        // Whether no leaf of this size or larger covers a place in the domain.
        let is_free = |place: [i64; 2]| {
            inner_leaves.iter().rev().enumerate().all(|(up, leaves)| !leaves.contains(&place.map(|k| k >> up)))
        };
        let mut next = Vec::new();
        for (node, region, corners) in level {
            if region.is_leaf() {
                count += region.cell_count(sizing);
                let polynomial = if region.is_outside() {
                    // Cells reach outside only by rounding, which must not pick up a large ρ.
                    let least = corners.into_iter().fold(1.0, f64::min);
                    Quadratic::constant(least, least)
                } else {
                    Quadratic::through_corners(corners)
                };
                tree.set(node, Leaf::Quadratic(polynomial), false);
            } else {
                let (first, values) = (tree.divide(node), child_corners(&region, corners, sizing, is_free));
                next.extend(
                    (0..4).map(|quadrant| (first + quadrant, region.child(quadrant, sizing), values[quadrant])),
                );
            }
        }
        level = next;
    }
    (tree.finish(), count)
}

/// ρ at the corners of each child. On a side shared with a leaf, it follows that leaf to stay continuous.
fn child_corners(
    region: &Region,
    [a, b, c, d]: [f64; 4],
    sizing: &Sizing,
    is_free: impl Fn([i64; 2]) -> bool,
) -> [[f64; 4]; 4] {
    let Region { square, place, survey, .. } = region;
    let exact =
        |x: i64, y: i64| sizing.density(&survey.sources, square.centre + Vector::new(x as f64, y as f64) * square.half);
    let side = |x, y, ends: f64| if is_free([place[0] + x, place[1] + y]) { exact(x, y) } else { 0.5 * ends };
    let (bottom, top, left, right) = (side(0, -1, a + b), side(0, 1, c + d), side(-1, 0, a + c), side(1, 0, b + d));
    let middle = exact(0, 0);
    [[a, bottom, left, middle], [bottom, b, middle, right], [left, middle, c, top], [middle, right, top, d]]
}
