//! Shares of the area.

use std::ops::ControlFlow;

use cvtopt_split::geometry::{Domain, Point};
use cvtopt_split::{Islands, Options, Problem, Stop, split_observed};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{area, assert_shares, audit, comb, contains, exact, island, land, oblong, run};

/// No tiling by many cells has a lower energy than the regular hexagon's, 5 / (18 √3); a square's is 1/6.
const HEXAGON: f64 = 0.160_375;

#[track_caller]
fn assert_depots_inside(problem: &Problem) {
    for (part, &depot) in exact(problem).parts.iter().zip(&problem.fixed) {
        assert!(part.site == depot && part.polygons.iter().any(|piece| contains(piece, depot)), "{depot}");
    }
}

fn archipelago() -> Domain {
    let large = [island([0.0, 0.0], 5.0, 5, 0.25), island([10.0, 1.0], 2.2, 3, 0.3), island([3.0, 9.0], 1.5, 2, 0.2)];
    land(large.into_iter().chain((0..9).map(|islet| oblong(f64::from(islet) - 4.0, -8.0, 0.5, 0.4))))
}

#[test]
fn a_square_in_four_has_four_squares_in_reading_order() {
    let partition = exact(&Problem::new(land([oblong(0.0, 0.0, 2.0, 2.0)]), 4));
    assert!((partition.summary.piece_energy - 1.0 / 6.0).abs() < 1e-4, "{:?}", partition.summary);
    for (part, centre) in partition.parts.iter().zip([[0.5, 1.5], [1.5, 1.5], [0.5, 0.5], [1.5, 0.5]]) {
        assert!((part.site - Point::from(centre)).length() < 0.02, "{}", part.site);
    }
}

#[test]
fn many_parts_are_nearly_hexagons() {
    let energy = exact(&Problem::new(land([oblong(5e5, 8e6, 3e3, 3e3)]), 1000)).summary.piece_energy;
    assert!(HEXAGON < energy && energy < 1.012 * HEXAGON, "{energy}");
}

#[test]
fn fjords_break_no_part() {
    // At 12, each peninsula holds just under one part.
    for count in [2, 5, 12, 20, 30] {
        assert_eq!(exact(&Problem::new(land([comb()]), count)).summary.parts_broken, 0, "{count} parts");
    }
}

#[test]
fn lakes_stay_out_of_the_parts() {
    let rings = [oblong(0.0, 0.0, 10.0, 6.0), island([3.0, 3.0], 1.8, 3, 0.3), oblong(7.0, 1.0, 0.2, 0.2)];
    for count in [1, 3, 20] {
        let problem = Problem::new(Domain::from_polygons([rings.clone()]).unwrap(), count);
        assert_eq!(exact(&problem).summary.parts_broken, 0);
    }
}

#[test]
fn islands_do_not_stretch_the_parts() {
    for count in [20, 150] {
        let summary = exact(&Problem::new(archipelago(), count)).summary;
        assert!(summary.piece_energy < 1.1 * HEXAGON && summary.parts_broken == 0, "{summary:?}");
    }
}

#[test]
fn islands_of_whole_shares_keep_to_themselves() {
    let problem = Problem::new(land([oblong(0.0, 0.0, 3.0, 2.0), oblong(4.0, 0.0, 1.0, 2.0)]), 8);
    assert_eq!(exact(&problem).summary.parts_across_water, 0);
}

#[test]
fn the_fragments_of_a_part_face_each_other() {
    let partition = exact(&Problem::new(land([oblong(0.0, 0.0, 10.5, 3.0), oblong(11.0, 0.0, 5.5, 3.0)]), 48));
    let crossing = partition.parts.iter().find(|part| part.landmasses == 2).unwrap();
    let corners: Vec<_> =
        crossing.polygons.iter().flat_map(|piece| piece.exterior()).map(|&at| Point::from(at)).collect();
    let reach = corners.iter().flat_map(|&a| corners.iter().map(move |&b| (a - b).length())).fold(0.0, f64::max);
    assert!(reach < 2.6, "a part of area 1 reaches {reach} across a strait of 0.5");
}

#[test]
fn listed_shares_keep_their_order() {
    let mut problem = Problem::new(archipelago(), 0);
    problem.shares = vec![5.0, 0.01, 1.0, 20.0, 1.0, 3.0, 0.5, 8.0];
    exact(&problem);
}

#[test]
fn depots_keep_their_places_and_their_parts() {
    let mut problem = Problem::new(archipelago(), 9);
    problem.fixed = [[-2.0, 0.5], [2.0, 2.0], [0.5, -2.5], [10.0, 1.0]].map(Point::from).to_vec();
    assert_depots_inside(&problem);
}

#[test]
fn depots_that_crowd_in_a_corner_still_lie_in_their_parts() {
    let mut problem = Problem::new(land([oblong(0.0, 0.0, 10.0, 10.0)]), 6);
    problem.fixed =
        (0..6).map(|depot| Point::new(0.1 + 0.1 * f64::from(depot % 3), 0.1 + 0.13 * f64::from(depot / 3))).collect();
    assert_depots_inside(&problem);
}

#[test]
fn a_cut_passes_between_two_depots_if_one_can() {
    for depots in [[[1.0, 4.0], [3.0, 5.5]], [[0.5, 0.5], [0.51, 0.52]]] {
        let mut problem = Problem::new(land([oblong(0.0, 0.0, 10.0, 10.0)]), 2);
        problem.fixed = depots.map(Point::from).to_vec();
        assert_depots_inside(&problem);
    }
}

#[test]
fn apart_rounds_each_island_to_whole_parts() {
    let mut problem =
        Problem::new(land([oblong(0.0, 0.0, 7.2, 1.0), oblong(0.0, 2.0, 2.7, 1.0), oblong(3.0, 2.0, 0.1, 1.0)]), 10);
    problem.islands = Islands::Apart;
    let partition = run(&problem);
    audit(&problem, &partition);
    let northern: Vec<_> =
        partition.parts.iter().filter(|part| part.site.y > 2.0).map(|part| area(&part.polygons)).collect();
    assert!(northern.len() == 3 && northern.iter().all(|area| (area - 2.8 / 3.0).abs() < 1e-8), "{northern:?}");
    assert!((partition.summary.area_error - (1.0 - 2.8 / 3.0)).abs() < 1e-8);
}

#[test]
fn an_interrupted_run_is_still_exact() {
    let problem = Problem::new(archipelago(), 60);
    let partition = split_observed(&problem, &Options::default(), |_| ControlFlow::Break(())).unwrap();
    assert_eq!(partition.summary.stop, Stop::Interrupted);
    audit(&problem, &partition);
    assert_shares(&problem, &partition, 1e-9, area);
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let problem = Problem::new(archipelago(), 6000);
    let on =
        |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run(&problem).parts);
    assert!(on(1) == on(3));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_islands_take_any_shares(
        islands in prop::collection::vec((0.02..1.0_f64, 2..7_u32, 0.0..0.6), 1..7),
        shares in prop::collection::vec(0.2..3.0, 1..25),
    ) {
        let centre = |index: usize| [3.3 * (index % 3) as f64, 3.3 * (index / 3) as f64];
        let rings = islands.into_iter().enumerate().map(|(index, (radius, lobes, swing))| island(centre(index), radius, lobes, swing));
        let mut problem = Problem::new(land(rings), 0);
        problem.shares = shares;
        exact(&problem);
    }
}
