//! Telling an outline's real corners from its detail.
//!
//! A *bend* is a vertex at which a ring does not go straight on, and a *run* leads from one bend to the next.
//! A real corner is a sharp turn between two long runs.

use crate::Point;
use crate::segment::ring_edges;

/// The cosine of 40°, the least turn of a corner: an octagon's count, and a digitised curve's do not.
const SHARP: f64 = 0.766;

/// The cosine of 1°. Smaller turns continue a straight run, so extra vertices on a line change nothing.
const STRAIGHT: f64 = 0.999_85;

/// The runs on both sides of a corner are at least this many cell widths long. It is just under 1, so
/// that a square cell in a square notch is not a borderline case.
pub const LONG_RUN: f64 = 0.9;

/// `vertex` may count on past the end of the ring.
fn cosine_of_turn(ring: &[Point], vertex: usize) -> f64 {
    let step_from = |k: usize| ring[(k + 1) % ring.len()] - ring[k % ring.len()];
    let before = step_from(vertex + ring.len() - 1);
    let after = step_from(vertex);
    before.dot(after) / (before.length() * after.length())
}

/// Whether a ring turns enough at a vertex for a corner. `vertex` may count on past the end of the ring.
pub fn turns_sharply(ring: &[Point], vertex: usize) -> bool {
    cosine_of_turn(ring, vertex) < SHARP
}

/// The places of the bends in a ring that repeats no vertex.
pub fn bends(ring: &[Point]) -> Vec<usize> {
    (0..ring.len()).filter(|&vertex| cosine_of_turn(ring, vertex) < STRAIGHT).collect()
}

/// The distance from each of a ring's [`bends`] to the next.
pub fn run_lengths(ring: &[Point], bends: &[usize]) -> impl Iterator<Item = f64> {
    ring_edges(bends).map(|[first, last]| (ring[last] - ring[first]).length())
}

/// For each vertex of a ring, the width of the widest cell that sees a corner there; zero if none does.
pub(super) fn reaches(ring: &[Point]) -> Vec<f64> {
    let bends = bends(ring);
    let lengths = Vec::from_iter(run_lengths(ring, &bends));
    let mut reaches = vec![0.0; ring.len()];
    for (run, &bend) in bends.iter().enumerate() {
        if turns_sharply(ring, bend) {
            let run_before = (run + bends.len() - 1) % bends.len();
            reaches[bend] = lengths[run].min(lengths[run_before]) / LONG_RUN;
        }
    }
    reaches
}
