use cvtopt_formats::{Layer, read_proportions};
use proptest::prelude::*;

use super::{kml::document, read_named, workbooks::workbook, zipped};
use crate::{assert_refused, assert_sound, file, mutation::mutants, points, seeded, shapefiles, texts};

const WELLS: &str = "x,y\n1,2\n";
const SPRINGS: &str = r#"{"type":"Point","coordinates":[3,4]}"#;

#[test]
fn a_table_has_the_system_of_the_prj_beside_it() {
    let epsg = |members: &[(&str, &str)], name| read_named(&zipped(members), name).unwrap().crs.epsg();
    assert_eq!(epsg(&[("a/wells.csv", WELLS), ("a/Wells.PRJ", "EPSG:32633")], "wells"), Some(32633));
    assert_eq!(epsg(&[("a/wells.csv", WELLS), ("b/wells.prj", "EPSG:32633")], "wells"), None);
    assert_eq!(epsg(&[("wells.csv", WELLS), ("wells.prj", "EPSG:32633"), ("wells.shp", "")], "wells.csv"), None);
    assert_eq!(epsg(&[("a.csv", "WKT\nSRID=2056;POINT (1 2)"), ("a.prj", "EPSG:32633")], "a"), Some(2056));
    let damaged = zipped(&[("wells.csv", WELLS), ("wells.prj", "PROJCS[")]);
    assert_refused(Layer::decode(&damaged), "#wells.prj");
}

#[test]
fn a_layer_comes_before_the_files_that_may_describe_it() {
    let members = [
        ("README.txt", "Hello"),
        ("__MACOSX/._springs.geojson", "?"),
        ("wells.csv", WELLS),
        ("springs.geojson", SPRINGS),
    ];
    let all = zipped(&members);
    assert_eq!(points(&Layer::decode(&all).unwrap()), [(3.0, 4.0)]);
    assert_eq!(points(&read_named(&all, "wells").unwrap()), [(1.0, 2.0)]);
    assert_eq!(points(&Layer::decode(&zipped(&members[..3])).unwrap()), [(1.0, 2.0)]);
    assert_refused(read_named(&all, "lakes"), "has no layer \"lakes\"; it has \"springs.geojson\", \"wells.csv\"");

    let twins = zipped(&[("a/wells.csv", WELLS), ("b\\wells.csv", "x,y\n5,6")]);
    assert_refused(Layer::decode(&twins), "holds 2 layers");
    assert_eq!(points(&read_named(&twins, "b/wells.csv").unwrap()), [(5.0, 6.0)]);
}

#[test]
fn any_layer_may_be_zipped() {
    let placemark = document("<Placemark><Point><coordinates>1,2</coordinates></Point></Placemark>");
    for (name, bytes) in [
        ("a.txt", WELLS.into()),
        ("a.wkt", "POINT (1 2)".into()),
        ("a.geojsonl", r#"{"type":"Point","coordinates":[1,2]}"#.into()),
        ("a.kmz", zipped(&[("doc.kml", placemark)])),
        ("a.xlsx", workbook(&[&["x", "y"], &["1", "2"]])),
    ] {
        assert_eq!(points(&Layer::decode(&zipped(&[(name, bytes)])).unwrap()), [(1.0, 2.0)], "{name}");
    }
    let shapefile = zipped(&[
        ("a/b.SHP", shapefiles::shp(&[shapefiles::point(1.0, 2.0)])),
        ("a/b.dbf", shapefiles::names(0, &[b"\xc0"])),
        ("a/b.cpg", "1251".into()),
        ("a/b.prj", "EPSG:2056".into()),
    ]);
    let layer = Layer::decode(&shapefile).unwrap();
    assert_eq!(texts(&layer, "name"), ["А"]);
    assert_eq!(layer.crs.epsg(), Some(2056));

    let (_folder, path) = file("areas.zip", zipped(&[("areas.csv", "area\n1\n2.5")]));
    assert_eq!(read_proportions(path).unwrap(), [1.0, 2.5]);
}

#[test]
fn what_cannot_be_read_is_named() {
    let whole = zipped(&[("a.csv", WELLS)]);
    assert_refused(Layer::decode(&whole[..whole.len() - 1]), "damaged or cut short");
    assert_refused(Layer::decode(&zipped(&[("a.pdf", "")])), "holds no layer");
    assert_refused(Layer::decode(&zipped(&[("mimetype", "")])), "OpenDocument");
    assert_refused(Layer::decode(&zipped(&[("xl/workbook.bin", "")])), "binary workbook");
    let thrice = zipped(&[("a.kmz", zipped(&[("b.kmz", whole)]))]);
    assert_refused(Layer::decode(&thrice), "#a.kmz#b.kmz: is a zip archive");
}

#[test]
fn a_members_size_is_checked_before_and_after_it_is_unpacked() {
    /// Where an entry of the central directory has the unpacked size.
    const SIZE_AT: usize = 24;
    for (size, cause) in [((1u32 << 30) + 1, "more than the limit of 1073741824 bytes"), (3, "cannot be unpacked")] {
        let mut bytes = zipped(&[("a.csv", WELLS)]);
        let entry = bytes.windows(4).position(|start| start == b"PK\x01\x02").unwrap();
        bytes[entry + SIZE_AT..][..4].copy_from_slice(&size.to_le_bytes());
        assert_refused(Layer::decode(&bytes), cause);
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    /// A checksum guards the content, so damage can only hide the table or its system.
    #[test]
    fn damaged_archive(bytes in mutants([zipped(&[("a/wells.csv", WELLS), ("a/wells.prj", "EPSG:2056")])])) {
        let read = Layer::decode(&bytes);
        prop_assert!(read.iter().all(|layer| points(layer) == [(1.0, 2.0)]));
        assert_sound(read);
    }
}
