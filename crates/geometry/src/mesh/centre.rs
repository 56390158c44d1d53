//! A point well inside a ring.

use super::ring::{Node, Ring};
use crate::segment::{crossing_at_y, distance_to_segment};
use crate::{Point, Vector};

/// The horizontal lines tried, and as many vertical ones.
const SCAN_LINES: u32 = 7;

/// The centroid's clearance counts this many times, so that it is the centre of any ordinary cell.
const CENTROID_BONUS: f64 = 2.0;

/// A point strictly inside a ring.
struct Candidate {
    point: Point,
    /// The distance to the ring.
    clearance: f64,
}

impl Candidate {
    fn new(ring: &Ring, point: Point) -> Option<Self> {
        let node = Node::new(point);
        if !point.is_valid() || ring.encloses(node) != Some(true) {
            return None;
        }
        let clearance = ring.links().map(|link| distance_to_segment(link, node)).fold(f64::INFINITY, f64::min);
        Some(Self { point: node.point(), clearance })
    }
}

/// The centroid, unless the middle of some chord is much farther from the ring.
pub(super) fn interior_point(ring: &Ring) -> Point {
    let candidate = |point: Point| Candidate::new(ring, point);
    let favourite =
        candidate(centroid(ring)).map(|found| Candidate { clearance: CENTROID_BONUS * found.clearance, ..found });
    let middles = (1..=SCAN_LINES).flat_map(|k| {
        let fraction = f64::from(k) / f64::from(SCAN_LINES + 1);
        [false, true].map(|upright| middle_of_longest_chord(ring, fraction, upright))
    });
    let candidates = middles.flatten().filter_map(candidate).chain(favourite);
    let best = candidates.max_by(|a, b| a.clearance.total_cmp(&b.clearance));
    // A ring too thin for all of those still has an ear.
    let corners = ring.links().zip(ring.links().cycle().skip(1));
    let mut ears = corners.map(|([a, b], [_, c])| b.point() + ((a - b) + (c - b)) / 3.0);
    best.or_else(|| ears.find_map(candidate)).map_or(ring.nodes[0].point(), |found| found.point)
}

fn centroid(ring: &Ring) -> Point {
    let base = ring.nodes[0];
    let moment: Vector = ring.links().map(|[a, b]| ((a - base) + (b - base)) * (a - base).cross(b - base)).sum();
    base.point() + moment / (6.0 * ring.area())
}

/// Scans the line that is `fraction` of the way across the ring's box.
fn middle_of_longest_chord(ring: &Ring, fraction: f64, upright: bool) -> Option<Point> {
    let flip = |p: Point| if upright { Point::new(p.y, p.x) } else { p };
    let bounds = ring.bounds();
    let y = flip(bounds.min + bounds.size() * fraction).y;
    let edges = ring.links().map(|link| link.map(|node| flip(node.point())));
    let mut xs: Vec<_> = edges.filter_map(|edge| crossing_at_y(edge, y)).collect();
    xs.sort_unstable_by(f64::total_cmp);
    let longest = xs.chunks_exact(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    Some(flip(Point::new(longest[0].midpoint(longest[1]), y)))
}
