//! Fitting a label into a shape.

use geo_types::Coord;

use crate::polygons::{bounds, distance_to_segment, length};

/// The width of a mean character and the height of a line, in font sizes. They suit the usual sans-serif fonts.
const CHARACTER_WIDTH: f64 = 0.58;
pub(super) const LINE_HEIGHT: f64 = 1.15;

/// Characters from here on, such as Chinese ones, are as wide as they are high.
const FIRST_WIDE: char = '\u{2e80}';

/// A label needs an ellipse this much larger than its box, which leaves its corners just inside.
const MARGIN: f64 = 1.3;

/// A label leaves the middle, or takes a second line, only to be this much larger.
const WORTH_MOVING: f64 = 1.2;

/// Places are tried on a grid of this many along each side.
const GRID: u8 = 12;

/// Where a label goes, in pixels.
pub(super) struct Label<'a> {
    pub(super) lines: Vec<&'a str>,
    pub(super) centre: Coord,
    pub(super) size: f64,
}

/// The text on one line or two, as large as fits within rings up to `largest`, and as central as it can then be.
pub(super) fn fit<'a>(text: &'a str, rings: &[Vec<Coord>], largest: f64) -> Option<Label<'a>> {
    let [low, high] = bounds(rings.iter().flatten().copied());
    let fractions = || (0..GRID).map(|step| (f64::from(step) + 0.5) / f64::from(GRID));
    let grid =
        fractions().flat_map(|x| fractions().map(move |y| Coord { x: x * (high - low).x, y: y * (high - low).y }));
    let mut places = Vec::from_iter(grid.map(|offset| low + offset).filter(|&place| encloses(rings, place)));
    let middle = places.iter().fold(Coord::zero(), |sum, &place| sum + place) / places.len().max(1) as f64;
    places.extend(Some(middle).filter(|&middle| encloses(rings, middle)));
    places.sort_by(|&a, &b| length(a - middle).total_cmp(&length(b - middle)));

    let mut best = None::<Label<'a>>;
    for lines in [Some(vec![text]), on_two_lines(text)].into_iter().flatten() {
        for &centre in &places {
            if best.as_ref().is_some_and(|best| WORTH_MOVING * best.size >= largest) {
                return best;
            }
            let size = room(rings, centre, &lines).min(largest);
            if best.as_ref().is_none_or(|best| size > WORTH_MOVING * best.size) {
                best = Some(Label { lines: lines.clone(), centre, size });
            }
        }
    }
    best
}

/// Broken at the space that is nearest to its middle.
fn on_two_lines(text: &str) -> Option<Vec<&str>> {
    let (at, _) = text.match_indices(' ').min_by_key(|&(at, _)| at.abs_diff(text.len() / 2))?;
    Some(vec![&text[..at], &text[at + 1..]])
}

/// The largest font size at which lines fit around a point.
fn room(rings: &[Vec<Coord>], centre: Coord, lines: &[&str]) -> f64 {
    let width_of = |line: &&str| line.chars().map(|it| if it < FIRST_WIDE { CHARACTER_WIDTH } else { 1.0 }).sum();
    let half_width = lines.iter().map(width_of).fold(CHARACTER_WIDTH, f64::max) * MARGIN / 2.0;
    let half_height = lines.len() as f64 * LINE_HEIGHT * MARGIN / 2.0;
    let scaled = |point: Coord| Coord { x: (point.x - centre.x) / half_width, y: (point.y - centre.y) / half_height };
    let distances = edges(rings).map(|[from, to]| distance_to_segment(Coord::zero(), scaled(from), scaled(to)));
    distances.fold(f64::INFINITY, f64::min)
}

fn edges(rings: &[Vec<Coord>]) -> impl Iterator<Item = [Coord; 2]> {
    rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&from, &to)| [from, to]))
}

fn encloses(rings: &[Vec<Coord>], point: Coord) -> bool {
    let passes_on_right = |&[from, to]: &[Coord; 2]| {
        (from.y <= point.y) != (to.y <= point.y)
            && point.x < from.x + (to.x - from.x) * (point.y - from.y) / (to.y - from.y)
    };
    edges(rings).filter(passes_on_right).count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(corners: &[(f64, f64)]) -> Vec<Vec<Coord>> {
        vec![corners.iter().copied().map(Coord::from).collect()]
    }

    #[test]
    fn a_label_leaves_a_centroid_that_is_outside() {
        let ell = ring(&[(0.0, 0.0), (100.0, 0.0), (100.0, 20.0), (20.0, 20.0), (20.0, 100.0), (0.0, 100.0)]);
        let label = fit("Westfold", &ell, 12.0).unwrap();
        assert!(label.centre.y < 20.0 && label.size > 8.0, "{:?} {}", label.centre, label.size);
    }

    #[test]
    fn a_long_name_in_a_narrow_shape_takes_two_lines() {
        let column = ring(&[(0.0, 0.0), (60.0, 0.0), (60.0, 200.0), (0.0, 200.0)]);
        assert_eq!(fit("North East", &column, 12.0).unwrap().lines, ["North", "East"]);
        assert_eq!(fit("No 1", &column, 12.0).unwrap().lines, ["No 1"]);
    }
}
