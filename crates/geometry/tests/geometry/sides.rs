//! Sides and edge ratios.

use cvtopt_geometry::{Diagram, Domain, Point};

use crate::support::*;

fn side_lengths(domain: &Domain, sites: &[[f64; 2]]) -> Vec<f64> {
    let diagram = Diagram::new(domain, &points(sites)).unwrap();
    let mut lengths: Vec<_> = diagram.cell_of_site(0).unwrap().sides().map(|side| side.length()).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

#[test]
fn a_box_has_corners_however_thin() {
    let strip = Domain::rectangle(Point::new(0.0, 0.0), Point::new(100.0, 1.0)).unwrap();
    assert_eq!(side_lengths(&strip, &[[25.0, 0.5], [75.0, 0.5]]), [1.0, 1.0, 50.0, 50.0]);
}

#[test]
fn cocircular_sites_make_no_side_of_zero_length() {
    let diagram = Diagram::new(&square(), &ring(&[[3, 3], [9, 3], [9, 9], [3, 9]])).unwrap();
    assert!(diagram.cells().all(|cell| cell.edge_ratio() == Some(1.0)));
}

#[test]
fn a_staircase_is_one_side_and_extra_vertices_hide_no_corner() {
    let stairs = (0..16).flat_map(|k| [[16 - k, k + 1], [15 - k, k + 1]]);
    let outline: Vec<_> = (0..=16).map(|k| [k, 0]).chain(stairs).collect();
    let domain = Domain::from_polygons([[ring(&outline)]]).unwrap();
    // The only real corner is the origin, so the one cell's whole outline is a single side.
    assert_eq!(side_lengths(&domain, &[[4.0, 4.0]]), [64.0]);
    assert_eq!(side_lengths(&domain, &[[2.0, 4.0], [7.0, 4.0]]), [4.5, 12.0, 24.5]);
}

#[test]
fn a_speck_of_a_hole_is_no_side() {
    let hole = points(&[[1.0, 1.0], [1.1, 1.0], [1.0, 1.1]]);
    let domain = Domain::from_polygons([[ring(&[[0, 0], [8, 0], [8, 8], [0, 8]]), hole]]).unwrap();
    assert_eq!(side_lengths(&domain, &[[4.0, 4.0]]), [8.0; 4]);
}

#[test]
fn pieces_are_counted() {
    let diagram = Diagram::new(&archipelago(), &points(&[[6.0, 4.0], [6.0, 13.0]])).unwrap();
    assert_eq!(diagram.cells().map(|cell| cell.piece_count()).collect::<Vec<_>>(), [3, 5]);
}
