use std::{fs, sync::Barrier, thread, time::Duration};

use cvtopt_formats::{Attribute, Attributes, Files, Layer, Memory, Outputs, Value};
use proptest::prelude::*;
use rusqlite::{
    Connection,
    functions::{Context, FunctionFlags},
};

use super::{Package, register, write_squares};
use crate::{NO_INPUTS, assert_refused, mutation::mutants, seeded};

#[track_caller]
fn assert_refused_and_untouched(package: &Package, layer: &str, cause: &str) {
    let before = package.bytes();
    let output = format!("a.gpkg#{layer}");
    assert_refused(package.check(&[&output]), cause);
    assert!(package.bytes() == before);
    assert_eq!(package.names(), ["a.gpkg"]);

    let memory = Memory::default();
    memory.insert("a.gpkg", before);
    assert_refused(Outputs::check_in(Files::Store(&memory), &[output], NO_INPUTS), cause);
}

#[test]
fn a_name_that_clashes_is_refused() {
    let package = Package::with(&format!(
        "CREATE TABLE plain (a); CREATE INDEX sorted ON plain (a); CREATE VIEW v AS SELECT * FROM land; {}
        CREATE TABLE tiles (a); INSERT INTO gpkg_contents (table_name, data_type) VALUES ('tiles', 'tiles');
        CREATE TABLE rtree_lake_geom_node (a); CREATE TABLE linked (geom); {}
        CREATE TABLE gpkgext_relations (base_table_name, related_table_name, mapping_table_name);
        INSERT INTO gpkgext_relations VALUES ('linked', 'plain', 'links')",
        register("v"),
        register("linked")
    ));
    for (layer, cause) in [
        ("v", "a view of that name"),
        ("plain", "a table of that name that is no layer"),
        ("PLAIN", "a table of that name that is no layer"),
        ("sorted", "an index of that name"),
        ("tiles", "a table of \"tiles\""),
        ("Land", "\"land\", which differs only in case"),
        ("lake", "would clash with \"rtree_lake_geom_node\""),
        ("linked", "\"links\" links other rows"),
        ("", "may not be empty"),
        ("GPKG_x", "or start with"),
        ("rtree_land_geom", "or start with"),
        ("sqlite_x", "or start with"),
    ] {
        assert_refused_and_untouched(&package, layer, cause);
    }
}

#[test]
fn a_file_that_is_damaged_or_foreign_is_refused() {
    let package = Package::with("");
    let whole = package.bytes();
    let mut spoiled = whole.clone();
    spoiled[whole.len() - 4096..].fill(0xff);
    let foreign = Package::absent();
    foreign.connect().execute_batch("CREATE TABLE notes (a)").unwrap();
    for (bytes, cause) in [
        (&whole[..whole.len() - 4096], "damaged or cut short"),
        (&whole[..whole.len() - 1], "damaged or cut short"),
        (&spoiled, "damaged or cut short"),
        (b"x,y\n1,2\n", "it is"),
        (b"\n", "it is"),
        (&[b'x'; 8192], "not a GeoPackage"),
        (&foreign.bytes(), "an SQLite database, but not a GeoPackage"),
    ] {
        fs::write(package.at("a.gpkg"), bytes).unwrap();
        assert_refused_and_untouched(&package, "new", cause);
    }
}

#[test]
fn no_layer_that_is_read_is_replaced() {
    let package =
        Package::with(&format!("CREATE VIEW v AS SELECT geom FROM land WHERE ST_MinX(geom); {}", register("v")));
    let check = |output, input| Outputs::check(&[package.at(output)], &[package.at(input)]);
    for input in ["a.gpkg", "a.gpkg#land", "a.gpkg#LAND", "a.gpkg#v"] {
        assert_refused(check("a.gpkg#land", input), "it is the input");
        assert_refused(check("a.gpkg", input), "name a new layer");
        check("a.gpkg#new", input).unwrap();
    }
}

#[test]
fn the_file_is_changed_in_place() {
    for mode in ["DELETE", "WAL"] {
        let package = Package::with(&format!("PRAGMA journal_mode = {mode}"));
        let idle = package.connect();
        let count = |layer| idle.query_row(&format!("SELECT count(*) FROM {layer}"), [], |row| row.get::<_, i64>(0));
        assert_eq!(count("land"), Ok(3));
        package.write(&["a.gpkg#land", "a.gpkg#new"], 5).unwrap();
        assert_eq!([count("land"), count("new")], [Ok(5), Ok(5)]);
        // The file holds the layer without its log.
        assert_refused(Layer::decode(&package.bytes()), "holds 2 layers");
        drop(idle);
        assert_eq!(package.query::<String>("PRAGMA journal_mode"), [mode.to_lowercase()]);
    }
}

#[test]
fn an_empty_file_and_stale_logs_are_no_obstacle() {
    for (name, bytes) in [("a.gpkg", 0), ("a.gpkg-wal", 0), ("a.gpkg-wal", 5000), ("a.gpkg-journal", 0)] {
        for package in [Package::absent(), Package::with(""), Package::with("PRAGMA journal_mode = WAL")] {
            fs::write(package.at(name), vec![7; bytes]).unwrap();
            package.write(&["a.gpkg#new"], 2).unwrap();
            assert_eq!(package.count("new"), 2);
            assert_eq!(package.query::<String>("PRAGMA integrity_check"), ["ok"]);
        }
    }
}

#[test]
fn threads_that_make_one_file_keep_every_layer() {
    const LAYERS: [&str; 4] = ["a", "b", "c", "d"];
    let package = Package::absent();
    let start = Barrier::new(LAYERS.len());
    thread::scope(|scope| {
        for layer in LAYERS {
            let outputs = package.check(&[&format!("a.gpkg#{layer}")]).unwrap();
            let start = &start;
            scope.spawn(move || {
                start.wait();
                write_squares(&outputs, 200, &Attributes::default()).unwrap();
            });
        }
    });
    assert_eq!(LAYERS.map(|layer| package.count(layer)), [200; 4]);
}

#[test]
fn a_short_edit_is_waited_for() {
    let package = Package::with("");
    let outputs = package.check(&["a.gpkg#new"]).unwrap();
    let editor = package.connect();
    editor.execute_batch("BEGIN IMMEDIATE; DELETE FROM land WHERE fid = 1").unwrap();
    thread::scope(|scope| {
        scope.spawn(|| write_squares(&outputs, 4, &Attributes::default()).unwrap());
        thread::sleep(Duration::from_millis(200));
        editor.execute_batch("COMMIT").unwrap();
    });
    assert_eq!([package.count("land"), package.count("new")], [2, 4]);
}

#[test]
fn a_failure_leaves_every_output_as_it_was() {
    let package = Package::with("");
    package.write(&["z.gpkg#land", "a.csv", "a.shp"], 3).unwrap();
    let names = ["a.csv", "a.shp", "a.gpkg#land", "a.gpkg#new", "fresh.gpkg", "z.gpkg#late"];
    let outputs = package.check(&names).unwrap();
    Connection::open(package.at("z.gpkg")).unwrap().execute_batch("CREATE TABLE late (a)").unwrap();
    let files = || Vec::from_iter(package.names().into_iter().map(|name| (fs::read(package.at(&name)).unwrap(), name)));
    let before = files();
    assert_refused(write_squares(&outputs, 500, &Attributes::default()), "cannot be called \"late\"");
    assert!(files() == before, "{:?}", package.names());
    assert_refused(package.check(&["a.gpkg#new", "a.gpkg#NEW"]), "named twice");
}

#[test]
fn a_replaced_layer_leaves_nothing_behind() {
    let package = Package::with(&format!(
        "CREATE TABLE old (fid INTEGER PRIMARY KEY AUTOINCREMENT, spot POINT); {}
        UPDATE gpkg_geometry_columns SET column_name = 'spot' WHERE table_name = 'old';
        UPDATE gpkg_contents SET identifier = 'old' WHERE table_name = 'land';
        CREATE VIRTUAL TABLE rtree_old_spot USING rtree(id, minx, maxx, miny, maxy);
        INSERT INTO gpkg_extensions VALUES ('old', 'spot', 'gpkg_rtree_index', '', '');
        CREATE TABLE gpkg_data_columns (table_name); INSERT INTO gpkg_data_columns VALUES ('old'), ('land');
        CREATE TABLE gpkg_ogr_contents (table_name); INSERT INTO gpkg_ogr_contents VALUES ('old'), ('land');
        CREATE TABLE gpkg_metadata (id, metadata);
        INSERT INTO gpkg_metadata VALUES (1, 'its own'), (2, 'shared'), (3, 'the file''s'), (4, 'unused');
        CREATE TABLE gpkg_metadata_reference (table_name, md_file_id, md_parent_id);
        INSERT INTO gpkg_metadata_reference VALUES ('old', 1, 3), ('old', 2, NULL), ('land', 2, NULL), (NULL, 3, NULL)",
        register("old")
    ));
    package.write(&["a.gpkg#old"], 2).unwrap();
    let texts = |sql: &str| package.query::<String>(sql);
    assert_eq!(texts("SELECT metadata FROM gpkg_metadata"), ["shared", "the file's", "unused"]);
    for table in ["gpkg_data_columns", "gpkg_ogr_contents", "gpkg_metadata_reference"] {
        assert_eq!(texts(&format!("SELECT table_name FROM {table} WHERE table_name NOTNULL")), ["land"]);
    }
    assert_eq!(texts("SELECT column_name FROM gpkg_extensions"), ["geom", "geom"]);
    assert_eq!(texts("SELECT name FROM sqlite_schema WHERE sql LIKE '%spot%'"), [""; 0]);
    assert_eq!([package.count("land"), package.count("old")], [3, 2]);
}

#[test]
fn the_index_is_sound_at_every_depth() {
    // A node holds 51 entries.
    for count in [0, 1, 51, 52, 2601, 2700] {
        let package = Package::absent();
        package.write(&["a.gpkg#land"], count).unwrap();
        assert_eq!(package.query::<String>("SELECT rtreecheck('rtree_land_geom')"), ["ok"]);
        let enclosed = "SELECT count(*) FROM land JOIN rtree_land_geom AS box ON box.id = fid
            WHERE minx <= site_x AND maxx >= site_x + 1 AND miny <= site_y AND maxy >= site_y + 1
            AND maxx - minx < 1.001 AND maxy - miny < 1.001";
        assert_eq!(package.query::<i64>(enclosed), [count as i64]);
        let found = package.query::<i64>("SELECT id FROM rtree_land_geom WHERE minx < 7.5 AND maxx > 7.5 ORDER BY id");
        assert_eq!(found, Vec::from_iter((8..=count as i64).step_by(100)));
    }
}

#[test]
fn the_triggers_of_each_version_keep_the_index_true() {
    for (version, updates) in [(10_200, "1 2 3 4"), (10_400, "2 4 5 6 7")] {
        let package = Package::with(&format!("PRAGMA user_version = {version}"));
        package.write(&["a.gpkg#land"], 60).unwrap();
        let triggers = "SELECT substr(name, -1) FROM sqlite_schema WHERE name LIKE '%update_' ORDER BY name";
        assert_eq!(package.query::<String>(triggers).join(" "), updates);

        // To this editor, the length of a blob is each of its bounds.
        let editor = package.connect();
        let flags = FunctionFlags::SQLITE_INNOCUOUS;
        let length = |call: &mut Context<'_>| call.get_raw(0).as_bytes().map_or(0, <[u8]>::len);
        for name in ["ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"] {
            editor.create_scalar_function(name, 1, flags, move |call| Ok(length(call) as i64)).unwrap();
        }
        editor.create_scalar_function("ST_IsEmpty", 1, flags, move |call| Ok(length(call) == 0)).unwrap();
        let edits = "DELETE FROM land WHERE fid > 5; INSERT INTO land (fid, geom) VALUES (6, zeroblob(60));
            UPDATE land SET geom = zeroblob(10) WHERE fid = 1; UPDATE land SET geom = NULL WHERE fid IN (2, 3);
            UPDATE land SET geom = zeroblob(30) WHERE fid = 3; UPDATE land SET fid = 7, geom = zeroblob(70) WHERE fid = 4;
            UPDATE land SET fid = 8, geom = NULL WHERE fid = 5";
        editor.execute_batch(edits).unwrap();
        let boxes = package.query::<String>("SELECT id || ':' || minx FROM rtree_land_geom ORDER BY id");
        assert_eq!(boxes, ["1:10.0", "3:30.0", "6:60.0", "7:70.0"]);
        assert_eq!(package.query::<String>("PRAGMA integrity_check"), ["ok"]);
    }
}

#[test]
fn times_are_written_in_utc() {
    let times = [
        ["2024-02-29T12:00:00", "2024-02-29T12:00:00.000Z"],
        ["2024-02-29T12:00:00.5Z", "2024-02-29T12:00:00.500Z"],
        ["2024-03-01T01:30:00+05:45", "2024-02-29T19:45:00.000Z"],
        ["2100-03-01T00:00:00+01", "2100-02-28T23:00:00.000Z"],
        ["2024-01-01T00:10:00.123456+0030", "2023-12-31T23:40:00.123456Z"],
        ["2023-12-31T20:00:07-04:00", "2024-01-01T00:00:07.000Z"],
        ["2023-04-30T23:00:00-02:00", "2023-05-01T01:00:00.000Z"],
        ["2023-02-30T10:00:00+01:00", "2023-02-30T10:00:00+01:00"],
    ];
    let column = Attribute::new("seen", times.map(|[given, _]| Value::Text(given))).with_dates();
    let package = Package::absent();
    write_squares(&package.check(&["a.gpkg"]).unwrap(), times.len(), &Attributes::from_iter([column])).unwrap();
    assert_eq!(package.query::<String>("SELECT seen FROM a"), times.map(|[_, written]| written));
}

#[test]
fn a_fresh_file_has_the_same_bytes_every_time() {
    assert!(Package::with("").bytes() == Package::with("").bytes());
}

proptest! {
    #![proptest_config(seeded(100))]

    /// A layer goes into a damaged file only if it can then be read.
    #[test]
    fn damaged_outputs(bytes in mutants([Package::with("PRAGMA page_size = 512; VACUUM").bytes()])) {
        let package = Package::absent();
        fs::write(package.at("a.gpkg"), &bytes).unwrap();
        match package.write(&["a.gpkg#new"], 2) {
            Ok(()) => prop_assert_eq!(package.query::<i64>("SELECT count(*) FROM new"), [2]),
            Err(error) => prop_assert!(package.bytes() == bytes, "{error}"),
        }
    }
}
