//! Measuring given parts, and storing options and summaries.

use std::sync::Arc;

use cvtopt_split::geo_types::{MultiPolygon, Polygon};
use cvtopt_split::geometry::Point;
use cvtopt_split::objectives::TabulatedDensity;
use cvtopt_split::{Balance, Problem, SolveError, SplitError, Stop, evaluate};

use crate::support::{Ring, land, oblong, run};

fn part(rings: impl IntoIterator<Item = Ring>) -> MultiPolygon {
    rings.into_iter().map(|ring| Polygon::new(ring.into(), Vec::new())).collect()
}

fn mainland_and_island(parts: usize) -> Problem {
    Problem::new(land([oblong(0.0, 0.0, 4.0, 4.0), oblong(5.0, 0.0, 2.0, 2.0)]), parts)
}

#[test]
fn a_result_measures_as_its_run_said() {
    let mut problem = mainland_and_island(4);
    let density = TabulatedDensity::new(&problem.domain, 4, |at: Point| 1.0 + at.x).unwrap();
    let scattered = |k: f64| Point::new(7.0 * (k * 0.754_877_666).fract(), 4.0 * (k * 0.569_840_291).fract());
    let points = (1..1500).map(|k| (scattered(k.into()), 1.0)).collect();
    for balance in [Balance::Area, Balance::Density(Arc::new(density)), Balance::Points(points)] {
        problem.balance = balance;
        let made = run(&problem);
        let polygons = Vec::from_iter(made.parts.iter().map(|part| part.polygons.clone()));
        let measured = evaluate(&problem, &polygons).unwrap();
        assert_eq!(measured.parts, made.parts);
        assert!(measured.summary.converged());
        assert_eq!((measured.summary.cells, made.summary.cells), (4, 4));
        assert_eq!(measured.summary.mass_error, made.summary.mass_error);
        assert!((measured.summary.piece_energy - made.summary.piece_energy).abs() < 1e-15);
    }
}

#[test]
fn given_parts_keep_their_order_and_show_their_flaws() {
    let clockwise = oblong(1.0, 0.0, 2.0, 4.0).into_iter().rev().collect();
    let parts = [
        part([oblong(3.0, 0.0, 1.0, 4.0), oblong(5.0, 0.0, 2.0, 2.0), oblong(0.0, 0.0, 1.0, 4.0)]),
        part([clockwise, Ring::new()]),
    ];
    let measured = evaluate(&mainland_and_island(2), &parts).unwrap();
    assert!(measured.parts.iter().map(|part| part.area).eq([12.0, 8.0]));
    let summary = measured.summary;
    assert_eq!((summary.parts_broken, summary.parts_across_water, summary.parts_inexact), (1, 1, 2));
    assert_eq!(summary.stop, Stop::GuaranteeUnmet);
    assert!((summary.area_error - 0.2).abs() < 1e-15);
}

#[test]
fn a_point_on_a_border_counts_once_and_one_in_a_gap_not_at_all() {
    let mut problem = mainland_and_island(2);
    let places = [[0.0, 4.0], [2.0, 1.0], [4.0, 4.0], [6.0, 1.0]];
    problem.balance = Balance::Points(places.map(Point::from).into_iter().zip([1.0, 2.0, 4.0, 8.0]).collect());
    let halves = [0.0, 2.0].map(|left| part([oblong(left, 0.0, 2.0, 4.0)]));
    let measured = evaluate(&problem, &halves).unwrap();
    assert!(measured.parts.iter().map(|part| part.mass).eq([1.0, 6.0]));
}

#[test]
fn parts_that_do_not_fit_the_problem_are_refused() {
    let problem = mainland_and_island(2);
    let inside = part([oblong(0.0, 0.0, 1.0, 1.0)]);
    let too_few = evaluate(&problem, std::slice::from_ref(&inside));
    assert!(matches!(too_few, Err(SplitError::Solve(SolveError::WrongCount { found: 1, cells: 2, .. }))));
    for left in [50.0, f64::NAN] {
        let refusal = evaluate(&problem, &[inside.clone(), part([oblong(left, 0.0, 1.0, 1.0)])]);
        assert!(matches!(refusal, Err(SplitError::PartOutOfBounds { index: 1, .. })));
    }
}

#[cfg(feature = "serde")]
#[test]
fn options_and_summaries_are_stored() {
    use cvtopt_split::{Islands, Options, Summary};

    let options: Options = serde_json::from_str(r#"{"seed": 7}"#).unwrap();
    assert_eq!((options.seed, options.time_limit), (7, None));
    assert_eq!(serde_json::from_value::<Options>(serde_json::to_value(&options).unwrap()).unwrap(), options);
    assert!(serde_json::from_str::<Options>(r#"{"sead": 7}"#).is_err());
    assert_eq!(serde_json::to_value(Islands::Apart).unwrap(), "apart");

    let summary = run(&mainland_and_island(3)).summary;
    assert_eq!(serde_json::from_str::<Summary>(&serde_json::to_string(&summary).unwrap()).unwrap(), summary);
}
