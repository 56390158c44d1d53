use std::fs;

use cvtopt_formats::{
    Attribute, Attributes, Cells, Column, Content, Layer, Outputs, Region, Sites, Value, ValueKind, Warning,
};

use crate::{NO_INPUTS, area, assert_refused, names, shape, texts};

fn column<'a>(attributes: &'a Attributes, name: &str, rows: usize) -> Vec<Value<'a>> {
    (0..rows).map(|row| attributes.column(name).expect(name).get(row)).collect()
}

#[test]
fn one_bad_feature_does_not_fail_the_others() {
    let layer = Layer::parse("POLYGON ((0 0, 2 2, 2 0, 0 2))\nPOLYGON ((0 0, 1 1, 2 2))\nPOINT (1 1)").unwrap();
    let region = |row| layer.feature(row).unwrap().to_region();
    assert_eq!(area(&region(0).unwrap().polygons), 2.0);
    assert_refused(region(1), "line 2: the polygons enclose no area");
    assert_refused(region(2), "line 3: holds no polygon");
}

#[test]
fn a_tables_columns_get_the_narrowest_type_that_loses_nothing() {
    let text = "zip;x;y;depth;n;dry;name;day\n01234;1;2;1,5;7;TRUE;'=A1;2024-02-29\n99501;3;4;NA;;false;NA;\n";
    let Sites { attributes, .. } = Sites::parse(text).unwrap();
    assert_eq!(column(&attributes, "zip", 2), [Value::Text("01234"), Value::Text("99501")]);
    assert_eq!(column(&attributes, "depth", 2), [Value::Real(1.5), Value::Null]);
    assert_eq!(column(&attributes, "n", 2), [Value::Integer(7), Value::Null]);
    assert_eq!(column(&attributes, "dry", 2), [Value::Boolean(true), Value::Boolean(false)]);
    assert_eq!(column(&attributes, "name", 2), [Value::Text("=A1"), Value::Text("NA")]);
    assert_eq!(attributes.column("day").unwrap().kind(), ValueKind::Date);
    let layer = Layer::parse(text).unwrap();
    assert_eq!(layer.numbers("ZIP").unwrap(), [Some(1234.0), Some(99501.0)]);
    assert_refused(layer.numbers("name"), "row 2: column \"name\": \"=A1\" is not a finite number");
    assert_refused(layer.numbers("POP"), "has no column \"POP\"; it has \"zip\", \"depth\"");
}

#[test]
fn attributes_follow_their_points() {
    let feature = |name, geometry| format!(r#"{{"type":"Feature","properties":{{"n":{name}}},"geometry":{geometry}}}"#);
    let text = [
        feature("1", r#"{"type":"MultiPoint","coordinates":[[0,0],[1,1]]}"#),
        feature("NaN", "null"),
        feature("2.5", r#"{"type":"Point","coordinates":[2,2]}"#),
    ];
    let sites = Sites::parse(&format!("\u{1e}{}", text.join("\n\u{1e}"))).unwrap();
    assert_eq!(column(&sites.attributes, "n", 3), [1.0, 1.0, 2.5].map(Value::Real));
    assert_eq!(sites.warnings[0].to_string(), "feature 2: left out, having no geometry");
}

#[test]
fn a_features_id_is_an_attribute() {
    let with_ids = |members: [&str; 2]| {
        let features = members.map(|members| format!(r#"{{"type":"Feature","geometry":null,{members}}}"#));
        let text = format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","));
        let layer = Layer::parse(&text).unwrap();
        assert_eq!(Layer::from_geojson(&serde_json::from_str(&text).unwrap()).unwrap().attributes, layer.attributes);
        layer
    };
    let numbered = with_ids([r#""id":107,"properties":{"n":1}"#, r#""id":205"#]);
    assert_eq!(names(&numbered.attributes), ["id", "n"]);
    assert_eq!(column(&numbered.attributes, "id", 2), [107, 205].map(Value::Integer));
    assert_eq!(texts(&with_ids([r#""id":null"#, r#""id":"way/7""#]), "id"), ["", "way/7"]);
    assert!(names(&with_ids([r#""id":"0""#, r#""id":"1""#]).attributes).is_empty());

    let both = with_ids([r#""id":107,"properties":{"id":"a"}"#, r#""id":205,"properties":{"id":null}"#]);
    assert_eq!(texts(&both, "id"), ["a", ""]);
    assert_eq!(texts(&both, "fid"), ["107", "205"]);
    // GDAL repeats a property as the identifier, and GeoPandas gives its index as text.
    for members in [
        [r#""id":5,"properties":{"id":5}"#, r#""properties":{"id":null}"#],
        [r#""id":"3","properties":{"id":5}"#, r#""id":"8","properties":{"id":null}"#],
    ] {
        let layer = with_ids(members);
        assert_eq!(names(&layer.attributes), ["id"]);
        assert_eq!(column(&layer.attributes, "id", 2), [Value::Integer(5), Value::Null]);
    }
}

#[test]
fn attributes_come_back_from_every_output() {
    let attributes = Attributes::from_iter([
        Attribute::new("имя", [Value::Text("=井戸, \"a\"\n'; DROP--"), Value::Null]),
        Attribute::new("AREA", [Value::Null, Value::Integer(-(1 << 53) - 1)]),
        Attribute::new("rate", [Value::Real(-1e-300), Value::Real(2.0)]),
        Attribute::new("dry", [Value::Boolean(false), Value::Null]),
        Attribute::new("day", [Value::Null, Value::Text("2024-02-29")]).with_dates(),
    ]);
    let sites = [(1.0, 1.0).into(), (9.0, 9.0).into()];
    let shapes = [shape("POLYGON ((0 0, 4 0, 0 3))"), cvtopt_formats::geo_types::MultiPolygon(vec![])];
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.csv", "a.geojson", "a.shp"].map(|name| folder.path().join(name));
    let mut content = Content::default();
    content.cells = Some(Cells::new(&sites, &[6.0, 0.0], &shapes).attributes(&attributes));
    assert_eq!(Outputs::check(&paths, NO_INPUTS).unwrap().write(&content).unwrap(), []);
    for path in &paths {
        let back = Sites::read(path).unwrap();
        assert_eq!(names(&back.attributes), ["имя", "AREA_1", "rate", "dry", "day"]);
        assert_eq!(back.points, sites);
        for (new, old) in back.attributes.columns().iter().zip(attributes.columns()) {
            assert_eq!((new.kind(), new.get(0), new.get(1)), (old.kind(), old.get(0), old.get(1)), "{path:?}");
        }
    }
    assert!(fs::read_to_string(&paths[0]).unwrap().contains(",\"'=井戸"));

    let columns = [Column::row_numbers("id"), Column::integers("rate", &[Some(7), None])];
    content.cells = Some(Cells::from_columns(&columns, &shapes).attributes(&attributes));
    Outputs::check(&paths, NO_INPUTS).unwrap().write(&content).unwrap();
    assert!(fs::read_to_string(&paths[0]).unwrap().starts_with("id,rate,имя,AREA_1,rate_1,dry,day\n0,7,"));
}

#[test]
fn geojson_may_be_nested_up_to_the_limit() {
    let nested = |levels| {
        let polygon = r#"{"type":"Polygon","coordinates":[[[0,0],[4,0],[0,3]]]}"#;
        r#"{"type":"GeometryCollection","geometries":["#.repeat(levels) + polygon + &"]}".repeat(levels)
    };
    assert_eq!(area(&shape(&nested(100))), 6.0);
    assert_refused(Region::parse(&nested(101)), "limit of 100 levels");
}

#[test]
fn arcs_are_followed() {
    let half_disc = shape("MULTISURFACE (CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (1 0, 0 1, -1 0), (-1 0, 1 0))))");
    let disc = shape("CURVEPOLYGON (CIRCULARSTRING (1 0, -1 0, 1 0))");
    for (shape, exact) in [(half_disc, std::f64::consts::FRAC_PI_2), (disc, std::f64::consts::PI)] {
        assert!((area(&shape) / exact - 1.0).abs() < 6e-5);
    }
    assert_eq!(area(&shape("MULTISURFACE(((0 0,10 0,10 10,0 0)))")), 50.0);
}

#[test]
fn no_row_of_a_table_is_dropped_or_added_in_silence() {
    assert!(matches!(Sites::parse("0,1\n1.5,2.5\n").unwrap().warnings[..], [Warning::NumberedHeader { .. }]));
    assert_eq!(Sites::parse("id,name,x,y\n#A,north,1,2\n# a remark\nB,south,3,4\n").unwrap().points.len(), 2);
    let labelled = "WKT,lon,lat\n\"POLYGON ((0 0, 4 0, 0 3))\",1,1\n";
    assert_eq!(area(&shape(labelled)), 6.0);
    assert_eq!(Sites::parse(labelled).unwrap().points, [(1.0, 1.0).into()]);
}
