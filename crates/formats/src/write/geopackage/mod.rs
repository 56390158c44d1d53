//! Layers of a GeoPackage, which go in beside its other layers.

mod catalogue;
mod checks;
mod features;
mod index;
mod own_locks;
mod transaction;
mod utc;

use std::{io, path::Path};

use rusqlite::{Connection, ErrorCode, MAIN_DB};

pub(super) use self::transaction::{Transaction, check_file};
use super::{
    Cells,
    format::{refuse, split_output},
};
use crate::{Error, sqlite};

/// The columns of our layers that are not the cells'.
const KEY: &str = "fid";
const GEOMETRY: &str = "geom";

/// Why a layer is not written.
pub(super) enum Failure {
    Refused(String),
    Machine(io::Error),
}

impl Failure {
    pub(super) fn of(self, output: &Path) -> Error {
        match self {
            Self::Refused(cause) => refuse(output, &cause),
            Self::Machine(error) => Error::Io { path: split_output(output).0.to_owned(), error },
        }
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        if let Some(state) = sqlite::state_of_file(&error) {
            return Self::Refused(state.to_owned());
        }
        Self::Machine(match error.sqlite_error_code() {
            Some(ErrorCode::DiskFull) => io::ErrorKind::StorageFull.into(),
            Some(ErrorCode::SystemIoFailure) => io::Error::other("the disk failed, or cannot lock the file"),
            _ => io::Error::other(error),
        })
    }
}

/// Refuses a layer that cannot go into the file that has these bytes. A new file has none.
pub(super) fn check_bytes(old: &[u8], layer: &str) -> Result<(), Failure> {
    let database = sqlite::copy_of(old)?;
    checks::check_layer(&database, layer)?;
    checks::check_pages(&database)
}

/// The bytes of a file that has the layer, and the other layers of the `old` one.
pub(super) fn with_layer(old: &[u8], layer: &str, cells: &Cells) -> Result<Vec<u8>, Failure> {
    let mut database = sqlite::copy_of(old)?;
    // The copy is thrown away on any failure.
    database.execute_batch("PRAGMA journal_mode = OFF; BEGIN")?;
    put_layer(&database, layer, cells)?;
    database.execute_batch("COMMIT")?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
}

/// Puts a layer in place of any of that name, within a transaction.
fn put_layer(database: &Connection, layer: &str, cells: &Cells) -> Result<(), Failure> {
    checks::check_layer(database, layer)?;
    catalogue::create(database)?;
    catalogue::remove_layer(database, layer)?;
    let system = catalogue::add_system(database, cells.crs)?;
    catalogue::add_layer(database, layer, system, cells.shapes)?;
    features::add(database, layer, system, cells)?;
    Ok(index::add(database, layer, cells.shapes)?)
}

/// The name of the spatial index of a layer's column.
fn index_name(layer: &str, column: &str) -> String {
    format!("rtree_{layer}_{column}")
}
