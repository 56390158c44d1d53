//! The dBASE table that holds a shapefile's attributes.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::{Attribute, Attributes, Value, ValueKind, limits};

const DESCRIPTOR_BYTES: usize = 32;

/// The code page of each language driver, the byte that states it where there is no `.cpg`.
#[rustfmt::skip]
const LANGUAGE_DRIVERS: [(&[u8], u16); 21] = [
    (&[0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b], 437),
    (&[0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37], 850),
    (&[0x1f, 0x22, 0x23, 0x40, 0x64, 0x87], 852), (&[0x08, 0x17, 0x66], 865), (&[0x26, 0x65], 866),
    (&[0x24], 860), (&[0x67], 861), (&[0x1c, 0x6c], 863), (&[0x6a, 0x86], 737), (&[0x6b, 0x88], 857),
    (&[0x13, 0x7b], 932), (&[0x4d, 0x7a], 936), (&[0x4e, 0x79], 949), (&[0x4f, 0x78], 950), (&[0x50, 0x7c], 874),
    (&[0xc8], 1250), (&[0xc9], 1251), (&[0xcb], 1253), (&[0xca], 1254), (&[0x7d], 1255), (&[0x7e], 1256),
];

pub(super) struct Dbf<'a> {
    descriptors: Vec<&'a [u8]>,
    /// Whole records only.
    body: &'a [u8],
    width: usize,
    language_driver: u8,
}

impl<'a> Dbf<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let header = bytes.get(..DESCRIPTOR_BYTES)?;
        let [start, width] = [8, 10].map(|i| usize::from(u16::from_le_bytes([header[i], header[i + 1]])));
        let descriptors = bytes.get(DESCRIPTOR_BYTES..start)?.chunks_exact(DESCRIPTOR_BYTES);
        let descriptors = descriptors.take_while(|descriptor| descriptor[0] != b'\r').collect();
        let body = &bytes[start..];
        let body = &body[..body.len().checked_div(width)? * width];
        Some(Self { descriptors, body, width, language_driver: header[29] })
    }

    pub(super) fn len(&self) -> usize {
        self.body.len() / self.width
    }

    pub(super) fn values(&self) -> usize {
        self.len() * self.descriptors.len()
    }

    /// Editors delete a feature by marking its record here, and leave its shape in place.
    pub(super) fn is_deleted(&self, record: usize) -> bool {
        self.body.get(record * self.width) == Some(&b'*')
    }

    /// The attributes of some records, or `None` past a limit. What goes wrong is added to `doubts`.
    pub(super) fn attributes(
        &self,
        records: &[usize],
        cpg: Option<&str>,
        doubts: &mut Vec<String>,
    ) -> Option<Attributes> {
        let count = self.descriptors.len();
        (count <= limits::COLUMNS && count * records.len() <= limits::VALUES).then_some(())?;
        let stated = cpg.map(str::trim).filter(|label| !label.is_empty()).and_then(|label| {
            let found = Charset::named(label);
            doubts.extend(
                found.is_none().then(|| format!("the .cpg names an unknown encoding, {}", crate::error::quoted(label))),
            );
            found
        });
        let driver = LANGUAGE_DRIVERS.iter().find(|(drivers, _)| drivers.contains(&self.language_driver));
        let charset = stated.or_else(|| Charset::numbered(driver?.1));
        let (mut columns, mut end, mut is_lossy) = (Vec::new(), 1, false);
        for descriptor in &self.descriptors {
            let mut decode = |bytes| {
                let text = Charset::decode(charset, bytes);
                is_lossy |= text.contains('\u{fffd}');
                text
            };
            let name = decode(descriptor[..11].split(|&byte| byte == 0).next().unwrap_or_default());
            let (code, start) = (descriptor[11], end);
            end += usize::from(descriptor[16]);
            let kind = match code {
                b'N' if descriptor[17] == 0 => ValueKind::Integer,
                b'N' | b'F' => ValueKind::Real,
                b'L' => ValueKind::Boolean,
                b'D' => ValueKind::Date,
                b'C' => ValueKind::Text,
                _ => {
                    doubts.push(format!(
                        "the column {name:?} was left out: its type, {:?}, is not read",
                        char::from(code)
                    ));
                    continue;
                }
            };
            let mut column = Attribute::empty(name.trim(), Some(kind));
            for (row, record) in records.iter().enumerate() {
                let record = self.body.get(record * self.width..(record + 1) * self.width);
                let Some(field) = record.and_then(|record| record.get(start..end)) else { continue };
                set_field(&mut column, row, kind, decode(field).trim_end_matches([' ', '\0']));
            }
            columns.push(column);
        }
        doubts
            .extend(is_lossy.then(|| "some text of the .dbf is not in the encoding that is stated for it".to_owned()));
        Some(columns.into_iter().collect())
    }
}

fn set_field(column: &mut Attribute, row: usize, kind: ValueKind, field: &str) {
    let bare = field.trim_start();
    let date;
    let value = match kind {
        _ if bare.is_empty() => Value::Null,
        ValueKind::Text => Value::Text(field),
        ValueKind::Boolean if bare.starts_with(['T', 't', 'Y', 'y']) => Value::Boolean(true),
        ValueKind::Boolean if bare.starts_with(['F', 'f', 'N', 'n']) => Value::Boolean(false),
        ValueKind::Date if bare.len() == 8 && bare.is_ascii() && bare != "00000000" => {
            date = format!("{}-{}-{}", &bare[..4], &bare[4..6], &bare[6..]);
            Value::Text(&date)
        }
        ValueKind::Boolean | ValueKind::Date => Value::Null,
        // A missing number is a run of asterisks.
        _ => {
            bare.parse().map(Value::Integer).or(bare.replace(',', ".").parse().map(Value::real)).unwrap_or(Value::Null)
        }
    };
    column.set(row, value);
}

#[derive(Clone, Copy)]
enum Charset {
    Web(&'static Encoding),
    /// One of the DOS code pages, which the web's list lacks.
    Dos(&'static oem_cp::code_table_type::TableType),
}

impl Charset {
    /// From the text of a `.cpg`: `UTF-8`, `1251`, `ANSI 1251`, `CP1251`, `88595`, `Big5` and the like.
    fn named(label: &str) -> Option<Self> {
        let label = label.trim_start_matches('\u{feff}');
        let web = |label: &str| Encoding::for_label(label.as_bytes()).map(Self::Web);
        let digits: String = label.chars().filter(char::is_ascii_digit).collect();
        web(label).or_else(|| match digits.strip_prefix("8859") {
            Some(part) => web(&format!("iso-8859-{part}")),
            None if digits == "8" => Some(Self::Web(UTF_8)),
            None => Self::numbered(digits.parse().ok()?),
        })
    }

    fn numbered(page: u16) -> Option<Self> {
        let dos = || oem_cp::code_table::DECODING_TABLE_CP_MAP.get(&page).map(Self::Dos);
        codepage::to_encoding(page).map(Self::Web).or_else(dos)
    }

    /// With no encoding stated, what is not UTF-8 is taken for Windows-1252.
    fn decode(charset: Option<Self>, bytes: &[u8]) -> Cow<'_, str> {
        // A full field may end in the middle of a character.
        let utf8 = match str::from_utf8(bytes) {
            Err(error) if error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii() => {
                str::from_utf8(&bytes[..error.valid_up_to()])
            }
            other => other,
        };
        match (charset, utf8) {
            (None, Ok(text)) => text.into(),
            (Some(Self::Web(encoding)), Ok(text)) if encoding == UTF_8 => text.into(),
            (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
            (Some(Self::Web(encoding)), _) => encoding.decode_without_bom_handling(bytes).0,
            (Some(Self::Dos(table)), _) => table.decode_string_lossy(bytes).into(),
        }
    }
}
