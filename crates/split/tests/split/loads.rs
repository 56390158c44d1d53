//! Shares of a density, of counts in polygons, and of points.

use std::sync::Arc;

use cvtopt_split::geometry::{Domain, Point};
use cvtopt_split::objectives::TabulatedDensity;
use cvtopt_split::{Balance, CensusDensity, Problem};
use geo_types::{MultiPolygon, Rect};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use crate::support::{assert_shares, audit, comb, integral, land, oblong, run, totals, uniform};

fn coast_and_island() -> Domain {
    land([comb(), oblong(19.0, 1.0, 3.0, 4.0)])
}

#[test]
fn a_density_is_shared_exactly() {
    let density = |x: f64, y: f64| 0.1 + x * x + 3.0 * y;
    let mut problem = Problem::new(coast_and_island(), 14);
    let table = TabulatedDensity::new(&problem.domain, 14, move |at: Point| density(at.x, at.y));
    problem.balance = Balance::Density(Arc::new(table.unwrap()));
    let partition = run(&problem);
    audit(&problem, &partition);
    assert_shares(&problem, &partition, 1e-6, |pieces| integral(pieces, density));
}

/// The area that a part has in a rectangle, by another library's clipping.
fn overlap(pieces: &MultiPolygon, tract: Rect) -> f64 {
    let path = |ring: &geo_types::LineString| ring.coords().map(|at| [at.x, at.y]).collect::<Vec<_>>();
    let rings: Vec<_> =
        pieces.iter().flat_map(|piece| piece.interiors().iter().chain([piece.exterior()])).map(path).collect();
    let shapes = rings.overlay(&path(tract.to_polygon().exterior()), OverlayRule::Intersect, FillRule::EvenOdd);
    let signed = |ring: &Vec<[f64; 2]>| {
        ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>()
    };
    shapes.iter().flatten().map(signed).sum::<f64>() / 2.0
}

#[test]
fn a_census_with_a_city_and_empty_land_is_shared_exactly() {
    let tract = |x: f64, y: f64, side: f64| Rect::new((x, y), (x + side, y + side));
    let mut tracts =
        vec![(tract(3.0, 0.5, 1.0), 9000.0), (tract(2.0, 0.0, 3.0), 2000.0), (tract(18.5, 0.0, 4.0), 1500.0)];
    tracts.extend((0..4).map(|index| (tract(10.0 + 2.0 * f64::from(index), 0.0, 2.0), 300.0 * f64::from(index))));
    let census =
        CensusDensity::new(tracts.iter().map(|&(tract, count)| (MultiPolygon::from(tract.to_polygon()), count)));
    let mut problem = Problem::new(coast_and_island(), 12);
    problem.balance = Balance::Density(Arc::new(census.unwrap()));
    let partition = run(&problem);
    audit(&problem, &partition);
    let people = |pieces: &MultiPolygon| {
        tracts.iter().map(|&(tract, count)| count * overlap(pieces, tract) / (tract.width() * tract.height())).sum()
    };
    assert_shares(&problem, &partition, 1e-6, people);
}

/// Half of them in one town.
fn homes(count: usize, weight: impl Fn(f64) -> f64) -> Vec<(Point, f64)> {
    let domain = coast_and_island();
    let mut uniform = uniform(5);
    let home = |index: usize| {
        let [x, y] = if index.is_multiple_of(2) { [22.0, 8.0] } else { [2.0, 2.0] };
        (Point::new(x * uniform(), y * uniform()), weight(uniform()))
    };
    (0..).map(home).filter(|home| domain.contains(home.0)).take(count).collect()
}

/// Asserts that every point is in one part, and that the totals are within `allowed` of their mean.
#[track_caller]
fn assert_totals(points: Vec<(Point, f64)>, parts: usize, allowed: f64) {
    let mut problem = Problem::new(coast_and_island(), parts);
    problem.balance = Balance::Points(points.clone());
    let (partition, mean) = (run(&problem), points.iter().map(|point| point.1).sum::<f64>() / parts as f64);
    audit(&problem, &partition);
    for (part, total) in partition.parts.iter().zip(totals(&partition, &points)) {
        assert!((total - part.mass).abs() < 1e-9 * mean && (total - mean).abs() <= allowed, "{total}, not {mean}");
    }
}

#[test]
fn counts_on_a_coast_with_an_island_differ_by_at_most_one() {
    assert_totals(homes(3000, |_| 1.0), 10, 0.0);
    assert_totals(homes(2987, |_| 0.1), 60, 0.099);
}

#[test]
fn heavy_points_are_shared_to_within_the_heaviest() {
    assert_totals(homes(300, |chance| 1.0 + 99.0 * chance.powi(4)), 12, 100.0);
}

#[test]
fn as_many_parts_as_points_all_get_land() {
    assert_totals(homes(9, |_| 1.0), 9, 0.0);
}

#[test]
fn points_on_a_grid_are_on_no_border() {
    let grid =
        (0..400).map(|index| (Point::new(0.25 + 0.4 * f64::from(index % 40), 0.2 + 0.2 * f64::from(index / 40)), 1.0));
    assert_totals(grid.collect(), 8, 0.0);
}
