//! Cutting a cell into convex quadrilaterals that stay within it.

use cvtopt_geometry::{Cell, Vector};

use super::patch::Patch;

/// Visits patches that tile the cell.
#[inline]
pub(super) fn cover(cell: Cell<'_>, visit: impl FnMut(Patch)) {
    if cell.is_interior() || is_convex(cell) {
        fan(cell, visit)
    } else {
        trapezoids(cell.edges().map(|edge| [edge.start().offset(), edge.end().offset()]), visit)
    }
}

/// Whether the cell is one ring that turns left at every vertex. An edge of no length could hide a turn
/// to the right, so the directions are those of the bisectors and the boundary.
fn is_convex(cell: Cell<'_>) -> bool {
    let tangents = cell.edges().map(|edge| edge.tangent());
    let turns_left = |(from, to): (Vector, Vector)| from.cross(to) > 0.0 || from == to;
    cell.edges().filter(|edge| edge.closes_ring()).count() == 1
        && tangents.clone().zip(tangents.cycle().skip(1)).all(turns_left)
}

#[inline]
fn fan(cell: Cell<'_>, mut visit: impl FnMut(Patch)) {
    let mut corners = cell.edges().map(|edge| edge.start().offset());
    let (Some(hub), Some(mut first)) = (corners.next(), corners.next()) else { return };
    while let Some(second) = corners.next() {
        let third = corners.next().unwrap_or(second);
        visit(Patch([hub, first, second, third]));
        first = third;
    }
}

/// An edge that is not level, from its lower end to its upper.
#[derive(Clone, Copy)]
struct Wall {
    low: Vector,
    high: Vector,
    /// +1 if the cell is towards greater x, and otherwise −1.
    winding: i32,
}

impl Wall {
    fn at(&self, y: f64) -> Vector {
        Vector::new(super::between(self.low, self.high, (y - self.low.y) / (self.high.y - self.low.y)).x, y)
    }
}

/// Sweeps a level line upwards. A trapezoid lasts as long as the same two walls face each other, so
/// there are about as many as vertices.
pub(super) fn trapezoids(edges: impl Iterator<Item = [Vector; 2]>, mut visit: impl FnMut(Patch)) {
    let ends = edges.filter(|[v, w]| v.y != w.y);
    let wall = |[v, w]: [Vector; 2]| {
        if v.y < w.y { Wall { low: v, high: w, winding: -1 } } else { Wall { low: w, high: v, winding: 1 } }
    };
    let mut walls: Vec<_> = ends.map(wall).collect();
    walls.sort_by(|a, b| a.low.y.total_cmp(&b.low.y));
    let Some(mut level) = walls.first().map(|wall| wall.low.y) else { return };

    // `open` has the left wall, the right wall and the floor of each unfinished trapezoid.
    let (mut open, mut facing) = (Vec::<(usize, usize, f64)>::new(), Vec::new());
    let (mut crossed, mut waiting) = (Vec::<(f64, usize)>::new(), 0);
    while level.is_finite() {
        while walls.get(waiting).is_some_and(|wall| wall.low.y <= level) {
            crossed.push((0.0, waiting));
            waiting += 1;
        }
        crossed.retain(|&(_, wall)| walls[wall].high.y > level);
        let next_start = walls.get(waiting).map_or(f64::INFINITY, |wall| wall.low.y);
        let next = crossed.iter().map(|&(_, wall)| walls[wall].high.y).fold(next_start, f64::min);
        for (place, wall) in &mut crossed {
            *place = walls[*wall].at(level).x + walls[*wall].at(next).x;
        }
        crossed.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut winding, mut left) = (0, 0);
        for &(_, wall) in &crossed {
            winding += walls[wall].winding;
            match (winding, walls[wall].winding) {
                (1, 1) => left = wall,
                (0, -1) => {
                    let going_on = open.iter().position(|&(a, b, _)| (a, b) == (left, wall));
                    facing.push(going_on.map_or((left, wall, level), |index| open.swap_remove(index)));
                }
                _ => {}
            }
        }
        for (left, right, floor) in open.drain(..) {
            let (left, right) = (walls[left], walls[right]);
            visit(Patch([left.at(floor), right.at(floor), right.at(level), left.at(level)]));
        }
        std::mem::swap(&mut open, &mut facing);
        level = next;
    }
}
