//! From a path to bytes, and from bytes to text.

use std::{
    borrow::Cow,
    io::{self, ErrorKind, Read},
    path::{Path, PathBuf},
};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::check_count;
use crate::{Error, Files, Result, error::Fault, limits, memory};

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

/// Whether text is in none of Unicode's encodings.
pub(super) fn is_legacy(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err()
        && Encoding::for_bom(bytes).is_none()
        && !bytes.iter().take(512).any(|&byte| byte == 0)
}

/// Decodes UTF-8, UTF-16 or a legacy code page, which is taken for Windows-1252. Numbers and the names that we look
/// for are ASCII in all of them.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    let binary = match bytes {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or a workbook: unpack it, or save it as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("an old or encrypted Excel workbook: save it as .xlsx or CSV"),
        [0x1f, 0x8b, ..] => Some("compressed with gzip: unpack it"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("in UTF-32: save it as UTF-8"),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some("a TIFF, which can only be a density"),
        _ if bytes.starts_with(b"SQLite format") => Some("a GeoPackage, which is read only as a layer"),
        _ => None,
    };
    if let Some(what) = binary {
        return Err(Fault::new(format!("is {what}")));
    }
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 + even => (UTF_16LE, 0),
        (even, odd) if even > head.len() / 4 + odd => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    if encoding != UTF_8 || str::from_utf8(bytes).is_err() {
        memory::require(&[(bytes.len(), 3)])?;
    }
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if encoding == UTF_8 => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        None => {
            return Err(Fault::new("is damaged or cut short: it is not valid UTF-16"));
        }
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Fault::new("is not text, nor a shapefile, a GeoPackage, a zip archive or a workbook"));
    }
    Ok(text)
}
