//! KML is written in WGS 84, and reads back.

use cvtopt_formats::{
    Attribute, Attributes, Cells, Content, Crs, Format, Layer, Result, Value, ValueKind,
    geo_types::{Coord, MultiPolygon},
};

use crate::{area, assert_refused, rings, shape, signed_area, vertices};

/// The sites are the first vertices of the shapes.
fn write(format: Format, shapes: &[MultiPolygon], crs: &Crs, attributes: &Attributes) -> Result<Vec<u8>> {
    let sites = Vec::from_iter(shapes.iter().map(|shape| vertices(shape).first().copied().unwrap_or_default()));
    let areas = Vec::from_iter(shapes.iter().map(area));
    let mut content = Content::default();
    content.cells = Some(Cells::new(&sites, &areas, shapes).attributes(attributes).crs(crs));
    let mut bytes = Vec::new();
    content.write(format, &mut bytes)?;
    Ok(bytes)
}

fn read_back(outline: &str, code: u32) -> Layer {
    let bytes = write(Format::Kml, &[shape(outline)], &Crs::from_epsg(code), &Attributes::default());
    Layer::decode(&bytes.unwrap()).unwrap()
}

fn polygons(layer: &Layer) -> MultiPolygon {
    layer.features().flat_map(|feature| feature.polygons().cloned()).collect()
}

#[test]
fn degrees_keep_their_bits_and_shells_run_anticlockwise() {
    let outline = "MULTIPOLYGON (((0.1 0, 0.1 6, 6 6, 6 0), (1 1, 5 1, 5 5, 1 5)), ((10 0, 12 0, 10 2)))";
    let written = polygons(&read_back(outline, 4326));
    assert_eq!(Vec::from_iter(rings(&written).map(|ring| signed_area(ring).signum())), [1.0, -1.0, 1.0]);
    assert_eq!(vertices(&written).len(), vertices(&shape(outline)).len());
    assert!(vertices(&written).iter().all(|point| vertices(&shape(outline)).contains(point)));
}

#[test]
fn cells_and_sites_are_reprojected_and_areas_are_not() {
    // The zone's origin is at 15° east on the equator, and its scale is 0.9996 there.
    let layer = read_back("POLYGON ((500000 0, 501000 0, 501000 1000, 500000 1000))", 32633);
    assert_eq!(layer.crs.epsg(), Some(4326));
    assert_eq!(layer.numbers("area").unwrap(), [Some(1e6)]);
    let square_degrees = (1000.0 / 0.9996 / 111_319.491) * (1000.0 / 0.9996 / 110_574.276);
    assert!((area(&polygons(&layer)) / square_degrees - 1.0).abs() < 1e-6);
    let Coord { x, y } = layer.into_sites().unwrap().points[0];
    assert!((x - 15.0).abs() < 1e-9 && y.abs() < 1e-9, "{x} {y}");
}

#[test]
fn cells_are_cut_at_the_antimeridian() {
    let in_degrees = polygons(&read_back("POLYGON ((179 0, 182 0, 182 1, 179 1))", 4326));
    assert_eq!(in_degrees.0.len(), 2);
    assert_eq!(area(&in_degrees), 3.0);
    let in_utm = polygons(&read_back("POLYGON ((830000 0, 840000 0, 840000 1000, 830000 1000))", 32660));
    assert_eq!(in_utm.0.len(), 2);
    assert!(area(&in_utm) < 1e-3 && vertices(&in_utm).iter().all(|point| (179.9..=180.0).contains(&point.x.abs())));
}

#[test]
fn attributes_read_back_and_text_stays_text() {
    let name = "</name><b>&\"]]>\tŽ\nx";
    let attributes = Attributes::from_iter([
        Attribute::new("a\"<", [Value::Null, Value::Integer(-3)]),
        Attribute::new("name", [Value::Text(name)]),
        Attribute::new("bell", [Value::Text("a\u{7}\0\u{ffff}b")]),
        Attribute::new("dry", [Value::Boolean(true)]),
        Attribute::new("long", [Value::Integer(i64::MAX)]),
    ]);
    let shapes = [shape("POLYGON ((0 0, 1 0, 0 1))"), MultiPolygon(vec![])];
    let mut formats = vec![Format::Kml];
    formats.extend(Format::of("a.kmz"));
    for format in formats {
        let bytes = write(format, &shapes, &Crs::from_epsg(4326), &attributes).unwrap();
        let read = Layer::decode(&bytes).unwrap().into_sites().unwrap().attributes;
        let [quoted, named, bell, dry, long] = read.columns() else { panic!("{read:?}") };
        assert_eq!([quoted, named, dry], [0, 1, 3].map(|index| &attributes.columns()[index]));
        assert_eq!(bell.get(0), Value::Text("a   b"));
        assert_eq!(long.kind(), ValueKind::Text);
        assert_eq!(long.get(0).to_string(), i64::MAX.to_string());
    }
}

#[test]
fn a_system_that_cannot_be_reprojected_is_refused() {
    let shapes = [shape("POLYGON ((500000 4500000, 501000 4500000, 500000 4501000))")];
    for (crs, cause) in [
        (Crs::default(), "their coordinate system is not known"),
        (Crs::from_epsg(26718), "has no shift"),
        (Crs::from_epsg(4326), "outside the range"),
    ] {
        assert_refused(write(Format::Kml, &shapes, &crs, &Attributes::default()), cause);
    }
}
