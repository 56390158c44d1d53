//! A hexagonal lattice with a given number of points inside any outline.

use std::ops::Range;

use cvtopt_geometry::{Domain, Point, Vector};

use crate::numerics::random::Random;

/// The distance between rows over that between neighbours, √3/2.
pub(super) const ROW_HEIGHT: f64 = 0.866_025_403_784_438_6;

/// The random displacement, in lattice steps, that keeps symmetry from holding a run on a saddle.
pub(super) const JITTER: f64 = 0.01;

/// A domain is too thin for a lattice if its perimeter is over this many steps for each site, and this many more.
/// Listing the rows' crossings would then cost more than the solve.
const THIN_PER_SITE: f64 = 20.0;
const THIN_BASE: f64 = 1000.0;

/// Bisections of the spacing, which then changes the count by less than one in a billion.
const BISECTIONS: usize = 30;

/// The lattice's place and direction. Its points are at whole numbers in the coordinates that
/// [`Self::locate`] gives, with odd rows shifted by a half.
#[derive(Clone, Copy)]
struct Lattice {
    origin: Point,
    axis: Vector,
    spacing: f64,
}

impl Lattice {
    fn locate(self, point: Point) -> Vector {
        let offset = (point - self.origin) / self.spacing;
        Vector::new(self.axis.dot(offset), self.axis.cross(offset) / ROW_HEIGHT)
    }

    fn place(self, at: Vector) -> Point {
        self.origin + (self.axis * at.x + self.axis.perp() * (at.y * ROW_HEIGHT)) * self.spacing
    }

    /// The points inside the domain, as runs of places along rows.
    fn runs(self, domain: &Domain) -> Vec<(i64, Range<i64>)> {
        let mut crossings = Vec::new();
        for segment in domain.segments() {
            let [p, q] = domain.segment(segment).map(|end| self.locate(end));
            for row in p.y.min(q.y).ceil() as i64..p.y.max(q.y).ceil() as i64 {
                let x = p.x + (q.x - p.x) * ((row as f64 - p.y) / (q.y - p.y));
                crossings.push((row, (x - shift(row)).ceil() as i64));
            }
        }
        crossings.sort_unstable();
        crossings.chunks_exact(2).map(|pair| (pair[0].0, pair[0].1..pair[1].1)).collect()
    }
}

fn shift(row: i64) -> f64 {
    if row % 2 == 0 { 0.0 } else { 0.5 }
}

/// `None` if the domain is too thin for a lattice to mean anything.
pub(super) fn sites(domain: &Domain, count: usize, random: &mut Random) -> Option<Vec<Point>> {
    let ideal = (domain.area() / count as f64 / ROW_HEIGHT).sqrt();
    let perimeter: f64 = domain.segments().map(|segment| domain.segment(segment)).map(|[p, q]| (q - p).length()).sum();
    if perimeter / ideal > THIN_PER_SITE * count as f64 + THIN_BASE {
        return None;
    }
    let origin = domain.segment(domain.segments().next()?)[0] + random.offset() * ideal;
    let mut lattice = Lattice { origin, axis: random.direction(), spacing: ideal };

    // The count is not monotone in the spacing, but bisection still ends where it steps past the target.
    let (mut dense, mut sparse, mut best) = (0.5 * ideal, 1.5 * ideal, None);
    for _ in 0..BISECTIONS {
        lattice.spacing = 0.5 * (dense + sparse);
        let runs = lattice.runs(domain);
        let found = runs.iter().map(|run| (run.1.end - run.1.start) as usize).sum::<usize>();
        if found < count {
            sparse = lattice.spacing;
        } else {
            (dense, best) = (lattice.spacing, Some((lattice, runs, found)));
        }
        if found == count {
            break;
        }
    }
    let (lattice, runs, found) = best?;
    let points = runs
        .into_iter()
        .flat_map(|(row, places)| places.map(move |place| Vector::new(place as f64 + shift(row), row as f64)));
    // The few points too many are dropped at even intervals.
    let kept = points.zip(0u64..).filter(|&(_, index)| (index * count as u64) % (found as u64) < count as u64);
    Some(kept.map(|(at, _)| domain.bounds().clamp(lattice.place(at + random.offset() * JITTER))).collect())
}
