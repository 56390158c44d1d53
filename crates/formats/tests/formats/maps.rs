//! The equal-area plane of a domain that comes on a map, against the closed forms of Mercator's.

use cvtopt_formats::{
    AreaScale, Crs, Fidelity, Layer, Projection,
    geo_types::{Coord, Line, LineString, MultiPolygon, Polygon},
};

use crate::{area, assert_valid, lonlat::ground_area, rings, shape, vertices};

const RADIUS: f64 = 6_378_137.0;
const WEB_MERCATOR: u32 = 3857;

/// A field, a country, one that is cut at the map's rounded edge, one that runs past it, and a band around a pole.
const ON_MERCATOR: [&str; 5] = [
    "POLYGON ((1110000 8380000, 1111000 8380100, 1110400 8381000))",
    "POLYGON ((0 6e6, 2e6 7e6, 1e6 11e6), (9e5 7e6, 11e5 7e6, 1e6 8e6))",
    "MULTIPOLYGON (((19e6 8e6, 20037508.34 8e6, 20037508.34 9e6, 19e6 9e6)), \
        ((-20037508.34 81e5, -19e6 8e6, -19e6 9e6, -20037508.34 92e5)))",
    "POLYGON ((19e6 8e6, 21e6 8e6, 21e6 9e6, 19e6 9e6))",
    "POLYGON ((-20037508.34 -2e7, 20037508.34 -2e7, 20037508.34 -1e7, -20037508.34 -1e7))",
];

fn mercator_area(shape: &MultiPolygon) -> f64 {
    let to_degrees = |at: Coord| Coord { x: at.x / RADIUS, y: (at.y / RADIUS).sinh().atan() } * 1_f64.to_degrees();
    let ring = |ring: &LineString| {
        let steps = |edge: Line| {
            let count = (edge.dy().abs() / 500.0).ceil().max(20.0) as u32;
            (0..count).map(move |step| edge.start + edge.delta() * f64::from(step) / f64::from(count))
        };
        LineString::from_iter(ring.lines().flat_map(steps).map(to_degrees))
    };
    let polygon = |part: &Polygon| Polygon::new(ring(part.exterior()), part.interiors().iter().map(ring).collect());
    ground_area(&shape.iter().map(polygon).collect())
}

fn fit(domain: &MultiPolygon, code: u32) -> (Projection, MultiPolygon) {
    Projection::fit_in(domain, &Crs::from_epsg(code), Fidelity::Areas).unwrap()
}

#[test]
fn a_domain_has_its_area_on_the_ground_and_comes_back_as_it_came() {
    for domain in ON_MERCATOR.map(shape) {
        let (projection, plane) = fit(&domain, WEB_MERCATOR);
        assert_eq!(plane.0.len(), 1);
        assert!((area(&plane) / mercator_area(&domain) - 1.0).abs() < 1e-5, "{domain:?}");
        let back = projection.restore_cells(&[plane]).remove(0);
        assert_valid(&back);
        assert_eq!(rings(&back).count(), rings(&domain).count());
        assert!((area(&back) / area(&domain) - 1.0).abs() < 1e-5);
        assert!(vertices(&domain).iter().all(|vertex| vertices(&back).contains(vertex)), "{domain:?}");
    }
}

#[test]
fn a_cell_across_the_maps_edge_is_cut_there_only_if_the_domain_is() {
    for (domain, pieces) in [(ON_MERCATOR[2], 2), (ON_MERCATOR[3], 1)] {
        let (projection, _) = fit(&shape(domain), WEB_MERCATOR);
        let cell = projection.restore_cells(&[shape("POLYGON ((-1e5 -1e5, 2e5 0, 0 1e5))")]).remove(0);
        assert_valid(&cell);
        assert_eq!(cell.0.len(), pieces);
        assert!((mercator_area(&cell) / 2.5e10 - 1.0).abs() < 2e-5);
    }
}

#[test]
fn a_pole_is_a_place_like_any_other_on_a_polar_map() {
    let domain = shape("POLYGON ((-2e6 -2e6, 2e6 -2e6, 2e6 2e6, -2e6 2e6))");
    let (mut projection, plane) = fit(&domain, 3031);
    // By pyproj.
    assert!((area(&plane) / 1.6346680e13 - 1.0).abs() < 1e-5);
    let sites = [Coord { x: 0.0, y: 0.0 }, Coord { x: 0.1, y: -1e6 }];
    let projected = projection.project_points(&sites).unwrap();
    assert_eq!(Vec::from_iter(projected.into_iter().map(|site| projection.restore(site))), sites);
    let back = projection.restore_cells(&[plane]).remove(0);
    assert_eq!(rings(&back).count(), 1);
    assert!((area(&back) / 1.6e13 - 1.0).abs() < 1e-9);
}

#[test]
fn the_scale_of_mercator_is_its_closed_form() {
    let squared_eccentricity = 0.006_694_379_990_14;
    let scale = |y: f64| {
        let sin = (y / RADIUS).tanh();
        (1.0 - squared_eccentricity * sin * sin).powi(2) / (1.0 - squared_eccentricity) / (1.0 - sin * sin)
    };
    let found = AreaScale::of(&Crs::from_epsg(WEB_MERCATOR), vertices(&shape(ON_MERCATOR[1])).into_iter());
    let found = found.unwrap().unwrap();
    assert!((found.least / scale(6e6) - 1.0).abs() < 1e-5 && (found.most / scale(11e6) - 1.0).abs() < 1e-5);
    for code in [4326, 3035, 5070] {
        assert_eq!(AreaScale::of(&Crs::from_epsg(code), [Coord::zero()].into_iter()).unwrap(), None);
    }
}

#[test]
fn the_rim_of_mollweides_map_is_on_it() {
    let rim = Layer::decode(b"SRID=4326;MULTIPOINT (-180 -16.963085937499997, 180 65, 180 0)").unwrap();
    let (on_map, _) = rim.clone().reproject(&Crs::parse("ESRI:54009").unwrap()).unwrap();
    let (back, _) = on_map.reproject(&Crs::from_epsg(4326)).unwrap();
    for (found, expected) in back.vertices().zip(rim.vertices()) {
        assert!((found.x - expected.x).abs() + (found.y - expected.y).abs() < 1e-7, "{found:?}");
    }
}
