//! The rule along an edge.

use cvtopt_geometry::{Edge, Point, Vector};

use super::rule::{self, INSET, NODES, PROBES, Spectrum, TO_PROBES, WEIGHTS, dot};
use super::{Estimate, Inside, between};

/// Gives points of an edge, moved into the domain where they are within rounding of its boundary.
pub(crate) struct EdgeSampler<'d> {
    inside: Inside<'d>,
    ends: [Vector; 2],
    length: f64,
    /// The normal into the cell, unless the cell is clear of the boundary.
    inward: Option<Vector>,
}

impl<'d> EdgeSampler<'d> {
    #[inline]
    pub(crate) fn new(edge: Edge<'d>) -> Self {
        let is_clear = edge.cell().is_interior() && edge.neighbour().is_some_and(|cell| cell.is_interior());
        Self {
            inside: Inside::of(edge.cell()),
            ends: [edge.start().offset(), edge.end().offset()],
            length: edge.length(),
            inward: if is_clear { None } else { Some(edge.tangent().perp()) },
        }
    }

    /// The point at a fraction of the way along, unless the domain is too thin there to hold one.
    #[inline]
    pub(crate) fn point(&self, fraction: f64) -> Option<Point> {
        let point = self.inside.site + between(self.ends[0], self.ends[1], fraction);
        let is_at_end = fraction.min(1.0 - fraction) * self.length * INSET < self.inside.margin;
        match self.inward {
            None if is_at_end => self.inside.near(point, Vector::new(1.0, 0.0)),
            None => Some(point),
            Some(inward) => {
                let moved = point + inward * self.inside.margin;
                if !is_at_end && self.inside.domain.contains(moved) {
                    return Some(moved);
                }
                self.inside.near(point, inward)
            }
        }
    }
}

/// ∫f and ∫f t over a span of t.
#[inline]
pub(super) fn estimate([from, to]: [f64; 2], mut f: impl FnMut(f64) -> f64) -> Estimate<[f64; 2], 2> {
    let width = to - from;
    let middle = 0.5 * (from + to);
    let values = NODES.map(|node| f(from + width * node));
    let misfits = [0, 1].map(|end| (f(from + width * PROBES[end]) - dot(TO_PROBES[end], values)).abs());
    let mass = width * dot(WEIGHTS, values);
    let about_start = width * width * dot(WEIGHTS, std::array::from_fn(|k| values[k] * NODES[k]));
    Estimate {
        integrals: [mass, from * mass + about_start],
        size: width * dot(WEIGHTS, values.map(f64::abs)),
        error: width * rule::error(0.5 * (misfits[0] + misfits[1]), Spectrum::of(values)),
        halves: [[from, middle], [middle, to]],
    }
}
