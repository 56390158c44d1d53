//! Power diagrams against rational arithmetic, and against a fresh build.

use cvtopt_geometry::{Diagram, Domain, Point, SiteError, Vector};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use proptest::prelude::*;

use crate::moves::assert_same;
use crate::support::*;

/// A site on the lifting paraboloid.
struct Lifted {
    x: BigRational,
    y: BigRational,
    height: BigRational,
}

/// A cell's area, by cutting each of the domain's rings with every bisector, exactly.
fn exact_area(domain: &Domain, sites: &[Point], weights: &[f64], own: usize) -> f64 {
    let exact = |value: f64| BigRational::from_float(value).unwrap();
    let lifted = |k: usize| {
        let x = exact(sites[k].x);
        let y = exact(sites[k].y);
        Lifted { height: &x * &x + &y * &y - exact(weights[k]), x, y }
    };
    let own = lifted(own);
    let mut twice_area = BigRational::zero();
    for polygon in &geo_types::MultiPolygon::from(domain) {
        for outline in polygon.interiors().iter().chain([polygon.exterior()]) {
            let mut ring: Vec<_> = outline.0[1..].iter().map(|at| (exact(at.x), exact(at.y))).collect();
            for rival in (0..sites.len()).map(lifted) {
                let dx = &rival.x - &own.x;
                let dy = &rival.y - &own.y;
                let lift = (&rival.height - &own.height) / exact(2.0);
                let sides: Vec<_> = ring.iter().map(|(x, y)| x * &dx + y * &dy - &lift).collect();
                let mut kept = Vec::new();
                for (j, k) in (0..ring.len()).map(|j| (j, (j + 1) % ring.len())) {
                    kept.extend((!sides[j].is_positive()).then(|| ring[j].clone()));
                    if (sides[j].signum() * sides[k].signum()).is_negative() {
                        let t = &sides[j] / (&sides[j] - &sides[k]);
                        let (vx, vy) = &ring[j];
                        let (wx, wy) = &ring[k];
                        kept.push((vx + (wx - vx) * &t, vy + (wy - vy) * &t));
                    }
                }
                ring = kept;
            }
            for ((vx, vy), (wx, wy)) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                twice_area += vx * wy - vy * wx;
            }
        }
    }
    twice_area.to_f64().unwrap() / 2.0
}

fn compare_with_exact(domain: &Domain, sites: &[Point], weights: &[f64]) {
    let diagram = Diagram::with_weights(domain, sites, weights).unwrap();
    validate(&diagram);
    for (index, cell) in diagram.cells().enumerate() {
        let area = exact_area(domain, sites, weights, index);
        assert!((cell.area() - area).abs() < 1e-12 * domain.area(), "{cell:?}: {} is not {area}", cell.area());
        assert_eq!(cell.weight(), weights[index]);
        let held = cell.centroid().filter(|_| cell.is_interior() && area > 1e-6);
        assert!(held.is_none_or(|centroid| diagram.locate(centroid, None).unwrap().id() == cell.id()));
    }
}

/// Whole numbers, which tie with lattice sites in every way.
fn whole_weights(random: &mut Random, count: usize, most: f64) -> Vec<f64> {
    (0..count).map(|_| random.between(0.0, most).round()).collect()
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn areas_are_exact_for_any_spread_of_weights(seed: u64, count in 1..14usize, spread in -2.0..3.0f64) {
        let mut random = Random::new(seed);
        let weights: Vec<_> = (0..count).map(|_| random.between(-1.0, 1.0) * 10f64.powf(spread)).collect();
        compare_with_exact(&archipelago(), &random.sites(count), &weights);
    }

    #[test]
    fn areas_are_exact_with_ties(seed: u64, count in 2..40usize, most in 1.0..12.0) {
        let mut random = Random::new(seed);
        compare_with_exact(&archipelago(), &random.lattice_sites(count), &whole_weights(&mut random, count, most));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_repair_equals_a_fresh_build(seed: u64, count in 1..400usize, size in -4.0..1.0f64, heft in -4.0..1.5f64) {
        let mut random = Random::new(seed);
        let mut sites = random.sites(count);
        let mut weights = vec![0.0; count];
        let mut diagram = Diagram::new(&archipelago(), &sites).unwrap();
        for _ in 0..5 {
            let share = random.between(0.0, 1.1).powi(3);
            for (site, weight) in sites.iter_mut().zip(&mut weights) {
                if random.between(0.0, 1.0) < share {
                    *site = *site + Vector::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0)) * 10f64.powf(size);
                    *weight += random.between(-1.0, 1.0) * 10f64.powf(heft);
                }
            }
            diagram.move_weighted_sites(&sites, &weights).unwrap();
            assert_same(&diagram, &Diagram::with_weights(&archipelago(), &sites, &weights).unwrap());
        }
        validate(&diagram);
    }

    #[test]
    fn a_repair_equals_a_fresh_build_with_ties(seed: u64, count in 20..225usize, most in 1.0..5.0) {
        let mut random = Random::new(seed);
        let mut places = random.lattice_sites(225);
        let mut weights = whole_weights(&mut random, count, most);
        let mut diagram = Diagram::with_weights(&archipelago(), &places[..count], &weights).unwrap();
        for _ in 0..6 {
            places.swap(random.between(0.0, count as f64) as usize, random.between(0.0, 225.0) as usize);
            for weight in whole_weights(&mut random, 4, most) {
                weights[random.between(0.0, count as f64) as usize] = weight;
            }
            diagram.move_weighted_sites(&places[..count], &weights).unwrap();
            assert_same(&diagram, &Diagram::with_weights(&archipelago(), &places[..count], &weights).unwrap());
        }
        validate(&diagram);
    }
}

#[test]
fn equal_weights_give_the_voronoi_diagram() {
    let mut random = Random::new(1);
    let sites = random.sites(300);
    let uneven = whole_weights(&mut random, 300, 5.0);
    let voronoi = Diagram::new(&archipelago(), &sites).unwrap();
    assert_same(&Diagram::with_weights(&archipelago(), &sites, &[0.7; 300]).unwrap(), &voronoi);
    let mut diagram = Diagram::with_weights(&archipelago(), &sites, &uneven).unwrap();
    assert!(diagram.empty_cells().count() > voronoi.empty_cells().count());
    diagram.move_weighted_sites(&sites, &[-3.0; 300]).unwrap();
    assert_same(&diagram, &voronoi);
    assert!(diagram.cells().all(|cell| cell.weight() == -3.0));
}

#[test]
fn cells_far_from_their_sites_keep_their_digits() {
    // These weights make the diagram of the far sites that of the same sites moved home.
    let near = Random::new(2).lattice_sites(60);
    let far: Vec<_> = near.iter().map(|&site| site + Vector::new(4096.0, 0.0)).collect();
    let weights: Vec<_> = near.iter().map(|site| 8192.0 * site.x).collect();
    let power = Diagram::with_weights(&square(), &far, &weights).unwrap();
    let voronoi = Diagram::new(&square(), &near).unwrap();
    assert!(power.cells().zip(voronoi.cells()).all(|(a, b)| (a.area() - b.area()).abs() < 1e-10));
}

#[test]
fn bad_weights_and_hidden_repeats_are_refused_and_change_nothing() {
    let mut random = Random::new(3);
    let sites = random.sites(200);
    let weights = whole_weights(&mut random, 200, 9.0);
    let mut diagram = Diagram::with_weights(&square(), &sites, &weights).unwrap();
    let mut moved = sites.clone();
    moved[150] = moved[7];
    let mut changed = weights.clone();
    changed[150] = -100.0;
    changed[7] = -200.0;
    let refusal = diagram.move_weighted_sites(&moved, &changed);
    assert!(matches!(refusal, Err(SiteError::Repeated { first: 7, second: 150, .. })));
    changed[9] = f64::NAN;
    assert!(matches!(diagram.move_weighted_sites(&sites, &changed), Err(SiteError::InvalidWeight { index: 9, .. })));
    assert!(matches!(diagram.move_weighted_sites(&sites, &[]), Err(SiteError::WrongWeightCount { found: 0, .. })));
    assert_same(&diagram, &Diagram::with_weights(&square(), &sites, &weights).unwrap());
}
