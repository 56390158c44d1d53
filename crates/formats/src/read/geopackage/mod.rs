//! A layer of features in a GeoPackage.

mod blob;
mod columns;

use std::{path::Path, sync::mpsc};

use rusqlite::{
    Connection, OptionalExtension,
    hooks::{AuthAction, AuthContext, Authorization},
    types::ValueRef,
};

use self::{blob::Blob, columns::Columns};
use super::{choice::choose, layer::Layer, wkb};
use crate::{
    Crs, Place,
    error::Fault,
    limits::{self, check_count},
    memory,
    sqlite::{self, identifier},
};

/// The list of layers may itself be a view that never ends.
const MOST_LAYERS: u32 = 100_000;

/// A table or a view of features.
struct Table {
    name: String,
    geometry: String,
    system: i64,
}

pub(super) fn read(path: &Path, wanted: Option<&str>) -> Result<Layer, Fault> {
    layer_of(&sqlite::open(path)?, wanted)
}

pub(super) fn decode(bytes: &[u8], wanted: Option<&str>) -> Result<Layer, Fault> {
    memory::require(&[(bytes.len(), 1)])?;
    layer_of(&sqlite::open_bytes(bytes)?, wanted)
}

/// The layer that is wanted, or else every layer; and the tables that any view among them draws on.
pub(crate) fn tables_read(path: &Path, wanted: Option<&str>) -> Result<Vec<String>, Fault> {
    let mut database = sqlite::open(path)?;
    blob::define_functions(&database)?;
    let mut names = match wanted {
        Some(wanted) => vec![wanted.to_owned()],
        None => tables(&database)?.into_iter().map(|table| table.name).collect(),
    };
    let (sender, receiver) = mpsc::channel();
    database.authorizer(Some(move |context: AuthContext<'_>| {
        if let AuthAction::Read { table_name, .. } = context.action {
            sender.send(table_name.to_owned()).ok();
        }
        Authorization::Allow
    }))?;
    for name in &names {
        // A layer that cannot be read is refused by the reader, in better words.
        database.prepare(&format!("SELECT * FROM {}", identifier(name))).ok();
    }
    names.extend(receiver.try_iter());
    Ok(names)
}

fn layer_of(database: &Connection, wanted: Option<&str>) -> Result<Layer, Fault> {
    blob::define_functions(database)?;
    let tables = tables(database)?;
    let names = Vec::from_iter(tables.iter().map(|table| table.name.clone()));
    let table = &tables[choose(&names, wanted)?];
    let mut layer = Layer { crs: crs(database, table.system)?, ..Layer::default() };
    add_features(database, table, &mut layer)?;
    Ok(layer)
}

fn tables(database: &Connection) -> Result<Vec<Table>, Fault> {
    let query = "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns ORDER BY table_name LIMIT ?";
    let mut list = match database.prepare(query) {
        Err(error) if error.to_string().contains("no such table") => {
            return Err(Fault::new("is an SQLite database, but not a GeoPackage of features"));
        }
        prepared => prepared?,
    };
    let tables = list
        .query_map([MOST_LAYERS], |row| Ok(Table { name: row.get(0)?, geometry: row.get(1)?, system: row.get(2)? }))?;
    Ok(tables.collect::<Result<_, _>>()?)
}

fn crs(database: &Connection, system: i64) -> Result<Crs, Fault> {
    let query = |columns: &str| format!("SELECT {columns} FROM gpkg_spatial_ref_sys WHERE srs_id = ?");
    let columns = "srs_name, organization, organization_coordsys_id, definition";
    let row = database.query_row(&query(columns), [system], |row| row.try_into()).optional()?;
    let Some((name, authority, code, text)): Option<(String, String, i64, String)> = row else {
        return Ok(Crs::default());
    };
    let by_code = match (authority.to_uppercase().as_str(), u32::try_from(code)) {
        ("EPSG" | "ESRI", Ok(code)) => Crs::from_epsg(code),
        _ => Crs::default(),
    };
    if by_code.is_defined() || name.starts_with("Undefined") {
        return Ok(by_code);
    }
    // An extension holds what the first version of the text cannot say.
    let newer = database.query_row(&query("definition_12_063"), [system], |row| row.get(0)).unwrap_or_default();
    match [text, newer].iter().find(|text| text.contains('[')) {
        Some(text) => Crs::from_wkt(text).map_err(|fault| fault.within("its system's definition")),
        None => Ok(by_code),
    }
}

fn add_features(database: &Connection, table: &Table, layer: &mut Layer) -> Result<(), Fault> {
    let mut columns = Columns::of(database, &table.name, &table.geometry)?;
    let attribute_count = columns.names().len();
    // A quoted name that is no column's would be taken for text, unless its table is named too.
    let column = |name: &str| format!("layer.{}", identifier(name));
    let source = format!("{} AS layer", identifier(&table.name));

    let measure = format!("SELECT count(*), total(length({})) FROM {source}", column(&table.geometry));
    let (count, bytes): (f64, f64) = database.query_row(&measure, [], |row| row.try_into())?;
    check_count(count as usize, limits::SITES, "features")?;
    memory::require(&[(count as usize, memory::ROW + attribute_count as u64 * memory::VALUE), (bytes as usize, 2)])?;

    let selected = Vec::from_iter(columns.names().chain([table.geometry.as_str()]).map(column)).join(", ");
    let keys = Vec::from_iter(columns.keys.iter().map(|key| column(key))).join(", ");
    let order = if keys.is_empty() { "" } else { "ORDER BY" };
    let mut select = database.prepare(&format!("SELECT {selected} FROM {source} {order} {keys}"))?;
    let mut rows = select.query([])?;
    let mut room = limits::VERTICES;
    while let Some(row) = rows.next()? {
        let index = layer.rows.len();
        let place = Place::Feature(index + 1);
        check_count(index, limits::SITES, "features")?;
        layer.add(place, []);
        let parsed = match row.get_ref(attribute_count)? {
            ValueRef::Null => Ok(()),
            ValueRef::Blob(bytes) => Blob::new(bytes).and_then(|it| wkb::parse(it.wkb, &mut layer.shapes, &mut room)),
            _ => Err(wkb::damaged()),
        };
        parsed.map_err(|fault| fault.placed(place))?;
        columns.add_row(index, row)?;
    }
    layer.warnings.append(&mut columns.warnings);
    layer.set_attributes(columns.finish());
    Ok(())
}
