//! Colouring a map so that no two shapes that touch, or nearly do, look alike.

use geo_types::{Coord, MultiPolygon};
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::colour::Rgb;
use crate::polygons::{area, bounds};

/// Light enough for an outline to show on them, and far enough apart to match fragments across water.
const PALETTE: [Rgb; 10] = [
    [0x8f, 0xbc, 0xdb],
    [0xf2, 0xd0, 0x86],
    [0x9c, 0xcb, 0x9a],
    [0xe9, 0x9f, 0x8e],
    [0xbf, 0xaa, 0xd6],
    [0x6f, 0xbf, 0xb8],
    [0xf3, 0xc3, 0xd3],
    [0xd5, 0xe3, 0x9b],
    [0xcb, 0xa9, 0x82],
    [0xd3, 0xe6, 0xee],
];

/// Pieces are near if their boxes meet when each is widened by this share of its shape's width.
const REACH: f64 = 0.08;

/// Each further copy of the palette is darker by this much. It is chosen by eye, to keep outlines visible.
const DARKENING: f64 = 0.25;

/// A colour for each shape. Pieces that touch have boxes that meet, even where their vertices do not match.
pub(super) fn colours(shapes: &[MultiPolygon]) -> Vec<Rgb> {
    let boxes_of = |shape: &MultiPolygon| {
        let reach = Coord::from([REACH * shape.iter().map(area).sum::<f64>().max(0.0).sqrt(); 2]);
        let corners = shape.iter().map(|piece| bounds(piece.exterior().0.iter().copied()));
        corners.map(|[low, high]| [low - reach, high + reach].map(<[f64; 2]>::from)).collect::<Vec<_>>()
    };
    let entries = shapes.iter().enumerate().flat_map(|(index, shape)| {
        boxes_of(shape).into_iter().map(move |[low, high]| GeomWithData::new(Rectangle::from_corners(low, high), index))
    });
    let tree = RTree::bulk_load(entries.collect());
    // Shapes in many pieces have the most neighbours, so they choose first.
    let mut order: Vec<_> = (0..shapes.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(shapes[index].0.len()));
    let mut choices = vec![None; shapes.len()];
    let mut taken = Vec::new();
    for (turn, index) in order.into_iter().enumerate() {
        taken.clear();
        for [low, high] in boxes_of(&shapes[index]) {
            taken.extend(
                tree.locate_in_envelope_intersecting(AABB::from_corners(low, high))
                    .filter_map(|near| choices[near.data]),
            );
        }
        // Starting at another colour each time uses all of them about equally.
        let mut candidates = (0..PALETTE.len()).map(|step| (turn + step) % PALETTE.len()).chain(PALETTE.len()..);
        choices[index] = candidates.find(|choice| !taken.contains(choice));
    }
    choices.into_iter().map(|choice| shade(choice.unwrap_or(0))).collect()
}

/// The palette, and then ever darker copies of it.
fn shade(choice: usize) -> Rgb {
    let round = (choice / PALETTE.len()) as f64;
    PALETTE[choice % PALETTE.len()].map(|channel| (f64::from(channel) / (1.0 + DARKENING * round)) as u8)
}

#[cfg(test)]
mod tests {
    use geo_types::Polygon;

    use super::*;

    #[test]
    fn wedges_that_all_meet_at_a_point_all_differ() {
        let rim = |step: u8| (libm::cos(0.25 * f64::from(step)), libm::sin(0.25 * f64::from(step)));
        let wedge = |step| Polygon::new(vec![(0.0, 0.0), rim(step), rim(step + 1)].into(), vec![]).into();
        let colours: std::collections::HashSet<_> = colours(&Vec::from_iter((0..25).map(wedge))).into_iter().collect();
        assert_eq!(colours.len(), 25);
    }
}
