//! Test domains, site generators and the one validator.

use std::collections::BTreeMap;

use cvtopt_geometry::{Across, Diagram, Domain, Point, Vector};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Sites in and around the test domains.
    pub(crate) fn sites(&mut self, count: usize) -> Vec<Point> {
        (0..count).map(|_| Point::new(self.between(-1.0, 13.0), self.between(-1.0, 13.0))).collect()
    }

    /// Distinct whole-number sites, which tie with each other and with the test domains in every way.
    pub(crate) fn lattice_sites(&mut self, count: usize) -> Vec<Point> {
        let mut all: Vec<_> = (0..225).map(|k| Point::new(f64::from(k % 15 - 1), f64::from(k / 15 - 1))).collect();
        (0..count).map(|_| all.swap_remove(self.between(0.0, all.len() as f64) as usize)).collect()
    }
}

pub(crate) fn points(coordinates: &[[f64; 2]]) -> Vec<Point> {
    coordinates.iter().map(|&pair| pair.into()).collect()
}

pub(crate) fn ring(coordinates: &[[i32; 2]]) -> Vec<Point> {
    coordinates.iter().map(|pair| pair.map(f64::from).into()).collect()
}

pub(crate) fn square() -> Domain {
    Domain::rectangle(Point::new(0.0, 0.0), Point::new(12.0, 12.0)).unwrap()
}

/// A comb with two holes, one touching its shell; an island in a hole; one touching the comb; one apart.
pub(crate) fn archipelago_with(place: impl Fn(Point) -> Point) -> Domain {
    let comb =
        ring(&[[0, 0], [12, 0], [12, 7], [9, 7], [9, 11], [8, 7], [6, 7], [6, 12], [5, 12], [5, 7], [3, 10], [0, 7]]);
    let polygons = [
        vec![comb, ring(&[[1, 1], [6, 1], [6, 6], [1, 6]]), ring(&[[9, 0], [11, 3], [8, 4]])],
        vec![ring(&[[2, 2], [4, 2], [4, 5], [2, 4]])],
        vec![ring(&[[11, 7], [12, 10], [10, 9]])],
        vec![ring(&[[0, 10], [2, 12], [0, 12]])],
    ];
    Domain::from_polygons(polygons.map(|rings| rings.into_iter().map(|ring| ring.into_iter().map(&place)))).unwrap()
}

pub(crate) fn archipelago() -> Domain {
    archipelago_with(|point| point)
}

/// Area and energy of one cell, by cutting each of the domain's rings with every bisector.
fn brute_force(domain: &Domain, sites: &[Point], index: usize) -> (f64, f64) {
    let mut area = 0.0;
    let mut energy = 0.0;
    for polygon in &geo_types::MultiPolygon::from(domain) {
        for outline in polygon.interiors().iter().chain([polygon.exterior()]) {
            let mut ring: Vec<Vector> = outline.0[1..].iter().map(|&c| Point::from(c) - sites[index]).collect();
            for rival in sites.iter().map(|&rival| rival - sites[index]) {
                let side = |v: Vector| 2.0 * v.dot(rival) - rival.length_squared();
                let mut kept = Vec::new();
                for (&v, &w) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    kept.extend((side(v) <= 0.0).then_some(v));
                    kept.extend((side(v) * side(w) < 0.0).then(|| v + (w - v) * (side(v) / (side(v) - side(w)))));
                }
                ring = kept;
            }
            for (&v, &w) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                area += v.cross(w) / 2.0;
                // The mid-edge rule is exact for quadratics.
                energy += v.cross(w) / 24.0 * (v.length_squared() + w.length_squared() + (v + w).length_squared());
            }
        }
    }
    (area, energy)
}

/// Twins agree, rings close, and areas add up.
pub(crate) fn validate(diagram: &Diagram) {
    let mut shared = BTreeMap::new();
    for cell in diagram.cells() {
        for ratio in [0.1, 0.3, 0.5, 0.8, 1.0] {
            assert_eq!(cell.has_edge_ratio_below(ratio), cell.edge_ratio().is_some_and(|own| own < ratio));
        }
        let mut ring: Option<(_, _)> = None;
        for edge in cell.edges() {
            let start = edge.start();
            let end = edge.end();
            let (first, reached) = ring.unwrap_or((start.kind(), start.kind()));
            assert_eq!(start.kind(), reached, "{cell:?} has a gap");
            assert_eq!(edge.closes_ring(), end.kind() == first);
            ring = (!edge.closes_ring()).then_some((first, end.kind()));
            if let Across::Cell(other) = edge.across() {
                shared.insert((cell.id(), other, start.kind(), end.kind()), [start.position(), end.position()]);
            }
        }
        assert!(ring.is_none(), "{cell:?} has an open ring");
    }
    for (&(cell, other, start, end), &[v, w]) in &shared {
        assert_eq!(shared.get(&(other, cell, end, start)), Some(&[w, v]), "an edge lacks its twin");
    }
    let total: f64 = diagram.cells().map(|cell| cell.area()).sum();
    assert!((total / diagram.domain().area() - 1.0).abs() < 1e-11, "the cells cover {total}");
}

pub(crate) fn compare_with_brute_force(domain: &Domain, sites: &[Point]) {
    let diagram = Diagram::new(domain, sites).unwrap();
    validate(&diagram);
    for (index, cell) in diagram.cells().enumerate() {
        let (area, energy) = brute_force(domain, sites, index);
        assert!((cell.area() - area).abs() < 1e-11 * domain.area(), "{cell:?}: {} is not {area}", cell.area());
        assert!((cell.moments().energy - energy).abs() < 1e-11 * domain.area().powi(2), "{cell:?}");
    }
}

pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
