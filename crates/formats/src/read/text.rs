//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{error::Fault, memory};

/// This many bytes are looked at for the zeros of UTF-16, and for an XML declaration.
const HEAD_BYTES: usize = 512;
/// A byte of a code page becomes at most three of UTF-8.
const GROWTH: u64 = 3;

/// Whether text is in none of Unicode's encodings and does not state its own, so that [`decode`] must guess.
pub(super) fn is_guessed(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_err()
        && Encoding::for_bom(bytes).is_none()
        && !head(bytes).contains(&0)
        && declared_by_xml(bytes).is_none()
}

/// Decodes UTF-8, UTF-16 or a legacy code page, which is taken for Windows-1252 unless XML declares another. Numbers
/// and the names that we look for are ASCII in all of them.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    if let Some(what) = binary_format(bytes) {
        return Err(Fault::new(format!("is {what}")));
    }
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark_length..];
    if encoding != UTF_8 || str::from_utf8(bytes).is_err() {
        memory::require(&[(bytes.len(), GROWTH)])?;
    }
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if encoding == UTF_8 => {
            let (text, _) = declared_by_xml(bytes).unwrap_or(WINDOWS_1252).decode_without_bom_handling(bytes);
            text
        }
        None => return Err(Fault::new("is damaged or cut short: it is not valid UTF-16")),
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(Fault::new("is not text, nor a shapefile, a GeoPackage, a zip archive or a workbook"));
    }
    Ok(text)
}

/// Counts a byte at the speed of memory, so that a limit is refused before any parsing.
pub(super) fn count_byte(text: &str, wanted: u8) -> usize {
    /// So few that their count fits in a byte, which lets the compiler use vectors.
    const CHUNK_BYTES: usize = 128;
    let count = |sum: u8, &byte: &u8| sum.wrapping_add(if byte == wanted { 1 } else { 0 });
    text.as_bytes().chunks(CHUNK_BYTES).map(|chunk| usize::from(chunk.iter().fold(0, count))).sum()
}

fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(HEAD_BYTES)]
}

fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => Some("a zip archive or a workbook: unpack it, or save it as CSV"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some("an old or encrypted Excel workbook: save it as .xlsx or CSV"),
        [0x1f, 0x8b, ..] => Some("compressed with gzip: unpack it"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("in UTF-32: save it as UTF-8"),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Some("a TIFF, which can only be a density"),
        _ if bytes.starts_with(b"SQLite format") => Some("a GeoPackage, which is read only as a layer"),
        _ => None,
    }
}

/// In UTF-16, every other byte of ASCII is zero. Half of the characters must be such.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = head(bytes);
    let zeros_from = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let even_zeros = zeros_from(0);
    let odd_zeros = zeros_from(1);
    let half_of_characters = head.len() / 4;
    if odd_zeros > half_of_characters + even_zeros {
        UTF_16LE
    } else if even_zeros > half_of_characters + odd_zeros {
        UTF_16BE
    } else {
        UTF_8
    }
}

/// The code page in a declaration such as `<?xml version="1.0" encoding="windows-1251"?>`.
fn declared_by_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head(bytes));
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let (_, after_name) = declaration.split_once("encoding")?;
    let label = after_name.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible())
}
