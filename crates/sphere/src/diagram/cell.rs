//! One cell as a polygon of great circles, and the derivatives of its sides.

use crate::vector::Vector3;

/// The centre of the circle through three sites that turn anticlockwise about it.
///
/// It lies along the normal of their plane. But rounding has left them off the sphere, which tilts the plane of a
/// small triangle; so the normal's tangent part is taken from the sides' lengths, as if they were exactly on it.
#[inline]
pub(crate) fn circumcentre([a, b, c]: [Vector3; 3]) -> Vector3 {
    let [bc, ca, ab] = [c - b, a - c, b - a].map(Vector3::length_squared);
    // The corner that faces the longest side loses the fewest digits.
    let ([apex, left, right], [uu, vv]) = if bc >= ca && bc >= ab {
        ([a, b, c], [ab, ca])
    } else if ca >= ab {
        ([b, c, a], [bc, ab])
    } else {
        ([c, a, b], [ca, bc])
    };
    let u = left - apex;
    let v = right - apex;
    let radial = apex * (2.0 * u.cross(v).dot(apex));
    let tangent = (v * uu - u * vv).cross(apex);
    (radial + tangent).normalised()
}

/// The side of a cell that faces one neighbour. It ends where the next side starts.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) neighbour: u32,
    /// From the cell's site to the neighbour's.
    pub(crate) spoke: Vector3,
    pub(crate) start: Vector3,
    pub(crate) end: Vector3,
    /// Zero until [`Cell::measure_sides`].
    pub(crate) length: f64,
}

impl Side {
    /// Found from the side's own plane, since its ends may be opposite each other.
    fn middle(&self) -> Vector3 {
        self.spoke.cross(self.end - self.start).normalised()
    }
}

/// A buffer for one cell at a time.
#[derive(Default)]
pub(crate) struct Cell {
    pub(crate) index: u32,
    pub(crate) site: Vector3,
    /// Anticlockwise.
    pub(crate) sides: Vec<Side>,
}

impl Cell {
    /// Finds the vertices between the neighbours that the sides already name.
    pub(super) fn close(&mut self, sites: &[Vector3]) {
        let mut behind = self.sides.len() - 1;
        for ahead in 0..self.sides.len() {
            let [b, c] = [behind, ahead].map(|side| sites[self.sides[side].neighbour as usize]);
            let vertex = circumcentre([self.site, b, c]);
            self.sides[behind].end = vertex;
            self.sides[ahead].start = vertex;
            behind = ahead;
        }
    }

    pub(super) fn measure_sides(&mut self) {
        for side in &mut self.sides {
            side.length = side.start.arc_to(side.end);
        }
    }

    pub(crate) fn lengths(&self) -> impl Iterator<Item = f64> + Clone {
        self.sides.iter().map(|side| side.length)
    }

    /// The distance to the nearest neighbour.
    pub(crate) fn spacing(&self) -> f64 {
        self.sides.iter().map(|side| side.spoke.length_squared()).fold(f64::INFINITY, f64::min).sqrt()
    }

    /// Visits the far corners of *wedges*: triangles about the site that tile the cell. None has a side of over 90°.
    #[inline]
    pub(crate) fn for_each_wedge(&self, mut visit: impl FnMut(Vector3, Vector3)) {
        for side in &self.sides {
            if side.start.dot(side.end) > 0.0 {
                visit(side.start, side.end);
            } else {
                visit(side.start, side.middle());
                visit(side.middle(), side.end);
            }
        }
    }

    /// By the formula of Van Oosterom and Strackee (1983) for each wedge.
    pub(crate) fn area(&self) -> f64 {
        let site = self.site;
        let mut area = 0.0;
        self.for_each_wedge(|v, w| {
            area += 2.0 * libm::atan2((v - site).cross(w - site).dot(site), (site + v).dot(site + w));
        });
        area
    }

    /// The shortest side over the mean side.
    pub(crate) fn edge_ratio(&self) -> f64 {
        let mut shortest = f64::INFINITY;
        let mut perimeter = 0.0;
        for length in self.lengths() {
            shortest = shortest.min(length);
            perimeter += length;
        }
        shortest * self.sides.len() as f64 / perimeter
    }

    /// Gives `add` the gradient of Σ slope × length over the sides, as terms for this site and its neighbours.
    /// Only a term's part in the tangent plane of its site has meaning.
    ///
    /// This is the paper's derivative of a vertex v, which carries over. For each of its sites b and the
    /// cell's own a, v · (b − a) = 0; so δv · (b − a) = −v · (δb − δa).
    pub(crate) fn pull_back_lengths(&self, slope: impl Fn(usize) -> f64, mut add: impl FnMut(u32, Vector3)) {
        let mut own = Vector3::ZERO;
        let mut behind = self.sides.len() - 1;
        for ahead in 0..self.sides.len() {
            let before = &self.sides[behind];
            let after = &self.sides[ahead];
            let vertex = after.start;
            let u = before.spoke;
            let v = after.spoke;
            // A side runs at right angles to its spoke, even if it has no length.
            let pull = vertex.cross(u.normalised() * slope(behind) - v.normalised() * slope(ahead));
            // Both spokes are tangent at the vertex, so the pull is a sum of multiples of them.
            let per_area = 1.0 / u.cross(v).dot(vertex);
            let [of_u, of_v] = [pull.cross(v), u.cross(pull)].map(|part| part.dot(vertex) * per_area);
            let offset = vertex - self.site;
            add(before.neighbour, (u - offset) * of_u);
            add(after.neighbour, (v - offset) * of_v);
            own += offset * (of_u + of_v);
            behind = ahead;
        }
        add(self.index, own);
    }
}
