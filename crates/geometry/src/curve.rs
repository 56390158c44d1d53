//! Ordering points along a Hilbert curve, so that neighbours in the plane are neighbours in memory.

use rayon::prelude::*;

use crate::{Point, Rect};

/// The fewest points in one parallel task.
const KEYED_TOGETHER: usize = 4096;

/// For each of the curve's four poses and each cell of a 16 × 16 grid: the cell's place on the curve
/// in the high bits, and the pose inside that cell in the low two (bit 0: transposed; bit 1: reversed).
const STEPS: [u16; 1024] = {
    let mut steps = [0; 1024];
    let mut entry = 0;
    while entry < 1024 {
        let mut pose = entry >> 8;
        let mut place = 0;
        let mut bit = 4;
        while bit > 0 {
            bit -= 1;
            let reversal = pose >> 1;
            let mut x = ((entry >> (4 + bit)) ^ reversal) & 1;
            let mut y = ((entry >> bit) ^ reversal) & 1;
            if pose & 1 == 1 {
                std::mem::swap(&mut x, &mut y);
            }
            place = (place << 2) | ((3 * x) ^ y);
            if y == 0 {
                pose ^= 1 | (x << 1);
            }
        }
        steps[entry] = ((place << 2) | pose) as u16;
        entry += 1;
    }
    steps
};

/// How far along the curve a cell of the 2³² × 2³² grid lies. The curve runs from (0, 0) to the far end of the x axis.
pub fn place_on_curve(x: u32, y: u32) -> u64 {
    let mut place = 0;
    let mut pose = 0;
    for shift in (0..8).rev().map(|nibble| 4 * nibble) {
        let column = (x >> shift) & 15;
        let row = (y >> shift) & 15;
        let step = STEPS[((pose << 8) | (column << 4) | row) as usize];
        place = (place << 8) | u64::from(step >> 2);
        pose = u32::from(step & 3);
    }
    place
}

/// The indices of `points` in the order in which the curve visits them.
pub(crate) fn curve_order(points: &[Point]) -> Vec<u32> {
    let bounds = Rect::around(points.iter().copied());
    let scale = f64::from(u32::MAX) / bounds.size().x.max(bounds.size().y);
    let key = |(index, &point): (usize, &Point)| {
        let grid = (point - bounds.min) * scale;
        (place_on_curve(grid.x as u32, grid.y as u32), index as u32)
    };
    let mut keys: Vec<_> = points.par_iter().enumerate().with_min_len(KEYED_TOGETHER).map(key).collect();
    keys.par_sort_unstable();
    keys.iter().map(|&(_, index)| index).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn consecutive_grid_points_are_adjacent() {
        let grid: Vec<_> = (0..64 * 64).map(|k| Point::new(f64::from(k % 64), f64::from(k / 64))).collect();
        for pair in curve_order(&grid).windows(2) {
            assert_eq!((grid[pair[0] as usize] - grid[pair[1] as usize]).length(), 1.0);
        }
    }
}
