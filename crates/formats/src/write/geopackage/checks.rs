//! What keeps a layer out of a file.

use rusqlite::{Connection, ErrorCode, OptionalExtension, Params, ffi};

use super::{Failure, GEOMETRY, catalogue, index, index_name};
use crate::{
    error::quoted,
    sqlite,
    write::format::{RESERVED, is_reserved},
};

/// Refuses a database that is neither empty nor a GeoPackage, and a name that is not free or a layer's.
pub(super) fn check_layer(database: &Connection, layer: &str) -> Result<(), Failure> {
    let is_empty = first(database, "SELECT name FROM sqlite_schema", [])?.is_none();
    if !is_empty && !catalogue::is_sound(database)? {
        return Err(Failure::Refused("it is an SQLite database, but not a GeoPackage".to_owned()));
    }
    let clash = if is_reserved(layer) {
        Some(format!("a name may not be empty, or start with {}", RESERVED.join(" or ")))
    } else if is_empty {
        None
    } else {
        clash(database, layer)?
    };
    match clash {
        Some(cause) => Err(Failure::Refused(format!(
            "a layer of it cannot be called {}, as {cause}; name another, as in FILE#LAYER",
            quoted(layer)
        ))),
        None => Ok(()),
    }
}

/// Reads the whole file, and refuses one in which anything is out of place.
pub(super) fn check_pages(database: &Connection) -> Result<(), Failure> {
    database.pragma_update(None, "ignore_check_constraints", true)?;
    match first(database, "PRAGMA quick_check(1)", []) {
        Ok(verdict) if verdict.as_deref() == Some("ok") => Ok(()),
        Ok(_) => Err(sqlite::failure(ffi::SQLITE_CORRUPT).into()),
        // A table needs a function or a collation that only its own program has.
        Err(error) if error.sqlite_error_code().is_none_or(|code| code == ErrorCode::Unknown) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

/// What has the name, or would be harmed if a layer took it. SQLite ignores the case of names.
fn clash(database: &Connection, layer: &str) -> rusqlite::Result<Option<String>> {
    let is_layer = catalogue::geometry_column(database, layer)?.is_some();
    let other_kind =
        "SELECT data_type FROM gpkg_contents WHERE table_name = ? COLLATE NOCASE AND data_type != 'features'";
    if let Some(kind) = first(database, other_kind, [layer])? {
        return Ok(Some(format!("it has a table of {} of that name", quoted(&kind))));
    }
    let other_case = "SELECT table_name FROM gpkg_contents WHERE table_name = ?1 COLLATE NOCASE AND table_name != ?1";
    if let Some(name) = first(database, other_case, [layer])? {
        return Ok(Some(format!("it has {}, which differs only in case", quoted(&name))));
    }
    let object = "SELECT type FROM sqlite_schema WHERE name = ? COLLATE NOCASE AND type != 'trigger'";
    match first(database, object, [layer])?.as_deref() {
        Some("view") => return Ok(Some("it has a view of that name".to_owned())),
        Some("index") => return Ok(Some("it has an index of that name".to_owned())),
        Some(_) if !is_layer => return Ok(Some("it has a table of that name that is no layer".to_owned())),
        _ => {}
    }
    let relation = "SELECT mapping_table_name FROM gpkgext_relations
        WHERE base_table_name = ?1 COLLATE NOCASE OR related_table_name = ?1 COLLATE NOCASE";
    if catalogue::has_table(database, "gpkgext_relations")?
        && let Some(table) = first(database, relation, [layer])?
    {
        return Ok(Some(format!("the table {} links other rows to the features of that name", quoted(&table))));
    }
    Ok(clash_of_index(database, layer)?.map(|name| format!("its spatial index would clash with {}", quoted(&name))))
}

/// What has a name that the layer's index needs, and will not go with the old layer.
fn clash_of_index(database: &Connection, layer: &str) -> rusqlite::Result<Option<String>> {
    let new_index = index_name(layer, GEOMETRY);
    let old_index = catalogue::geometry_column(database, layer)?.map(|column| index_name(layer, &column));
    if let Some(old_index) = &old_index {
        let other_owner = "SELECT table_name FROM gpkg_geometry_columns
            WHERE 'rtree_' || table_name || '_' || column_name = ? COLLATE NOCASE AND table_name != ? COLLATE NOCASE";
        if let Some(owner) = first(database, other_owner, [old_index, layer])? {
            return Ok(Some(owner));
        }
        if old_index.eq_ignore_ascii_case(&new_index) {
            return Ok(None);
        }
    }
    for suffix in index::suffixes() {
        let object = "SELECT name FROM sqlite_schema WHERE name = ? COLLATE NOCASE AND tbl_name != ? COLLATE NOCASE";
        if let Some(name) = first(database, object, [&format!("{new_index}{suffix}"), layer])? {
            return Ok(Some(name));
        }
    }
    Ok(None)
}

/// The text in the first row of a query, if it has one.
fn first(database: &Connection, query: &str, values: impl Params) -> rusqlite::Result<Option<String>> {
    database.query_row(query, values, |row| row.get(0)).optional()
}
