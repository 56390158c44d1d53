//! A layer of features in a GeoPackage.

use std::path::Path;

use rusqlite::{Connection, OptionalExtension, types::ValueRef};

use super::{Layer, check_count, choice::choose, wkb};
use crate::{
    Attribute, Crs, Place, Value, ValueKind, Warning,
    error::{Fault, quoted},
    limits, memory,
    sqlite::{self, identifier},
};

pub(super) fn read(path: &Path, wanted: Option<&str>) -> Result<Layer, Fault> {
    layer_of(&sqlite::open(path)?, wanted)
}

pub(super) fn decode(bytes: &[u8], wanted: Option<&str>) -> Result<Layer, Fault> {
    layer_of(&sqlite::open_bytes(bytes)?, wanted)
}

fn layer_of(database: &Connection, wanted: Option<&str>) -> Result<Layer, Fault> {
    let list = "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY table_name LIMIT 100000";
    let mut list = database.prepare(list).map_err(|error| match error.to_string().contains("no such table") {
        true => Fault::new("is an SQLite database, but not a GeoPackage of features"),
        false => error.into(),
    })?;
    let layers = list.query_map([], |row| row.try_into())?.collect::<Result<Vec<(String, String, i64)>, _>>()?;
    let names = Vec::from_iter(layers.iter().map(|layer| layer.0.clone()));
    let (table, geometry, system) = &layers[choose(&names, wanted)?];
    let mut layer = Layer { crs: crs(database, *system)?, ..Layer::default() };
    features(database, table, geometry, &mut layer)?;
    Ok(layer)
}

fn crs(database: &Connection, system: i64) -> Result<Crs, Fault> {
    let query = |columns: &str| format!("SELECT {columns} FROM gpkg_spatial_ref_sys WHERE srs_id = ?");
    let columns = "srs_name, organization, organization_coordsys_id, definition";
    let row = database.query_row(&query(columns), [system], |row| row.try_into()).optional()?;
    let Some((name, authority, code, text)): Option<(String, String, i64, String)> = row else {
        return Ok(Crs::default());
    };
    let by_code = u32::try_from(code).ok().filter(|_| ["EPSG", "ESRI"].contains(&&*authority.to_uppercase()));
    let by_code = by_code.map(Crs::from_epsg).unwrap_or_default();
    if by_code.is_defined() || name.starts_with("Undefined") {
        return Ok(by_code);
    }
    // An extension holds what the first version of the text cannot say.
    let newer = || database.query_row(&query("definition_12_063"), [system], |row| row.get::<_, String>(0)).ok();
    match Some(text).filter(|text| text.contains('[')).or_else(newer).filter(|text| text.contains('[')) {
        Some(text) => Crs::from_wkt(&text).map_err(|fault| fault.within("its system's definition")),
        None => Ok(by_code),
    }
}

fn features(database: &Connection, table: &str, geometry: &str, layer: &mut Layer) -> Result<(), Fault> {
    let mut describe = database.prepare("SELECT name, upper(type), pk FROM pragma_table_info(?)")?;
    let (mut selected, mut columns, mut order) = (vec![identifier(geometry)], Vec::new(), String::new());
    for column in describe.query_map([table], |row| row.try_into())? {
        let (name, declared, is_key): (String, String, bool) = column?;
        if is_key && declared == "INTEGER" {
            order = format!("ORDER BY {}", identifier(&name));
        } else if declared.starts_with("BLOB") && !name.eq_ignore_ascii_case(geometry) {
            let cause = format!("the column {} was left out: it holds binary data", quoted(&name));
            layer.warnings.push(Warning::Attributes { cause });
        } else if !name.eq_ignore_ascii_case(geometry) {
            selected.push(identifier(&name));
            columns.push(Attribute::empty(name, kind_of(&declared)));
        }
    }
    let size = format!("SELECT count(*), total(length({})) FROM {}", identifier(geometry), identifier(table));
    let (count, bytes): (f64, f64) = database.query_row(&size, [], |row| row.try_into())?;
    check_count(count as usize, limits::SITES, "features")?;
    memory::require(&[(count as usize, memory::ROW + columns.len() as u64 * memory::VALUE), (bytes as usize, 2)])?;
    let mut columns = Some(columns).filter(|columns| columns.len() <= limits::COLUMNS);
    let mut select = database.prepare(&format!("SELECT {} FROM {} {order}", selected.join(", "), identifier(table)))?;
    let (mut rows, mut room, mut text_bytes) = (select.query([])?, limits::VERTICES, 0);
    while let Some(row) = rows.next()? {
        let (index, place) = (layer.rows.len(), Place::Feature(layer.rows.len() + 1));
        check_count(index, limits::SITES, "features")?;
        layer.add(place, []);
        if let ValueRef::Blob(blob) = row.get_ref(0)? {
            let parsed = after_header(blob)
                .ok_or_else(wkb::damaged)
                .and_then(|wkb| wkb::parse(wkb, &mut layer.shapes, &mut room));
            parsed.map_err(|fault| fault.placed(place))?;
        }
        columns.take_if(|columns| columns.len() * index > limits::VALUES);
        for (column, position) in columns.iter_mut().flatten().zip(1..) {
            match row.get_ref(position)? {
                ValueRef::Integer(value) if column.kind() == ValueKind::Boolean => {
                    column.set(index, Value::Boolean(value != 0))
                }
                ValueRef::Integer(value) => column.set(index, Value::Integer(value)),
                ValueRef::Real(value) => column.set(index, Value::real(value)),
                ValueRef::Text(text) => {
                    text_bytes += text.len();
                    check_count(text_bytes, limits::FILE_BYTES as usize, "bytes of text")?;
                    column.set(index, Value::Text(&String::from_utf8_lossy(text)));
                }
                ValueRef::Null | ValueRef::Blob(_) => {}
            }
        }
    }
    layer.set_attributes(columns.map(FromIterator::from_iter));
    Ok(())
}

fn kind_of(declared: &str) -> Option<ValueKind> {
    Some(match declared {
        "BOOLEAN" => ValueKind::Boolean,
        "DATE" => ValueKind::Date,
        "DATETIME" => ValueKind::DateTime,
        "FLOAT" | "DOUBLE" | "REAL" => ValueKind::Real,
        "INT" | "INTEGER" | "TINYINT" | "SMALLINT" | "MEDIUMINT" => ValueKind::Integer,
        _ => return declared.starts_with("TEXT").then_some(ValueKind::Text),
    })
}

/// The well-known binary that follows a GeoPackage's own header and envelope.
fn after_header(blob: &[u8]) -> Option<&[u8]> {
    let [b'G', b'P', _version, flags, ..] = *blob else { return None };
    blob.get(8 + [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?..)
}
