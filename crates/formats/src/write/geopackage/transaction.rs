//! Writing to a GeoPackage on the disk: in place, in one transaction, and under SQLite's own locks.

use std::{
    fs,
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use rusqlite::{Connection, MAIN_DB, OpenFlags, config::DbConfig, ffi};

use super::{Failure, check_bytes, checks, own_locks, put_layer};
use crate::{
    Cells,
    sqlite::{self, BRIEF_WAIT},
    write::paths::FileId,
};

/// Once the work is done a refusal would lose it, so the lock is waited for longer.
const WAIT_AFTER_WORK: Duration = Duration::from_secs(20);
/// How often to look at a lock that SQLite cannot wait for.
const PAUSE: Duration = Duration::from_millis(50);

/// Refuses a file that is locked, damaged or no GeoPackage, and a layer that cannot go into it. Nothing is changed.
pub(in crate::write) fn check_file(path: &Path, layer: &str) -> Result<(), Failure> {
    if is_absent_or_empty(path) {
        return check_bytes(&[], layer);
    }
    wait_for_own_locks(path, BRIEF_WAIT)?;
    try_lock(path)?;
    let database = sqlite::open(path)?;
    checks::check_layer(&database, layer)?;
    checks::check_pages(&database)
}

fn try_lock(path: &Path) -> rusqlite::Result<()> {
    let database = sqlite::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    // To try would leave a log behind.
    if database.is_readonly(MAIN_DB)? {
        return Err(sqlite::failure(ffi::SQLITE_READONLY));
    }
    database.execute_batch("BEGIN EXCLUSIVE; ROLLBACK")
}

/// The sole right to change a file. Unless it is committed, all that was done is undone.
pub(in crate::write) struct Transaction {
    database: Connection,
    /// The file, if it was made for this transaction and so must go if that fails.
    made: Option<PathBuf>,
}

impl Transaction {
    /// Creates the file if there is none. The lock keeps out any reader that could hold up the commit.
    pub(in crate::write) fn begin(path: &Path) -> Result<Self, Failure> {
        /// An attempt fails only if the file is removed meanwhile, as by another run that made it and then failed.
        const ATTEMPTS: usize = 3;
        for _ in 0..ATTEMPTS {
            wait_for_own_locks(path, WAIT_AFTER_WORK)?;
            let made = (!path.exists()).then(|| path.to_owned());
            // The last connection folds the log into the file, but cannot tell that it is not the last of its process.
            let keeps_log = own_locks::are_held(path);
            let database = sqlite::connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE)?;
            let opened = FileId::of(path);
            database.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keeps_log)?;
            database.busy_timeout(WAIT_AFTER_WORK)?;
            let transaction = Self { database, made };
            let begun = transaction.database.execute_batch("BEGIN EXCLUSIVE");
            if opened.is_some() && opened == FileId::of(path) {
                begun?;
                return Ok(transaction);
            }
        }
        Err(sqlite::failure(ffi::SQLITE_BUSY).into())
    }

    /// The pages go to the disk at once, so that a full one shows before any output is committed.
    pub(in crate::write) fn put_layer(&self, layer: &str, cells: &Cells) -> Result<(), Failure> {
        put_layer(&self.database, layer, cells)?;
        Ok(self.database.cache_flush()?)
    }

    pub(in crate::write) fn commit(mut self) -> Result<(), Failure> {
        self.database.execute_batch("COMMIT")?;
        self.made = None;
        // While another program keeps the log open, the file would not hold the layer if it were copied alone.
        self.database.execute_batch("PRAGMA wal_checkpoint(PASSIVE)").ok();
        Ok(())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // After a failure of the disk, SQLite has ended the transaction but restores the file only at the next read.
        self.database.execute_batch("ROLLBACK").ok();
        self.database.busy_timeout(Duration::ZERO).ok();
        self.database.execute_batch("PRAGMA schema_version").ok();
        // Another run may have filled the file since, or be about to, so it is looked at under the lock.
        if let Some(path) = &self.made
            && self.database.execute_batch("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE").is_ok()
            && is_absent_or_empty(path)
        {
            fs::remove_file(path).ok();
        }
    }
}

fn is_absent_or_empty(path: &Path) -> bool {
    !path.metadata().is_ok_and(|metadata| metadata.len() > 0)
}

/// No connection may be opened and closed meanwhile: on Unix, closing a file drops all the process's locks on it.
fn wait_for_own_locks(path: &Path, patience: Duration) -> rusqlite::Result<()> {
    let mut waited = Duration::ZERO;
    while own_locks::bar_writing(path) {
        if waited >= patience {
            return Err(sqlite::failure(ffi::SQLITE_BUSY));
        }
        thread::sleep(PAUSE);
        waited += PAUSE;
    }
    Ok(())
}
