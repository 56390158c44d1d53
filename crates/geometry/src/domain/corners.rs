//! Telling an outline's real corners from its detail.

use crate::Point;

/// The cosine of 40°, the least turn of a corner: an octagon's count, and a digitised curve's do not.
const SHARP: f64 = 0.766;

/// The cosine of 1°. Smaller turns continue a straight run, so extra vertices on a line change nothing.
const STRAIGHT: f64 = 0.999_85;

/// The runs on both sides of a corner are at least this many cell widths long. It is just under 1, so
/// that a square cell in a square notch is not a borderline case.
const LONG: f64 = 0.9;

/// For each vertex of a ring, the width of the widest cell that sees a corner there; zero if none does.
pub(super) fn reaches(ring: &[Point]) -> Vec<f64> {
    let count = ring.len();
    let step = |k: usize| ring[(k + 1) % count] - ring[k];
    let cosine = |k: usize| {
        let (before, after) = (step((k + count - 1) % count), step(k));
        before.dot(after) / (before.length() * after.length())
    };
    let bends: Vec<_> = (0..count).filter(|&k| cosine(k) < STRAIGHT).collect();
    let mut reaches = vec![0.0; count];
    for (place, &bend) in bends.iter().enumerate().filter(|bend| cosine(*bend.1) < SHARP) {
        let run = |other: usize| (ring[bends[other % bends.len()]] - ring[bend]).length();
        reaches[bend] = run(place + 1).min(run(place + bends.len() - 1)) / LONG;
    }
    reaches
}
