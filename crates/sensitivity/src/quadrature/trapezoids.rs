//! Cutting any polygon into trapezoids, by sweeping a level line upwards.
//!
//! A trapezoid lasts as long as the same two walls face each other, so there are about as many as vertices.

use cvtopt_geometry::Vector;

use super::between;
use super::patch::Patch;

/// An edge that is not level, from its lower end to its upper.
#[derive(Clone, Copy)]
struct Wall {
    low: Vector,
    high: Vector,
    /// Whether the polygon is towards greater x.
    is_left: bool,
}

impl Wall {
    fn new([v, w]: [Vector; 2]) -> Self {
        if v.y < w.y { Self { low: v, high: w, is_left: false } } else { Self { low: w, high: v, is_left: true } }
    }

    fn at(&self, y: f64) -> Vector {
        let fraction = (y - self.low.y) / (self.high.y - self.low.y);
        Vector::new(between(self.low, self.high, fraction).x, y)
    }
}

/// A wall that the line meets.
struct Crossing {
    wall: usize,
    /// Twice its x, half way up to the line's next stop.
    order: f64,
}

/// A trapezoid whose top is not yet reached.
struct Open {
    left: usize,
    right: usize,
    floor: f64,
}

/// Visits trapezoids that tile the polygon on the left of the `edges`.
pub(super) fn cover(edges: impl Iterator<Item = [Vector; 2]>, mut visit: impl FnMut(Patch)) {
    let mut walls: Vec<_> = edges.filter(|[v, w]| v.y != w.y).map(Wall::new).collect();
    walls.sort_by(|a, b| a.low.y.total_cmp(&b.low.y));
    let Some(mut level) = walls.first().map(|wall| wall.low.y) else { return };

    let mut next_wall = 0;
    let mut crossings = Vec::new();
    let mut below = Vec::<Open>::new();
    let mut above = Vec::new();
    while level.is_finite() {
        while walls.get(next_wall).is_some_and(|wall| wall.low.y <= level) {
            crossings.push(Crossing { wall: next_wall, order: 0.0 });
            next_wall += 1;
        }
        crossings.retain(|crossing| walls[crossing.wall].high.y > level);
        let next_start = walls.get(next_wall).map_or(f64::INFINITY, |wall| wall.low.y);
        let next_level = crossings.iter().map(|crossing| walls[crossing.wall].high.y).fold(next_start, f64::min);
        for crossing in &mut crossings {
            let wall = walls[crossing.wall];
            crossing.order = wall.at(level).x + wall.at(next_level).x;
        }
        crossings.sort_by(|a, b| a.order.total_cmp(&b.order));

        for_each_facing_pair(&walls, &crossings, |left, right| {
            above.push(match below.iter().position(|open| open.left == left && open.right == right) {
                Some(index) => below.swap_remove(index),
                None => Open { left, right, floor: level },
            });
        });
        // Those that do not go on above the line end on it.
        for Open { left, right, floor } in below.drain(..) {
            let (left, right) = (walls[left], walls[right]);
            visit(Patch { corners: [left.at(floor), right.at(floor), right.at(level), left.at(level)] });
        }
        std::mem::swap(&mut below, &mut above);
        level = next_level;
    }
}

/// Visits the two walls of each stretch of the line that is within the polygon.
fn for_each_facing_pair(walls: &[Wall], crossings: &[Crossing], mut visit: impl FnMut(usize, usize)) {
    let mut winding = 0;
    let mut left = 0;
    for &Crossing { wall, .. } in crossings {
        if walls[wall].is_left {
            winding += 1;
            if winding == 1 {
                left = wall;
            }
        } else {
            winding -= 1;
            if winding == 0 {
                visit(left, wall);
            }
        }
    }
}
