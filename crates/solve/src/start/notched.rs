//! Rows in a box that all have one spacing, and so no dislocation.
//!
//! Every other row is a site short, and has a gap at each end. The count is made up by filling some of the gaps.

use cvtopt_geometry::{Point, Rect, Vector};

use super::lattice::{JITTER, ROW_HEIGHT};
use super::rows::{Axis, Layout, layouts};
use crate::numerics::order::{evenly_spaced, sorted_by};
use crate::numerics::random::Random;

/// A pattern is drawn from this many of the least stretched.
const CHOICES: usize = 6;

/// A site that fills a gap starts this many spacings from the wall.
const GAP_INSET: f64 = 0.2;

#[derive(Clone, Copy)]
struct Pattern {
    rows: usize,
    axis: Axis,
    /// The sites in a full row.
    length: usize,
    /// The first short row: 0 or 1.
    first_short: usize,
    filled_gaps: usize,
    /// How far the lattice is from regular, as a logarithm.
    stretch: f64,
}

/// Where a site goes.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    /// In spacings from the wall.
    along: f64,
}

/// The sites of one of the best few patterns, at random. `None` if none fits.
pub(super) fn sites(bounds: Rect, count: usize, random: &mut Random) -> Option<Vec<Point>> {
    let patterns = patterns(bounds.size(), count);
    let pattern = *patterns.get(random.index(patterns.len().clamp(1, CHOICES)))?;
    let mut places = pattern.places_in_rows();
    places.extend(pattern.places_in_gaps(random));
    let site = |place: Place| {
        let jitter = random.offset() * JITTER;
        let along = (place.along + jitter.x) / pattern.length as f64;
        let across = (place.row as f64 + 0.5 + jitter.y) / pattern.rows as f64;
        pattern.axis.place(bounds, along, across)
    };
    Some(places.into_iter().map(site).collect())
}

/// The patterns of `count` sites in a box of this size, the least stretched first.
fn patterns(size: Vector, count: usize) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for Layout { rows, axis, .. } in layouts(size, count) {
        let [along, across] = axis.extents(size);
        for length in [count / rows, count / rows + 1] {
            let stretch = libm::log(across / rows as f64 / (ROW_HEIGHT * along / length as f64)).abs();
            for first_short in [0, 1] {
                let short_rows = (rows + 1 - first_short) / 2;
                let Some(filled_gaps) = (count + short_rows).checked_sub(rows * length) else { continue };
                if filled_gaps <= 2 * short_rows && length > 1 {
                    patterns.push(Pattern { rows, axis, length, first_short, filled_gaps, stretch });
                }
            }
        }
    }
    sorted_by(&patterns, |pattern| pattern.stretch)
}

impl Pattern {
    fn places_in_rows(self) -> Vec<Place> {
        let mut places = Vec::new();
        for row in 0..self.rows {
            if row % 2 == self.first_short {
                places.extend((1..self.length).map(|k| Place { row, along: k as f64 }));
            } else {
                places.extend((0..self.length).map(|k| Place { row, along: k as f64 + 0.5 }));
            }
        }
        places
    }

    /// The gaps are filled down one side and up the other: from the first or from any, and in a run or spread out.
    fn places_in_gaps(self, random: &mut Random) -> Vec<Place> {
        let short_rows = (self.first_short..self.rows).step_by(2);
        let left = short_rows.clone().map(|row| Place { row, along: GAP_INSET });
        let right = short_rows.map(|row| Place { row, along: self.length as f64 - GAP_INSET });
        let gaps = Vec::from_iter(left.chain(right.rev()));

        let starts_at_first = random.chance(0.5);
        let any = random.index(gaps.len().max(1));
        let first = if starts_at_first { 0 } else { any };
        let spanned = if random.chance(0.5) { self.filled_gaps } else { gaps.len() };
        evenly_spaced(self.filled_gaps, spanned).map(|gap| gaps[(first + gap) % gaps.len()]).collect()
    }
}
