//! Clipping rings by half-planes, after Sutherland and Hodgman.
//!
//! A ring that is not convex may come out with bridges of no width, which change none of its integrals.

use cvtopt_geometry::{Point, Rect, Vector};

/// Closed rings, each with a density that is negative for a hole.
#[derive(Clone, Default)]
pub(super) struct Rings {
    pub(super) vertices: Vec<Vector>,
    /// For each ring, one past its last vertex, and its density.
    ends: Vec<(usize, f64)>,
}

/// A line x = `at` or y = `at`.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub(super) is_vertical: bool,
    pub(super) at: f64,
}

impl Cut {
    /// The signed distance from the line.
    pub(super) fn side(self, v: Vector) -> f64 {
        (if self.is_vertical { v.x } else { v.y }) - self.at
    }

    /// A point moved onto the line.
    pub(super) fn project(self, v: Vector) -> Vector {
        if self.is_vertical { Vector::new(self.at, v.y) } else { Vector::new(v.x, self.at) }
    }
}

/// An upright box.
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    pub(super) min: Vector,
    pub(super) max: Vector,
}

impl Bounds {
    #[inline]
    pub(super) fn around(vertices: impl IntoIterator<Item = Vector>) -> Self {
        let zero = Point::default();
        let Rect { min, max } = Rect::around(vertices.into_iter().map(|v| zero + v));
        Self { min: min - zero, max: max - zero }
    }

    #[inline]
    pub(super) fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x && other.min.x <= self.max.x && self.min.y <= other.max.y && other.min.y <= self.max.y
    }

    /// The least and the greatest distance of its points to the left of an edge, times the edge's length.
    #[inline]
    pub(super) fn heights_over(self, [v, w]: [Vector; 2]) -> [f64; 2] {
        let along = w - v;
        let middle = along.cross((self.min - v) + (self.max - v));
        let size = self.max - self.min;
        let reach = along.x.abs() * size.y + along.y.abs() * size.x;
        [0.5 * (middle - reach), 0.5 * (middle + reach)]
    }

    pub(super) fn has_on_outline(self, [v, w]: [Vector; 2]) -> bool {
        (v.x == w.x && (v.x == self.min.x || v.x == self.max.x))
            || (v.y == w.y && (v.y == self.min.y || v.y == self.max.y))
    }

    /// Whether any area lies between an edge within it and its bottom.
    pub(super) fn has_room_below(self, [v, w]: [Vector; 2]) -> bool {
        v.x != w.x && v.y.max(w.y) > self.min.y
    }
}

impl Rings {
    /// A ring with more vertices than this is part of a coast, and is not tested for being convex.
    pub(super) const MOST_CONVEX: usize = 12;

    pub(super) fn clear(&mut self) {
        self.vertices.clear();
        self.ends.clear();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Whether there is one ring, which has all its other vertices on the left of each edge.
    pub(super) fn is_convex(&self) -> bool {
        /// The direction of an edge shorter than this share of its coordinates is not to be trusted.
        const SHORTEST: f64 = 1e-7;
        let ring = &self.vertices;
        let has_all_on_left = |[v, w]: [Vector; 2]| {
            (w - v).length_squared() > SHORTEST * SHORTEST * v.length_squared()
                && ring.iter().all(|&p| p == v || p == w || (w - v).cross(p - v) > 0.0)
        };
        self.ends.len() == 1 && ring.len() <= Self::MOST_CONVEX && sides(ring).all(has_all_on_left)
    }

    /// Makes a ring of the vertices that were pushed since the last.
    pub(super) fn close(&mut self, density: f64) {
        let first = self.ends.last().map_or(0, |last| last.0);
        if self.vertices.len() < first + 3 {
            self.vertices.truncate(first);
        } else {
            self.ends.push((self.vertices.len(), density));
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Vector], f64)> {
        self.ends
            .iter()
            .scan(0, |first, &(end, density)| Some((&self.vertices[std::mem::replace(first, end)..end], density)))
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = [Vector; 2]> {
        self.iter().flat_map(|(ring, _)| sides(ring))
    }

    /// How often they wind around a box, if they run along its outline alone.
    pub(super) fn winding_about(&self, bounds: Bounds) -> Option<f64> {
        if !self.edges().all(|edge| bounds.has_on_outline(edge)) {
            return None;
        }
        let Bounds { min, max } = bounds;
        let twice_area: f64 = self.edges().map(|[v, w]| (v - min).cross(w - min)).sum();
        Some((twice_area / (2.0 * (max.x - min.x) * (max.y - min.y))).round())
    }

    /// Fills `kept` with what lies in a box.
    pub(super) fn cut_to(&self, Bounds { min, max }: Bounds, kept: &mut Self, scratch: &mut Self) {
        self.cut_into(Cut { is_vertical: true, at: min.x }, 1.0, scratch);
        scratch.cut_into(Cut { is_vertical: false, at: min.y }, 1.0, kept);
        kept.cut_into(Cut { is_vertical: true, at: max.x }, -1.0, scratch);
        scratch.cut_into(Cut { is_vertical: false, at: max.y }, -1.0, kept);
    }

    pub(super) fn shrink(&mut self) {
        self.vertices.shrink_to_fit();
        self.ends.shrink_to_fit();
    }

    /// Fills `kept` with what lies below the cut, for a `sign` of −1, or above it, for 1.
    pub(super) fn cut_into(&self, cut: Cut, sign: f64, kept: &mut Self) {
        kept.clear();
        for (ring, density) in self.iter() {
            clip(ring, |v| sign * cut.side(v), |v| cut.project(v), &mut kept.vertices);
            kept.close(density);
        }
    }
}

/// The ends of a ring's edges.
pub(super) fn sides(ring: &[Vector]) -> impl Iterator<Item = [Vector; 2]> {
    ring.iter()
        .scan(ring.last().copied().unwrap_or_default(), |last, &next| Some([std::mem::replace(last, next), next]))
}

/// Appends the part of a ring where `height`, a linear function, is positive. New vertices go through `settle`.
pub(super) fn clip(
    ring: &[Vector],
    height: impl Fn(Vector) -> f64,
    settle: impl Fn(Vector) -> Vector,
    kept: &mut Vec<Vector>,
) {
    for [v, w] in sides(ring) {
        let (from, to) = (height(v), height(w));
        if (from > 0.0) != (to > 0.0) {
            let crossing = if to == 0.0 { w } else { v + (w - v) * (from / (from - to)) };
            kept.push(settle(crossing));
        }
        if to > 0.0 {
            kept.push(w);
        }
    }
}
