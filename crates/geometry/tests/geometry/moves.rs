//! A repaired diagram equals a fresh one.

use cvtopt_geometry::{Cell, CellId, Diagram, Point, SiteError, Vector};
use proptest::prelude::*;

use crate::support::*;

fn assert_same_as_fresh(diagram: &Diagram, sites: &[Point]) {
    assert_same(diagram, &Diagram::new(diagram.domain(), sites).unwrap());
}

fn describe(cell: Cell<'_>) -> impl PartialEq + std::fmt::Debug + use<> {
    let edges = cell.edges().map(|edge| (edge.neighbour().map(|other| other.site_index()), edge.start().position()));
    (cell.site(), cell.moments(), cell.edge_ratio(), edges.collect::<Vec<_>>())
}

pub(crate) fn assert_same(diagram: &Diagram, fresh: &Diagram) {
    for (kept, new) in diagram.cells().zip(fresh.cells()) {
        assert_eq!(describe(kept), describe(new));
    }
    assert_eq!(diagram.empty_cells().count(), fresh.empty_cells().count());
}

/// Moves some sites, and checks the diagram and the cells that it says it touched. Returns their number.
fn move_some(diagram: &mut Diagram, moves: &[(usize, Point)]) -> usize {
    let before = Vec::from_iter(diagram.cells_as_stored().map(describe));
    let weights = Vec::from_iter(diagram.cells().map(Cell::weight));
    let mut sites = Vec::from_iter(diagram.sites());
    moves.iter().for_each(|&(index, site)| sites[index] = site);
    let (cells, places): (Vec<_>, Vec<_>) =
        moves.iter().map(|&(index, site)| (diagram.cell_of_site(index).unwrap().id(), site)).unzip();

    let touched = diagram.move_some_cells(&cells, &places).unwrap().to_vec();
    assert_same(diagram, &Diagram::with_weights(diagram.domain(), &sites, &weights).unwrap());
    assert!(touched.is_sorted_by(|a, b| a < b));
    for (cell, before) in diagram.cells_as_stored().zip(before) {
        assert!(touched.binary_search(&cell.id()).is_ok() || describe(cell) == before, "{cell:?} changed unseen");
    }
    touched.len()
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
    fn after_moves_of_some_sites(seed: u64, count in 1..400usize, size in -3.0..1.5f64, heft in -1.0..1.0f64) {
        let mut random = Random::new(seed);
        let weights = Vec::from_iter((0..count).map(|_| random.between(0.0, 1.0) * heft.max(0.0)));
        let mut diagram = Diagram::with_weights(&archipelago(), &random.sites(count), &weights).unwrap();
        for round in 0..4 {
            // Some are named twice, and the same ones move several times in a row.
            let chosen = Vec::from_iter((0..1 << (2 * round)).map(|_| random.between(0.0, count as f64) as usize));
            for turn in 0..4 {
                let mut sites = Vec::from_iter(diagram.sites());
                let mut shift = || Vector::new(random.between(-1.0, 1.0), random.between(-1.0, 1.0)) * 10f64.powf(size);
                if turn == 2 {
                    sites[0] = sites[0] + shift();
                    diagram.move_sites(&sites).unwrap();
                }
                move_some(&mut diagram, &Vec::from_iter(chosen.iter().map(|&index| (index, sites[index] + shift()))));
            }
        }
    }

    #[test]
    fn after_one_site_hops_on_a_lattice(seed: u64, count in 2..220usize) {
        let mut random = Random::new(seed);
        let mut places = random.lattice_sites(225);
        let mut diagram = Diagram::new(&archipelago(), &places[..count]).unwrap();
        for _ in 0..12 {
            let index = random.between(0.0, count as f64) as usize;
            places.swap(index, random.between(count as f64, 225.0) as usize);
            move_some(&mut diagram, &[(index, places[index])]);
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
fn a_refused_move_of_some_sites_changes_nothing() {
    let sites = Random::new(3).sites(200);
    let mut diagram = Diagram::new(&square(), &sites).unwrap();
    let cells = [3, 150].map(|index| diagram.cell_of_site(index).unwrap().id());
    let mut refusal = |cells: &[CellId], places: &[Point]| {
        let error = diagram.move_some_cells(cells, places).unwrap_err();
        assert_same_as_fresh(&diagram, &sites);
        error
    };
    let free = Point::new(5.0, 5.0);
    assert!(matches!(refusal(&cells, &[free, sites[7]]), SiteError::Repeated { first: 7, second: 150, .. }));
    assert!(matches!(refusal(&cells, &[free, Point::new(f64::NAN, 0.0)]), SiteError::Invalid { index: 150, .. }));
    assert_eq!(refusal(&cells, &[free]), SiteError::WrongCount { expected: 2, found: 1 });
    assert_eq!(refusal(&[CellId::from_index(200)], &[free]), SiteError::NoSuchCell { index: 200, count: 200 });
    assert_eq!(move_some(&mut diagram, &[]), 0);
}

#[test]
fn a_site_dragged_over_a_long_way_touches_few_cells_at_a_time() {
    let mut diagram = Diagram::new(&archipelago(), &Random::new(8).sites(2000)).unwrap();
    for step in 0..100 {
        let place = Point::new(0.03, 0.51) + Vector::new(0.12, 0.1) * f64::from(step);
        let touched = move_some(&mut diagram, &[(0, place)]);
        assert!(touched < 30, "{touched} cells at step {step}");
    }
}

#[test]
fn many_sites_move_in_parallel_groups() {
    let mut diagram = Diagram::new(&archipelago(), &Random::new(5).sites(9000)).unwrap();
    for _ in 0..3 {
        let left = diagram.cells().filter(|cell| cell.site().x < 5.0);
        let moves = Vec::from_iter(left.map(|cell| (cell.site_index(), cell.centroid().unwrap_or(cell.site()))));
        assert!(move_some(&mut diagram, &moves) < 5000);
    }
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
