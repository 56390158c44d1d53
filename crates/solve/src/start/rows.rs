//! Staggered rows that fit a box exactly, for any count.

use cvtopt_geometry::{Point, Rect, Vector};

use super::lattice::{JITTER, ROW_HEIGHT};
use crate::numerics::order::{evenly_spaced, sorted_by};
use crate::numerics::random::Random;

/// Costs in units of one cell's energy, as rough estimates: of each cell's squared logarithmic stretch,
/// of the dislocation where rows of two lengths meet, and of a row's two ends, which fit the box badly.
const STRETCH_COST: f64 = 0.2;
const DISLOCATION_COST: f64 = 0.5;
const ROW_COST: f64 = 0.1;

/// Notched rows are drawn from this many of the least stretched.
const NOTCHED_CHOICES: usize = 6;

/// A site that fills a gap at the end of a row starts this many spacings from the wall.
const GAP_INSET: f64 = 0.2;

/// A number of rows, along x or along y.
#[derive(Clone, Copy)]
struct Rows {
    rows: usize,
    transposed: bool,
    /// An estimate of the energy above the ideal lattice's, in units of one cell's.
    excess: f64,
}

fn layouts(size: Vector, count: usize) -> Vec<Rows> {
    let mut layouts = Vec::new();
    for (transposed, across, up) in [(false, size.x, size.y), (true, size.y, size.x)] {
        let ideal = (count as f64 * up / across / ROW_HEIGHT).sqrt();
        let middle = (ideal.round() as usize).clamp(1, count);
        let reach = 2 + middle / 50;
        for rows in middle.saturating_sub(reach).max(1)..=(middle + reach).min(count) {
            let stretch = 2.0 * libm::log(rows as f64 / ideal);
            let dislocation = if count.is_multiple_of(rows) { 0.0 } else { DISLOCATION_COST };
            let excess = STRETCH_COST * stretch * stretch * count as f64 + dislocation + ROW_COST * rows as f64;
            layouts.push(Rows { rows, transposed, excess });
        }
    }
    let mut layouts = sorted_by(&layouts, |layout| layout.excess);
    if size.x == size.y {
        layouts.retain(|layout| !layout.transposed);
    }
    layouts
}

/// The layout that is `variant`th best. Rows of one length come together, and each is as high as its
/// length needs, so that all cells have about the same area.
pub(super) fn sites(bounds: Rect, count: usize, variant: usize, random: &mut Random) -> Vec<Point> {
    let layouts = layouts(bounds.size(), count);
    fill(bounds, count, layouts[variant % layouts.len()], random)
}

fn fill(bounds: Rect, count: usize, Rows { rows, transposed, .. }: Rows, random: &mut Random) -> Vec<Point> {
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

/// As [`sites`], with a straight column at each end of the rows.
///
/// At the end of staggered rows, cells are large and small by turns, and evening them out distorts many
/// cells' shapes. A column at the lattice's own spacing costs a few pentagons and heptagons instead.
pub(super) fn framed_sites(bounds: Rect, count: usize, variant: usize, random: &mut Random) -> Vec<Point> {
    let size = bounds.size();
    let layouts = layouts(size, count);
    let transposed = layouts[variant % layouts.len()].transposed;
    let (across, up) = if transposed { (size.y, size.x) } else { (size.x, size.y) };
    let length = ((count as f64 * up / across).sqrt() * ROW_HEIGHT.sqrt()).round() as usize;
    if length == 0 || count < 6 * length {
        return sites(bounds, count, variant, random);
    }
    let inset = length as f64 / count as f64;
    let place = |across: f64, up: f64| {
        bounds.min
            + if transposed {
                Vector::new(up * size.x, across * size.y)
            } else {
                Vector::new(across * size.x, up * size.y)
            }
    };
    let inner = Rect { min: place(inset, 0.0), max: place(1.0 - inset, 1.0) };
    let layouts = self::layouts(inner.size(), count - 2 * length);
    let layout = layouts.into_iter().filter(|layout| layout.transposed == transposed).cycle().nth(variant);
    let Some(layout) = layout else { return sites(bounds, count, variant, random) };
    let mut sites = fill(inner, count - 2 * length, layout, random);
    for (row, side) in (0..length).flat_map(|row| [(row, 0.5 * inset), (row, 1.0 - 0.5 * inset)]) {
        sites.push(place(side, (row as f64 + 0.5 + JITTER * random.offset().x) / length as f64));
    }
    sites
}

/// Rows that all have one spacing, and so no dislocation, chosen at random among the best few. `None` if none fits.
///
/// Every other row is a site short, and has a gap at each end. The count is made up by filling some of the gaps.
pub(super) fn notched_sites(bounds: Rect, count: usize, random: &mut Random) -> Option<Vec<Point>> {
    let (size, mut choices) = (bounds.size(), Vec::new());
    for Rows { rows, transposed, .. } in layouts(size, count) {
        let (across, up) = if transposed { (size.y, size.x) } else { (size.x, size.y) };
        for (length, first_short) in
            [0, 1].into_iter().flat_map(|more| [0, 1].map(|first| (count / rows + more, first)))
        {
            let short = (rows + 1 - first_short) / 2;
            let stretch = libm::log(up / rows as f64 / (ROW_HEIGHT * across / length as f64));
            let filled = (count + short).checked_sub(rows * length).filter(|&filled| filled <= 2 * short && length > 1);
            choices.extend(filled.map(|filled| (stretch.abs(), rows, transposed, length, first_short, filled)));
        }
    }
    let choices = sorted_by(&choices, |choice| choice.0);
    let &(_, rows, transposed, length, first_short, filled) =
        choices.get(random.index(choices.len().clamp(1, NOTCHED_CHOICES)))?;

    let mut places = Vec::with_capacity(count);
    for row in 0..rows {
        let shift = usize::from(row % 2 == first_short);
        places.extend((shift..length).map(|place| (place as f64 + if shift == 1 { 0.0 } else { 0.5 }, row)));
    }
    // The gaps are filled down one side and up the other: in a run, or spread out.
    let short_rows = Vec::from_iter((first_short..rows).step_by(2));
    let (left, right) = (
        short_rows.iter().map(|&row| (GAP_INSET, row)),
        short_rows.iter().map(|&row| (length as f64 - GAP_INSET, row)),
    );
    let gaps = Vec::from_iter(left.chain(right.rev()));
    let (first, spread) = (random.index(2) * random.index(gaps.len().max(1)), [filled, gaps.len()][random.index(2)]);
    places.extend(evenly_spaced(filled, spread).map(|gap| gaps[(first + gap) % gaps.len()]));
    let site = |(along, row): (f64, usize)| {
        let jitter = random.offset() * JITTER;
        let (across, up) = ((along + jitter.x) / length as f64, (row as f64 + 0.5 + jitter.y) / rows as f64);
        let (x, y) = if transposed { (up, across) } else { (across, up) };
        bounds.min + Vector::new(x * size.x, y * size.y)
    };
    Some(places.into_iter().map(site).collect())
}
