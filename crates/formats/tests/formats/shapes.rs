//! Domains {φ < 0}, against their areas in closed form.

use std::f64::consts::PI;

use cvtopt_formats::Region;
use cvtopt_formats::geo_types::{LineString, Rect};

fn trace(level: impl Fn(f64, f64) -> f64) -> cvtopt_formats::Result<Region> {
    Region::trace(level, Rect::new((-2.0, -1.5), (2.1, 1.7)))
}

#[track_caller]
fn assert_area(region: &Region, expected: f64) {
    let area = |ring: &LineString| 0.5 * ring.lines().map(|line| line.determinant()).sum::<f64>().abs();
    let parts =
        region.polygons.iter().map(|part| area(part.exterior()) - part.interiors().iter().map(area).sum::<f64>());
    let error = parts.sum::<f64>() / expected - 1.0;
    assert!(error.abs() < 1e-6, "{error}");
}

#[test]
fn curves_holes_and_islands_have_their_area() {
    assert_area(&trace(|x, y| (x.hypot(y) - 1.0).abs() - 0.25).unwrap(), PI);
    assert_area(&trace(|x, y| (x.abs() - 1.0).hypot(y) - 0.05).unwrap(), 2.0 * PI * 0.0025);
    assert_area(&trace(|x, y| (x + 2.0).hypot(y + 1.5) - 1.0).unwrap(), PI / 4.0);
}

#[test]
fn corners_are_vertices() {
    let lens = trace(|x, y| (x - 0.5).hypot(y).max((x + 0.5).hypot(y)) - 1.0).unwrap();
    assert_area(&lens, 2.0 * PI / 3.0 - 0.75f64.sqrt());
    for tip in [0.75f64.sqrt(), -(0.75f64.sqrt())] {
        assert!(lens.polygons.0[0].exterior().coords().any(|point| point.x.hypot(point.y - tip) < 1e-6));
    }
    let ell = trace(|x, y| (x.abs().max(y.abs()) - 1.0).max(x.min(y))).unwrap();
    assert_area(&ell, 3.0);
    assert_eq!(ell.polygons.0[0].exterior().lines().count(), 6);
}

#[test]
fn a_shape_that_is_nowhere_is_refused() {
    assert!(trace(|x, y| x.hypot(y) + 1.0).unwrap_err().to_string().contains("negative nowhere"));
}
