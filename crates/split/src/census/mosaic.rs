//! A tree of boxes around the tiles of a raster that is not upright in the plane.
//!
//! It integrates as the [k-d tree](super::tree) does. But its boxes may overlap, so no pixel is ever cut to fit one,
//! and a hundred million of them can be held.

use cvtopt_geometry::{Moments, Point, Rect, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::clip::{Bounds, Rings, sides};
use super::sum::{Sum, add_along};
use crate::polygon::add_moments;

/// The quadrilaterals along a tile's side.
const SIDE: usize = 4;

/// Boxes with more tiles than this build their halves on two threads.
const PARALLEL_TILES: usize = 1 << 12;

/// Four rows of four quadrilaterals that share their corners, each with a count.
#[derive(Clone, Debug)]
pub struct Tile {
    corners: [[Vector; SIDE + 1]; SIDE + 1],
    /// Negative where the corners run clockwise.
    densities: [[f64; SIDE]; SIDE],
}

impl Tile {
    /// Both are by row and column. A quadrilateral with no area is left out.
    pub fn new(corners: [[Point; SIDE + 1]; SIDE + 1], counts: [[f64; SIDE]; SIDE]) -> Self {
        let corners = corners.map(|row| row.map(|corner| corner - Point::default()));
        let mut tile = Self { corners, densities: counts };
        for (index, count) in counts.into_iter().flatten().enumerate() {
            let area = Moments::of_ring(sides(&tile.ring(index))).mass;
            tile.densities.as_flattened_mut()[index] = if (count / area).is_finite() { count / area } else { 0.0 };
        }
        tile
    }

    pub(super) fn corner(&self) -> Point {
        Point::default() + self.corners[0][0]
    }

    /// Makes its corners offsets from a point.
    pub(super) fn move_origin(&mut self, origin: Point) {
        self.corners.as_flattened_mut().iter_mut().for_each(|corner| *corner = (Point::default() + *corner) - origin);
    }

    /// The quadrilaterals are counted row by row.
    fn ring(&self, index: usize) -> [Vector; 4] {
        let above = &self.corners[index / SIDE];
        let below = &self.corners[index / SIDE + 1];
        let column = index % SIDE;
        [above[column], above[column + 1], below[column + 1], below[column]]
    }

    /// Each quadrilateral that has a count, with its density.
    fn rings(&self) -> impl Iterator<Item = ([Vector; 4], f64)> {
        let counted = self.densities.as_flattened().iter().enumerate().filter(|(_, density)| **density != 0.0);
        counted.map(|(index, &density)| (self.ring(index), density))
    }
}

pub(super) struct Mosaic {
    tiles: Vec<Tile>,
    /// Each comes before those of its first half, and they before those of its second.
    nodes: Vec<Node>,
    /// The tile of each leaf, from left to right.
    leaves: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Node {
    bounds: Bounds,
    /// About the least corner.
    moments: Moments,
}

/// A node, and the leaves below it.
#[derive(Clone, Copy)]
struct Branch {
    node: usize,
    first: usize,
    count: usize,
}

impl Branch {
    fn halves(self) -> [Self; 2] {
        let half = self.count / 2;
        let first = Self { node: self.node + 1, first: self.first, count: half };
        [first, Self { node: self.node + 2 * half, first: self.first + half, count: self.count - half }]
    }
}

/// A tile while the tree is built.
struct Leaf {
    middle: Point,
    tile: usize,
}

impl Mosaic {
    pub(super) fn new(mut tiles: Vec<Tile>) -> Self {
        tiles.retain(|tile| tile.rings().next().is_some());
        let middle = |tile: &Tile| Point::default() + tile.corners[SIDE / 2][SIDE / 2];
        let mut leaves = Vec::from_iter(tiles.iter().zip(0..).map(|(it, tile)| Leaf { middle: middle(it), tile }));
        let mut nodes = vec![Node::default(); (2 * tiles.len()).saturating_sub(1)];
        if !tiles.is_empty() {
            build(&tiles, &mut leaves, &mut nodes);
        }
        Self { tiles, nodes, leaves: leaves.into_iter().map(|leaf| leaf.tile).collect() }
    }

    /// The integrals over what lies on the left of some rings, about `origin`.
    pub(super) fn integrate(&self, region: &Rings, origin: Vector) -> Moments {
        let mut query = Query { mosaic: self, sum: Sum::about(origin), spare: Vec::new() };
        if let Some(root) = self.root() {
            query.visit(root, region);
        }
        query.sum.moments
    }

    /// Adds the integrals along the segment `ends`, about `origin`.
    pub(super) fn integrate_along(&self, ends: [Vector; 2], origin: Vector, sum: &mut EdgeMoments) {
        if let Some(root) = self.root() {
            self.visit_along(root, ends, origin, sum);
        }
    }

    fn visit_along(&self, branch: Branch, ends: [Vector; 2], origin: Vector, sum: &mut EdgeMoments) {
        let bounds = self.nodes[branch.node].bounds;
        let [lowest, highest] = bounds.heights_over(ends);
        if lowest > 0.0 || highest <= 0.0 || !bounds.meets(Bounds::around(ends)) {
            return;
        }
        if branch.count == 1 {
            return self.tile(branch).rings().for_each(|(ring, density)| add_along(&ring, density, ends, origin, sum));
        }
        for half in branch.halves() {
            self.visit_along(half, ends, origin, sum);
        }
    }

    fn root(&self) -> Option<Branch> {
        (!self.leaves.is_empty()).then_some(Branch { node: 0, first: 0, count: self.leaves.len() })
    }

    fn tile(&self, leaf: Branch) -> &Tile {
        &self.tiles[self.leaves[leaf.first]]
    }
}

/// Orders the leaves, and fills in their `nodes`.
fn build(tiles: &[Tile], leaves: &mut [Leaf], nodes: &mut [Node]) {
    if let [leaf] = leaves {
        let tile = &tiles[leaf.tile];
        let bounds = Bounds::around(tile.rings().flat_map(|(ring, _)| ring));
        let mut sum = Sum::about(bounds.min);
        tile.rings().for_each(|(ring, density)| sum.add_ring(&ring, density));
        nodes[0] = Node { bounds, moments: sum.moments };
        return;
    }
    let is_parallel = leaves.len() > PARALLEL_TILES;
    let half = leaves.len() / 2;
    let size = Rect::around(leaves.iter().map(|leaf| leaf.middle)).size();
    let along = |leaf: &Leaf| if size.x > size.y { leaf.middle.x } else { leaf.middle.y };
    leaves.select_nth_unstable_by(half, |a, b| along(a).total_cmp(&along(b)));
    let (first_leaves, second_leaves) = leaves.split_at_mut(half);
    let (first_nodes, second_nodes) = nodes[1..].split_at_mut(2 * half - 1);
    if is_parallel {
        rayon::join(|| build(tiles, first_leaves, first_nodes), || build(tiles, second_leaves, second_nodes));
    } else {
        build(tiles, first_leaves, first_nodes);
        build(tiles, second_leaves, second_nodes);
    }

    let halves = [first_nodes[0], second_nodes[0]];
    let bounds = Bounds::around(halves.iter().flat_map(|half| [half.bounds.min, half.bounds.max]));
    let mut moments = Moments::default();
    for half in halves {
        add_moments(&mut moments, half.moments, half.bounds.min - bounds.min, 1.0);
    }
    nodes[0] = Node { bounds, moments };
}

struct Query<'a> {
    mosaic: &'a Mosaic,
    sum: Sum,
    spare: Vec<Rings>,
}

impl Query<'_> {
    fn visit(&mut self, branch: Branch, region: &Rings) {
        let mut inside = self.spare.pop().unwrap_or_default();
        let mut scratch = self.spare.pop().unwrap_or_default();
        region.cut_to(self.mosaic.nodes[branch.node].bounds, &mut inside, &mut scratch);
        self.spare.push(scratch);
        if !inside.is_empty() {
            self.visit_inside(branch, &inside);
        }
        self.spare.push(inside);
    }

    /// Adds the integrals over a region that lies in the branch's box.
    fn visit_inside(&mut self, branch: Branch, region: &Rings) {
        let Node { bounds, moments } = self.mosaic.nodes[branch.node];
        if let Some(winding) = region.winding_about(bounds) {
            self.sum.add(moments, bounds.min, winding);
        } else if region.is_convex() {
            let mut cuts = [[Vector::ZERO; 2]; Rings::MOST_CONVEX];
            let count = fill(&mut cuts, region.edges().filter(|&edge| !bounds.has_on_outline(edge)));
            self.visit_convex(branch, &cuts[..count]);
        } else if branch.count == 1 {
            for edge in region.edges().filter(|&edge| bounds.has_room_below(edge)) {
                let [v, w] = edge;
                let below = Bounds::around([v, w, Vector::new(v.x, bounds.min.y)]);
                let near = self.mosaic.tile(branch).rings().filter(|&(ring, _)| Bounds::around(ring).meets(below));
                near.for_each(|(ring, density)| self.sum.add_below(&ring, density, edge));
            }
        } else {
            branch.halves().into_iter().for_each(|half| self.visit(half, region));
        }
    }

    /// Adds the integrals over what is on the left of every cut.
    fn visit_convex(&mut self, branch: Branch, cuts: &[[Vector; 2]]) {
        let Node { bounds, moments } = self.mosaic.nodes[branch.node];
        let mut crossing = [[Vector::ZERO; 2]; Rings::MOST_CONVEX];
        let mut count = 0;
        for &cut in cuts {
            let [lowest, highest] = bounds.heights_over(cut);
            if highest <= 0.0 {
                return;
            }
            if lowest < 0.0 {
                crossing[count] = cut;
                count += 1;
            }
        }
        let crossing = &crossing[..count];
        if crossing.is_empty() {
            self.sum.add(moments, bounds.min, 1.0);
        } else if branch.count == 1 {
            self.mosaic.tile(branch).rings().for_each(|(ring, density)| self.sum.add_within(&ring, density, crossing));
        } else {
            branch.halves().into_iter().for_each(|half| self.visit_convex(half, crossing));
        }
    }
}

/// Puts items at the start of `slots`, and counts them.
fn fill<T>(slots: &mut [T], items: impl Iterator<Item = T>) -> usize {
    let mut count = 0;
    for (slot, item) in slots.iter_mut().zip(items) {
        *slot = item;
        count += 1;
    }
    count
}
