//! Spreading amounts over a grid, each evenly in a quadrilateral, so that none is lost or gained.

use geo_types::Coord;

use super::{
    facets::{SIDE, Tile},
    placement::pixels_between,
};
use crate::polygons::{bounds, signed_area};

/// A share of a pixel below this is rounding, and would put an amount where there is none.
const NOISE: f64 = 1e-12;

pub(super) struct Canvas {
    pub(super) width: usize,
    pub(super) height: usize,
    top_left: Coord,
    /// A pixel's sides in the plane.
    side: Coord,
    /// The amount in each pixel, row by row.
    amounts: Vec<f64>,
    /// For the pixels around one quadrilateral, how much more of each it covers than of the one to its left.
    steps: Vec<f64>,
}

impl Canvas {
    /// Up to `count` pixels, about square, between two corners. `amounts` is empty, and has room for them.
    pub(super) fn new([low, high]: [Coord; 2], count: usize, mut amounts: Vec<f64>) -> Self {
        let width = ((count as f64 * (high.x - low.x) / (high.y - low.y)).sqrt() as usize).clamp(1, count);
        let height = count / width;
        let side = Coord { x: (high.x - low.x) / width as f64, y: (high.y - low.y) / height as f64 };
        amounts.resize(width * height, 0.0);
        Self { width, height, top_left: Coord { x: low.x, y: high.y }, side, amounts, steps: Vec::new() }
    }

    /// The amount for a unit of area, row by row from the top.
    pub(super) fn densities(mut self) -> Vec<f64> {
        self.amounts.iter_mut().for_each(|amount| *amount /= self.side.x * self.side.y);
        self.amounts
    }

    pub(super) fn add_tile(&mut self, Tile { corners, amounts }: &Tile) {
        let corners = corners.map(|row| row.map(|corner| self.in_pixels(corner)));
        for row in 0..SIDE {
            let [above, below] = [corners[row], corners[row + 1]];
            for (column, &amount) in amounts[row].iter().enumerate().filter(|(_, amount)| **amount > 0.0) {
                self.add([above[column], above[column + 1], below[column + 1], below[column]], amount);
            }
        }
    }

    fn in_pixels(&self, point: Coord) -> Coord {
        Coord { x: (point.x - self.top_left.x) / self.side.x, y: (self.top_left.y - point.y) / self.side.y }
    }

    /// The corners are in pixels. What falls outside the grid is left out.
    fn add(&mut self, corners: [Coord; 4], amount: f64) {
        let [low, high] = bounds(corners);
        let columns = pixels_between(low.x, high.x, self.width);
        let rows = pixels_between(low.y, high.y, self.height);
        let is_inside = low.x >= 0.0 && low.y >= 0.0 && high.x <= self.width as f64 && high.y <= self.height as f64;
        if is_inside && columns.len() == 1 && rows.len() == 1 {
            self.amounts[rows.start * self.width + columns.start] += amount;
            return;
        }
        let origin = Coord { x: columns.start as f64, y: rows.start as f64 };
        let ring = [0, 1, 2, 3, 0].map(|corner| corners[corner] - origin);
        let area = signed_area(&ring);
        if columns.is_empty() || rows.is_empty() || area == 0.0 {
            return;
        }
        let stride = columns.len() + 1;
        self.steps.clear();
        self.steps.resize(stride * rows.len(), 0.0);
        for edge in ring.windows(2).filter(|edge| edge[0].y != edge[1].y) {
            let runs_down = edge[0].y < edge[1].y;
            let [top, bottom] = if runs_down { [edge[0], edge[1]] } else { [edge[1], edge[0]] };
            let sign = if runs_down { -1.0 } else { 1.0 };
            let x_at = |y: f64| top.x + (bottom.x - top.x) * (y - top.y) / (bottom.y - top.y);
            for row in pixels_between(top.y, bottom.y, rows.len()) {
                let from = top.y.max(row as f64);
                let to = bottom.y.min(row as f64 + 1.0);
                cross_row(&mut self.steps[row * stride..][..stride], x_at(from), x_at(to), sign * (to - from));
            }
        }
        for (row, steps) in rows.zip(self.steps.chunks_exact(stride)) {
            let mut covered = 0.0;
            for (pixel, step) in self.amounts[row * self.width..][columns.clone()].iter_mut().zip(steps) {
                covered += step;
                if covered / area > NOISE {
                    *pixel += amount * covered / area;
                }
            }
        }
    }
}

/// Adds the area to the right of an edge that crosses `height` of one row, between `a` and `b`.
fn cross_row(steps: &mut [f64], a: f64, b: f64, height: f64) {
    let left = a.min(b);
    let right = a.max(b);
    let last = steps.len() - 1;
    // The share of a column that is to the right of the edge, on average along it.
    let share = |column: usize| {
        let near = column as f64 + 1.0 - right;
        let far = column as f64 + 1.0 - left;
        if near >= 1.0 || far <= 0.0 || near == far {
            return near.clamp(0.0, 1.0);
        }
        let from = near.max(0.0);
        let to = far.min(1.0);
        ((to - from) * (to + from) / 2.0 + (far - to)) / (far - near)
    };
    let mut before = 0.0;
    for (column, step) in steps.iter_mut().enumerate().take((right as usize).min(last) + 2).skip(left as usize) {
        let now = share(column);
        *step += height * (now - before);
        before = now;
    }
}
