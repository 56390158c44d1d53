//! Methods, starts and stops.

use std::ops::ControlFlow;
use std::time::Duration;

use cvtopt_solve::geometry::{Domain, Point, SiteError, Vector};
use cvtopt_solve::objectives::{EqualArea, GradientFormula, MidpointOffset, ShortEdges};
use cvtopt_solve::*;

use crate::support::*;

const METHODS: [Method; 3] = [Method::Auto, Method::Lbfgsb, Method::Lloyd];

#[test]
fn every_method_reaches_a_cvt_of_every_domain() {
    let far = Domain::rectangle(Point::new(730_000.0, 9_360_000.0), Point::new(730_900.0, 9_360_300.0)).unwrap();
    let tiny = Domain::from_polygons([[blob([0.0, 0.0], 1e-9)]]).unwrap();
    for domain in [far, tiny, lake(), islands()] {
        for (method, cells) in METHODS.into_iter().flat_map(|method| [1, 2, 3, 60].map(|cells| (method, cells))) {
            assert_centroidal(&converged(&Problem::new(domain.clone(), cells), &options(method, Start::Random)), 0);
        }
    }
}

#[test]
fn a_strip_is_cut_into_equal_rectangles() {
    let strip = Domain::rectangle(Point::new(0.0, 0.0), Point::new(1.0, 400.0)).unwrap();
    // Cells of 1 × 20 have G = (1 + 400) / 12 / 20.
    assert!((converged(&Problem::new(strip, 20), &Options::default()).summary.energy - 401.0 / 240.0).abs() < 1e-4);
}

#[test]
fn the_default_start_beats_the_papers_best() {
    for (cells, most) in [(50, 0.165_443), (100, 0.163_885), (1000, 0.1615), (10_000, 0.1608)] {
        let mut options = Options::default();
        options.tolerance = Tolerance::ProjectedGradient(1e-8);
        let energy = converged(&square(cells), &options).summary.energy;
        assert!((0.160_375..=most).contains(&energy), "{cells} cells: {energy}");
    }
}

#[test]
fn the_default_start_beats_the_median_random_one_on_outlines() {
    for problem in [Problem::new(lake(), 700), Problem::new(islands(), 700)] {
        let ours = converged(&problem, &Options::default()).summary.energy;
        let mut random = options(Method::Auto, Start::Random);
        let beaten = (0..5).filter(|&seed| {
            random.seed = seed;
            ours < converged(&problem, &random).summary.energy
        });
        assert!(beaten.count() >= 3);
    }
}

#[test]
fn the_default_method_leaves_a_saddle_and_lbfgsb_does_not() {
    let grid: Vec<_> = (0..144).map(|k| Point::new(f64::from(k % 12) + 0.5, f64::from(k / 12) + 0.5)).collect();
    let energy = |method| converged(&square(144), &options(method, Start::Sites(grid.clone()))).summary.energy;
    assert!((energy(Method::Lbfgsb) - 1.0 / 6.0).abs() < 1e-15);
    assert!(energy(Method::Auto) < 0.1655);
}

#[test]
fn a_result_restarts_unchanged() {
    for shares in [None, Some(Shares::EqualArea)] {
        let mut problem = Problem::new(lake(), 150);
        problem.shares = shares;
        let first = converged(&problem, &Options::default());
        let second = converged(&problem, &options(Method::Auto, Start::Sites(sites(&first))));
        assert_eq!((sites(&first), second.summary.iterations), (sites(&second), 0));
    }
}

#[test]
fn sites_that_start_crowded_or_outside_all_get_cells() {
    let crowded = (0..30).map(|k| Point::new(9.0, 1.0) + Vector::new(f64::from(k), f64::from(k % 3)) * 1e-13);
    let outside = (0..30).map(|k| Point::new(500.0 + f64::from(k), -900.0));
    let start: Vec<_> = crowded.chain(outside).collect();
    for method in METHODS {
        assert_centroidal(&converged(&Problem::new(lake(), 60), &options(method, Start::Sites(start.clone()))), 0);
    }
}

#[test]
fn sites_that_have_all_but_met_are_parted() {
    let mut problem = square(4);
    problem.terms = problem.terms.with(1.0, EqualArea);
    let start = [[0.0, 0.3], [0.0, 0.3f64.next_up()], [1.5, 0.4], [1.1, 1.6]].map(Point::from).to_vec();
    let summary = converged(&problem, &options(Method::Lbfgsb, Start::Sites(start))).summary;
    assert!((summary.energy - 1.0 / 6.0).abs() < 1e-6);
}

#[test]
fn fixed_sites_keep_their_bits() {
    let mut problem = Problem::new(lake(), 80);
    problem.fixed = vec![Point::new(-5.1, 0.3), Point::new(-5.0, 0.7), Point::new(400.0, 0.1)];
    for method in METHODS {
        let solution = converged(&problem, &options(method, Start::Auto));
        assert_eq!((&sites(&solution)[..3], solution.summary.empty_cells), (&problem.fixed[..], 1));
        assert_centroidal(&solution, 3);
    }
}

#[test]
fn each_penalty_lowers_what_it_measures() {
    let value = |term: &dyn objectives::Objective, solution: &Solution| {
        term.value_and_gradient(&solution.tessellation).unwrap().0
    };
    let plain = converged(&square(200), &Options::default());
    let edges = ShortEdges::new(0.8).unwrap();
    let terms = objectives::WeightedSum::new;
    for term in [terms().with(1.0, EqualArea), terms().with(1.0, edges), terms().with(1.0, MidpointOffset)] {
        let mut problem = square(200);
        problem.terms = terms().with(10.0, term.clone());
        assert!(value(&term, &converged(&problem, &Options::default())) < 0.5 * value(&term, &plain), "{term:?}");
    }
}

#[test]
fn endings_are_told_apart() {
    for method in METHODS {
        let base = options(method, Start::Random);
        let stop = |change: fn(&mut Options)| {
            let mut options = base.clone();
            change(&mut options);
            solve(&square(30), &options).unwrap().summary
        };
        let limited = stop(|options| options.max_iterations = 3);
        assert_eq!((limited.stop, limited.iterations), (Stop::IterationLimit, 3));
        assert_eq!(stop(|options| options.time_limit = Some(Duration::ZERO)).stop, Stop::TimeLimit);
        assert_eq!(stop(|options| options.tolerance = Tolerance::Scaled(0.0)).stop, Stop::Stalled);

        let mut values = Vec::new();
        let observer = |progress: &Progress| {
            values.push(progress.value);
            if values.len() < 5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let summary = solve_observed(&square(30), &base, observer).unwrap().summary;
        assert_eq!((summary.stop, summary.iterations), (Stop::Interrupted, 5));
        assert!(values.is_sorted_by(|a, b| a > b) && (summary.objective - values[4]).abs() < 1e-14);
    }
}

#[test]
fn restarts_never_do_worse() {
    let mut options = options(Method::Auto, Start::Random);
    let once = converged(&square(40), &options).summary.energy;
    options.restarts = 20;
    assert!(converged(&square(40), &options).summary.energy < once);
}

#[test]
fn evaluating_moves_nothing() {
    let given = [Point::new(0.0, 0.0), Point::new(9.0, 9.0)];
    let solution = evaluate(&square(2), &given, Tolerance::default()).unwrap();
    assert_eq!((sites(&solution), solution.summary.empty_cells), (given.to_vec(), 1));
    // One cell of side √2 about its corner has ∫|x|² = 8/3.
    assert!((solution.summary.energy - 4.0 / 3.0).abs() < 1e-14);
    assert_eq!(solution.summary.stop, Stop::NotOptimised);
}

#[test]
fn bad_problems_are_refused() {
    let error = |change: fn(&mut Problem, &mut Options)| {
        let mut problem = square(2);
        let mut options = Options::default();
        change(&mut problem, &mut options);
        solve(&problem, &options).unwrap_err()
    };
    assert!(matches!(error(|problem, _| problem.cells = 0), SolveError::InvalidParameter { .. }));
    assert!(matches!(error(|problem, _| problem.min_edge = Some(f64::NAN)), SolveError::InvalidParameter { .. }));
    assert!(matches!(error(|problem, _| problem.energy_weight = 0.0), SolveError::Incompatible { .. }));
    assert!(matches!(
        error(|problem, _| problem.shares = Some(Shares::Areas(vec![1.0, 0.0]))),
        SolveError::InvalidArea { index: 1, .. }
    ));
    assert!(matches!(error(|_, options| options.start = Start::Sites(Vec::new())), SolveError::WrongCount { .. }));
    let repeated = error(|problem, options| {
        problem.fixed = vec![Point::default()];
        options.start = Start::Sites(vec![Point::default()]);
    });
    assert!(matches!(repeated, SolveError::Sites(SiteError::Repeated { first: 0, second: 1, .. })));
    let speck = Domain::rectangle(Point::new(1e9, 1e9), Point::new(1e9f64.next_up(), 1e9f64.next_up())).unwrap();
    assert_eq!(solve(&Problem::new(speck, 50), &Options::default()).unwrap_err(), SolveError::NoRoom { cells: 50 });
}

#[test]
fn long_waves_do_not_keep_sweeping_sites_over_a_shore() {
    for (domain, seed) in [(lake(), 0), (lake(), 1), (islands(), 0), (islands(), 1)] {
        let mut options = options(Method::Auto, Start::Random);
        options.seed = seed;
        options.max_iterations = 60;
        // Momentum takes no other formula, so every step is one of L-BFGS.
        let mut problem = Problem::new(domain, 20_000);
        problem.gradient_formula = GradientFormula::Vertex;
        let summary = solve(&problem, &options).unwrap().summary;
        assert!(summary.evaluations < 80, "{} evaluations for 60 steps", summary.evaluations);
    }
}
