//! Shapefiles and their tables, made byte by byte. The right values are GDAL's.

use cvtopt_formats::{Files, Layer, Memory, Result, Value};
use proptest::prelude::*;

use crate::{area, assert_refused, assert_sound, mutation::mutants, points, seeded, texts};

const HEADER_BYTES: usize = 100;
const SHELL: &[[f64; 2]] = &[[0.0, 0.0], [0.0, 4.0], [4.0, 4.0], [4.0, 0.0], [0.0, 0.0]];
const HOLE: &[[f64; 2]] = &[[1.0, 1.0], [2.0, 1.0], [1.0, 2.0], [1.0, 1.0]];

pub(crate) fn point(x: f64, y: f64) -> Vec<u8> {
    [&1u32.to_le_bytes()[..], &x.to_le_bytes(), &y.to_le_bytes()].concat()
}

/// A record of lines or polygons, or of several points if its type ends in 8.
fn record(shape_type: u32, parts: &[&[[f64; 2]]]) -> Vec<u8> {
    let vertices = parts.concat();
    let starts = (0..parts.len()).map(|part| parts[..part].concat().len());
    let counts = match shape_type % 10 {
        8 => vec![vertices.len()],
        _ => [parts.len(), vertices.len()].into_iter().chain(starts).collect(),
    };
    let mut bytes = [&shape_type.to_le_bytes()[..], &[0; 32]].concat();
    bytes.extend(counts.into_iter().flat_map(|count| (count as u32).to_le_bytes()));
    bytes.extend(vertices.into_iter().flatten().flat_map(f64::to_le_bytes));
    bytes
}

fn words(bytes: usize) -> [u8; 4] {
    (bytes as u32 / 2).to_be_bytes()
}

fn with_header(body: &[u8]) -> Vec<u8> {
    [&9994u32.to_be_bytes()[..], &[0; 20], &words(HEADER_BYTES + body.len()), &[0; 72], body].concat()
}

pub(crate) fn shp(records: &[Vec<u8>]) -> Vec<u8> {
    with_header(&Vec::from_iter(records.iter().flat_map(|record| [&[0; 4][..], &words(record.len()), record].concat())))
}

/// An index of some of the records.
fn shx(records: &[Vec<u8>], listed: &[usize]) -> Vec<u8> {
    let entry = |&index: &usize| [words(shp(&records[..index]).len()), words(records[index].len())].concat();
    with_header(&Vec::from_iter(listed.iter().flat_map(entry)))
}

/// A field is its name, type, width and decimals. A record starts with its mark of deletion.
fn dbf(driver: u8, fields: &[(&str, u8, u8, u8)], records: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let width = 1 + fields.iter().map(|&(_, _, width, _)| u16::from(width)).sum::<u16>();
    let start = 33 + 32 * fields.len() as u16;
    let count = records.len() as u32;
    let mut bytes =
        [&[3, 0, 0, 0][..], &count.to_le_bytes(), &start.to_le_bytes(), &width.to_le_bytes(), &[0; 20]].concat();
    bytes[29] = driver;
    for &(name, kind, width, decimals) in fields {
        bytes.extend([format!("{name:\0<11}").as_bytes(), &[kind, 0, 0, 0, 0, width, decimals], &[0; 14]].concat());
    }
    bytes.push(b'\r');
    for record in records {
        let end = bytes.len() + usize::from(width);
        bytes.extend(record.as_ref());
        bytes.resize(end, b' ');
    }
    bytes
}

pub(crate) fn names(driver: u8, names: &[&[u8]]) -> Vec<u8> {
    dbf(driver, &[("name", b'C', 8, 0)], &Vec::from_iter(names.iter().map(|name| [b" ", *name].concat())))
}

fn typed_table() -> Vec<u8> {
    let fields =
        [("n", b'N', 3, 0), ("rate", b'N', 4, 1), ("dry", b'L', 1, 0), ("day", b'D', 8, 0), ("code", b'C', 3, 0)];
    dbf(0, &fields, &["  -7 2,5T20240229007", "*  1   1F20240101abc", " *******?00000000"])
}

fn mixed_records() -> [Vec<u8>; 3] {
    [record(5, &[HOLE, SHELL]), record(3, &[HOLE]), record(8, &[HOLE])]
}

fn read(parts: &[(&str, &[u8])]) -> Result<Layer> {
    let files = Memory::default();
    parts.iter().for_each(|(extension, bytes)| files.insert(format!("a.{extension}"), *bytes));
    Layer::read_in(Files::Store(&files), "a.shp".as_ref())
}

fn read_name(driver: u8, cpg: &str, name: &[u8]) -> Layer {
    read(&[("shp", &shp(&[point(1.0, 2.0)])), ("dbf", &names(driver, &[name])), ("cpg", cpg.as_bytes())]).unwrap()
}

#[test]
fn every_type_of_shape_is_read_with_or_without_heights() {
    for extra in [0u32, 10, 20] {
        let with_heights = |shape_type: u32, parts| [record(shape_type + extra, parts), vec![0; 16]].concat();
        let records =
            [with_heights(5, &[HOLE, SHELL]), with_heights(3, &[HOLE, SHELL]), with_heights(8, &[HOLE]), vec![0; 4]];
        let layer = read(&[("shp", &shp(&records))]).unwrap();
        assert_eq!(area(&layer.feature(0).unwrap().to_region().unwrap().polygons), 15.5);
        assert_eq!(layer.feature(1).unwrap().lines().count(), 2);
        assert_eq!(points(&layer).len(), HOLE.len());
        assert_eq!(layer.all_warnings()[0].to_string(), "feature 4: left out, having no geometry");
    }
    assert_refused(read(&[("shp", &shp(&[record(31, &[SHELL])]))]), "multipatches");
    assert_refused(read(&[("shp", &shp(&[point(1.0, 2.0), record(7, &[SHELL])]))]), "feature 2: the record is damaged");
}

#[test]
fn the_index_passes_over_a_shape_that_was_replaced() {
    let records = [point(1.0, 1.0), point(2.0, 2.0), point(3.0, 3.0)];
    let with_index = |index: &[u8]| points(&read(&[("shp", &shp(&records)), ("shx", index)]).unwrap());
    assert_eq!(with_index(&shx(&records, &[2, 1])), [(3.0, 3.0), (2.0, 2.0)]);
    assert_eq!(with_index(&shx(&mixed_records(), &[0, 1])).len(), 3);
}

#[test]
fn fields_keep_their_types_and_deleted_records_are_passed_over() {
    let records = [point(1.0, 1.0), point(2.0, 2.0), point(3.0, 3.0)];
    let layer = read(&[("shp", &shp(&records)), ("dbf", &typed_table())]).unwrap();
    assert_eq!(points(&layer), [(1.0, 1.0), (3.0, 3.0)]);
    let row = |row| Vec::from_iter(layer.attributes.columns().iter().map(|column| column.get(row)));
    let first =
        [Value::Integer(-7), Value::Real(2.5), Value::Boolean(true), Value::Text("2024-02-29"), Value::Text("007")];
    assert_eq!(row(0), first);
    assert_eq!(row(1), [Value::Null; 5]);
}

#[test]
fn a_table_that_is_not_read_whole_gets_a_warning() {
    let whole = names(0, &[b"a"]);
    let mut too_narrow = whole.clone();
    too_narrow[10] -= 1;
    for (table, cause) in [
        (&whole[..whole.len() - 1], "damaged or cut short"),
        (&too_narrow, "damaged or cut short"),
        (&dbf(0, &[("notes", b'M', 1, 0)], &[" 1"]), "\"notes\" was left out"),
        (&names(0x97, &[b"\xc0"]), "unknown language driver, 0x97"),
    ] {
        let layer = read(&[("shp", &shp(&[point(1.0, 2.0)])), ("dbf", table)]).unwrap();
        assert!(layer.warnings[0].to_string().contains(cause), "{:?}", layer.warnings);
    }
    assert!(read_name(0, "Klingon", b"a").warnings[0].to_string().contains("unknown encoding"));
    assert!(read_name(0, "UTF-8", b"\xc0a").warnings[0].to_string().contains("not in the encoding"));
}

#[test]
fn every_language_driver_gives_its_code_page() {
    let cases: [(&[u8], &[u8], &str); 23] = [
        (&[0x01, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b], b"\x9d\x86\xe1", "¥åß"),
        (&[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37], b"\x9dresund", "Øresund"),
        (&[0x03, 0x58, 0x59], b"\x8aibenik\x80", "Šibenik€"),
        (&[0x08, 0x17, 0x66], b"Troms\x9b\xaf", "Tromsø¤"),
        (&[0x13, 0x7b], b"\x88\xe4\x8c\xcb", "井戸"),
        (&[0x1c, 0x6c], b"Qu\x82bec\x86", "Québec¶"),
        (&[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87], b"\x9d\xa2d\xab", "Łódź"),
        (&[0x24], b"S\x84o", "São"),
        (&[0x26, 0x65], b"\x84\xae\xac", "Дом"),
        (&[0x4d, 0x7a], b"\xcb\xae\xbe\xae", "水井"),
        (&[0x4e, 0x79], b"\xbf\xec\xb9\xb0", "우물"),
        (&[0x4f, 0x78], b"\xa4\xf4\xa4\xab", "水井"),
        (&[0x50, 0x7c], b"\xb9\xe9\xd3", "น้ำ"),
        (&[0x57], b"Pe\xf1\xf3n", "Peñón"),
        (&[0x67], b"\x8d\xa2r\x8cur", "Þórður"),
        (&[0x6a, 0x86], b"\x80\x9f\xe3\xa4\x98", "Αθήνα"),
        (&[0x6b, 0x88], b"\x98\xa7d\x8dr", "İğdır"),
        (&[0x96], b"\x84\xee\xec", "Дом"),
        (&[0xc8], b"\xa3\xf3d\x9f", "Łódź"),
        (&[0xc9], b"\xc4\xee\xec", "Дом"),
        (&[0xca], b"\xdd\xf0d\xfdr", "İğdır"),
        (&[0xcb], b"\xc1\xe8\xde\xed\xe1", "Αθήνα"),
        (&[0xcc], b"\xd0iauli\xf8", "Šiaulių"),
    ];
    for (drivers, bytes, text) in cases {
        for &driver in drivers {
            let layer = read_name(driver, "", bytes);
            assert_eq!(texts(&layer, "name"), [text], "{driver:#x}");
            assert_eq!(layer.warnings, []);
        }
    }
}

#[test]
fn a_cpg_comes_before_the_language_driver() {
    for cpg in ["1251", "ANSI 1251", "CP1251\r\n", "windows-1251"] {
        assert_eq!(texts(&read_name(0xcc, cpg, b"\xc4\xee\xec"), "name"), ["Дом"], "{cpg}");
    }
    assert_eq!(texts(&read_name(0xcc, "88595", b"\xb4\xde\xdc"), "name"), ["Дом"]);
    // The field is full, and ends in half a letter.
    assert_eq!(texts(&read_name(0xcc, "UTF-8", &"1Дома".as_bytes()[..8]), "name"), ["1Дом"]);
    assert_eq!(texts(&read_name(0x57, "", "Дом".as_bytes()), "name"), ["Дом"]);
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_shapes(shapes in mutants([shp(&mixed_records())])) {
        assert_sound(read(&[("shp", &shapes), ("shx", &shx(&mixed_records(), &[0, 1, 2])), ("dbf", &typed_table())]));
    }

    #[test]
    fn damaged_index(index in mutants([shx(&mixed_records(), &[2, 0, 1])])) {
        assert_sound(read(&[("shp", &shp(&mixed_records())), ("shx", &index)]));
    }

    #[test]
    fn a_damaged_table_leaves_the_shapes(table in mutants([typed_table()]), cpg in mutants(["", "ANSI 1251", "UTF-8"].map(|label| format!("{label}\n")))) {
        let layer = read(&[("shp", &shp(&mixed_records())), ("dbf", &table), ("cpg", &cpg)]);
        prop_assert!(layer.is_ok());
        assert_sound(layer);
    }
}
