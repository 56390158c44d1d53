//! A layer of a GeoPackage, in a new file or beside the layers of a copy of an old one.

use std::{
    ffi::OsString,
    io::{self, Write},
    path::{Path, PathBuf},
};

use geo_types::MultiPolygon;
use rusqlite::{Connection, MAIN_DB, OptionalExtension, params, params_from_iter, types::ValueRef};

use super::{Cells, column::Names, format::split_output};
use crate::{
    Crs, Value, ValueKind,
    crs::WGS_84,
    error::Fault,
    polygons::{bounds, oriented_rings, rings, vertices},
    sqlite::{self, identifier},
};

/// The tables that the standard requires, in its version 1.2.
const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS gpkg_spatial_ref_sys (
        srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
        organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
    CREATE TABLE IF NOT EXISTS gpkg_contents (
        table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
        description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
        min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER,
        FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (
        table_name TEXT NOT NULL, column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
        srs_id INTEGER NOT NULL, z TINYINT NOT NULL, m TINYINT NOT NULL,
        PRIMARY KEY (table_name, column_name), UNIQUE (table_name),
        FOREIGN KEY (table_name) REFERENCES gpkg_contents(table_name),
        FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));";
/// The tables that may have a row about a layer.
const CATALOGUES: [&str; 6] = [
    "gpkg_extensions",
    "gpkg_data_columns",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_geometry_columns",
    "gpkg_contents",
];
/// A fixed time of change, so that the same cells give the same bytes.
const CHANGED: &str = "2000-01-01T00:00:00.000Z";
/// Where GDAL too starts to number the systems that have no code.
const FIRST_OWN_SYSTEM: i32 = 100_000;
const UNDEFINED_SYSTEM: i32 = -1;

/// SQLite and the standard keep these starts of names for their own tables.
const RESERVED: [&str; 3] = ["gpkg_", "sqlite_", "rtree_"];

/// The name of each table in a file, and whether it holds features; `None` if the file is no GeoPackage.
pub(super) fn tables(opened: Result<Connection, Fault>) -> Option<Vec<(String, bool)>> {
    let database = opened.ok()?;
    let mut list = database.prepare("SELECT table_name, data_type = 'features' FROM gpkg_contents").ok()?;
    list.query_map([], |row| row.try_into()).ok()?.collect::<Result<_, _>>().ok()
}

/// The layer that an output names, or else its file's stem, if that may name a layer.
pub(super) fn layer_name(output: &Path) -> String {
    let (file, named) = split_output(output);
    if let Some(layer) = named {
        return layer.to_owned();
    }
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    if is_reserved(&stem) { "cells".to_owned() } else { stem.into_owned() }
}

fn is_reserved(layer: &str) -> bool {
    layer.is_empty() || RESERVED.iter().any(|start| layer.to_lowercase().starts_with(start))
}

/// Why a layer cannot be put in a file, if it cannot.
pub(super) fn check(path: &Path, layer: &str) -> Result<(), String> {
    // A program that has the old file open would apply its log to the new one.
    let beside = |suffix: &str| PathBuf::from(OsString::from_iter([path.as_os_str(), suffix.as_ref()]));
    if let Some(log) = ["-wal", "-journal"].map(beside).into_iter().find(|log| log.exists()) {
        return Err(format!("another program has it open, as {} shows: close it there first", log.display()));
    }
    check_name(layer, &tables(sqlite::open(path)).unwrap_or_default())
}

/// Why a layer cannot have this name beside these [`tables`], if it cannot.
pub(super) fn check_name(layer: &str, tables: &[(String, bool)]) -> Result<(), String> {
    let is_taken = |(name, holds_features): &(String, bool)| !holds_features && name.eq_ignore_ascii_case(layer);
    if is_reserved(layer) || tables.iter().any(is_taken) {
        return Err(format!("a layer of it cannot be called {layer:?}: name another, as in FILE#LAYER"));
    }
    Ok(())
}

/// Puts the layer in the file, which is empty or a GeoPackage, in place of any of that name.
pub(super) fn write(path: &Path, layer: &str, cells: &Cells) -> io::Result<()> {
    let database = Connection::open(path).map_err(io::Error::other)?;
    put_layer(&database, layer, cells).map_err(io::Error::other)
}

/// Writes a GeoPackage that has the layer, and the other layers of an `old` one.
pub(super) fn write_copy(out: &mut impl Write, old: Option<&[u8]>, layer: &str, cells: &Cells) -> io::Result<()> {
    let mut database = old.map_or_else(Connection::open_in_memory, sqlite::copy_of).map_err(io::Error::other)?;
    put_layer(&database, layer, cells).map_err(io::Error::other)?;
    out.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
}

fn put_layer(database: &Connection, layer: &str, cells: &Cells) -> rusqlite::Result<()> {
    // The database is a temporary one, and is thrown away on any failure.
    database.execute_batch("PRAGMA journal_mode = OFF; PRAGMA foreign_keys = OFF; BEGIN")?;
    if !database.table_exists(None, "gpkg_contents")? {
        database.execute_batch("PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200")?;
    }
    database.execute_batch(SCHEMA)?;
    remove(database, layer)?;
    let system = add_systems(database, cells.crs)?;
    add_features(database, layer, system, cells)?;
    database.execute_batch("COMMIT")
}

fn remove(database: &Connection, layer: &str) -> rusqlite::Result<()> {
    let find = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE";
    let Some(geometry) = database.query_row(find, [layer], |row| row.get::<_, String>(0)).optional()? else {
        return Ok(());
    };
    for table in [layer, &format!("rtree_{layer}_{geometry}")] {
        database.execute_batch(&format!("DROP TABLE IF EXISTS {}", identifier(table)))?;
    }
    for catalogue in CATALOGUES {
        if database.table_exists(None, catalogue)? {
            database.execute(&format!("DELETE FROM {catalogue} WHERE table_name = ? COLLATE NOCASE"), [layer])?;
        }
    }
    Ok(())
}

/// Adds the three systems that every file has, and the layer's, whose number it gives.
fn add_systems(database: &Connection, crs: Option<&Crs>) -> rusqlite::Result<i32> {
    let has_newer_text = database.column_exists(None, "gpkg_spatial_ref_sys", "definition_12_063")?;
    let (column, value) = if has_newer_text { (", definition_12_063", ", 'undefined'") } else { ("", "") };
    let insert = format!(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys
        (srs_name, srs_id, organization, organization_coordsys_id, definition{column}) VALUES (?, ?, ?, ?, ?{value})"
    );
    let add = |name: &str, number: i32, (authority, code): (&str, i64), text: Option<String>| {
        database.execute(&insert, params![name, number, authority, code, text.as_deref().unwrap_or("undefined")])
    };
    add("Undefined Cartesian SRS", UNDEFINED_SYSTEM, ("NONE", -1), None)?;
    add("Undefined geographic SRS", 0, ("NONE", 0), None)?;
    add("WGS 84", WGS_84 as i32, ("EPSG", WGS_84.into()), Crs::from_epsg(WGS_84).to_wkt())?;

    let Some(crs) = crs.filter(|crs| crs.identifier().is_some() || crs.is_defined()) else {
        return Ok(UNDEFINED_SYSTEM);
    };
    let number_where = |test: &str, values: &[&dyn rusqlite::ToSql]| {
        database
            .query_row(&format!("SELECT max(srs_id) FROM gpkg_spatial_ref_sys WHERE {test}"), values, |row| row.get(0))
    };
    let known: Option<i32> = match crs.identifier() {
        Some((authority, code)) => {
            number_where("upper(organization) = ? AND organization_coordsys_id = ?", params![authority, code])?
        }
        None => number_where("definition = ?", params![crs.to_wkt()])?,
    };
    if let Some(number) = known {
        return Ok(number);
    }
    let number = match crs.identifier().and_then(|(_, code)| i32::try_from(code).ok()) {
        Some(code) if number_where("srs_id = ?", params![code])?.is_none() => code,
        _ => number_where("true", &[])?.unwrap_or(0).saturating_add(1).max(FIRST_OWN_SYSTEM),
    };
    let identifier = crs.identifier().map_or(("NONE", number.into()), |(authority, code)| (authority, code.into()));
    add(crs.to_string().trim_matches('"'), number, identifier, crs.to_wkt()).map(|_| number)
}

fn add_features(database: &Connection, layer: &str, system: i32, cells: &Cells) -> rusqlite::Result<()> {
    let (columns, mut names) = (cells.layer_columns(), Names::reserving(["fid", "geom"]));
    let declarations = columns.iter().map(|(name, column)| {
        let kind = match column.kind() {
            ValueKind::Integer => "INTEGER",
            ValueKind::Real => "REAL",
            ValueKind::Text => "TEXT",
            ValueKind::Boolean => "BOOLEAN",
            ValueKind::Date => "DATE",
            ValueKind::DateTime => "DATETIME",
        };
        format!(", {} {kind}", identifier(&names.unique(name, usize::MAX)))
    });
    let (table, declarations) = (identifier(layer), String::from_iter(declarations));
    database.execute_batch(&format!(
        "CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom MULTIPOLYGON{declarations})"
    ))?;
    let [low, high] = bounds(cells.shapes.iter().flat_map(|shape| vertices(&shape.0)));
    let [west, south, east, north] = [low.x, low.y, high.x, high.y].map(|value| value.is_finite().then_some(value));
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, min_x, min_y, max_x, max_y, srs_id)
        VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        params![layer, CHANGED, west, south, east, north, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', 'MULTIPOLYGON', ?, 0, 0)",
        params![layer, system],
    )?;

    let mut insert =
        database.prepare(&format!("INSERT INTO {table} VALUES (NULL, ?{})", ", ?".repeat(columns.len())))?;
    for (row, shape) in cells.shapes.iter().enumerate() {
        let blob = (!shape.0.is_empty()).then(|| blob(shape, system));
        let values = columns.iter().map(|(_, column)| match column.get(row) {
            Value::Null => ValueRef::Null,
            Value::Integer(value) => ValueRef::Integer(value),
            Value::Real(value) => ValueRef::Real(value),
            Value::Text(text) => ValueRef::Text(text.as_bytes()),
            Value::Boolean(value) => ValueRef::Integer(value.into()),
        });
        let geometry = blob.as_deref().map_or(ValueRef::Null, ValueRef::Blob);
        insert.execute(params_from_iter([geometry].into_iter().chain(values)))?;
    }
    Ok(())
}

/// A header with an envelope, and then well-known binary, all little-endian.
fn blob(shape: &MultiPolygon, system: i32) -> Vec<u8> {
    const MULTI_POLYGON: [u8; 5] = [1, 6, 0, 0, 0];
    const POLYGON: [u8; 5] = [1, 3, 0, 0, 0];
    let count = |count: usize| (count as u32).to_le_bytes();
    let [low, high] = bounds(vertices(&shape.0));
    let mut blob = [*b"GP\x00\x03", system.to_le_bytes()].concat();
    blob.extend([low.x, high.x, low.y, high.y].into_iter().flat_map(f64::to_le_bytes));
    blob.extend(MULTI_POLYGON.into_iter().chain(count(shape.0.len())));
    for polygon in shape {
        blob.extend(POLYGON.into_iter().chain(count(rings(polygon).count())));
        for ring in oriented_rings(polygon) {
            blob.extend(count(ring.len()));
            blob.extend(ring.flat_map(|point| [point.x, point.y]).flat_map(f64::to_le_bytes));
        }
    }
    blob
}
