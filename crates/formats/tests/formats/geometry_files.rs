use cvtopt_formats::{Features, Place, Region, Sites, Warning, limits};

use crate::{area, assert_refused, file, shape, vertices};

#[test]
fn every_spelling_of_a_triangle_is_read() {
    let geometry = r#"{"coordinates": [[[0,0,9], [4,0,null], [0,3.0], [0,0]]], "type": "Polygon"}"#;
    let feature = format!(r#"{{"type":"Feature","properties":null,"geometry":{geometry}}}"#);
    for text in [
        geometry,
        &feature,
        &format!(
            r#"{{"type":"FeatureCollection","crs":null,"features":[{{"type":"Feature","geometry":null}},{feature}]}}"#
        ),
        &format!(r#"{{"type":"GeometryCollection","geometries":[{geometry}]}}"#),
        r#"{"type":"MultiPolygon","coordinates":[[],[[[0,0],[4,0],[0,3]]]]}"#,
        "polygon((0 0,4 0,0 3))",
        "SRID=32718;MULTIPOLYGON ZM (EMPTY, ((0 0 1 1, 4 0 1 1,\n0 3 1 NaN, 0 0 1 1)))",
        "GEOMETRYCOLLECTION (POINT EMPTY, POLYGON Z ((0 0 1, 4 0 1, 0 3 1)))",
        "x,y\n0,0\n4,0\n0,3",
        "WKT,id\n\"POLYGON ((0 0,4 0,0 3,0 0))\",1",
    ] {
        assert_eq!(vertices(&shape(text)), [(0.0, 0.0), (4.0, 0.0), (0.0, 3.0), (0.0, 0.0)].map(Into::into), "{text}");
    }
}

#[test]
fn each_reader_takes_the_geometries_that_suit_it() {
    let mixed = "POINT (9 9)\nLINESTRING (0 0, 1 1)\nPOLYGON ((0 0, 4 0, 4 4, 0 4), (1 1, 2 1, 1 2))";
    let region = Region::parse(mixed).unwrap();
    assert_eq!(area(&region.polygons), 15.5);
    assert!(matches!(region.warnings[..], [Warning::NotPolygons { count: 2, .. }]));
    let features = Features::parse(mixed).unwrap();
    assert_eq!((features.points.len(), features.lines.len()), (1, 3));
    assert_refused(Sites::parse(mixed), "line 2: a site must be a point");
    let places = Sites::parse("POINT (0 0)\nMULTIPOINT ((1 1), 2 2)").unwrap().places;
    assert_eq!([places[0], places[2]], [Place::Line(1), Place::Point { feature: 2, point: 2 }]);
}

#[test]
fn malformed_geometry_is_refused_with_its_place() {
    for (text, cause) in [
        (r#"{"type":"Polygon","coordinates":[[[0,0],[1"#, "cut short at line 1"),
        (r#"{"type":"Polygon","coordinates":[[[0,0],[1],[0,1]]]}"#, "two numbers at line 1 column"),
        (r#"{"type":"Polygon","coordinates":[[0,0],[1,0],[0,1]]}"#, "feature 1: the coordinates are not"),
        (r#"{"type":"Polygon","coordinates":[],"coordinates":[]}"#, "given twice"),
        (r#"{"type":"Point","coordinates":[0,0]}"#, "holds no polygon"),
        ("// A well\n{\"type\":\"Point\",\"coordinates\":[0,0]}", "not valid GeoJSON: expected value at line 1"),
        (r#"{"type":"Topology"}"#, "TopoJSON"),
        ("POLYGON ((0 0, 1 0\n 1 1, 0 1))", "line 2: a position has 4 numbers"),
        ("POLYGON ((0 0, 1 0, inf 1))", "not finite"),
        ("POLYGON ((0 0, 1e200 0, 0 1))", "beyond 1e100"),
        ("POLYGON ((0 0, 1 1, 2 2))", "enclose no area"),
    ] {
        assert_refused(Region::parse(text), cause);
    }
}

#[test]
fn limits_are_refused() {
    assert_refused(Region::parse(&format!(r#"{{"coordinates":{}"#, "[".repeat(100_000))), "nested deeper");
    let nested = |depth: usize| {
        let polygon = r#"{"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1]]]}"#;
        [&r#"{"type":"GeometryCollection","geometries":["#.repeat(depth), polygon, &"]}".repeat(depth)].concat()
    };
    assert_eq!(Region::parse(&nested(70)).unwrap().polygons.0.len(), 1);
    assert_refused(Region::parse(&nested(101)), "limit of 100 levels");
    assert_refused(Region::parse(&r#"{"geometry":"#.repeat(100_000)), "nested deeper");
    assert_refused(Region::parse(&"GEOMETRYCOLLECTION(".repeat(100_000)), "levels of nesting");
    assert_refused(Region::parse(&format!("{{{}", "[".repeat(limits::VERTICES + 1))), "20000000 vertices");
    let (folder, path) = file("huge.geojson", "");
    std::fs::File::create(&path).unwrap().set_len(limits::FILE_BYTES + 1).unwrap();
    assert_refused(Region::read(path), "bytes");
    assert_refused(Region::read(folder.path()), "is a folder");
    assert_refused(Region::read(folder.path().join("absent.shp")), "absent.shp: no such file");
}
