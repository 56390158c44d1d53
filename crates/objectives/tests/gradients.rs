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
        let points = Vec::from_iter(sites.iter().map(|&[x, y, _]| Point::new(x, y)));
        let weights = Vec::from_iter(sites.iter().map(|&[_, _, weight]| weight));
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
            let by_formula = |formula| Energy::new(formula).value_and_gradient(&tessellation).unwrap();
            let (first_value, first_gradient) = by_formula(GradientFormula::Centroid);
            let (second_value, second_gradient) = by_formula(GradientFormula::Vertex);
            prop_assert!((first_value - second_value).abs() < 1e-12);
            for (&a, &b) in first_gradient.by_cell().iter().zip(second_gradient.by_cell()) {
                prop_assert!((a - b).length() * tessellation.mean_area().sqrt() < 1e-12);
            }
        }
    }
}

#[test]
fn two_rectangles_have_their_closed_forms() {
    // The cells are 3 × 9 and 6 × 9.
    let tessellation = tessellate(&domains()[0], &[[1.5, 3.0], [4.5, 3.0]]);
    let value = |objective: &dyn Objective| {
        let (value, _) = objective.value_and_gradient(&tessellation).unwrap();
        value
    };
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

#[cfg(feature = "serde")]
mod serialised {
    use serde_json::{from_str, from_value, json, to_string, to_value};

    use super::*;

    #[test]
    fn objectives_come_back_with_their_settings() {
        let energy = json!({"formula": "vertex"});
        assert_eq!(to_value(Energy::new(GradientFormula::Vertex)).unwrap(), energy);
        assert_eq!(to_value(from_value::<Energy>(energy.clone()).unwrap()).unwrap(), energy);
        assert_eq!(to_value(from_str::<Energy>("{}").unwrap()).unwrap(), json!({"formula": "centroid"}));

        let short_edges = json!({"ratio": 0.7});
        assert_eq!(to_value(ShortEdges::new(0.7).unwrap()).unwrap(), short_edges);
        assert_eq!(to_value(from_value::<ShortEdges>(short_edges.clone()).unwrap()).unwrap(), short_edges);

        assert!(from_value::<EqualArea>(to_value(EqualArea).unwrap()).is_ok());
        assert!(from_value::<MidpointOffset>(to_value(MidpointOffset).unwrap()).is_ok());
    }

    #[test]
    fn a_ratio_out_of_range_is_refused() {
        let error = from_str::<ShortEdges>(r#"{"ratio": 1.5}"#).unwrap_err();
        assert!(error.to_string().starts_with("the edge ratio is 1.5"), "{error}");
    }

    #[test]
    fn refinements_come_back() {
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(Point::from);
        let all =
            [Refinement::point(corners[1], 0.1), Refinement::line(corners, 0.2), Refinement::within([corners], 0.3)];
        assert_eq!(from_str::<Vec<Refinement>>(&to_string(&all).unwrap()).unwrap(), all);
    }

    #[test]
    fn a_check_comes_back() {
        let tessellation = tessellate(&domains()[0], &[[1.0, 2.0], [4.0, 3.0], [6.0, 8.0]]);
        let check = check_gradient(&EqualArea, &tessellation).unwrap();
        let copy: GradientCheck = from_str(&to_string(&check).unwrap()).unwrap();
        assert_eq!(copy.analytic, check.analytic);
        assert_eq!(copy.numeric, check.numeric);
        assert_eq!(copy.mismatch, check.mismatch);
        assert_eq!(copy.worst_site, check.worst_site);
    }
}
