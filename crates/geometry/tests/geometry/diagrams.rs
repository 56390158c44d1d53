//! Fresh diagrams.

use cvtopt_geometry::{Diagram, Domain, Point, SiteError, Vector};
use proptest::prelude::*;

use crate::support::*;

#[test]
fn hard_cases_have_their_exact_areas() {
    let cases: Vec<serde_json::Value> = serde_json::from_str(include_str!("hard_cases.json")).unwrap();
    assert_eq!(cases.len(), 11);
    for case in cases {
        let [x0, y0, x1, y1] = serde_json::from_value(case["bounds"].clone()).unwrap();
        let mut sites = points(&serde_json::from_value::<Vec<_>>(case["sites"].clone()).unwrap());
        let areas: Vec<f64> = serde_json::from_value(case["areas"].clone()).unwrap();
        let domain = Domain::rectangle(Point::new(x0, y0), Point::new(x1, y1)).unwrap();
        if case["name"] == "closed_ring_duplicate_site" {
            let point = sites[0];
            assert_eq!(Diagram::new(&domain, &sites).unwrap_err(), SiteError::Repeated { first: 0, second: 4, point });
            sites.pop();
        }
        let diagram = Diagram::new(&domain, &sites).unwrap();
        validate(&diagram);
        for (cell, exact) in diagram.cells().zip(areas) {
            assert!(
                (cell.area() / exact - 1.0).abs() < 1e-10,
                "{}: {cell:?} has {}, not {exact}",
                case["name"],
                cell.area()
            );
        }
    }
}

#[test]
fn bad_sites_are_named() {
    let build = |sites: &[[f64; 2]]| Diagram::new(&square(), &points(sites)).unwrap_err();
    assert_eq!(build(&[]), SiteError::Empty);
    for bad in [f64::NAN, f64::INFINITY, -1e300] {
        assert!(matches!(build(&[[1.0, 1.0], [2.0, bad]]), SiteError::Invalid { index: 1, .. }));
    }
    assert!(matches!(build(&[[1.0, 1.0], [0.0, 2.0], [-0.0, 2.0]]), SiteError::Repeated { first: 1, second: 2, .. }));
}

#[test]
fn lines_circles_and_grids() {
    let line = |step: Vector| (0..40).map(|k| Point::new(0.5, 1.0) + step * f64::from(k)).collect::<Vec<_>>();
    let turn = |k: i32| f64::from(k) * std::f64::consts::TAU / 90.0;
    let circle: Vec<_> = (0..90).map(|k| Point::new(6.0 + 5.0 * turn(k).cos(), 6.0 + 5.0 * turn(k).sin())).collect();
    let wheel = [circle.clone(), vec![Point::new(6.0, 6.0)]].concat();
    let grid = Random::new(0).lattice_sites(225);
    for sites in
        [line(Vector::new(0.25, 0.0)), line(Vector::new(0.0, 0.25)), line(Vector::new(0.3, 0.1)), circle, wheel, grid]
    {
        compare_with_brute_force(&square(), &sites);
        compare_with_brute_force(&archipelago(), &sites);
    }
}

#[test]
fn a_grid_has_two_triangles_in_each_square() {
    let sites: Vec<_> = (0..16).map(|k| Point::new(f64::from(1 + 3 * (k % 4)), f64::from(1 + 3 * (k / 4)))).collect();
    let diagram = Diagram::new(&square(), &sites).unwrap();
    let areas: Vec<_> =
        diagram.triangles().map(|[a, b, c]| (sites[b] - sites[a]).cross(sites[c] - sites[a]) / 2.0).collect();
    assert_eq!(areas, [4.5; 18]);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn random_sites_match_brute_force(seed: u64, count in 1..70usize) {
        let sites = Random::new(seed).sites(count);
        compare_with_brute_force(&square(), &sites);
        compare_with_brute_force(&archipelago(), &sites);
    }

    #[test]
    fn tied_sites_match_brute_force(seed: u64, count in 1..70usize) {
        let sites = Random::new(seed).lattice_sites(count);
        compare_with_brute_force(&square(), &sites);
        compare_with_brute_force(&archipelago(), &sites);
    }

    #[test]
    fn one_ulp_twins_share_their_cell(seed: u64, count in 1..30usize) {
        let sites: Vec<_> = Random::new(seed).lattice_sites(count).iter().map(|&site| site + Vector::new(0.5, 0.5)).collect();
        let twins = sites.iter().map(|site| Point::new(site.x.next_up(), site.y));
        let triplets = sites.iter().map(|site| Point::new(site.x, site.y.next_down()));
        let single = Diagram::new(&archipelago(), &sites).unwrap();
        let crowded = Diagram::new(&archipelago(), &sites.iter().copied().chain(twins).chain(triplets).collect::<Vec<_>>()).unwrap();
        validate(&crowded);
        let areas: Vec<_> = crowded.cells().map(|cell| cell.area()).collect();
        for (k, cell) in single.cells().enumerate() {
            prop_assert!((areas[k] + areas[k + count] + areas[k + 2 * count] - cell.area()).abs() < 1e-10);
        }
    }

    #[test]
    fn scale_and_offset_change_nothing(seed: u64, count in 1..50usize, power in -30..=30, far: bool) {
        let scale = 2f64.powi(power);
        let origin = if far { Point::new(730_000.0 * scale, 9_360_000.0 * scale) } else { Point::default() };
        let place = |p: Point| origin + Vector::new(p.x, p.y) * scale;
        let round = |value: f64| (value * 65536.0).round() / 65536.0;
        let sites: Vec<_> = Random::new(seed).sites(count).iter().map(|p| Point::new(round(p.x), round(p.y))).collect();
        let plain = Diagram::new(&archipelago(), &sites).unwrap();
        let placed = Diagram::new(&archipelago_with(place), &sites.iter().map(|&p| place(p)).collect::<Vec<_>>()).unwrap();
        for (a, b) in plain.cells().zip(placed.cells()) {
            prop_assert_eq!(a.area() * scale * scale, b.area());
        }
    }

    #[test]
    fn locate_finds_the_nearest_site(seed: u64, count in 1..70usize, x in 0.0..12.0, y in 0.0..12.0) {
        let sites = Random::new(seed).sites(count);
        let point = Point::new(x, y);
        let nearest = sites.iter().map(|&site| (site - point).length()).fold(f64::INFINITY, f64::min);
        let diagram = Diagram::new(&square(), &sites).unwrap();
        prop_assert_eq!((diagram.locate(point, None).unwrap().site() - point).length(), nearest);
    }
}
