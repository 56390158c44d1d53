//! The table that holds a layer's cells.

use geo_types::MultiPolygon;
use rusqlite::{Connection, Result, Statement, types::Null};

use super::{GEOMETRY, KEY, utc};
use crate::{
    Cells, Column, Value, ValueKind,
    output::column::Names,
    polygons::{bounds, oriented_rings, rings, vertices},
    sqlite::identifier,
};

/// The keys count the cells from 1.
pub(super) fn add(database: &Connection, layer: &str, system: i32, cells: &Cells) -> Result<()> {
    let table = identifier(layer);
    let columns = cells.layer_columns();
    let mut names = Names::reserving([KEY, GEOMETRY]);
    let mut declarations = format!("{KEY} INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, {GEOMETRY} MULTIPOLYGON");
    for (name, column) in &columns {
        let name = names.unique(&name.replace('\0', " "), usize::MAX);
        declarations += &format!(", {} {}", identifier(&name), type_name(column.kind()));
    }
    database.execute_batch(&format!("CREATE TABLE {table} ({declarations})"))?;

    let places = ", ?".repeat(columns.len());
    let mut insert = database.prepare(&format!("INSERT INTO {table} VALUES (?, ?{places})"))?;
    for ((row, shape), key) in cells.shapes.iter().enumerate().zip(1i64..) {
        insert.raw_bind_parameter(1, key)?;
        insert.raw_bind_parameter(2, (!shape.0.is_empty()).then(|| blob(shape, system)))?;
        for ((_, column), place) in columns.iter().zip(3..) {
            bind(&mut insert, place, column, row)?;
        }
        insert.raw_execute()?;
    }
    Ok(())
}

fn type_name(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Integer => "INTEGER",
        ValueKind::Real => "REAL",
        ValueKind::Text => "TEXT",
        ValueKind::Boolean => "BOOLEAN",
        ValueKind::Date => "DATE",
        ValueKind::DateTime => "DATETIME",
    }
}

fn bind(insert: &mut Statement<'_>, place: usize, column: &Column<'_>, row: usize) -> Result<()> {
    match column.get(row) {
        Value::Null => insert.raw_bind_parameter(place, Null),
        Value::Integer(value) => insert.raw_bind_parameter(place, value),
        Value::Real(value) => insert.raw_bind_parameter(place, value),
        Value::Boolean(value) => insert.raw_bind_parameter(place, value),
        Value::Text(text) if column.kind() == ValueKind::DateTime => {
            insert.raw_bind_parameter(place, utc::convert(text).as_deref().unwrap_or(text))
        }
        Value::Text(text) => insert.raw_bind_parameter(place, text),
    }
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
