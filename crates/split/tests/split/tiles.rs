//! A raster's tiles, against the same quadrilaterals as polygons.

use std::array;
use std::sync::Arc;

use cvtopt_split::geometry::{Diagram, Point};
use cvtopt_split::internal::{Sketch, Tile, mass_of};
use cvtopt_split::objectives::{Density, ImageDensity};
use cvtopt_split::{Balance, CensusDensity, Problem};
use geo_types::{Coord, MultiPolygon, Polygon};

use crate::support::{assert_shares, audit, comb, land, oblong, run};

/// A grid that is turned and bent, and whose rows run up or down.
fn corner(column: usize, row: usize, mirror: f64) -> Point {
    let u = 0.4 * column as f64 - 2.0;
    let v = mirror * (0.4 * row as f64 - 8.0);
    Point::new(u + 0.2 * v, 4.0 + v - 0.1 * u + 0.004 * u * u)
}

/// Uneven, and 0 in a third of the pixels and in some whole tiles.
fn count(column: usize, row: usize) -> f64 {
    if (column / 8 + row / 8).is_multiple_of(5) {
        0.0
    } else {
        ((column * 7 + row * row) % 3 * (1 + column % 11)) as f64
    }
}

/// The grid as tiles, and as polygons.
fn both(mirror: f64) -> [CensusDensity; 2] {
    let tile = |left: usize, top: usize| {
        let corners = array::from_fn(|row| array::from_fn(|column| corner(left + column, top + row, mirror)));
        Tile::new(corners, array::from_fn(|row| array::from_fn(|column| count(left + column, top + row))))
    };
    let pixel = |column: usize, row: usize| {
        let ring = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[x, y]| Coord::from(corner(column + x, row + y, mirror)));
        (MultiPolygon::from(Polygon::new(ring.to_vec().into(), vec![])), count(column, row))
    };
    [
        CensusDensity::of_tiles((0..160).map(|index| tile(index % 16 * 4, index / 16 * 4)).collect()),
        CensusDensity::new((0..64 * 40).map(|index| pixel(index % 64, index / 64))).unwrap(),
    ]
}

#[test]
fn cells_and_edges_have_the_integrals_of_the_polygons() {
    let domain = land([comb(), oblong(19.0, 1.0, 9.0, 4.0)]);
    let site = |index: u32| Point::new(f64::from(index) * 0.618 % 1.0 * 28.0, f64::from(index) * 0.755 % 1.0 * 8.0);
    for (mirror, sites) in [(1.0, 1), (-1.0, 5), (1.0, 300)] {
        let [tiles, polygons] = both(mirror);
        let diagram = Diagram::new(&domain, &Vec::from_iter((0..sites).map(site))).unwrap();
        let mut total = 0.0;
        for cell in diagram.cells() {
            let [found, expected] = [&tiles, &polygons].map(|density| density.cell_moments(cell).unwrap());
            let miss = (found.mass - expected.mass).abs() + (found.moment - expected.moment).length();
            assert!(miss + (found.energy - expected.energy).abs() < 1e-9 * (1.0 + expected.energy), "{found:?}");
            total += found.mass;
            for edge in cell.edges() {
                let [found, expected] = [&tiles, &polygons].map(|density| density.edge_moments(edge).unwrap());
                assert!((found.mass - expected.mass).abs() + (found.moment - expected.moment).length() < 1e-8);
            }
        }
        assert!(total > 1000.0);
    }
}

#[test]
fn a_poor_sketch_does_not_spoil_the_shares() {
    let [tiles, polygons] = both(1.0);
    let mut problem = Problem::new(land([comb(), oblong(19.0, 1.0, 3.0, 4.0)]), 9);
    let sketch = ImageDensity::new(3, 1, &[1.0, 4.0, 0.0], problem.domain.bounds()).unwrap();
    problem.balance = Balance::Density(Arc::new(tiles));
    problem.sketch = Some(Sketch(Arc::new(sketch)));
    let partition = run(&problem);
    audit(&problem, &partition);
    assert_shares(&problem, &partition, 1e-6, |pieces| {
        pieces.iter().map(|piece| mass_of(&polygons, &problem.domain, piece).unwrap()).sum()
    });
}
