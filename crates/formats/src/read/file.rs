//! From a path to bytes.

use std::{
    io::{self, ErrorKind, Read},
    path::{Path, PathBuf},
};

use crate::{
    Error, Files, Result,
    error::Fault,
    limits::{self, check_count},
    memory,
};

/// In lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The existing file beside `path` that has the same stem and this extension, in either case.
pub(crate) fn sidecar(files: Files<'_>, path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.into_iter().map(|spelling| path.with_extension(spelling)).find(|path| files.exists(path))
}

pub(crate) fn read_bytes(files: Files<'_>, path: &Path) -> Result<Vec<u8>> {
    let refuse = |cause: &str| Fault::new(cause).named(path.display());
    let failed = |error: io::Error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => refuse("no such file"),
        ErrorKind::IsADirectory => refuse("is a folder, not a file"),
        ErrorKind::PermissionDenied => refuse("permission to read it is denied"),
        ErrorKind::InvalidFilename | ErrorKind::InvalidInput => refuse("is not a valid file name"),
        ErrorKind::OutOfMemory => refuse("does not fit in this machine's memory"),
        _ => Error::Io { path: path.to_owned(), error },
    };
    let check_size =
        |size| check_count(size, limits::FILE_BYTES as usize, "bytes").map_err(|f| f.named(path.display()));
    let (file, size) = files.open(path).map_err(failed)?;
    let size = usize::try_from(size).unwrap_or(usize::MAX);
    check_size(size)?;
    memory::require(&[(size, 1)]).map_err(|fault| fault.named(path.display()))?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size).map_err(|_| failed(ErrorKind::OutOfMemory.into()))?;
    // A pipe tells no size beforehand.
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len())?;
    Ok(bytes)
}
