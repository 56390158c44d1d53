//! A k-d tree of boxes, each holding the parts of the rings that lie in it, and their integrals.
//!
//! A polygon is integrated by cutting it down the tree. A box that it covers gives its integrals at once,
//! so the work grows with the polygon's outline and not with its area.

use cvtopt_geometry::{Moments, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::clip::{Bounds, Cut, Rings};
use super::sum::{Sum, add_along};
use crate::polygon::add_moments;

/// A box is cut while it has more vertices than this inside. Fewer would save little clipping, for more memory.
const LEAF_VERTICES: usize = 16;

/// Boxes with more vertices than this build their halves on two threads.
const PARALLEL_VERTICES: usize = 1 << 14;

pub(super) struct Node {
    bounds: Bounds,
    /// About the least corner.
    moments: Moments,
    content: Content,
}

enum Content {
    Rings(Rings),
    Halves(Cut, Box<[Node; 2]>),
}

impl Node {
    /// The tree of rings that lie between two corners.
    pub(super) fn new(mut rings: Rings, min: Vector, max: Vector) -> Self {
        let bounds = Bounds { min, max };
        let is_vertical = max.x - min.x > max.y - min.y;
        let inside = rings.vertices.iter().filter(|v| min.x < v.x && v.x < max.x && min.y < v.y && v.y < max.y);
        let mut places: Vec<_> = inside.map(|v| if is_vertical { v.x } else { v.y }).collect();
        let count = places.len();
        if count <= LEAF_VERTICES {
            let mut sum = Sum::about(min);
            rings.iter().for_each(|(ring, density)| sum.add_ring(ring, density));
            rings.shrink();
            return Self { bounds, moments: sum.moments, content: Content::Rings(rings) };
        }
        let cut = Cut { is_vertical, at: *places.select_nth_unstable_by(count / 2, f64::total_cmp).1 };
        let [mut below, mut above] = [(); 2].map(|()| Rings::default());
        rings.cut_into(cut, -1.0, &mut below);
        rings.cut_into(cut, 1.0, &mut above);
        drop((rings, places));
        let (lower, upper) = (|| Self::new(below, min, cut.project(max)), || Self::new(above, cut.project(min), max));
        let halves: [Self; 2] =
            if count > PARALLEL_VERTICES { rayon::join(lower, upper) } else { (lower(), upper()) }.into();
        let mut moments = Moments::default();
        for half in &halves {
            add_moments(&mut moments, half.moments, half.bounds.min - min, 1.0);
        }
        Self { bounds, moments, content: Content::Halves(cut, Box::new(halves)) }
    }

    /// The integrals over what lies on the left of some rings, about `origin`.
    pub(super) fn integrate(&self, region: &Rings, origin: Vector) -> Moments {
        let mut query = Query { sum: Sum::about(origin), spare: Vec::new(), cuts: Vec::new() };
        let mut inside = Rings::default();
        region.cut_to(self.bounds, &mut inside, &mut Rings::default());
        query.visit(self, &inside);
        query.sum.moments
    }

    /// Adds the integrals along the segment `ends`, about `origin`.
    pub(super) fn integrate_along(&self, ends: [Vector; 2], origin: Vector, sum: &mut EdgeMoments) {
        let [v, w] = ends;
        match &self.content {
            Content::Halves(cut, halves) => {
                let (from, to) = (cut.side(v), cut.side(w));
                let [first, last] = [from, to].map(|side| &halves[usize::from(side > 0.0)]);
                if (from > 0.0) == (to > 0.0) {
                    return first.integrate_along(ends, origin, sum);
                }
                let middle = v + (w - v) * (from / (from - to));
                first.integrate_along([v, middle], origin, sum);
                last.integrate_along([middle, w], origin, sum);
            }
            Content::Rings(rings) => {
                rings.iter().for_each(|(ring, density)| add_along(ring, density, ends, origin, sum))
            }
        }
    }
}

struct Query {
    sum: Sum,
    spare: Vec<Rings>,
    /// The edges of a convex region that cross the present box.
    cuts: Vec<[Vector; 2]>,
}

impl Query {
    /// Adds the integrals over a region that lies in the node's box.
    fn visit(&mut self, node: &Node, region: &Rings) {
        if region.is_empty() || node.moments.mass == 0.0 {
            return;
        }
        if let Some(winding) = region.winding_about(node.bounds) {
            return self.sum.add(node.moments, node.bounds.min, winding);
        }
        match &node.content {
            Content::Halves(cut, halves) => {
                let mut half = self.spare.pop().unwrap_or_default();
                for (child, sign) in halves.iter().zip([-1.0, 1.0]) {
                    region.cut_into(*cut, sign, &mut half);
                    self.visit(child, &half);
                }
                self.spare.push(half);
            }
            Content::Rings(rings) if region.is_convex() => {
                self.cuts.clear();
                self.cuts.extend(region.edges().filter(|&edge| !node.bounds.has_on_outline(edge)));
                rings.iter().for_each(|(ring, density)| self.sum.add_within(ring, density, &self.cuts));
            }
            Content::Rings(rings) => {
                for edge in region.edges().filter(|&edge| node.bounds.has_room_below(edge)) {
                    rings.iter().for_each(|(ring, density)| self.sum.add_below(ring, density, edge));
                }
            }
        }
    }
}
