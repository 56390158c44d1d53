//! Staggered rows that fit a box exactly, for any count.

use cvtopt_geometry::{Point, Rect, Vector};

use super::lattice::{JITTER, ROW_HEIGHT};
use crate::random::Random;

/// A number of rows, along x or along y.
#[derive(Clone, Copy)]
struct Layout {
    rows: usize,
    transposed: bool,
    /// An estimate of the energy above the ideal lattice's, in units of one cell's.
    excess: f64,
}

fn layouts(size: Vector, count: usize) -> Vec<Layout> {
    let mut layouts = Vec::new();
    for (transposed, across, up) in [(false, size.x, size.y), (true, size.y, size.x)] {
        let ideal = (count as f64 * up / across / ROW_HEIGHT).sqrt();
        let middle = (ideal.round() as usize).clamp(1, count);
        let reach = 2 + middle / 50;
        for rows in middle.saturating_sub(reach).max(1)..=(middle + reach).min(count) {
            let stretch = 2.0 * libm::log(rows as f64 / ideal);
            // Rows of two lengths meet in a dislocation, and a row's two ends fit the box badly.
            let dislocation = if count % rows == 0 { 0.0 } else { 0.5 };
            let excess = 0.2 * stretch * stretch * count as f64 + dislocation + 0.1 * rows as f64;
            layouts.push(Layout { rows, transposed, excess });
        }
    }
    layouts.sort_by(|a, b| a.excess.total_cmp(&b.excess));
    if size.x == size.y {
        layouts.retain(|layout| !layout.transposed);
    }
    layouts
}

/// The layout that is `variant`th best. Rows of one length come together, and each is as high as its
/// length needs, so that all cells have about the same area.
pub(super) fn sites(bounds: Rect, count: usize, variant: usize, random: &mut Random) -> Vec<Point> {
    let layouts = layouts(bounds.size(), count);
    let Layout { rows, transposed, .. } = layouts[variant % layouts.len()];
    let mut sites = Vec::with_capacity(count);
    for row in 0..rows {
        let length = count / rows + usize::from(row < count % rows);
        let (below, phase) = (sites.len() as f64, if row % 2 == 0 { 0.25 } else { 0.75 });
        for place in 0..length {
            let jitter = random.offset() * JITTER;
            let across = (place as f64 + phase + jitter.x) / length as f64;
            let up = (below + (0.5 + jitter.y) * length as f64) / count as f64;
            let (x, y) = if transposed { (up, across) } else { (across, up) };
            sites.push(bounds.min + Vector::new(x * bounds.size().x, y * bounds.size().y));
        }
    }
    sites
}
