//! Made-up inputs that are hard to split.

use std::f64::consts::TAU;
use std::fmt::Write;

use cvtopt_solve::geometry::{Point, Vector};
use cvtopt_solve::internal::Random;

/// The side of the square that the points lie in.
pub(super) const SIDE: f64 = 1e4;

/// The towns among the points, and the share of the points that is in none.
const TOWNS: usize = 12;
const RURAL: f64 = 0.15;

/// The outline of a state like Nevada, in km.
pub(super) const STATE: &str = "POLYGON ((0 780, 0 440, 460 0, 455 110, 510 130, 500 780, 0 780))";

/// Its cities: the centre, the radius in km, and the people.
const CITIES: [([f64; 2], f64, f64); 2] = [([410.0, 125.0], 11.0, 2.2e6), ([18.0, 500.0], 9.0, 5.5e5)];
const RURAL_PEOPLE: f64 = 3.5e5;

/// A city's tracts are this many along each side, and reach to this many radii.
const TRACTS: u32 = 30;
const RADII: f64 = 2.5;

/// Normally distributed, with a deviation of 1 along each axis.
fn scatter(random: &mut Random) -> Vector {
    random.direction() * (-2.0 * (1.0 - random.fraction()).ln()).sqrt()
}

/// A table of points, most of them in towns of different sizes.
pub(super) fn clustered_points(count: usize) -> String {
    let mut random = Random::new(1);
    let middle = Point::new(SIDE / 2.0, SIDE / 2.0);
    let towns = Vec::from_iter(
        (0..TOWNS).map(|_| (middle + random.offset() * (0.4 * SIDE), SIDE * (0.01 + 0.06 * random.fraction()))),
    );
    let mut table = "x,y\n".to_owned();
    let mut written = 0;
    while written < count {
        let (centre, radius) = towns[random.index(TOWNS)];
        let is_rural = random.fraction() < RURAL;
        let point =
            if is_rural { middle + random.offset() * (0.5 * SIDE) } else { centre + scatter(&mut random) * radius };
        if (0.0..SIDE).contains(&point.x) && (0.0..SIDE).contains(&point.y) {
            _ = writeln!(table, "{},{}", point.x, point.y);
            written += 1;
        }
    }
    table
}

/// A table of the state's tracts, with their `people`.
pub(super) fn census() -> String {
    let mut random = Random::new(1);
    let mut table = format!("people,wkt\n{RURAL_PEOPLE},\"{STATE}\"\n");
    for (centre, radius, people) in CITIES {
        let side = 2.0 * RADII / f64::from(TRACTS);
        for tract in 0..TRACTS * TRACTS {
            let [x, y] = [tract % TRACTS, tract / TRACTS].map(|step| f64::from(step) * side - RADII);
            let density = (-Vector::new(x + side / 2.0, y + side / 2.0).length_squared() / 2.0).exp() / TAU;
            let count = people * density * side * side * 2.0 * random.fraction();
            let corners = [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];
            let ring = ring(corners.map(|[x, y]| Point::from(centre) + Vector::new(x, y) * radius));
            _ = writeln!(table, "{count},\"POLYGON ({ring})\"");
        }
    }
    table
}

/// Well-known text of round islands of different sizes, about 1 apart.
pub(super) fn islands(count: usize) -> String {
    const CORNERS: usize = 8;
    let mut random = Random::new(1);
    let columns = count.isqrt() + 1;
    let island = |index: usize| {
        let centre = Point::new((index % columns) as f64, (index / columns) as f64) + random.offset() * 0.1;
        let radius = 0.1 + 0.28 * random.fraction();
        let angles: [f64; CORNERS] = std::array::from_fn(|corner| TAU * corner as f64 / CORNERS as f64);
        format!("({})", ring(angles.map(|angle| centre + Vector::new(angle.cos(), angle.sin()) * radius)))
    };
    format!("MULTIPOLYGON ({})", Vec::from_iter((0..count).map(island)).join(", "))
}

fn ring<const N: usize>(corners: [Point; N]) -> String {
    let closed = corners.iter().chain(&corners[..1]);
    format!("({})", Vec::from_iter(closed.map(|point| format!("{} {}", point.x, point.y))).join(", "))
}
