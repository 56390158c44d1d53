//! Guarantees hold, by measurements of the test's own, or are reported as unmet.

use cvtopt_solve::geometry::{Cell, Domain, Moments, Point};
use cvtopt_solve::objectives::MidpointOffset;
use cvtopt_solve::*;

use crate::support::*;

fn asking(mut problem: Problem, shares: Option<Shares>, min_edge: Option<f64>) -> Problem {
    problem.shares = shares;
    problem.min_edge = min_edge;
    problem
}

/// For a box, where each edge is a side, or a smooth outline, where each stretch of boundary is one.
fn side_lengths(cell: Cell<'_>) -> Vec<f64> {
    let edges: Vec<_> = cell.edges().collect();
    let is_smooth = !cell.diagram().domain().is_box();
    let mut lengths = Vec::new();
    for ring in edges.split_inclusive(|edge| edge.closes_ring()) {
        let first = ring.iter().position(|edge| edge.neighbour().is_some()).unwrap();
        let ring = [&ring[first..], &ring[..first]].concat();
        for side in ring.chunk_by(|a, b| is_smooth && a.neighbour().is_none() && b.neighbour().is_none()) {
            lengths.push(side.iter().map(|edge| (edge.end().position() - edge.start().position()).length()).sum());
        }
    }
    lengths
}

#[track_caller]
fn assert_guaranteed(problem: &Problem, options: &Options) -> Solution {
    let solution = converged(problem, options);
    let shares = match &problem.shares {
        Some(Shares::Areas(areas)) => areas.clone(),
        Some(_) => vec![1.0; problem.cells],
        None => Vec::new(),
    };
    let scale = problem.domain.area() / shares.iter().sum::<f64>();
    for (cell, share) in solution.diagram().cells().zip(shares) {
        assert!((shoelace(cell).0 / (scale * share) - 1.0).abs() < 1e-9, "{cell:?} has the wrong area");
    }
    for cell in solution.diagram().cells() {
        if let Some(least) = problem.min_edge {
            let lengths = side_lengths(cell);
            let mean = lengths.iter().sum::<f64>() / lengths.len() as f64;
            assert!(lengths.iter().all(|&length| length >= least * mean), "{cell:?} has a short side");
        }
    }
    solution
}

#[test]
fn guarantees_cost_little_energy_in_the_square() {
    let equal = || Some(Shares::EqualArea);
    for (cells, shares, min_edge, most) in [
        (10, equal(), None, 0.1744),
        (1000, equal(), None, 0.1628),
        (1000, None, Some(0.8), 0.1640),
        (1000, equal(), Some(0.5), 0.1660),
    ] {
        let summary = assert_guaranteed(&asking(square(cells), shares, min_edge), &Options::default()).summary;
        // The cost of the guarantees is reckoned from what a plain solve reaches.
        let plain = converged(&square(cells), &Options::default()).summary.energy;
        assert!((summary.unconstrained_energy.unwrap() / plain - 1.0).abs() < 2e-3, "{summary:?}");
        assert!(summary.energy <= most, "{summary:?}");
    }
}

#[test]
fn both_hold_on_an_outline_with_a_hole_fixed_sites_and_a_soft_term() {
    let mut problem = asking(Problem::new(lake(), 300), Some(Shares::EqualArea), Some(0.5));
    problem.fixed = vec![Point::new(-5.1, 0.3), Point::new(3.3, -6.0)];
    problem.terms = problem.terms.with(0.5, MidpointOffset);
    assert_eq!(sites(&assert_guaranteed(&problem, &Options::default()))[..2], problem.fixed);
}

fn piece_energy(solution: &Solution) -> f64 {
    let edges: Vec<_> = solution.diagram().cells().flat_map(Cell::edges).collect();
    let rings = edges.split_inclusive(|edge| edge.closes_ring());
    let pieces =
        rings.map(|ring| Moments::of_ring(ring.iter().map(|edge| [edge.start().offset(), edge.end().offset()])));
    pieces.filter(|piece| piece.mass > 0.0).map(|piece| piece.energy - piece.moment.length_squared() / piece.mass).sum()
}

#[test]
fn cells_span_straits_and_seas_for_equal_areas() {
    // Small cells must stretch the most to reach across water. Slivers would cost several times as much.
    for (cells, most) in [(2, 1.5), (7, 1.5), (50, 1.5), (400, 2.0)] {
        let solution = assert_guaranteed(
            &asking(Problem::new(islands(), cells), Some(Shares::EqualArea), None),
            &Options::default(),
        );
        assert!(solution.summary.cells_in_pieces > 0);
        // Far pieces dominate G, so each piece's energy is taken about its own centroid.
        let plain = converged(&Problem::new(islands(), cells), &Options::default());
        let cost = piece_energy(&solution) / piece_energy(&plain);
        assert!(cost < most, "{cells} cells have {cost} times the energy of a plain CVT's");
    }
}

#[test]
fn an_islet_is_split_when_an_island_is_all_but_a_whole_cell() {
    let rectangle = |[x, y, width, height]: [f64; 4]| {
        [[[x, y], [x + width, y], [x + width, y + height], [x, y + height]].map(Point::from)]
    };
    // The island is 0.999 of a cell, and 1.003 with the islet.
    for (strait, islet) in [(1.2, 0.6), (1.8, 1.0), (2.5, 1.2)] {
        let parts = [[-4.0, 0.0, 4.0, 10.997 / 4.0], [strait, 1.0, 1.0, 0.999], [islet, 1.4, 0.05, 0.08]];
        let problem = Problem::new(Domain::from_polygons(parts.map(rectangle)).unwrap(), 12);
        assert_guaranteed(&asking(problem, Some(Shares::EqualArea), None), &Options::default());
    }
}

#[test]
fn areas_follow_the_proportions_given() {
    for cells in [3, 300] {
        let areas = (0..cells).map(|k| 1.0 + (k * 7 % 10) as f64).collect();
        assert_guaranteed(&asking(Problem::new(lake(), cells), Some(Shares::Areas(areas)), None), &Options::default());
    }
}

#[test]
fn guarantees_follow_lbfgsb_too() {
    assert_guaranteed(
        &asking(square(150), Some(Shares::EqualArea), Some(0.4)),
        &options(Method::Lbfgsb, Start::Random),
    );
}

#[test]
fn an_impossible_guarantee_is_reported_with_its_cells() {
    // One cell of 4 × 1 has sides of 1 and a mean side of 2.5.
    let strip = Domain::rectangle(Point::new(0.0, 0.0), Point::new(4.0, 1.0)).unwrap();
    let summary = solve(&asking(Problem::new(strip.clone(), 1), None, Some(0.5)), &Options::default()).unwrap().summary;
    let [Unmet { guarantee: Guarantee::MinEdge, reached, worst, .. }] = &summary.unmet[..] else {
        panic!("{summary:?}")
    };
    assert!(summary.stop == Stop::GuaranteeUnmet && (reached - 0.4).abs() < 1e-12 && worst == &[0]);

    let mut pinned = asking(Problem::new(strip, 2), Some(Shares::EqualArea), None);
    pinned.fixed = vec![Point::new(0.5, 0.5), Point::new(1.5, 0.5)];
    let summary = solve(&pinned, &Options::default()).unwrap().summary;
    assert_eq!((summary.stop, summary.unmet[0].reached, summary.unmet[0].cells), (Stop::GuaranteeUnmet, 0.5, 2));
}

#[test]
fn a_start_that_merely_meets_the_guarantee_has_not_converged() {
    let mut options = options(Method::Auto, Start::Sites([[0.1, 0.1], [0.2, 0.1]].map(Point::from).to_vec()));
    options.max_iterations = 0;
    let summary = solve(&asking(square(2), None, Some(0.1)), &options).unwrap().summary;
    assert_eq!((summary.stop, summary.unmet.len()), (Stop::IterationLimit, 0));
}

#[test]
fn a_limit_is_not_success() {
    let mut options = Options::default();
    options.max_iterations = 20;
    let summary = solve(&asking(square(500), Some(Shares::EqualArea), None), &options).unwrap().summary;
    assert_eq!((summary.stop, summary.iterations, summary.unmet.len()), (Stop::IterationLimit, 20, 1));
}
