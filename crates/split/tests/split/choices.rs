//! The tolerance, and the longest crossing.

use cvtopt_split::geometry::Domain;
use cvtopt_split::{Islands, Options, Problem, SplitError, split};

use crate::support::{area, assert_shares, audit, comb, exact, land, oblong, ring, run};

/// 30 of land, 9.9 that is 1 away, and 8 that is 40 from that.
fn overseas() -> Domain {
    land([oblong(0.0, 0.0, 6.0, 5.0), oblong(7.0, 0.0, 3.0, 3.3), oblong(50.0, 0.0, 4.0, 2.0)])
}

#[test]
fn a_crossing_is_measured_from_piece_to_piece() {
    let part = &exact(&Problem::new(overseas(), 1)).parts[0];
    assert_eq!(part.longest_crossing, 40.0);
}

#[test]
fn far_land_gets_parts_of_its_own() {
    for (islands, crossing) in [(Islands::Join, 1.0..2.0), (Islands::Apart, 0.0..1e-9)] {
        let mut problem = Problem::new(overseas(), 6);
        problem.islands = islands;
        problem.max_crossing = Some(10.0);
        let partition = run(&problem);
        audit(&problem, &partition);
        assert!(crossing.contains(&partition.summary.longest_crossing), "{:?}", partition.summary);
        let far = Vec::from_iter(partition.parts.iter().filter(|part| part.site.x > 20.0));
        assert!(far.len() == 1 && (area(&far[0].polygons) - 8.0).abs() < 1e-8);
    }
}

#[test]
fn too_few_parts_are_refused_with_the_crossing_that_would_do() {
    let mut problem = Problem::new(overseas(), 2);
    problem.max_crossing = Some(0.5);
    let error = split(&problem, &Options::default()).unwrap_err();
    assert!(matches!(error, SplitError::TooFewParts { groups: 3, parts: 2, crossing: 1.0, .. }), "{error}");
}

#[test]
fn islets_stay_within_reach_of_their_parts_on_a_ragged_coast() {
    let islets = (0..9).map(|tip| oblong(0.8 + 2.0 * f64::from(tip), 8.1, 0.5, 0.9));
    for count in [4, 7, 25] {
        let mut problem = Problem::new(land(islets.clone().chain([comb()])), count);
        problem.max_crossing = Some(0.15);
        assert!(exact(&problem).summary.longest_crossing <= 0.15);
    }
}

#[test]
fn a_tolerance_spares_a_crossing_and_is_not_used_otherwise() {
    let near = land([oblong(0.0, 0.0, 6.0, 5.0), oblong(7.0, 0.0, 3.0, 3.3)]);
    for (tolerance, crossings, error) in [(0.005, 1, 1e-9), (0.01, 0, 0.01)] {
        let mut problem = Problem::new(near.clone(), 4);
        problem.tolerance = tolerance;
        let partition = run(&problem);
        assert_eq!(partition.summary.parts_across_water, crossings);
        assert_shares(&problem, &partition, error, area);
    }
}

#[test]
fn a_tolerance_moves_a_border_to_an_isthmus() {
    let south = [[0.0, 0.0], [4.0, 0.0], [4.0, 1.9], [4.2, 1.9], [4.2, 0.0], [8.6, 0.0]];
    let north = south.map(|[x, y]| [x, 4.0 - y]);
    let dumbbell = ring(&Vec::from_iter(south.into_iter().chain(north.into_iter().rev())));
    let mut problem = Problem::new(land([dumbbell]), 2);
    problem.tolerance = 0.06;
    let partition = run(&problem);
    audit(&problem, &partition);
    let west = area(&partition.parts[0].polygons);
    assert!((16.0..16.04).contains(&west), "{west}");
}
