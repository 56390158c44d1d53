//! A GeoPackage's geometry: its header, and the well-known binary after that.

#![no_main]

use cvtopt_fuzz::{check_layer, in_memory};
use rusqlite::{Connection, MAIN_DB};

const SCHEMA: &str = "
    PRAGMA page_size = 512;
    CREATE TABLE gpkg_spatial_ref_sys (srs_id, srs_name, organization, organization_coordsys_id, definition);
    CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
    INSERT INTO gpkg_geometry_columns VALUES ('a', 'geom', 0);
    CREATE TABLE a (fid INTEGER PRIMARY KEY, geom GEOMETRY);";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut database = Connection::open_in_memory().unwrap();
    database.execute_batch(SCHEMA).unwrap();
    database.execute("INSERT INTO a VALUES (1, ?)", [input]).unwrap();
    check_layer(&in_memory(&[("file", &database.serialize(MAIN_DB).unwrap())]), "file");
});
