use std::collections::HashSet;

use cvtopt_formats::{
    Crs, Features, Projection, Region, Sites, Warning,
    geo_types::{Coord, LineString, MultiPolygon, Polygon},
};

use crate::{area, area_by, assert_refused, assert_valid, rings, shape, vertices};

/// The area on the ellipsoid of a ring whose edges are straight in degrees, by the closed form for a
/// zone of latitude and Simpson's rule.
fn ring_area(ring: &LineString) -> f64 {
    let major = 6_378_137.0f64;
    let flattening = 1.0 / 298.257_223_563f64;
    let e = (flattening * (2.0 - flattening)).sqrt();
    let zone = |latitude: f64| {
        let s = latitude.to_radians().sin();
        major * major * (1.0 - e * e) / 2.0 * (s / (1.0 - e * e * s * s) + (e * s).atanh() / e)
    };
    let steps = ring
        .lines()
        .flat_map(|edge| (0..16).map(move |i| (edge.start + edge.delta() * f64::from(i) / 16.0, edge.delta() / 16.0)));
    let mean = |p: Coord, d: Coord| (zone(p.y) + 4.0 * zone(p.y + d.y / 2.0) + zone(p.y + d.y)) / 6.0;
    steps.map(|(p, d)| (mean(p, d) - zone(ring.0[0].y)) * d.x.to_radians()).sum()
}

pub(crate) fn ground_area(shape: &MultiPolygon) -> f64 {
    area_by(shape, ring_area)
}

const DOMAINS: [&str; 6] = [
    "POLYGON ((0 0, 10 0, 10 10, 0 10))",
    "POLYGON ((10 60, 10.001 60, 10.001 60.001, 10 60.001))",
    "POLYGON ((175 -20, 185 -20, 185 -15, 175 -15))",
    "MULTIPOLYGON (((170 50, 180 50, 180 60, 170 60)), ((-180 50.5, -172 51, -172 61, -180 61)))",
    "POLYGON ((-180 -90, 180 -90, 180 -70, 0 -68, -180 -70))",
    "POLYGON ((0 70, 60 70, 60 90, 0 90))",
];

#[test]
fn a_domain_keeps_its_area_and_comes_back_as_it_came() {
    for domain in DOMAINS.map(shape) {
        let (projection, plane) = Projection::fit(&domain).unwrap();
        assert_eq!(rings(&plane).count(), 1);
        assert!((area(&plane) / ground_area(&domain) - 1.0).abs() < 1e-5);
        let back = projection.restore_cells(&[plane]).remove(0);
        assert_valid(&back);
        assert_eq!(back.0.len(), domain.0.len());
        assert!((area(&back) / area(&domain) - 1.0).abs() < 1e-5);
        assert!(vertices(&domain).iter().all(|vertex| vertices(&back).contains(vertex)), "{domain:?}");
    }
}

#[test]
fn cells_keep_their_areas_and_their_neighbours() {
    for domain in DOMAINS.map(shape) {
        let (projection, plane) = Projection::fit(&domain).unwrap();
        // A 3 × 3 block about the centre, which holds the pole or straddles the seam if there is one.
        let width = area(&plane).sqrt() / 9.0;
        let corner = |i: i32, j: i32| Coord { x: f64::from(i) - 1.4, y: f64::from(j) - 1.6 } * width;
        let square = |i, j| vec![corner(i, j), corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)];
        let cells: Vec<MultiPolygon> =
            (0..9).map(|k| Polygon::new(square(k % 3, k / 3).into(), vec![]).into()).collect();
        let back = projection.restore_cells(&cells);
        for cell in &back {
            assert_valid(cell);
            assert!((ground_area(cell) / (width * width) - 1.0).abs() < 3e-5, "{domain:?}");
        }
        let bits = |p: Coord| (p.x.to_bits(), p.y.to_bits());
        let around: HashSet<_> = [1, 3, 5, 7].iter().flat_map(|&k| vertices(&back[k])).map(bits).collect();
        assert!(vertices(&back[4]).into_iter().all(|p| p.y.abs() == 90.0 || around.contains(&bits(p))));
    }
}

#[test]
fn the_inverse_and_its_jacobian_are_right() {
    let (projection, _) = Projection::fit(&shape("POLYGON ((5 58, 30 58, 30 71, 5 71))")).unwrap();
    for place in [(17.0, 64.0), (5.5, 58.1), (3.4, -54.4)].map(Coord::from) {
        let point = projection.forward(place);
        let (back, jacobian) = projection.inverse_with_jacobian(point);
        assert!((back.x - place.x).abs() < 1e-12 && (back.y - place.y).abs() < 1e-12);
        for (axis, step) in [(10.0, 0.0), (0.0, 10.0)].map(Coord::from).into_iter().enumerate() {
            let slope = (projection.inverse(point + step) - projection.inverse(point - step)) / 20.0;
            assert!((slope.x - jacobian[0][axis]).abs() < 1e-13 && (slope.y - jacobian[1][axis]).abs() < 1e-13);
        }
    }
}

#[test]
fn given_sites_come_back_exactly() {
    let (mut projection, _) = Projection::fit(&shape(DOMAINS[3])).unwrap();
    let sites = Sites::parse("175.1,55.3\n-180,52.7\n180,57\n-175.123456789,51.1").unwrap();
    let projected = projection.project_sites(&sites).unwrap();
    assert_eq!(Vec::from_iter(projected.into_iter().map(|p| projection.restore(p))), sites.points);
    assert_refused(projection.project_sites(&Sites::parse("175,55\n631851,8375378").unwrap()), "row 2");
    assert_refused(projection.project_features(&Features::parse("POINT (0 -55)").unwrap()), "across the Earth");
}

#[test]
fn a_domain_too_large_is_refused() {
    for text in [
        "POLYGON ((-180 -90, 180 -90, 180 90, -180 90))",
        "POLYGON ((-80 -60, 80 -60, 80 60, -80 60))",
        "POLYGON ((170 0, -170 0, -170 1, 170 1))",
        "MULTIPOLYGON (((0 0, 9 0, 0 9)), ((-177 -3, -176 -3, -177 -2)))",
    ] {
        assert_refused(Projection::fit(&shape(text)), "too large for one projection");
    }
}

fn as_lon_lat(rings: &[Vec<(f64, f64)>]) -> Region {
    let mut rings = rings.iter().cloned().map(LineString::from);
    let polygon = Polygon::new(rings.next().unwrap(), rings.collect());
    Region::from_polygons(polygon.into(), Crs::from_epsg(4326)).unwrap().cut_at_antimeridian().unwrap()
}

#[test]
fn an_outline_that_steps_over_the_antimeridian_is_cut_there() {
    let shell = vec![(176.0, 60.0), (-178.0, 60.0), (-178.0, 66.0), (-180.0, 66.0), (176.0, 66.0)];
    let hole = vec![(179.0, 62.0), (-179.0, 62.0), (-179.0, 63.0), (179.0, 63.0)];
    let parallel = |latitude: f64| Vec::from_iter((0..72).map(|k| (5.0 * f64::from(k) - 177.0, latitude)));
    let cases = [
        (vec![shell, hole], 2, 34.0),
        (vec![vec![(-180.0, 0.0), (180.0, 0.0), (178.0, 0.0), (178.0, 3.0), (180.0, 3.0)]], 1, 6.0),
        (vec![vec![(-180.0, 0.0), (178.0, 0.0), (178.0, 3.0), (180.0, 3.0), (180.0, 4.0)]], 1, 6.0),
        (vec![parallel(80.0)], 1, 3600.0),
        (vec![parallel(-89.0), parallel(-70.0)], 1, 19.0 * 360.0),
    ];
    for (mut rings, parts, square_degrees) in cases {
        for _ in 0..2 {
            let region = as_lon_lat(&rings);
            assert_valid(&region.polygons);
            assert_eq!((region.polygons.0.len(), area(&region.polygons)), (parts, square_degrees));
            assert!(matches!(region.warnings[..], [Warning::CutAtAntimeridian { .. }]), "{:?}", region.warnings);
            rings[0].reverse();
        }
    }
}

#[test]
fn a_box_round_the_world_is_not_taken_the_short_way() {
    let region = as_lon_lat(&[vec![(-179.0, -60.0), (179.0, -60.0), (179.0, 70.0), (-179.0, 70.0)]]);
    assert_eq!((area(&region.polygons), region.warnings.len()), (358.0 * 130.0, 0));
}
