//! What reading and writing a GeoPackage share: opening a database that other programs may have open too.

use std::{
    ffi::OsString,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    time::Duration,
};

use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, Result, config::DbConfig, ffi};

use crate::error::Fault;

/// How long a lock is waited for. Saving an edit takes far less, and a person at a terminal will wait this long.
pub(crate) const BRIEF_WAIT: Duration = Duration::from_secs(5);

/// A layer may be a view, whose query need never end. It gets this many million of SQLite's steps, and one more for
/// each [`BYTES_PER_MILLION_STEPS`] of the file, which is far more than a scan takes.
const MILLIONS_OF_STEPS: u64 = 50;
const BYTES_PER_MILLION_STEPS: u64 = 10_000;

const HEADER_BYTES: u64 = 100;
/// Where the header says whether changes go to a write-ahead log, and its two answers.
const JOURNAL_MODE: usize = 18;
const NO_LOG: [u8; 2] = [1, 1];
const HAS_LOG: [u8; 2] = [2, 2];

/// What SQLite adds to a database's name for the write-ahead log, and for the rollback journal.
pub(crate) const LOG: &str = "-wal";
const JOURNAL: &str = "-journal";

/// Opens a file to read one state of it, under a shared lock. A write that was cut short is undone first.
pub(crate) fn open(path: &Path) -> Result<Connection> {
    let database = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    let log_bytes = size(&beside(path, LOG));
    let is_self_contained = log_bytes == 0 && size(&beside(path, JOURNAL)) == 0;
    // SQLite would make a log that it could not remove, and that would bar the next writer.
    let would_leave_log = is_self_contained && database.is_readonly(MAIN_DB)? && asks_for_log(path);
    let locked = if would_leave_log { open_unlocked(path) } else { begin_reading(database) };
    let database = match locked {
        Err(error) if is_self_contained && cannot_lock(&error) => open_unlocked(path)?,
        other => other?,
    };
    check_length(&database, size(path))?;
    limit_steps(database, size(path) + log_bytes)
}

/// Whether a file is a database, sound or not.
///
/// On Unix, closing a file drops the locks that any thread has on it, unless it is SQLite that closes it.
pub(crate) fn is_database(path: &Path) -> bool {
    if !path.is_file() || size(path) < HEADER_BYTES {
        return false;
    }
    let Ok(database) = open_unlocked(path) else { return false };
    let error = database.execute_batch("PRAGMA schema_version").err();
    error.is_none_or(|error| error.sqlite_error_code() != Some(ErrorCode::NotADatabase))
}

/// Opens a copy of the bytes of a file to read it.
pub(crate) fn open_bytes(bytes: &[u8]) -> Result<Connection> {
    limit_steps(copy_of(bytes)?, bytes.len() as u64)
}

/// A connection that has taken no lock yet. On closing, it leaves alone a log that was there before it.
pub(crate) fn connect(path: &Path, flags: OpenFlags) -> Result<Connection> {
    // A relative path that starts with `file:` would be taken for a URI.
    let absolute = std::path::absolute(path).map_err(|_| failure(ffi::SQLITE_CANTOPEN))?;
    let database = Connection::open_with_flags(absolute, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
    database.busy_timeout(BRIEF_WAIT)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, beside(path, LOG).exists())?;
    distrust(database)
}

/// A database in memory that starts as the bytes of a file, of which there may be none.
pub(crate) fn copy_of(bytes: &[u8]) -> Result<Connection> {
    let mut database = Connection::open_in_memory()?;
    if !bytes.is_empty() {
        // A database in memory cannot have a log.
        let (before, rest) = bytes.split_at(JOURNAL_MODE.min(bytes.len()));
        let after = rest.get(NO_LOG.len()..).unwrap_or_default();
        database.deserialize_read_exact(MAIN_DB, before.chain(&NO_LOG[..]).chain(after), bytes.len(), false)?;
        check_length(&database, bytes.len() as u64)?;
    }
    distrust(database)
}

/// A name as SQL quotes it, so that it can be nothing else.
pub(crate) fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\"").replace('\0', " "))
}

/// One of the files that SQLite keeps beside a database.
pub(crate) fn beside(database: &Path, suffix: &str) -> PathBuf {
    let database = database.canonicalize().unwrap_or_else(|_| database.to_owned());
    OsString::from_iter([database.as_os_str(), suffix.as_ref()]).into()
}

/// The error that SQLite gives with one of its codes.
pub(crate) fn failure(code: i32) -> rusqlite::Error {
    rusqlite::Error::SqliteFailure(ffi::Error::new(code), None)
}

/// What an error says of the file's state, if it is about that.
pub(crate) fn state_of_file(error: &rusqlite::Error) -> Option<&'static str> {
    Some(match error.sqlite_error_code()? {
        ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked => {
            "it is locked by another program: save or end the edit there, and try again"
        }
        ErrorCode::DatabaseCorrupt => "it is damaged or cut short",
        ErrorCode::NotADatabase => "it is not a GeoPackage, or its header is damaged",
        ErrorCode::ReadOnly => "it needs permission to write to it and to its folder",
        _ => return None,
    })
}

fn begin_reading(database: Connection) -> Result<Connection> {
    // The first read takes the lock.
    database.execute_batch("PRAGMA query_only = ON; BEGIN")?;
    database.query_row("SELECT count(*) FROM sqlite_schema", [], |_| Ok(()))?;
    Ok(database)
}

/// As in a folder that cannot be written to, or on a file system that has no locks.
fn cannot_lock(error: &rusqlite::Error) -> bool {
    matches!(error.sqlite_error_code(), Some(ErrorCode::CannotOpen | ErrorCode::ReadOnly | ErrorCode::SystemIoFailure))
}

fn open_unlocked(path: &Path) -> Result<Connection> {
    let absolute = std::path::absolute(path).map_err(|_| failure(ffi::SQLITE_CANTOPEN))?;
    let escaped = String::from_iter(absolute.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02X}")));
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    distrust(Connection::open_with_flags(format!("file:{escaped}?immutable=1"), flags)?)
}

fn asks_for_log(path: &Path) -> bool {
    let mut header = [0; JOURNAL_MODE + HAS_LOG.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut header)).is_ok() && header.ends_with(&HAS_LOG)
}

/// SQLite notices that whole pages are missing, but reads the missing end of the last one as zeros.
fn check_length(database: &Connection, bytes: u64) -> Result<()> {
    let number = |pragma| database.pragma_query_value(None, pragma, |row| row.get::<_, u32>(0)).map(u64::from);
    let pages = number("page_count")?.max(1);
    let page_bytes = number("page_size")?;
    if !bytes.is_multiple_of(page_bytes) && bytes < pages * page_bytes {
        return Err(failure(ffi::SQLITE_CORRUPT));
    }
    Ok(())
}

/// Keeps a file from running its own code.
fn distrust(database: Connection) -> Result<Connection> {
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, false)?;
    Ok(database)
}

/// Keeps a file of this many bytes from running for ever.
fn limit_steps(mut database: Connection, bytes: u64) -> Result<Connection> {
    let mut millions_left = MILLIONS_OF_STEPS + bytes / BYTES_PER_MILLION_STEPS;
    let is_spent = move || {
        millions_left = millions_left.saturating_sub(1);
        millions_left == 0
    };
    database.progress_handler(1_000_000, Some(is_spent))?;
    Ok(database)
}

/// It is 0 for a file that is not there.
fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |metadata| metadata.len())
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        if error.sqlite_error_code() == Some(ErrorCode::OperationInterrupted) {
            return Self::new("the layer is a view whose query takes too long");
        }
        let cause = match (&error, state_of_file(&error)) {
            (_, Some(state)) => state.to_owned(),
            // Its own text would quote our query.
            (rusqlite::Error::SqlInputError { msg, .. }, None) => msg.clone(),
            _ => error.to_string(),
        };
        Self::new(format!("the GeoPackage cannot be read: {}", cause.replace(char::is_control, " ")))
    }
}
