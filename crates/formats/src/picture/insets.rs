//! Moving far islands into boxes beside the mainland, as an atlas does. The scale stays the same.

use geo_types::{Coord, MultiPolygon};

use crate::polygons::{area, bounds};

/// The mainland has at least this share of the area, and at most this many insets.
const LEAST_MAIN_SHARE: f64 = 0.5;
const MOST_INSETS: usize = 8;

/// Insets are used only if the picture can then be drawn this much larger.
const LEAST_GAIN: f64 = 1.5;

/// The space around the land in an inset, and between insets, as a share of the mainland's longer side.
const PADDING: f64 = 0.025;

/// The least and the greatest corner of a box.
type Bounds = [Coord; 2];

/// Pieces of land that lie near to each other.
#[derive(Clone, Copy)]
struct Cluster {
    bounds: Bounds,
    area: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Inset {
    /// What it shows, where that really is.
    pub(super) source: Bounds,
    pub(super) shift: Coord,
}

impl Inset {
    pub(super) fn holds(&self, point: Coord) -> bool {
        let [low, high] = self.source;
        (low.x..=high.x).contains(&point.x) && (low.y..=high.y).contains(&point.y)
    }
}

/// The box to show, and the insets in it; or `None` if the shapes are best drawn where they are.
pub(super) fn arrange(shapes: &[MultiPolygon]) -> Option<(Bounds, Vec<Inset>)> {
    let of_piece = |piece| Cluster { area: area(piece), bounds: bounds(piece.exterior().0.iter().copied()) };
    let mut pieces = Vec::from_iter(shapes.iter().flatten().map(of_piece));
    let all = merged(&pieces);
    // Land is far if the gap to it is wider than all the land would be as a square. Scattered land needs wider gaps.
    let gaps = std::iter::successors(Some(all.area.sqrt()), |gap| Some(2.0 * gap));
    for gap in gaps.take_while(|&gap| 0.0 < gap && gap < longer_side(all.bounds)) {
        let mut clusters = clusters(&mut pieces, gap);
        clusters.sort_by(|a, b| b.area.total_cmp(&a.area));
        let (main, others) = clusters.split_first()?;
        if main.area >= LEAST_MAIN_SHARE * all.area && others.len() <= MOST_INSETS {
            let insets = beside(main.bounds, others, gap);
            let corners = insets.iter().flat_map(|inset| inset.source.map(|corner| corner + inset.shift));
            let frame = bounds(corners.chain(main.bounds));
            return (LEAST_GAIN * longer_side(frame) <= longer_side(all.bounds)).then_some((frame, insets));
        }
    }
    None
}

fn longer_side([low, high]: Bounds) -> f64 {
    f64::max(high.x - low.x, high.y - low.y)
}

fn merged(pieces: &[Cluster]) -> Cluster {
    let area = pieces.iter().map(|piece| piece.area).sum();
    Cluster { bounds: bounds(pieces.iter().flat_map(|piece| piece.bounds)), area }
}

/// Parts the pieces wherever an empty strip wider than `gap` runs between them, upright or level.
fn clusters(pieces: &mut [Cluster], gap: f64) -> Vec<Cluster> {
    let mut found = Vec::new();
    let mut pending = vec![pieces];
    // The caller has no use for more than this many.
    while found.len() + pending.len() <= MOST_INSETS + 1
        && let Some(pieces) = pending.pop()
    {
        match first_beyond(pieces, gap, |point| point.x).or_else(|| first_beyond(pieces, gap, |point| point.y)) {
            Some(first) => pending.extend(<[_; 2]>::from(pieces.split_at_mut(first))),
            None => found.push(merged(pieces)),
        }
    }
    found.extend(pending.iter().map(|pieces| merged(pieces)));
    found
}

/// Sorts the pieces along an axis, and finds the first that lies beyond a gap.
fn first_beyond(pieces: &mut [Cluster], gap: f64, along: fn(Coord) -> f64) -> Option<usize> {
    pieces.sort_by(|a, b| along(a.bounds[0]).total_cmp(&along(b.bounds[0])));
    let mut reached = along(pieces.first()?.bounds[1]);
    pieces.iter().position(|piece| {
        let [start, end] = piece.bounds.map(along);
        let is_beyond = start > reached + gap;
        reached = reached.max(end);
        is_beyond
    })
}

/// In a row under a wide mainland, or in a column to the right of a tall one.
fn beside([low, high]: Bounds, others: &[Cluster], gap: f64) -> Vec<Inset> {
    // No inset may reach another's land.
    let padding = f64::min(PADDING * longer_side([low, high]), gap / 2.0);
    let is_wide = high.x - low.x > high.y - low.y;
    let mut top_left =
        if is_wide { Coord { x: low.x, y: low.y - padding } } else { Coord { x: high.x + padding, y: high.y } };
    let inset = |cluster: &Cluster| {
        let margin = Coord { x: padding, y: padding };
        let source @ [least, greatest] = [cluster.bounds[0] - margin, cluster.bounds[1] + margin];
        let shift = top_left - Coord { x: least.x, y: greatest.y };
        if is_wide {
            top_left.x += greatest.x - least.x + padding;
        } else {
            top_left.y -= greatest.y - least.y + padding;
        }
        Inset { source, shift }
    };
    others.iter().map(inset).collect()
}

#[cfg(test)]
mod tests {
    use geo_types::Rect;

    use super::*;

    fn square(x: f64, y: f64, side: f64) -> MultiPolygon {
        Rect::new((x, y), (x + side, y + side)).to_polygon().into()
    }

    #[test]
    fn far_islets_move_beside_the_mainland_and_near_ones_stay() {
        let shapes =
            [square(0.0, 0.0, 10.0), square(12.0, 0.0, 1.0), square(-90.0, 5.0, 1.0), square(3.0, -200.0, 2.0)];
        let (frame, insets) = arrange(&shapes).unwrap();
        assert!(insets.len() == 2 && longer_side(frame) < 14.0, "{frame:?}");
        assert!(insets.iter().all(|inset| inset.source[1].y + inset.shift.y < 0.0));
    }

    #[test]
    fn land_with_no_mainland_stays_where_it_is() {
        assert!(arrange(&[0.0, 100.0, 200.0].map(|x| square(x, 0.0, 1.0))).is_none());
    }
}
