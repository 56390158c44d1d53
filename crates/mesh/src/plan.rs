//! What a mesh must follow.

use cvtopt_geometry::Point;
use cvtopt_solve::{Problem, SolveError};

/// A line takes at least a site for each width of its length, so one this much finer than the cells cannot be meant.
const FINEST: f64 = 1e-6;

/// What a mesh must follow. Begin from `Plan::default()` and change fields.
///
/// Where they conflict, the problem's fixed sites come first, then the outline's corners and the lines of faces,
/// and then the lines of centres. Of two lines of one kind, the earlier comes first.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Plan {
    /// Whether the outline follows the cells, as in a [`ConvexMesh`](crate::ConvexMesh).
    pub convex: bool,
    /// Lines that faces should lie on, such as faults and the borders of zones.
    pub edges_on: Vec<Line>,
    /// Lines that the centres of a chain of cells should lie on, such as rivers.
    pub centres_on: Vec<Line>,
}

/// A line to follow. It may leave the domain, and meet or cross any other.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Line {
    /// Its vertices. A ring repeats its first.
    pub points: Vec<Point>,
    /// The width of the cells along it. They are narrower where the cells around them are.
    pub width: f64,
}

impl Line {
    /// The line through some points, with cells of a width.
    pub fn new(points: impl IntoIterator<Item = Point>, width: f64) -> Self {
        Self { points: points.into_iter().collect(), width }
    }
}

impl Plan {
    pub(crate) fn check(&self, problem: &Problem) -> Result<(), SolveError> {
        if problem.shares.is_some() {
            return Err(SolveError::Incompatible {
                reason: "cells that follow lines or outlines cannot have exact shares",
            });
        }
        let least = FINEST * problem.domain.area().sqrt();
        for &Line { ref points, width } in self.edges_on.iter().chain(&self.centres_on) {
            if !(least..f64::INFINITY).contains(&width) {
                let bound = "finite, and at least a millionth of the domain's width";
                return Err(SolveError::InvalidParameter { name: "a line's width", value: width, bound });
            }
            if !points.iter().all(|point| point.is_valid()) {
                return Err(SolveError::Incompatible { reason: "a line has a point that is not finite" });
            }
        }
        Ok(())
    }
}
