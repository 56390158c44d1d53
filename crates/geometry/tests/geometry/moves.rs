//! A repaired diagram equals a fresh one.

use cvtopt_geometry::{Diagram, Point, SiteError, Vector};
use proptest::prelude::*;

use crate::support::*;

fn assert_same_as_fresh(diagram: &Diagram, sites: &[Point]) {
    assert_same(diagram, &Diagram::new(diagram.domain(), sites).unwrap());
}

pub(crate) fn assert_same(diagram: &Diagram, fresh: &Diagram) {
    let describe = |cell: cvtopt_geometry::Cell<'_>| {
        let edges =
            cell.edges().map(|edge| (edge.neighbour().map(|other| other.site_index()), edge.start().position()));
        (cell.site(), cell.moments(), edges.collect::<Vec<_>>())
    };
    for (kept, new) in diagram.cells().zip(fresh.cells()) {
        assert_eq!(describe(kept), describe(new));
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn after_moves_of_any_size(seed: u64, count in 1..400usize, size in -4.0..2.0f64, share in 0.0..1.2) {
        let mut random = Random::new(seed);
        let mut sites = random.sites(count);
        let mut diagram = Diagram::new(&archipelago(), &sites).unwrap();
        for _ in 0..4 {
            for site in &mut sites {
                if random.between(0.0, 1.0) < share * share * share {
                    *site = *site + Vector::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0)) * 10f64.powf(size);
                }
            }
            diagram.move_sites(&sites).unwrap();
            assert_same_as_fresh(&diagram, &sites);
        }
    }

    #[test]
    fn after_hops_on_a_lattice(seed: u64, count in 20..200usize) {
        let mut random = Random::new(seed);
        let mut places = random.lattice_sites(225);
        let mut diagram = Diagram::new(&archipelago(), &places[..count]).unwrap();
        for _ in 0..6 {
            for _ in 0..2 {
                places.swap(random.between(0.0, count as f64) as usize, random.between(0.0, 225.0) as usize);
            }
            diagram.move_sites(&places[..count]).unwrap();
            assert_same_as_fresh(&diagram, &places[..count]);
        }
    }
}

#[test]
fn a_refused_move_changes_nothing() {
    let sites = Random::new(3).sites(200);
    let mut diagram = Diagram::new(&square(), &sites).unwrap();
    let mut moved = sites.clone();
    moved[150] = moved[7];
    assert!(matches!(diagram.move_sites(&moved), Err(SiteError::Repeated { first: 7, second: 150, .. })));
    assert_same_as_fresh(&diagram, &sites);
    moved[150].x = f64::NAN;
    assert!(matches!(diagram.move_sites(&moved), Err(SiteError::Invalid { index: 150, .. })));
    assert!(matches!(diagram.move_sites(&moved[1..]), Err(SiteError::WrongCount { expected: 200, found: 199 })));
    assert_same_as_fresh(&diagram, &sites);
}

#[test]
fn lloyd_steps_over_many_parallel_chunks() {
    let mut diagram = Diagram::new(&archipelago(), &Random::new(5).sites(9000)).unwrap();
    for _ in 0..5 {
        let sites: Vec<_> = diagram.cells().map(|cell| cell.centroid().unwrap_or(cell.site())).collect();
        diagram.move_sites(&sites).unwrap();
        assert_same_as_fresh(&diagram, &sites);
    }
    validate(&diagram);
}
