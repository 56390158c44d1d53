//! Staggered rows that fit a box exactly, for any count.

use cvtopt_geometry::{Point, Rect, Vector};

use super::lattice::{JITTER, ROW_HEIGHT};
use crate::numerics::order::sorted_by;
use crate::numerics::random::Random;

/// Costs in units of one cell's energy, as rough estimates: of each cell's squared logarithmic stretch,
/// of the dislocation where rows of two lengths meet, and of a row's two ends, which fit the box badly.
const STRETCH_COST: f64 = 0.2;
const DISLOCATION_COST: f64 = 0.5;
const ROW_COST: f64 = 0.1;

/// The numbers of rows that are considered differ from the ideal by up to this many, and one more for every so many.
const LEAST_LEEWAY: usize = 2;
const ROWS_PER_LEEWAY: usize = 50;

/// Straight columns at the ends of the rows need a box that holds at least this many such columns.
const LEAST_FRAMED_COLUMNS: usize = 6;

/// The way that the rows run.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    X,
    Y,
}

impl Axis {
    /// A box's size along the rows, and across them.
    pub(super) fn extents(self, size: Vector) -> [f64; 2] {
        match self {
            Self::X => [size.x, size.y],
            Self::Y => [size.y, size.x],
        }
    }

    /// The point that is these shares of the way along the rows, and across them.
    pub(super) fn place(self, bounds: Rect, along: f64, across: f64) -> Point {
        let size = bounds.size();
        match self {
            Self::X => bounds.min + Vector::new(along * size.x, across * size.y),
            Self::Y => bounds.min + Vector::new(across * size.x, along * size.y),
        }
    }
}

/// A number of rows, and the way that they run.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) rows: usize,
    pub(super) axis: Axis,
    /// An estimate of the energy above the ideal lattice's, in units of one cell's.
    excess: f64,
}

/// The layouts that suit a box of this size, the best first.
pub(super) fn layouts(size: Vector, count: usize) -> Vec<Layout> {
    let mut layouts = Vec::new();
    for axis in [Axis::X, Axis::Y] {
        let [along, across] = axis.extents(size);
        let ideal = (count as f64 * across / along / ROW_HEIGHT).sqrt();
        let middle = (ideal.round() as usize).clamp(1, count);
        let leeway = LEAST_LEEWAY + middle / ROWS_PER_LEEWAY;
        let fewest = middle.saturating_sub(leeway).max(1);
        let most = (middle + leeway).min(count);
        for rows in fewest..=most {
            let stretch = 2.0 * libm::log(rows as f64 / ideal);
            let dislocation = if count.is_multiple_of(rows) { 0.0 } else { DISLOCATION_COST };
            let excess = STRETCH_COST * stretch * stretch * count as f64 + dislocation + ROW_COST * rows as f64;
            layouts.push(Layout { rows, axis, excess });
        }
    }
    let mut layouts = sorted_by(&layouts, |layout| layout.excess);
    if size.x == size.y {
        layouts.retain(|layout| layout.axis == Axis::X);
    }
    layouts
}

/// The layout that is `variant`th best, counting round again after the last.
fn choose_layout(bounds: Rect, count: usize, variant: usize) -> Layout {
    let layouts = layouts(bounds.size(), count);
    layouts[variant % layouts.len()]
}

/// The sites of the layout that is `variant`th best.
pub(super) fn sites(bounds: Rect, count: usize, variant: usize, random: &mut Random) -> Vec<Point> {
    fill(bounds, count, choose_layout(bounds, count, variant), random)
}

/// Rows of one length come together, and each is as high as its length needs, so that all cells have about the
/// same area.
fn fill(bounds: Rect, count: usize, Layout { rows, axis, .. }: Layout, random: &mut Random) -> Vec<Point> {
    let mut sites = Vec::with_capacity(count);
    let long_rows = count % rows;
    for row in 0..rows {
        let length = if row < long_rows { count / rows + 1 } else { count / rows };
        let stagger = if row % 2 == 0 { 0.25 } else { 0.75 };
        let sites_below = sites.len() as f64;
        for place in 0..length {
            let jitter = random.offset() * JITTER;
            let along = (place as f64 + stagger + jitter.x) / length as f64;
            let across = (sites_below + (0.5 + jitter.y) * length as f64) / count as f64;
            sites.push(axis.place(bounds, along, across));
        }
    }
    sites
}

/// As [`sites`], with a straight column at each end of the rows.
///
/// At the end of staggered rows, cells are large and small by turns, and evening them out distorts many
/// cells' shapes. A column at the lattice's own spacing costs a few pentagons and heptagons instead.
pub(super) fn framed_sites(bounds: Rect, count: usize, variant: usize, random: &mut Random) -> Vec<Point> {
    let axis = choose_layout(bounds, count, variant).axis;
    let [along, across] = axis.extents(bounds.size());
    let column_length = ((count as f64 * across / along).sqrt() * ROW_HEIGHT.sqrt()).round() as usize;
    if column_length == 0 || count < LEAST_FRAMED_COLUMNS * column_length {
        return sites(bounds, count, variant, random);
    }
    let column_width = column_length as f64 / count as f64;
    let inner = Rect { min: axis.place(bounds, column_width, 0.0), max: axis.place(bounds, 1.0 - column_width, 1.0) };
    let inner_count = count - 2 * column_length;
    let parallel = layouts(inner.size(), inner_count).into_iter().filter(|layout| layout.axis == axis);
    let Some(layout) = parallel.cycle().nth(variant) else { return sites(bounds, count, variant, random) };

    let mut sites = fill(inner, inner_count, layout, random);
    for place in 0..column_length {
        for along in [0.5 * column_width, 1.0 - 0.5 * column_width] {
            let across = (place as f64 + 0.5 + JITTER * random.offset().x) / column_length as f64;
            sites.push(axis.place(bounds, along, across));
        }
    }
    sites
}
