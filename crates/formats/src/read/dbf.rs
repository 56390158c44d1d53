//! The dBASE table that holds a shapefile's attributes.

use std::ops::Range;

use super::charset::Charset;
use crate::{Attribute, Attributes, Value, ValueKind, error::quoted, limits};

const HEADER_BYTES: usize = 32;
const DESCRIPTOR_BYTES: usize = 32;
// Where the header has the start of the records, their width, and the language driver.
const START_AT: usize = 8;
const WIDTH_AT: usize = 10;
const DRIVER_AT: usize = 29;
// A descriptor starts with the name. Then it has the type, the width and the number of decimals.
const TYPE_AT: usize = 11;
const FIELD_WIDTH_AT: usize = 16;
const DECIMALS_AT: usize = 17;

pub(super) struct Dbf<'a> {
    fields: Vec<Field<'a>>,
    /// Whole records only.
    body: &'a [u8],
    width: usize,
    language_driver: u8,
}

struct Field<'a> {
    name: &'a [u8],
    type_code: u8,
    has_decimals: bool,
    /// Its bytes in a record.
    span: Range<usize>,
}

impl<'a> Dbf<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let header = bytes.get(..HEADER_BYTES)?;
        let number_at = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let start = number_at(START_AT);
        let width = number_at(WIDTH_AT);
        let descriptors = bytes.get(HEADER_BYTES..start)?.chunks_exact(DESCRIPTOR_BYTES);
        let mut fields = Vec::new();
        // A record starts with the mark of deletion.
        let mut end = 1;
        for descriptor in descriptors.take_while(|descriptor| descriptor[0] != b'\r') {
            let span = end..end + usize::from(descriptor[FIELD_WIDTH_AT]);
            end = span.end;
            let name = descriptor[..TYPE_AT].split(|&byte| byte == 0).next().unwrap_or_default();
            fields.push(Field {
                name,
                type_code: descriptor[TYPE_AT],
                has_decimals: descriptor[DECIMALS_AT] > 0,
                span,
            });
        }
        if end > width {
            return None;
        }
        let body = &bytes[start..];
        let body = &body[..body.len() / width * width];
        Some(Self { fields, body, width, language_driver: header[DRIVER_AT] })
    }

    pub(super) fn len(&self) -> usize {
        self.body.len() / self.width
    }

    pub(super) fn values(&self) -> usize {
        self.len() * self.fields.len()
    }

    /// Editors delete a feature by marking its record here, and leave its shape in place.
    pub(super) fn is_deleted(&self, record: usize) -> bool {
        self.body.get(record * self.width) == Some(&b'*')
    }

    /// The attributes of some records, which must exist, or `None` past a limit. What goes wrong is added to `doubts`.
    pub(super) fn attributes(
        &self,
        records: &[usize],
        cpg: Option<&str>,
        doubts: &mut Vec<String>,
    ) -> Option<Attributes> {
        if self.fields.len() > limits::COLUMNS || self.fields.len() * records.len() > limits::VALUES {
            return None;
        }
        let charset = self.charset(cpg, doubts);
        let mut is_lossy = false;
        let mut decode = |bytes| {
            let text = charset.decode(bytes);
            is_lossy |= text.contains(char::REPLACEMENT_CHARACTER);
            text
        };
        let mut columns = Vec::new();
        for field in &self.fields {
            let name = decode(field.name);
            let Some(kind) = field.kind() else {
                let type_code = char::from(field.type_code);
                doubts.push(format!("the column {name:?} was left out: its type, {type_code:?}, is not read"));
                continue;
            };
            let mut column = Attribute::empty(name.trim(), Some(kind));
            for (row, record) in records.iter().enumerate() {
                let bytes = &self.body[record * self.width..][field.span.clone()];
                set_field(&mut column, row, kind, decode(bytes).trim_end_matches([' ', '\0']));
            }
            columns.push(column);
        }
        if is_lossy {
            doubts.push("some text of the .dbf is not in the encoding that is stated for it".to_owned());
        }
        Some(columns.into_iter().collect())
    }

    /// That of the `.cpg`, or else that of the language driver.
    fn charset(&self, cpg: Option<&str>, doubts: &mut Vec<String>) -> Charset {
        if let Some(label) = cpg.map(str::trim).filter(|label| !label.is_empty()) {
            match Charset::named(label) {
                Some(charset) => return charset,
                None => doubts.push(format!("the .cpg names an unknown encoding, {}", quoted(label))),
            }
        }
        let charset = Charset::of_driver(self.language_driver);
        if charset.is_none() && str::from_utf8(self.body).is_err() {
            doubts.push(format!(
                "the .dbf has an unknown language driver, {:#04x}, and is read as Windows-1252; if names look wrong, \
                 state its encoding in a .cpg",
                self.language_driver
            ));
        }
        charset.unwrap_or(Charset::Unstated)
    }
}

impl Field<'_> {
    fn kind(&self) -> Option<ValueKind> {
        match self.type_code {
            b'N' if !self.has_decimals => Some(ValueKind::Integer),
            b'N' | b'F' => Some(ValueKind::Real),
            b'L' => Some(ValueKind::Boolean),
            b'D' => Some(ValueKind::Date),
            b'C' => Some(ValueKind::Text),
            _ => None,
        }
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
