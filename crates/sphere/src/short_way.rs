//! Which way round the globe an edge of a line goes.

use cvtopt_geometry::Vector;

/// An edge of a line goes the short way round, unless it goes just once round a parallel. The fields settle the two
/// borderline cases.
#[derive(Clone, Copy, Debug)]
pub struct ShortWay {
    /// Whether an edge of exactly 180° of longitude goes the way that it is written, and not the other.
    pub keeps_half_turn: bool,
    /// An edge along a parallel goes once round if it is within this many degrees of 360.
    pub whole_turn_slack: f64,
}

impl ShortWay {
    /// The longitude to take from the end of an edge that is written as `along`, in degrees: a multiple of 360.
    pub fn excess(self, along: Vector) -> f64 {
        let span = along.x.abs();
        let is_short = self.keeps_half_turn && span <= 180.0;
        let is_whole_turn = along.y == 0.0 && (span - 360.0).abs() <= self.whole_turn_slack;
        if is_short || is_whole_turn { 0.0 } else { 360.0 * (along.x / 360.0).round() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fields_decide_only_the_borderline_cases() {
        let exact = ShortWay { keeps_half_turn: true, whole_turn_slack: 0.0 };
        let loose = ShortWay { keeps_half_turn: false, whole_turn_slack: 1e-9 };
        let excesses = |east, north| [exact, loose].map(|rule| rule.excess(Vector::new(east, north)));
        assert_eq!(excesses(170.0, 5.0), [0.0, 0.0]);
        assert_eq!(excesses(-340.0, 0.0), [-360.0, -360.0]);
        assert_eq!(excesses(360.0, 0.0), [0.0, 0.0]);
        assert_eq!(excesses(360.0, 5.0), [360.0, 360.0]);
        assert_eq!(excesses(180.0, 5.0), [0.0, 360.0]);
        assert_eq!(excesses(360.0 + 1e-12, 0.0), [360.0, 0.0]);
    }
}
