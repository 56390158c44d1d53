//! The pixels as seen from a site, and a walk through them along an edge.

use std::hint::select_unpredictable;

use cvtopt_geometry::Vector;

/// The pixel borders along one axis, as offsets from a site. Border i lies between pixels i and i + 1.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) start: f64,
    pub(super) step: f64,
    pub(super) per_step: f64,
    count: i64,
}

impl Axis {
    #[inline]
    pub(super) fn new(start: f64, step: f64, count: usize) -> Self {
        Self { start, step, per_step: 1.0 / step, count: count as i64 }
    }

    /// The raster's own pixels count from 1, within the blank frame.
    #[inline]
    pub(super) fn pixel_of(self, offset: f64) -> i64 {
        (((offset - self.start) * self.per_step + 1.0) as i64).clamp(0, self.count + 1)
    }

    #[inline]
    pub(super) fn border(self, index: i64) -> f64 {
        self.start + index as f64 * self.step
    }

    /// The fraction of the way at which a move leaves a pixel, or infinity if it ends there.
    #[inline]
    fn exit(self, pixel: i64, last: i64, from: f64, per_length: f64) -> f64 {
        let ahead = if last < pixel { pixel - 1 } else { pixel };
        if pixel == last { f64::INFINITY } else { (self.border(ahead) - from) * per_length }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Grid {
    /// The column and the row.
    #[inline]
    pub(super) fn pixel_of(self, offset: Vector) -> [i64; 2] {
        [self.x.pixel_of(offset.x), self.y.pixel_of(offset.y)]
    }

    /// Visits the part of an edge in each pixel, with its middle and its share of the edge.
    #[inline]
    pub(super) fn walk(self, [from, to]: [Vector; 2], mut visit: impl FnMut([i64; 2], Vector, f64)) {
        let [mut column, mut row] = self.pixel_of(from);
        let [last_column, last_row] = self.pixel_of(to);
        let column_step = (last_column - column).signum();
        let row_step = (last_row - row).signum();
        let borders = (last_column - column).abs() + (last_row - row).abs();
        let along = to - from;
        let per_length = Vector::new(1.0 / along.x, 1.0 / along.y);
        let mut entry = 0.0;
        for _ in 0..=borders {
            let sideways = self.x.exit(column, last_column, from.x, per_length.x);
            let upright = self.y.exit(row, last_row, from.y, per_length.y);
            let leaves_sideways = sideways < upright;
            let exit = if leaves_sideways { sideways } else { upright };
            // Rounding must not take the exit past the end, or back before the entry.
            let exit = if exit < 1.0 { exit } else { 1.0 };
            let exit = if exit > entry { exit } else { entry };
            visit([column, row], from + along * (0.5 * (entry + exit)), exit - entry);
            // Which border comes next is hard to predict, so these must not become branches.
            column += select_unpredictable(leaves_sideways & (column != last_column), column_step, 0);
            row += select_unpredictable(!leaves_sideways & (row != last_row), row_step, 0);
            entry = exit;
        }
    }
}
