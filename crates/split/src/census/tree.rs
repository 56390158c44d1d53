//! A k-d tree of boxes, each holding the parts of the rings that lie in it, and their integrals.
//!
//! A polygon is integrated by cutting it down the tree. A box that it covers gives its integrals at once,
//! so the work grows with the polygon's outline and not with its area.

use cvtopt_geometry::{Moments, Vector};
use cvtopt_sensitivity::EdgeMoments;

use super::clip::{Cut, Rings, clip, sides};
use crate::polygon::add_moments;

/// A box is cut while it has more vertices than this inside. Fewer would save little clipping, for more memory.
const LEAF_VERTICES: usize = 16;

/// Boxes with more vertices than this build their halves on two threads.
const PARALLEL_VERTICES: usize = 1 << 14;

pub(super) struct Node {
    min: Vector,
    max: Vector,
    /// About `min`.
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
        let (mut moments, is_vertical) = (Moments::default(), max.x - min.x > max.y - min.y);
        let inside = rings.vertices.iter().filter(|v| min.x < v.x && v.x < max.x && min.y < v.y && v.y < max.y);
        let mut places: Vec<_> = inside.map(|v| if is_vertical { v.x } else { v.y }).collect();
        let count = places.len();
        if count <= LEAF_VERTICES {
            for (ring, density) in rings.iter() {
                add_moments(
                    &mut moments,
                    Moments::of_ring(sides(ring).map(|ends| ends.map(|v| v - min))),
                    Vector::ZERO,
                    density,
                );
            }
            rings.shrink();
            return Self { min, max, moments, content: Content::Rings(rings) };
        }
        let cut = Cut { is_vertical, at: *places.select_nth_unstable_by(count / 2, f64::total_cmp).1 };
        let [mut below, mut above] = [(); 2].map(|()| Rings::default());
        rings.cut_into(cut, -1.0, &mut below);
        rings.cut_into(cut, 1.0, &mut above);
        drop((rings, places));
        let (lower, upper) = (|| Self::new(below, min, cut.project(max)), || Self::new(above, cut.project(min), max));
        let halves: [Self; 2] =
            if count > PARALLEL_VERTICES { rayon::join(lower, upper) } else { (lower(), upper()) }.into();
        for half in &halves {
            add_moments(&mut moments, half.moments, half.min - min, 1.0);
        }
        Self { min, max, moments, content: Content::Halves(cut, Box::new(halves)) }
    }

    /// The integrals over what lies on the left of some rings, about `origin`.
    pub(super) fn integrate(&self, mut region: Rings, origin: Vector) -> Moments {
        let mut query =
            Query { origin, sum: Moments::default(), spare: Vec::new(), scratch: Default::default(), cuts: Vec::new() };
        let mut kept = Rings::default();
        for (corner, sign) in [(self.min, 1.0), (self.max, -1.0)] {
            region.cut_into(Cut { is_vertical: true, at: corner.x }, sign, &mut kept);
            kept.cut_into(Cut { is_vertical: false, at: corner.y }, sign, &mut region);
        }
        query.visit(self, &region);
        query.sum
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
                for (ring, density) in rings.iter() {
                    for [p, q] in sides(ring) {
                        // ρ steps where the segment's line crosses an edge: add that step up to the crossing.
                        let (from, to) = ((w - v).cross(p - v), (w - v).cross(q - v));
                        if (from > 0.0) != (to > 0.0) {
                            let reach = (w - v) * ((p - v).cross(q - p) / (to - from)).clamp(0.0, 1.0);
                            let mass = reach.length() * if to > 0.0 { density } else { -density };
                            sum.mass += mass;
                            sum.moment += (v - origin + reach * 0.5) * mass;
                        }
                    }
                }
            }
        }
    }

    fn has_on_outline(&self, [v, w]: [Vector; 2]) -> bool {
        (v.x == w.x && (v.x == self.min.x || v.x == self.max.x))
            || (v.y == w.y && (v.y == self.min.y || v.y == self.max.y))
    }
}

struct Query {
    origin: Vector,
    sum: Moments,
    spare: Vec<Rings>,
    scratch: [Vec<Vector>; 2],
    /// The edges of a convex region that cross the present box.
    cuts: Vec<[Vector; 2]>,
}

impl Query {
    /// Adds the integrals over a region that lies in the node's box.
    fn visit(&mut self, node: &Node, region: &Rings) {
        if region.is_empty() || node.moments.mass == 0.0 {
            return;
        }
        let edges = || region.iter().flat_map(|ring| sides(ring.0));
        if edges().all(|edge| node.has_on_outline(edge)) {
            let twice_area: f64 = edges().map(|[v, w]| (v - node.min).cross(w - node.min)).sum();
            let winding = (twice_area / (2.0 * (node.max.x - node.min.x) * (node.max.y - node.min.y))).round();
            return add_moments(&mut self.sum, node.moments, node.min - self.origin, winding);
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
                self.cuts.extend(edges().filter(|&edge| !node.has_on_outline(edge)));
                rings.iter().for_each(|(ring, density)| self.add_within_cuts(ring, density));
            }
            Content::Rings(rings) => {
                let has_room_below = |[v, w]: &[Vector; 2]| v.x != w.x && v.y.max(w.y) > node.min.y;
                edges().filter(has_room_below).for_each(|edge| self.add_below(edge, rings));
            }
        }
    }

    /// Adds the part of a ring that is on the left of every cut.
    fn add_within_cuts(&mut self, ring: &[Vector], density: f64) {
        let ([kept, next], mut is_cut) = (&mut self.scratch, false);
        for &[v, w] in &self.cuts {
            let (height, part) = (|p: Vector| (w - v).cross(p - v), if is_cut { &kept[..] } else { ring });
            match part.iter().filter(|&&p| height(p) > 0.0).count() {
                0 => return,
                inside if inside == part.len() => {}
                _ => {
                    next.clear();
                    clip(part, height, |p| p, next);
                    std::mem::swap(kept, next);
                    is_cut = true;
                }
            }
        }
        let moments =
            Moments::of_ring(sides(if is_cut { kept } else { ring }).map(|ends| ends.map(|p| p - self.origin)));
        add_moments(&mut self.sum, moments, Vector::ZERO, density);
    }

    /// A region is what lies below its upper edges, less what lies below its lower ones.
    fn add_below(&mut self, [v, w]: [Vector; 2], rings: &Rings) {
        let (left, right, sign) = if w.x < v.x { (w, v, 1.0) } else { (v, w, -1.0) };
        let [first, second] = &mut self.scratch;
        for (ring, density) in rings.iter() {
            first.clear();
            clip(ring, |p| p.x - left.x, |p| p, first);
            second.clear();
            clip(first, |p| right.x - p.x, |p| p, second);
            first.clear();
            clip(second, |p| (p - left).cross(right - left), |p| p, first);
            let moments = Moments::of_ring(sides(first).map(|ends| ends.map(|p| p - self.origin)));
            add_moments(&mut self.sum, moments, Vector::ZERO, sign * density);
        }
    }
}
