//! Clustered points, very unequal shares, a big city, and coasts like a maze.

use std::sync::Arc;
use std::time::Duration;

use cvtopt_split::geometry::shared::dissolve;
use cvtopt_split::geometry::{Domain, Point};
use cvtopt_split::{Balance, CensusDensity, Options, Problem, Stop, split};
use geo_types::{MultiPolygon, Rect};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{area, audit, comb, compactness, exact, land, oblong, ring, run, totals, uniform};

fn of_points(places: impl IntoIterator<Item = [f64; 2]>, parts: usize) -> (Problem, Vec<(Point, f64)>) {
    let points = Vec::from_iter(places.into_iter().map(|place| (Point::from(place), 1.0)));
    let mut problem = Problem::new(land([oblong(0.0, 0.0, 100.0, 100.0)]), parts);
    problem.balance = Balance::Points(points.clone());
    (problem, points)
}

fn town(count: usize) -> impl Iterator<Item = [f64; 2]> {
    let mut uniform = uniform(1);
    let mut bell = move || 25.0 * (uniform() + uniform() + uniform() + uniform());
    (0..count).map(move |_| [bell(), bell()])
}

#[test]
fn counts_are_the_floor_or_the_ceiling() {
    let on_a_line = (0..300).map(|step| [0.1 + f64::from(step) / 3.01, 30.0]);
    for (problem, points) in [of_points(town(3987), 80), of_points(on_a_line, 12), of_points(town(20), 4)] {
        let mean = points.len() as f64 / problem.shares.len() as f64;
        let counts = totals(&run(&problem), &points);
        assert!(counts.iter().all(|&count| count == mean.floor() || count == mean.ceil()), "{counts:?}");
    }
}

#[test]
fn points_on_the_outline_count_too() {
    let grid = (0..121).map(|index| [10.0 * f64::from(index % 11), 10.0 * f64::from(index / 11)]);
    assert!(run(&of_points(grid, 11).0).parts.iter().all(|part| part.mass == 11.0));
}

#[test]
fn a_share_of_less_than_a_point_still_gets_land() {
    let (mut problem, points) = of_points(town(300), 3);
    problem.shares = vec![0.1, 99.9, 200.0];
    let partition = run(&problem);
    audit(&problem, &partition);
    assert_eq!(totals(&partition, &points), [0.0, 100.0, 200.0]);
}

#[test]
fn the_bits_of_groups_of_points_do_not_depend_on_the_threads() {
    let (problem, _) = of_points(town(20_000), 200);
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run(&problem));
    assert!(on(1).parts == on(3).parts);
}

#[test]
fn very_unequal_shares_are_compact() {
    let zipf = (1..=80).map(|rank| f64::from(rank).powf(-2.5)).collect();
    for shares in [zipf, [1e6, 1.0, 1.0].repeat(5)] {
        let mut problem = Problem::new(land([oblong(0.0, 0.0, 16.0, 9.0)]), 0);
        problem.shares = shares;
        let scores = compactness(&exact(&problem));
        assert!(scores[0] >= 0.45, "{scores:?}");
    }
}

#[test]
fn sizes_are_mixed() {
    let mut problem = Problem::new(land([oblong(0.0, 0.0, 10.0, 10.0)]), 0);
    problem.shares = (0..120).map(|rank| if rank < 40 { 8.0 } else { 1.0 }).collect();
    let parts = exact(&problem).parts;
    // In layers, the large parts' middle would be over 1 from the square's, and the small parts' over 3.
    for alike in [&parts[..40], &parts[40..]] {
        let offsets = alike.iter().map(|part| (part.site - Point::new(5.0, 5.0)) / alike.len() as f64);
        assert!(offsets.reduce(|a, b| a + b).unwrap().length() < 1.0);
    }
}

#[test]
fn a_big_city_makes_no_wedges() {
    let tract = |x: f64, y: f64, side: f64| MultiPolygon::from(Rect::new((x, y), (x + side, y + side)).to_polygon());
    let tracts = [(tract(0.0, 0.0, 78.0), 9.0), (tract(40.0, 11.0, 3.0), 74.0), (tract(0.5, 48.0, 2.0), 17.0)];
    let mut problem =
        Problem::new(land([ring(&[[0.0, 78.0], [0.0, 44.0], [46.0, 0.0], [50.0, 14.0], [50.0, 78.0]])]), 21);
    problem.balance = Balance::Density(Arc::new(CensusDensity::new(tracts).unwrap()));
    let scores = compactness(&run(&problem));
    assert!(scores[0] >= 0.45 && scores.iter().sum::<f64>() >= 0.7 * 21.0, "{scores:?}");
}

#[test]
fn an_island_of_almost_a_share_leaves_the_others_near_their_parts() {
    let islets = (0..12).map(|step| oblong(1.0 + 3.2 * f64::from(step), -0.4, 0.3, 0.3));
    let islands = [oblong(0.0, 0.0, 40.0, 2.0), oblong(0.0, 2.1, 2.0, 2.1)];
    let summary = exact(&Problem::new(land(islets.chain(islands)), 20)).summary;
    assert!(summary.longest_crossing < 1.0, "{summary:?}");
}

#[test]
fn a_run_with_no_time_says_truly_whether_its_shares_are_met() {
    let mut options = Options::default();
    options.time_limit = Some(Duration::ZERO);
    let mut problem = Problem::new(land([comb()]), 0);
    problem.shares = (1..=60).map(|rank| f64::from(rank).powf(-2.5)).collect();
    let partition = split(&problem, &options).unwrap();
    assert_eq!(partition.summary.stop, Stop::TimeLimit);
    let unit = problem.domain.area() / problem.shares.iter().sum::<f64>();
    let errors =
        partition.parts.iter().zip(&problem.shares).map(|(part, share)| area(&part.polygons) / (share * unit) - 1.0);
    assert_eq!(partition.summary.parts_inexact, errors.filter(|error| error.abs() > 1e-9).count());
    audit(&problem, &partition);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(23), failure_persistence: None, ..Default::default() })]

    /// Such land has lakes, and shores that touch at corners.
    #[test]
    fn land_of_random_squares_is_tiled_exactly(is_land in prop::collection::vec(prop::bool::weighted(0.75), 64), parts in 2..14_usize) {
        let square = |index: usize| {
            let [x, y] = [index % 8, index / 8].map(|step| step as f64);
            Rect::new((x, y), (x + 1.0, y + 1.0)).to_polygon()
        };
        let squares = Vec::from_iter((0..64).filter(|&index| is_land[index]).map(square));
        exact(&Problem::new(Domain::try_from(&dissolve(&squares)).unwrap(), parts));
    }
}
