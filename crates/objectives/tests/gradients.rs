//! Every objective against finite differences and closed forms.

use cvtopt_objectives::geometry::{Cell, Diagram, Domain, Point, Vector};
use cvtopt_objectives::sensitivity::Pullback;
use cvtopt_objectives::*;
use proptest::prelude::*;

fn domains() -> [Domain; 2] {
    let shell = vec![[0.0, 0.0], [9.0, 0.0], [9.0, 4.0], [6.0, 5.0], [7.0, 9.0], [3.0, 8.5], [2.8, 8.8], [0.0, 8.0]];
    let hole = vec![[2.0, 2.0], [4.5, 2.5], [4.0, 5.0], [2.5, 4.0]];
    let holed = Domain::from_polygons([[shell, hole].map(|ring| ring.into_iter().map(Point::from))]);
    [Domain::rectangle(Point::new(0.0, 0.0), Point::new(9.0, 9.0)).unwrap(), holed.unwrap()]
}

fn tessellate(domain: &Domain, sites: &[[f64; 2]]) -> Tessellation {
    Tessellation::new(Diagram::new(domain, &sites.iter().map(|&site| site.into()).collect::<Vec<_>>()).unwrap())
}

fn objectives() -> [(&'static str, Box<dyn Objective>); 7] {
    let size = |p: Point| (1.0 + 0.02 * p.x * p.y, Vector::new(0.02 * p.y, 0.02 * p.x));
    let sum = WeightedSum::new().with(0.3, Energy::default()).with(2.0, EqualArea).with(0.5, MidpointOffset);
    [
        ("G", Box::new(Energy::default())),
        ("G by vertices", Box::new(Energy::new(GradientFormula::Vertex))),
        ("J1", Box::new(EqualArea)),
        ("J2", Box::new(ShortEdges::new(0.9).unwrap())),
        ("J3", Box::new(TargetArea::new(size))),
        ("midpoints", Box::new(MidpointOffset)),
        ("sum", Box::new(sum)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn gradients_match_finite_differences(sites in prop::collection::vec([0.0..9.0, 0.0..9.0], 3..25)) {
        for domain in domains() {
            for (name, objective) in objectives() {
                let mismatch = check_gradient(objective.as_ref(), &tessellate(&domain, &sites)).unwrap().mismatch;
                prop_assert!(mismatch < 1e-6, "{name} in {domain:?}: {mismatch}");
            }
        }
    }

    #[test]
    fn gradients_hold_in_a_power_diagram(sites in prop::collection::vec([0.0..9.0, 0.0..9.0, 0.0..3.0], 3..15)) {
        let (points, weights): (Vec<_>, Vec<_>) = sites.iter().map(|&[x, y, weight]| (Point::new(x, y), weight)).unzip();
        let tessellation = Tessellation::new(Diagram::with_weights(&domains()[1], &points, &weights).unwrap());
        for (name, objective) in objectives() {
            let mismatch = check_gradient(objective.as_ref(), &tessellation).unwrap().mismatch;
            prop_assert!(mismatch < 1e-6, "{name}: {mismatch}");
        }
    }

    #[test]
    fn the_two_energy_formulas_agree(sites in prop::collection::vec([0.0..9.0, 0.0..9.0], 1..3000)) {
        for domain in domains() {
            let tessellation = tessellate(&domain, &sites);
            let [first, second] = [GradientFormula::Centroid, GradientFormula::Vertex]
                .map(|formula| Energy::new(formula).value_and_gradient(&tessellation).unwrap());
            prop_assert!((first.0 - second.0).abs() < 1e-12);
            for (&a, &b) in first.1.by_cell().iter().zip(second.1.by_cell()) {
                prop_assert!((a - b).length() * tessellation.mean_area().sqrt() < 1e-12);
            }
        }
    }
}

#[test]
fn two_rectangles_have_their_closed_forms() {
    // The cells are 3 × 9 and 6 × 9.
    let tessellation = tessellate(&domains()[0], &[[1.5, 3.0], [4.5, 3.0]]);
    let value = |objective: &dyn Objective| objective.value_and_gradient(&tessellation).unwrap().0;
    let energy = 27.0 * (90.0 / 12.0 + 2.25) + 54.0 * (117.0 / 12.0 + 4.5);
    assert!((value(&Energy::default()) - energy / 2.0 / (40.5 * 40.5)).abs() < 1e-15);
    assert!((value(&EqualArea) - 1.0 / 9.0).abs() < 1e-15);
    assert!((value(&ShortEdges::new(0.7).unwrap()) - 0.01).abs() < 1e-15);
    assert!((value(&MidpointOffset) - 0.125).abs() < 1e-15);
    assert!(value(&TargetArea::new(|p: Point| (1.0 / 3.0 + p.x * 2.0 / 9.0, Vector::new(2.0 / 9.0, 0.0)))) < 1e-30);
}

#[test]
fn the_checker_catches_a_wrong_gradient() {
    struct Careless;
    impl CellCriterion for Careless {
        fn cost(&self, cell: Cell<'_>, derivative: &mut impl Pullback) -> f64 {
            derivative.add_area(cell, cell.area());
            cell.area() * cell.area()
        }
    }
    let tessellation = tessellate(&domains()[0], &[[1.0, 2.0], [4.0, 3.0], [6.0, 8.0]]);
    assert!((check_gradient(&Careless, &tessellation).unwrap().mismatch - 0.5).abs() < 1e-6);
}

#[test]
fn an_undefined_size_is_an_error_with_its_place() {
    let tessellation = tessellate(&domains()[0], &[[1.0, 2.0], [4.0, 3.0]]);
    let error = TargetArea::new(|p: Point| ((p.x - 2.0).sqrt(), Vector::ZERO)).value_and_gradient(&tessellation);
    assert_eq!(error.unwrap_err(), ObjectiveError::InvalidSize { point: Point::new(1.0, 2.0) });
}
