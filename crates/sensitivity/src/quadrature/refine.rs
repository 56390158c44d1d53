//! Halving the worst piece until an integral is accurate.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// The halvings allowed for one integral at the default accuracy, besides those for each first piece.
const HALVINGS: usize = 300;
const HALVINGS_PER_PIECE: usize = 2;

/// What a rule finds on one piece.
pub(super) struct Estimate<Piece, const N: usize> {
    pub(super) integrals: [f64; N],
    /// ∫|f|.
    pub(super) size: f64,
    pub(super) error: f64,
    pub(super) halves: [Piece; 2],
}

#[derive(Clone, Copy)]
struct Total<const N: usize> {
    integrals: [f64; N],
    size: f64,
    error: f64,
}

impl<const N: usize> Total<N> {
    #[inline]
    fn add<Piece>(&mut self, estimate: &Estimate<Piece, N>, sign: f64) {
        for (sum, integral) in self.integrals.iter_mut().zip(estimate.integrals) {
            *sum += sign * integral;
        }
        self.size += sign * estimate.size;
        self.error += sign * estimate.error;
    }

    /// False for NaN, which no work would mend.
    fn misses(&self, accuracy: f64) -> bool {
        self.error > accuracy * self.size
    }
}

/// Sums `rule` over the `pieces`, halved as needed. It allocates only for pieces that miss the accuracy
/// on their own: if none does, neither does their sum.
#[inline]
pub(super) fn refine<Piece, const N: usize>(
    accuracy: f64,
    pieces: impl FnOnce(&mut dyn FnMut(Piece)),
    mut rule: impl FnMut(Piece) -> Estimate<Piece, N>,
) -> [f64; N] {
    let mut total = Total { integrals: [0.0; N], size: 0.0, error: 0.0 };
    let mut rough = BinaryHeap::new();
    let mut admit = |piece, total: &mut Total<N>, rough: &mut BinaryHeap<_>| {
        let estimate = rule(piece);
        total.add(&estimate, 1.0);
        if estimate.error > accuracy * estimate.size {
            rough.push(estimate);
        }
    };
    let mut halvings = HALVINGS;
    pieces(&mut |piece| {
        admit(piece, &mut total, &mut rough);
        halvings += HALVINGS_PER_PIECE;
    });
    // A smooth f needs more pieces as about the fifth root of the accuracy; the fourth leaves room.
    let effort = (super::DEFAULT_ACCURACY / accuracy).sqrt().sqrt().max(1.0);
    for _ in 0..(halvings as f64 * effort) as usize {
        if !total.misses(accuracy) {
            break;
        }
        let Some(worst) = rough.pop() else { break };
        total.add(&worst, -1.0);
        for half in worst.halves {
            admit(half, &mut total, &mut rough);
        }
    }
    total.integrals
}

impl<Piece, const N: usize> Ord for Estimate<Piece, N> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.error.total_cmp(&other.error)
    }
}

impl<Piece, const N: usize> PartialOrd for Estimate<Piece, N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Piece, const N: usize> PartialEq for Estimate<Piece, N> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<Piece, const N: usize> Eq for Estimate<Piece, N> {}
