//! Sharing a disc's land among the sectors of a fan. A *bearing* is a share of a turn from the first spanning site.

use std::f64::consts::{PI, TAU};

use cvtopt_geometry::{Cell, CellId, Point, Vector};

use crate::cell;
use crate::numerics::order::sorted_by;

/// The land is counted in this many equal sectors.
const BINS: usize = 720;

/// Every bin has this little land, in case all those with more are barred.
const LEAST_LAND: f64 = 1e-6;

/// A cell's land is spread this many widths to each side of its centroid.
const HALF_EXTENT: f64 = 0.7;

/// A direction from the hub for each cell, such that the sectors share the cells' land evenly. The
/// directions keep off those `taken`; `None` if no direction `is_clear`.
pub(super) fn directions(
    hub: Point,
    cells: &[Cell<'_>],
    taken: &[Vector],
    is_clear: impl Fn(Vector) -> bool,
) -> Option<Vec<(CellId, Vector)>> {
    let seaward = taken[0] / taken[0].length();
    let bearing = |offset: Vector| libm::atan2(seaward.cross(offset), seaward.dot(offset)).rem_euclid(TAU) / TAU;
    let direction = |bearing: f64| {
        let (sine, cosine) = libm::sincos(TAU * bearing);
        seaward * cosine + seaward.perp() * sine
    };

    // Each cell's land is spread over the angle that it fills.
    let mut land = [LEAST_LAND; BINS];
    for &cell in cells {
        let offset = cell::centre(cell) - hub;
        let half_angle = (HALF_EXTENT * cell.area().sqrt() / offset.length()).min(PI / 2.0);
        let half = (BINS as f64 * half_angle / TAU) as usize + 1;
        let middle = BINS + (bearing(offset) * BINS as f64) as usize;
        for bin in middle - half..middle + half {
            land[bin % BINS] += 1.0 / half as f64;
        }
    }

    // A direction that is taken bars about half a sector to each side.
    let least_cosine = libm::cos(PI / (cells.len() + taken.len() + 1) as f64);
    for (bin, land) in land.iter_mut().enumerate() {
        let direction = direction((bin as f64 + 0.5) / BINS as f64);
        let is_taken = taken.iter().any(|&other| direction.dot(other) > least_cosine * other.length());
        if is_taken || !is_clear(direction) {
            *land = 0.0;
        }
    }

    let total: f64 = land.iter().sum();
    let mut bin = 0;
    let mut passed = 0.0;
    let mut directions = Vec::new();
    for (place, cell) in sorted_by(cells, |cell| bearing(cell.site() - hub)).into_iter().enumerate() {
        let wanted = total * (place as f64 + 0.5) / cells.len() as f64;
        while passed + land.get(bin)? <= wanted {
            passed += land[bin];
            bin += 1;
        }
        let within_bin = (wanted - passed) / land[bin];
        directions.push((cell.id(), direction((bin as f64 + within_bin) / BINS as f64)));
    }
    Some(directions)
}
