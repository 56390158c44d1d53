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

/// The spacing is sought within this share of the one that the domain's area gives.
const SPACING_LEEWAY: f64 = 0.5;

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

/// Points of the lattice that are next to one another in a row.
struct Stretch {
    row: i64,
    places: Range<i64>,
}

impl Stretch {
    fn len(&self) -> usize {
        (self.places.end - self.places.start) as usize
    }

    /// In the lattice's coordinates.
    fn points(self) -> impl Iterator<Item = Vector> {
        self.places.map(move |place| Vector::new(place as f64 + shift(self.row), self.row as f64))
    }
}

impl Lattice {
    fn locate(self, point: Point) -> Vector {
        let offset = (point - self.origin) / self.spacing;
        Vector::new(self.axis.dot(offset), self.axis.cross(offset) / ROW_HEIGHT)
    }

    fn place(self, at: Vector) -> Point {
        self.origin + (self.axis * at.x + self.axis.perp() * (at.y * ROW_HEIGHT)) * self.spacing
    }

    /// The points inside the domain, row by row.
    fn stretches(self, domain: &Domain) -> Vec<Stretch> {
        let mut crossings = Vec::new();
        for segment in domain.segments() {
            let [p, q] = domain.segment(segment).map(|end| self.locate(end));
            let first_row = p.y.min(q.y).ceil() as i64;
            let end_row = p.y.max(q.y).ceil() as i64;
            for row in first_row..end_row {
                let x = p.x + (q.x - p.x) * ((row as f64 - p.y) / (q.y - p.y));
                crossings.push((row, (x - shift(row)).ceil() as i64));
            }
        }
        crossings.sort_unstable();
        let (pairs, _) = crossings.as_chunks();
        pairs.iter().map(|&[(row, entry), (_, exit)]| Stretch { row, places: entry..exit }).collect()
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
    let mut dense = (1.0 - SPACING_LEEWAY) * ideal;
    let mut sparse = (1.0 + SPACING_LEEWAY) * ideal;
    let mut best = None;
    for _ in 0..BISECTIONS {
        lattice.spacing = 0.5 * (dense + sparse);
        let stretches = lattice.stretches(domain);
        let found: usize = stretches.iter().map(Stretch::len).sum();
        if found < count {
            sparse = lattice.spacing;
        } else {
            dense = lattice.spacing;
            best = Some(stretches);
        }
        if found == count {
            break;
        }
    }
    let stretches = best?;
    lattice.spacing = dense;

    // The few points too many are dropped at even intervals.
    let found = stretches.iter().map(Stretch::len).sum::<usize>() as u64;
    let is_kept = |index: u64| (index * count as u64) % found < count as u64;
    let kept = stretches.into_iter().flat_map(Stretch::points).zip(0..).filter(|&(_, index)| is_kept(index));
    Some(kept.map(|(at, _)| domain.bounds().clamp(lattice.place(at + random.offset() * JITTER))).collect())
}
