//! Spreading amounts over a grid, each evenly in a quadrilateral, so that none is lost or gained.

use std::ops::Range;

use geo_types::Coord;

use super::placement::{Block, Pixels, Placement};
use crate::{
    error::Fault,
    polygons::{bounds, length, signed_area},
};

/// A share of a pixel below this is rounding, and would put an amount where there is none.
const NOISE: f64 = 1e-12;
/// The corners along a row are interpolated where that puts them within this share of a pixel of their places.
const CORNER_TOLERANCE: f64 = 1e-4;
/// A longer run of corners may wind so that its middle happens to be on the chord.
const LONGEST_RUN: usize = 64;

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

    pub(super) fn add_block(&mut self, placement: &Placement<'_>, block: &Block, pixels: Pixels) -> Result<(), Fault> {
        let Block { columns, rows } = block;
        let mut above = corners_along(placement, columns.clone(), rows.start);
        placement.raster.each_row(columns.clone(), rows.clone(), |row, values| {
            let below = corners_along(placement, columns.clone(), row + 1);
            for (column, &value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
                // A corner has no place only far from the domain, where its projection ends.
                if let [Some(a), Some(b), Some(c), Some(d)] =
                    [above[column], above[column + 1], below[column + 1], below[column]]
                {
                    let ring = [a, b, c, d];
                    let amount = if pixels == Pixels::Counts { value } else { value * signed_area(&ring).abs() };
                    self.add(ring.map(|corner| self.in_pixels(corner)), amount);
                }
            }
            above = below;
        })
    }

    fn in_pixels(&self, point: Coord) -> Coord {
        Coord { x: (point.x - self.top_left.x) / self.side.x, y: (self.top_left.y - point.y) / self.side.y }
    }

    /// The corners are in pixels. What falls outside the grid is left out.
    fn add(&mut self, corners: [Coord; 4], amount: f64) {
        let [low, high] = bounds(corners);
        let within = |low: f64, high: f64, count: usize| low.floor() as usize..(high.ceil() as usize).min(count);
        let columns = within(low.x, high.x, self.width);
        let rows = within(low.y, high.y, self.height);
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
            for row in within(top.y, bottom.y, rows.len()) {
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

/// The places of the corners above some pixels of a row.
fn corners_along(placement: &Placement<'_>, columns: Range<usize>, row: usize) -> Vec<Option<Coord>> {
    let corner = |column: usize| placement.at(column as f64, row as f64);
    let mut corners = vec![corner(columns.start)];
    let end = corner(columns.end);
    add_corners(&corner, columns, end, &mut corners);
    corners
}

/// Adds the corners after the first of `columns`, which is the last of `corners`, and up to `end`.
fn add_corners(
    corner: &impl Fn(usize) -> Option<Coord>,
    columns: Range<usize>,
    end: Option<Coord>,
    corners: &mut Vec<Option<Coord>>,
) {
    let count = columns.len();
    if count == 1 {
        return corners.push(end);
    }
    let split = columns.start + count / 2;
    let middle = corner(split);
    if count <= LONGEST_RUN
        && let [Some(start), Some(middle), Some(end)] = [corners.last().copied().flatten(), middle, end]
    {
        let step = (end - start) / count as f64;
        if length(start + step * (count / 2) as f64 - middle) <= CORNER_TOLERANCE * length(step) {
            return corners.extend((1..count).map(|index| Some(start + step * index as f64)).chain([Some(end)]));
        }
    }
    add_corners(corner, columns.start..split, middle, corners);
    add_corners(corner, split..columns.end, end, corners);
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
