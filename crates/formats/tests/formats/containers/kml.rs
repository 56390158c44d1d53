use cvtopt_formats::{Layer, Value, ValueKind};
use proptest::prelude::*;

use super::{read_named, zipped};
use crate::{area, assert_refused, assert_sound, mutation::mutants, names, points, seeded, texts};

const FIELDS: &str = r##"<name>Farm</name>
    <Schema id="s"><SimpleField name="n" type="int"/><SimpleField name="rate" type="xsd:double"/></Schema>
    <Folder><name>Plots</name><Placemark id="p7"><name>A &amp; &#x42;</name><description><![CDATA[<b>]]></description>
        <ExtendedData><SchemaData schemaUrl="#s">
            <SimpleData name="n">3</SimpleData><SimpleData name="rate">2</SimpleData>
        </SchemaData><Data name="code"><displayName>Code</displayName><value>007</value></Data></ExtendedData>
        <MultiGeometry><Polygon>
            <outerBoundaryIs><LinearRing><coordinates>0,0,9 4,0,9 4, 4 0,4</coordinates></LinearRing></outerBoundaryIs>
            <innerBoundaryIs><LinearRing><coordinates>1,1 2,1 1,2</coordinates></LinearRing></innerBoundaryIs>
        </Polygon></MultiGeometry></Placemark></Folder>
    <Folder><name>Wells</name><Folder><name>Deep</name>
        <Placemark><Point><coordinates>1,2,0</coordinates></Point></Placemark></Folder>
        <Placemark id="w"><LookAt><longitude>9</longitude></LookAt><Point><coordinates>3,4</coordinates></Point></Placemark>
    </Folder>
    <Placemark><gx:Track><when>2024</when><gx:coord>5 6 0</gx:coord><gx:coord/><gx:coord>7 8 0</gx:coord></gx:Track></Placemark>"##;

pub(super) fn document(content: &str) -> String {
    format!(r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{content}</Document></kml>"#)
}

fn well(layer: &str, x: u8) -> String {
    document(&format!("<name>{layer}</name><Placemark><Point><coordinates>{x},2</coordinates></Point></Placemark>"))
}

fn link(path: &str) -> String {
    document(&format!("<NetworkLink><Link><href>{path}</href></Link></NetworkLink>"))
}

#[test]
fn placemarks_have_their_shapes_and_their_data() {
    let layer = Layer::parse(&document(FIELDS)).unwrap();
    assert_eq!(layer.crs.epsg(), Some(4326));
    assert_eq!(area(&layer.feature(0).unwrap().to_region().unwrap().polygons), 15.5);
    assert_eq!(points(&layer), [(1.0, 2.0), (3.0, 4.0)]);
    assert_eq!(layer.feature(3).unwrap().lines().next(), Some(&vec![(5.0, 6.0), (7.0, 8.0)].into()));
    assert_eq!(names(&layer.attributes), ["id", "name", "description", "n", "rate", "code"]);
    assert_eq!(texts(&layer, "id"), ["p7", "", "w", ""]);
    let first = Vec::from_iter(layer.attributes.columns().iter().skip(1).map(|column| column.get(0)));
    assert_eq!(
        first,
        [Value::Text("A & B"), Value::Text("<b>"), Value::Integer(3), Value::Real(2.0), Value::Text("007")]
    );
}

#[test]
fn data_called_id_hides_the_placemarks_own() {
    let layer = Layer::parse(&document(
        r#"<Schema><SimpleField name="id" type="int"/></Schema>
        <Placemark id="wells.1"><SimpleData name="id">107</SimpleData></Placemark><Placemark id="wells.2"/>"#,
    ));
    let layer = layer.unwrap();
    assert_eq!(layer.column("id").unwrap().kind(), ValueKind::Integer);
    assert_eq!(texts(&layer, "id"), ["107", ""]);
}

#[test]
fn a_cells_name_is_kept_only_if_it_says_more_than_its_data() {
    let fields = ["id", "site_x", "depth", "Name"].map(|name| format!(r#"<SimpleField name="{name}" type="string"/>"#));
    let cell = |label, field, value| {
        format!(r#"<Placemark><name>{label}</name><SimpleData name="{field}">{value}</SimpleData></Placemark>"#)
    };
    let written = fields.concat() + &cell("0", "id", "0") + &cell("Ash", "Name", "Ash");
    assert_eq!(names(&Layer::parse(&document(&written)).unwrap().attributes), ["site_x", "depth", "Name", "id"]);
    let renamed = written + &cell("Elm", "id", "2");
    assert_eq!(texts(&Layer::parse(&document(&renamed)).unwrap(), "name"), ["", "", "Elm"]);
}

#[test]
fn a_folder_is_read_with_those_in_it() {
    let text = document(FIELDS);
    let folder = |name| read_named(text.as_bytes(), name);
    assert_eq!(folder("wells").unwrap().features().len(), 2);
    assert_eq!(points(&folder("Deep").unwrap()), [(1.0, 2.0)]);
    assert_eq!(folder("Farm").unwrap().features().len(), 4);
    assert_refused(folder("Roads"), r#"it has "Farm", "Plots", "Wells", "Deep""#);
}

#[test]
fn the_declared_encoding_is_used() {
    let start = br#"<?xml version="1.0" encoding='windows-1251'?><Placemark><name>"#;
    let layer = Layer::decode(&[start, &b"\xc4\xee\xec</name></Placemark>"[..]].concat()).unwrap();
    assert_eq!(texts(&layer, "name"), ["Дом"]);
    assert_eq!(layer.warnings, []);
}

#[test]
fn a_kmz_is_read_as_gdal_and_google_earth_save_it() {
    let of_earth = zipped(&[("doc.kml", document(FIELDS)), ("files/pin.png", String::new())]);
    assert_eq!(Layer::decode(&of_earth).unwrap().features().len(), 4);
    assert_eq!(points(&read_named(&of_earth, "Deep").unwrap()), [(1.0, 2.0)]);

    let mut members = vec![
        ("doc.kml", link("layers/wells.kml")),
        ("style/style.kml", document("<Style/>")),
        ("layers/wells.kml", well("wells", 1)),
    ];
    assert_eq!(points(&Layer::decode(&zipped(&members)).unwrap()), [(1.0, 2.0)]);
    members.push(("layers/0xC50xA0ulinys.kml", well("Šulinys", 3)));
    let of_two = zipped(&members);
    assert_refused(Layer::decode(&of_two), r#"holds 2 layers, "layers/wells.kml", "layers/0xC5"#);
    assert_eq!(points(&read_named(&of_two, "wells").unwrap()), [(1.0, 2.0)]);
    assert_eq!(points(&read_named(&of_two, "Šulinys").unwrap()), [(3.0, 2.0)]);

    members[3] = ("layers/cut.kml", "<kml><Document>".to_owned());
    assert_refused(Layer::decode(&zipped(&members)), "holds 2 layers");
    assert_refused(Layer::decode(&zipped(&members[..1])), "holds only links");
}

#[test]
fn a_file_that_is_named_after_one_of_its_folders_gives_that() {
    let archive = zipped(&[("Deep.kml", document(FIELDS))]);
    assert_eq!(read_named(&archive, "Deep").unwrap().features().len(), 1);
    assert_eq!(read_named(&archive, "Deep.kml").unwrap().features().len(), 4);
}

#[test]
fn bad_xml_is_refused_with_the_cause() {
    let nested = |levels| format!("{}{}", "<Folder>".repeat(levels), "</Folder>".repeat(levels));
    assert_eq!(Layer::parse(&nested(100)).unwrap().features().len(), 0);
    for (text, cause) in [
        (&*nested(101), "limit of 100 levels"),
        ("<kml>\n<Document>", "line 2: not valid XML: it is cut short"),
        ("<kml>\n\n</Document>", "line 3: not valid XML"),
        (r#"<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>"#, "the entity \"a\" is not one of XML's own"),
        ("<gpx/>", "is XML but not KML"),
        (&link("other.kml"), "links to other files, which are not followed"),
        ("<Placemark><Point><coordinates>1 2</coordinates></Point></Placemark>", "feature 1: \"1\" is not a longitude"),
        ("<Placemark><Point><coordinates>1,inf</coordinates></Point></Placemark>", "not finite"),
    ] {
        assert_refused(Layer::parse(text), cause);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn damaged_kml(bytes in mutants([document(FIELDS)])) {
        assert_sound(Layer::decode(&bytes));
        assert_sound(read_named(&bytes, "Wells"));
    }

    #[test]
    fn damaged_kmz(root in mutants([link("a.kml")]), member in mutants([well("wells", 1)])) {
        let bytes = zipped(&[("doc.kml", root), ("a.kml", member)]);
        assert_sound(Layer::decode(&bytes));
        assert_sound(read_named(&bytes, "wells"));
    }
}
