//! Spreading amounts over a grid, each evenly in a quadrilateral, so that none is lost or gained.

use geo_types::Coord;

use crate::polygons::{bounds, signed_area};

/// A share of a pixel below this is rounding, and would put an amount where there is none.
const NOISE: f64 = 1e-12;

pub(super) struct Canvas {
    width: usize,
    height: usize,
    /// The amount in each pixel, row by row.
    pub(super) amounts: Vec<f64>,
    /// For the pixels around one quadrilateral, how much more of each it covers than of the one to its left.
    steps: Vec<f64>,
}

impl Canvas {
    pub(super) fn new(width: usize, amounts: Vec<f64>) -> Self {
        Self { width, height: amounts.len() / width, amounts, steps: Vec::new() }
    }

    /// The corners are in pixels. What falls outside the grid is left out.
    pub(super) fn add(&mut self, corners: [Coord; 4], amount: f64) {
        let [low, high] = bounds(corners);
        let within = |low: f64, high: f64, count: usize| low.floor() as usize..(high.ceil() as usize).min(count);
        let (columns, rows) = (within(low.x, high.x, self.width), within(low.y, high.y, self.height));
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
            let (top, bottom, sign) =
                if edge[0].y < edge[1].y { (edge[0], edge[1], -1.0) } else { (edge[1], edge[0], 1.0) };
            let x_at = |y: f64| top.x + (bottom.x - top.x) * (y - top.y) / (bottom.y - top.y);
            for row in within(top.y, bottom.y, rows.len()) {
                let (from, to) = (top.y.max(row as f64), bottom.y.min(row as f64 + 1.0));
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
    let (left, right, last) = (a.min(b), a.max(b), steps.len() - 1);
    // The share of a column that is to the right of the edge, on average along it.
    let share = |column: usize| {
        let (near, far) = (column as f64 + 1.0 - right, column as f64 + 1.0 - left);
        if near >= 1.0 || far <= 0.0 || near == far {
            return near.clamp(0.0, 1.0);
        }
        let (from, to) = (near.max(0.0), far.min(1.0));
        ((to - from) * (to + from) / 2.0 + (far - to)) / (far - near)
    };
    let mut before = 0.0;
    for (column, step) in steps.iter_mut().enumerate().take((right as usize).min(last) + 2).skip(left as usize) {
        let now = share(column);
        *step += height * (now - before);
        before = now;
    }
}
