//! The encoding of a dBASE table's text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252, X_MAC_CYRILLIC};
use oem_cp::{code_table::DECODING_TABLE_CP_MAP, code_table_type::TableType};

/// The language drivers that stand for Windows-1252, and for none. Many programs write these whatever their text is.
const USUAL_DRIVERS: [u8; 5] = [0x00, 0x03, 0x57, 0x58, 0x59];
/// The code page of each other language driver, the byte that states it where there is no `.cpg`.
#[rustfmt::skip]
const LANGUAGE_DRIVERS: [(&[u8], u16); 24] = [
    (&[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b], 437),
    (&[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37], 850),
    (&[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87], 852), (&[0x08, 0x17, 0x66], 865), (&[0x26, 0x65], 866),
    (&[0x24], 860), (&[0x67], 861), (&[0x1c, 0x6c], 863), (&[0x6a, 0x86], 737), (&[0x6b, 0x88], 857),
    (&[0x13, 0x7b], 932), (&[0x4d, 0x7a], 936), (&[0x4e, 0x79], 949), (&[0x4f, 0x78], 950), (&[0x50, 0x7c], 874),
    (&[0xc8], 1250), (&[0xc9], 1251), (&[0xcb], 1253), (&[0xca], 1254), (&[0x7d], 1255), (&[0x7e], 1256),
    (&[0xcc], 1257), (&[0x04], 10_000), (&[0x96], MAC_CYRILLIC),
];
/// The web's list has this under the number of its Ukrainian variant.
const MAC_CYRILLIC: u16 = 10_007;

#[derive(Clone, Copy)]
pub(super) enum Charset {
    /// What is not UTF-8 is taken for Windows-1252.
    Unstated,
    Web(&'static Encoding),
    /// One of the DOS code pages, which the web's list lacks.
    Dos(&'static TableType),
}

impl Charset {
    /// From the text of a `.cpg`: `UTF-8`, `1251`, `ANSI 1251`, `CP1251`, `88595`, `Big5` and the like.
    pub(super) fn named(label: &str) -> Option<Self> {
        let label = label.trim_start_matches('\u{feff}');
        let web = |label: &str| Encoding::for_label(label.as_bytes()).map(Self::Web);
        let digits: String = label.chars().filter(char::is_ascii_digit).collect();
        web(label).or_else(|| match digits.strip_prefix("8859") {
            Some(part) => web(&format!("iso-8859-{part}")),
            None if digits == "8" => Some(Self::Web(UTF_8)),
            None => Self::numbered(digits.parse().ok()?),
        })
    }

    pub(super) fn of_driver(driver: u8) -> Option<Self> {
        if USUAL_DRIVERS.contains(&driver) {
            return Some(Self::Unstated);
        }
        let (_, page) = LANGUAGE_DRIVERS.iter().find(|(drivers, _)| drivers.contains(&driver))?;
        Self::numbered(*page)
    }

    fn numbered(page: u16) -> Option<Self> {
        let web = if page == MAC_CYRILLIC { Some(X_MAC_CYRILLIC) } else { codepage::to_encoding(page) };
        web.map(Self::Web).or_else(|| DECODING_TABLE_CP_MAP.get(&page).map(Self::Dos))
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let decode_as = |encoding: &'static Encoding| {
            let (text, _) = encoding.decode_without_bom_handling(bytes);
            text
        };
        match self {
            Self::Unstated => utf8(bytes).map_or_else(|| decode_as(WINDOWS_1252), Cow::from),
            Self::Web(encoding) if encoding == UTF_8 => utf8(bytes).map_or_else(|| decode_as(UTF_8), Cow::from),
            Self::Web(encoding) => decode_as(encoding),
            Self::Dos(table) => table.decode_string_lossy(bytes).into(),
        }
    }
}

/// A full field may end in the middle of a character, which is dropped if another shows the text to be UTF-8.
fn utf8(bytes: &[u8]) -> Option<&str> {
    match str::from_utf8(bytes) {
        Ok(text) => Some(text),
        Err(error) => {
            let whole = &bytes[..error.valid_up_to()];
            let is_cut = error.error_len().is_none() && !whole.is_ascii();
            str::from_utf8(whole).ok().filter(|_| is_cut)
        }
    }
}
