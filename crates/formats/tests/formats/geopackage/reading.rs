use std::fs;

use cvtopt_formats::{Attribute, Layer, Value, ValueKind};
use proptest::prelude::*;

use super::{Package, register};
use crate::{assert_refused, assert_valid, mutation::mutants, seeded};

fn column_names(layer: &Layer) -> Vec<&str> {
    layer.attributes.columns().iter().map(Attribute::name).collect()
}

/// A layer `keyed` of the three squares, whose key has this name and these values.
fn keyed(key: &str, values: &str) -> Layer {
    let sql = format!(
        "CREATE TABLE keyed ({key} INTEGER PRIMARY KEY, geom POLYGON, name TEXT);
        INSERT INTO keyed SELECT {values}, geom, 'n' || id FROM land; {}",
        register("keyed")
    );
    Package::with(&sql).read("keyed").unwrap()
}

#[test]
fn keys_are_attributes() {
    for key in ["well_id", "fid", "OBJECTID"] {
        let layer = keyed(key, "309 - 104 * id");
        assert_eq!(column_names(&layer), [key, "name"]);
        assert_eq!(Vec::from_iter(layer.column(key).unwrap().values()), [101, 205, 309].map(Value::Integer));
        assert_eq!(layer.column("name").unwrap().get(0), Value::Text("n2"));
    }
    assert_eq!(column_names(&keyed("well_id", "id + 1")), ["well_id", "name"]);
}

#[test]
fn a_key_that_tells_nothing_is_left_out() {
    assert_eq!(column_names(&keyed("fid", "id + 1")), ["name"]);
    let edited_cells = Package::with("DELETE FROM land WHERE fid = 2").read("land").unwrap();
    assert_eq!(column_names(&edited_cells), ["id", "site_x", "site_y", "area"]);
}

#[test]
fn columns_keep_their_types() {
    let sql = "CREATE TABLE typed (geom POINT, a BOOLEAN, b DATE, c DATETIME, d FLOAT, e MEDIUMINT, f TEXT(5), g BLOB);
        INSERT INTO typed VALUES (NULL, 1, '2024-02-29', '2024-02-29T12:00:00Z', 2, 3, '04', x'00');";
    let layer = Package::with(&format!("{sql} {}", register("typed"))).read("typed").unwrap();
    let kinds = Vec::from_iter(layer.attributes.columns().iter().map(Attribute::kind));
    let wanted = {
        use ValueKind::*;
        [Boolean, Date, DateTime, Real, Integer, Text]
    };
    assert_eq!(kinds, wanted);
    assert_eq!(layer.column("f").unwrap().get(0), Value::Text("04"));
    let warnings = Vec::from_iter(layer.all_warnings().iter().map(ToString::to_string));
    assert_eq!(
        warnings,
        ["the column \"g\" was left out: it holds binary data", "feature 1: left out, having no geometry"]
    );
    assert_eq!(layer.crs.epsg(), Some(32633));
}

fn view(query: &str) -> cvtopt_formats::Result<Layer> {
    Package::with(&format!("CREATE VIEW v AS {query}; {}", register("v"))).read("v")
}

#[test]
fn views_may_call_the_standards_functions() {
    let layer = view(
        "SELECT geom, ST_MinX(geom) a, ST_MaxX(geom) b, ST_MinY(geom) c, ST_MaxY(geom) d, round(ST_Area(geom), 9) e,
            ST_IsEmpty(geom) f, ST_SRID(geom) g, ST_GeometryType(geom) h, ST_MinX(id) i
        FROM land WHERE st_minx(geom) > 2",
    );
    let layer = layer.unwrap();
    assert_eq!(layer.features().len(), 1);
    let values = Vec::from_iter(layer.attributes.columns().iter().map(|column| column.get(0).to_string()));
    assert_eq!(values, ["2.1", "3.1", "0.1", "1.1", "1.0", "0", "32633", "MULTIPOLYGON", ""]);
    let by_index = view("SELECT geom FROM land JOIN rtree_land_geom AS box ON box.id = fid WHERE minx > 1");
    assert_eq!(by_index.unwrap().features().len(), 2);
}

#[test]
fn what_cannot_be_read_is_refused_with_the_cause() {
    assert_refused(view("SELECT ST_Buffer(geom, 1) geom FROM land"), "no such function: ST_Buffer");
    assert_refused(view("SELECT geom shape FROM land"), "no such column");
    assert_refused(view("SELECT 'text' geom"), "feature 1: the geometry is damaged");
    assert_refused(Package::with("").read("lake"), "has no layer \"lake\"; it has \"land\"");
    assert_refused(Package::with("DROP TABLE gpkg_geometry_columns").read("land"), "not a GeoPackage of features");
}

#[test]
fn a_view_that_never_ends_is_stopped() {
    let endless = "WITH RECURSIVE n(k) AS (SELECT 1 UNION ALL SELECT k FROM n) SELECT NULL geom FROM n";
    assert_refused(view(endless), "takes too long");
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let package = Package::with("");
    let whole = package.bytes();
    for missing in [1, 100, 4096, whole.len() / 2] {
        let cut = &whole[..whole.len() - missing];
        fs::write(package.at("a.gpkg"), cut).unwrap();
        assert_refused(package.read("land"), "damaged or cut short");
        assert_refused(Layer::decode(cut), "damaged or cut short");
    }
}

#[test]
fn only_saved_edits_are_seen_and_nothing_is_left_behind() {
    for mode in ["WAL", "DELETE"] {
        let package = Package::with(&format!("PRAGMA journal_mode = {mode}"));
        let before = package.bytes();
        assert_eq!(package.count("land"), 3);
        assert!(package.bytes() == before);
        assert_eq!(package.names(), ["a.gpkg"]);

        let editor = package.connect();
        editor.execute_batch("DELETE FROM land WHERE fid = 1; BEGIN; DELETE FROM land").unwrap();
        assert_eq!(package.count("land"), 2);
    }
}

/// Small pages leave few bytes that are not in use.
fn small_sample() -> Vec<u8> {
    let sql = format!(
        "DROP TABLE rtree_land_geom; DROP TABLE gpkg_extensions;
        CREATE TABLE old AS SELECT * FROM land; DROP TABLE land; DELETE FROM gpkg_geometry_columns;
        CREATE VIEW v AS SELECT * FROM old WHERE ST_MinX(geom) > 0; {}
        PRAGMA page_size = 512; VACUUM",
        register("v")
    );
    Package::with(&sql).bytes()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_files(bytes in mutants([small_sample()])) {
        match Layer::decode(&bytes).and_then(Layer::into_region) {
            Ok(region) => assert_valid(&region.polygons),
            Err(error) => prop_assert!(error.is_bad_input()),
        }
    }
}
