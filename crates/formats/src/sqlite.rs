//! What reading and writing a GeoPackage share.

use std::{
    io::Read,
    path::{Path, PathBuf},
};

use rusqlite::{Connection, MAIN_DB, OpenFlags};

use crate::{error::Fault, memory};

/// A layer may be a view, whose query need never end. It gets this many million of SQLite's steps, and one more for
/// each 10 kB of the file, which is far more than a scan takes.
const MILLIONS_OF_STEPS: u64 = 50;

/// Opens a file to read it.
pub(crate) fn open(path: &Path) -> Result<Connection, Fault> {
    let absolute = std::path::absolute(path).map_err(|error| Fault::new(error.to_string()))?;
    let escaped = absolute.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}"));
    // Unless an editor has changes in its log, this reads a file in a read-only folder too, and leaves nothing beside it.
    let mode = if log_of(path).is_some() { "mode=ro" } else { "immutable=1" };
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let database = Connection::open_with_flags(format!("file:{}?{mode}", String::from_iter(escaped)), flags)?;
    let bytes: u64 =
        [Some(absolute), log_of(path)].iter().flatten().flat_map(|file| file.metadata()).map(|it| it.len()).sum();
    guard(database, bytes)
}

/// Opens a copy of the bytes of a file.
pub(crate) fn open_bytes(bytes: &[u8]) -> Result<Connection, Fault> {
    memory::require(&[(bytes.len(), 1)])?;
    guard(copy_of(bytes)?, bytes.len() as u64)
}

/// A database in memory that starts as the bytes of a file.
pub(crate) fn copy_of(bytes: &[u8]) -> rusqlite::Result<Connection> {
    /// Where the header says that changes go to a log beside the file, which a database in memory cannot have.
    const JOURNAL_MODE: usize = 18;
    const NO_LOG: [u8; 2] = [1, 1];
    let (before, rest) = bytes.split_at(JOURNAL_MODE.min(bytes.len()));
    let after = rest.get(NO_LOG.len()..).unwrap_or_default();
    let mut database = Connection::open_in_memory()?;
    database.deserialize_read_exact(MAIN_DB, before.chain(&NO_LOG[..]).chain(after), bytes.len(), false)?;
    Ok(database)
}

/// Keeps a file of this many bytes from running its own code, or running for ever.
fn guard(mut database: Connection, bytes: u64) -> Result<Connection, Fault> {
    let mut allowance = MILLIONS_OF_STEPS + bytes / 10_000;
    let is_spent = move || {
        allowance = allowance.saturating_sub(1);
        allowance == 0
    };
    database.progress_handler(1_000_000, Some(is_spent))?;
    database.pragma_update(None, "trusted_schema", false)?;
    Ok(database)
}

/// A name as SQL quotes it, so that it can be nothing else.
pub(crate) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', " "))
}

/// The log or the journal in which a program that has the database open keeps its changes, if there is one.
fn log_of(database: &Path) -> Option<PathBuf> {
    let database = database.canonicalize().ok()?;
    let with = |suffix| PathBuf::from(std::ffi::OsString::from_iter([database.as_os_str(), suffix]));
    let mut logs = ["-wal".as_ref(), "-journal".as_ref()].into_iter().map(with);
    logs.find(|log| log.metadata().is_ok_and(|log| log.len() > 0))
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::new(match error.sqlite_error_code() {
            Some(rusqlite::ErrorCode::OperationInterrupted) => {
                "the layer is a view whose query takes too long".to_owned()
            }
            _ => format!("the GeoPackage cannot be read: {error}"),
        })
    }
}
