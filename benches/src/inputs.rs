//! Sites and outlines.

use std::f64::consts::TAU;

use anyhow::Result;
use cvtopt_solve::geometry::{Domain, Point, Vector};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// A way to place sites in the square [0, √n]².
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// Uniformly random.
    Uniform,
    /// Twenty Gaussian clusters, from a fiftieth of the square's side to a two-thousandth.
    Clustered,
    /// Exactly on a square grid, so that every Voronoi vertex is a tie.
    Grid,
    /// Exactly on the diagonal, so that there is no triangle.
    Collinear,
    /// On one circle, to rounding, so that all cells meet at its centre.
    Cocircular,
}

impl Layout {
    /// Every layout.
    pub const ALL: [Self; 5] = [Self::Uniform, Self::Clustered, Self::Grid, Self::Collinear, Self::Cocircular];

    /// Its name in reports and on the probe's command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Clustered => "clustered",
            Self::Grid => "grid",
            Self::Collinear => "collinear",
            Self::Cocircular => "cocircular",
        }
    }

    /// The same `count` sites on every machine.
    pub fn sites(self, count: usize) -> Vec<Point> {
        let side = (count as f64).sqrt();
        let mut generator = ChaCha8Rng::seed_from_u64(0);
        let mut fraction = || (generator.next_u64() >> 11) as f64 / (1u64 << 53) as f64;
        let clusters: [_; 20] = std::array::from_fn(|_| {
            let centre = Point::new(side * (0.15 + 0.7 * fraction()), side * (0.15 + 0.7 * fraction()));
            (centre, side / 50.0 * libm::pow(40.0, -fraction()))
        });
        // A spacing with few bits keeps the grid's coordinates exact.
        let columns = side.ceil() as usize;
        let spacing = (1024.0 * side / columns as f64).floor() / 1024.0;
        let site = |index: usize| {
            let share = (index as f64 + 0.5) / count as f64;
            match self {
                Self::Uniform => Point::new(side * fraction(), side * fraction()),
                Self::Clustered => {
                    let (centre, spread) = clusters[index % clusters.len()];
                    polar(centre, spread * (-2.0 * libm::log(1.0 - fraction())).sqrt(), TAU * fraction())
                }
                Self::Grid => Point::from([index % columns, index / columns].map(|k| spacing * (k as f64 + 0.5))),
                Self::Collinear => Point::new(side * share, side * share),
                Self::Cocircular => polar(Point::new(side / 2.0, side / 2.0), 0.4 * side, TAU * share),
            }
        };
        (0..count).map(site).collect()
    }
}

/// A made-up lake with a ragged shore of 2000 vertices, and five islands of 60.
pub fn lake() -> Result<Domain> {
    let origin = Point::default();
    let islands = (0..5).map(|k| ragged_ring(polar(origin, 0.4, TAU * f64::from(k) / 5.0), 0.05, 60));
    let rings: Vec<_> = [ragged_ring(origin, 1.0, 2000)].into_iter().chain(islands).collect();
    Ok(Domain::from_polygons([rings])?)
}

/// The radius strays by less than 40%, with bays at every scale, so the ring never crosses itself.
fn ragged_ring(centre: Point, radius: f64, vertices: u32) -> Vec<Point> {
    let vertex = |index: u32| {
        let angle = TAU * f64::from(index) / f64::from(vertices);
        let waves = [3.0, 7.0, 17.0, 41.0, 97.0, 229.0].map(|k: f64| 0.1 * libm::sin(k * angle + k) * (3.0 / k).sqrt());
        polar(centre, radius * (1.0 + waves.iter().sum::<f64>()), angle)
    };
    (0..vertices).map(vertex).collect()
}

fn polar(centre: Point, radius: f64, angle: f64) -> Point {
    centre + Vector::new(libm::cos(angle), libm::sin(angle)) * radius
}

/// The sites as `delaunator` and `voronoice` take them.
pub fn for_delaunator(sites: &[Point]) -> Vec<delaunator::Point> {
    sites.iter().map(|site| delaunator::Point { x: site.x, y: site.y }).collect()
}
