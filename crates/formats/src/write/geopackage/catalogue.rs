//! The standard's tables, which describe a file's layers and their coordinate systems.

use geo_types::MultiPolygon;
use rusqlite::{Connection, OptionalExtension, Result, ToSql, params};

use super::{GEOMETRY, index_name};
use crate::{
    Crs,
    crs::WGS_84,
    polygons::{bounds, vertices},
    sqlite::identifier,
};

/// The tables that a layer with an index needs, in version 1.2 of the standard.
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
        FOREIGN KEY (srs_id) REFERENCES gpkg_spatial_ref_sys(srs_id));
    CREATE TABLE IF NOT EXISTS gpkg_extensions (
        table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, scope TEXT NOT NULL,
        UNIQUE (table_name, column_name, extension_name));";

/// The columns that we fill, in each of those tables.
const FILLED_COLUMNS: [(&str, &str); 4] = [
    ("gpkg_spatial_ref_sys", "srs_name srs_id organization organization_coordsys_id definition"),
    ("gpkg_contents", "table_name data_type identifier last_change min_x min_y max_x max_y srs_id"),
    ("gpkg_geometry_columns", "table_name column_name geometry_type_name srs_id z m"),
    ("gpkg_extensions", "table_name column_name extension_name definition scope"),
];

/// The tables that may have a row about a layer.
const ABOUT_LAYERS: [&str; 6] = [
    "gpkg_extensions",
    "gpkg_data_columns",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_geometry_columns",
    "gpkg_contents",
];

/// Deletes the metadata that is about one layer and nothing else.
const DELETE_METADATA: &str = "
    DELETE FROM gpkg_metadata
    WHERE id IN (SELECT md_file_id FROM gpkg_metadata_reference WHERE table_name = ?1 COLLATE NOCASE
        UNION SELECT md_parent_id FROM gpkg_metadata_reference WHERE table_name = ?1 COLLATE NOCASE)
    AND NOT EXISTS (SELECT 1 FROM gpkg_metadata_reference
        WHERE gpkg_metadata.id IN (md_file_id, md_parent_id) AND table_name IS NOT ?1 COLLATE NOCASE)";

/// A fixed time of change, so that the same cells give the same bytes.
const CHANGED: &str = "2000-01-01T00:00:00.000Z";
/// Where GDAL too starts to number the systems that have no code.
const FIRST_OWN_SYSTEM: i32 = 100_000;
const UNDEFINED_PLANE: i32 = -1;
const UNDEFINED_DEGREES: i32 = 0;

pub(super) fn has_table(database: &Connection, name: &str) -> Result<bool> {
    database.prepare("SELECT 1 FROM sqlite_schema WHERE type = 'table' AND name = ? COLLATE NOCASE")?.exists([name])
}

/// Whether there is a table of contents, and each of the standard's tables that is there has the standard's columns.
pub(super) fn is_sound(database: &Connection) -> Result<bool> {
    let mut named = database.prepare("SELECT 1 FROM sqlite_schema WHERE name = ? COLLATE NOCASE")?;
    for (table, columns) in FILLED_COLUMNS {
        if !named.exists([table])? {
            continue;
        }
        for column in columns.split(' ') {
            if !database.column_exists(None, table, column)? {
                return Ok(false);
            }
        }
    }
    has_table(database, "gpkg_contents")
}

/// The column that holds a layer's geometry, if there is such a layer.
pub(super) fn geometry_column(database: &Connection, layer: &str) -> Result<Option<String>> {
    if !has_table(database, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE";
    database.query_row(query, [layer], |row| row.get(0)).optional()
}

/// Adds the tables that are missing, and marks a new file as a GeoPackage.
pub(super) fn create(database: &Connection) -> Result<()> {
    if !has_table(database, "gpkg_contents")? {
        database.execute_batch("PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10200")?;
    }
    database.execute_batch(SCHEMA)
}

/// Removes a layer, its index, and all that is said of it.
pub(super) fn remove_layer(database: &Connection, layer: &str) -> Result<()> {
    if let Some(geometry) = geometry_column(database, layer)? {
        for table in [layer, &index_name(layer, &geometry)] {
            database.execute_batch(&format!("DROP TABLE IF EXISTS {}", identifier(table)))?;
        }
    }
    if has_table(database, "gpkg_metadata")? && has_table(database, "gpkg_metadata_reference")? {
        database.execute(DELETE_METADATA, [layer])?;
    }
    for table in ABOUT_LAYERS {
        if has_table(database, table)? {
            database.execute(&format!("DELETE FROM {table} WHERE table_name = ? COLLATE NOCASE"), [layer])?;
        }
    }
    Ok(())
}

pub(super) fn add_layer(database: &Connection, layer: &str, system: i32, shapes: &[MultiPolygon]) -> Result<()> {
    let [low, high] = bounds(shapes.iter().flat_map(|shape| vertices(&shape.0)));
    let [west, south, east, north] = [low.x, low.y, high.x, high.y].map(|value| value.is_finite().then_some(value));
    // An identifier is a title, which need not be given, and which two layers cannot share.
    let is_taken = database.prepare("SELECT 1 FROM gpkg_contents WHERE identifier = ?")?.exists([layer])?;
    let title = if is_taken { None } else { Some(layer) };
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, min_x, min_y, max_x, max_y, srs_id)
        VALUES (?, 'features', ?, ?, ?, ?, ?, ?, ?)",
        params![layer, title, CHANGED, west, south, east, north, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id, z, m)
        VALUES (?, ?, 'MULTIPOLYGON', ?, 0, 0)",
        params![layer, GEOMETRY, system],
    )?;
    Ok(())
}

/// Adds the three systems that every file has, and the layer's, whose number it gives.
pub(super) fn add_system(database: &Connection, crs: Option<&Crs>) -> Result<i32> {
    insert_system(database, "Undefined Cartesian SRS", UNDEFINED_PLANE, &Crs::default())?;
    insert_system(database, "Undefined geographic SRS", UNDEFINED_DEGREES, &Crs::default())?;
    insert_system(database, "WGS 84", WGS_84 as i32, &Crs::from_epsg(WGS_84))?;

    let Some(crs) = crs.filter(|crs| crs.identifier().is_some() || crs.is_defined()) else {
        return Ok(UNDEFINED_PLANE);
    };
    let number_where = |test: &str, values: &[&dyn ToSql]| -> Result<Option<i32>> {
        let query = format!("SELECT max(srs_id) FROM gpkg_spatial_ref_sys WHERE {test}");
        database.query_row(&query, values, |row| row.get(0))
    };
    let known = match crs.identifier() {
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
    insert_system(database, crs.to_string().trim_matches('"'), number, crs)?;
    Ok(number)
}

/// Does nothing if the number is in use.
fn insert_system(database: &Connection, name: &str, number: i32, crs: &Crs) -> Result<()> {
    let has_newer_text = database.column_exists(None, "gpkg_spatial_ref_sys", "definition_12_063")?;
    let (column, value) = if has_newer_text { (", definition_12_063", ", 'undefined'") } else { ("", "") };
    let insert = format!(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys
        (srs_name, srs_id, organization, organization_coordsys_id, definition{column}) VALUES (?, ?, ?, ?, ?{value})"
    );
    let (authority, code) = match crs.identifier() {
        Some((authority, code)) => (authority, i64::from(code)),
        None => ("NONE", i64::from(number)),
    };
    let text = crs.to_wkt().unwrap_or_else(|| "undefined".to_owned());
    database.execute(&insert, params![name, number, authority, code, text]).map(drop)
}
