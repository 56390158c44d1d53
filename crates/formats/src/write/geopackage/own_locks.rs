//! The locks that this very process holds on a database.
//!
//! On Unix a lock belongs to a process, so it does not keep out another copy of SQLite in the same one. Python has
//! several: ours, `sqlite3`'s and GDAL's. Linux lists every lock; elsewhere nothing is known.

use std::path::Path;

use crate::sqlite::{LOG, beside};

/// The file beside a log, on which its writer holds a lock.
const LOG_INDEX: &str = "-shm";

/// Whether a connection of this process is in a transaction that bars a writer.
pub(super) fn bar_writing(database: &Path) -> bool {
    if beside(database, LOG).exists() {
        kinds(&beside(database, LOG_INDEX)).iter().any(|kind| kind == "WRITE")
    } else {
        are_held(database)
    }
}

/// With a log, even an idle connection holds one.
pub(super) fn are_held(database: &Path) -> bool {
    !kinds(database).is_empty()
}

/// `READ` or `WRITE` for each.
#[cfg(target_os = "linux")]
fn kinds(file: &Path) -> Vec<String> {
    use std::os::unix::fs::MetadataExt;

    let Ok(metadata) = file.metadata() else { return Vec::new() };
    let inode = format!(":{}", metadata.ino());
    let process = std::process::id().to_string();
    let kind = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [_, "POSIX", _, kind, holder, file, ..] if holder == process && file.ends_with(&inode) => Some(kind.to_owned()),
        _ => None,
    };
    std::fs::read_to_string("/proc/locks").unwrap_or_default().lines().filter_map(kind).collect()
}

#[cfg(not(target_os = "linux"))]
fn kinds(_: &Path) -> Vec<String> {
    Vec::new()
}
