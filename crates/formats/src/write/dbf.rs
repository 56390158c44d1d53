//! The `.dbf` of a shapefile, in dBASE III. Its date is fixed, so that the same cells give the same bytes.

use std::io::{self, Write};

use super::Cells;
use crate::{Column, Value, ValueKind, Warning, output::column::Names};

/// The longest shortest decimal of an `f64`, as in `-2.2250738585072014e-308`.
const REAL_WIDTH: usize = 24;
/// The widest that is read as an integer of 32 bits.
const INTEGER_WIDTH: usize = 9;
const TEXT_BYTES: usize = 254;
const NAME_BYTES: usize = 10;
/// Readers take the digits that are there, so this only marks a column as one of reals.
const REAL_DECIMALS: u8 = 15;

/// The version, and the date 2000-01-01.
const VERSION_AND_DATE: [u8; 4] = [3, 100, 1, 1];
/// The size of the file's header, and of each field's descriptor.
const BLOCK_BYTES: usize = 32;
// Places in a descriptor.
const TYPE_AT: usize = 11;
const WIDTH_AT: usize = 16;
const DECIMALS_AT: usize = 17;

// The letters of the types.
const NUMBER: u8 = b'N';
const LOGICAL: u8 = b'L';
const DATE: u8 = b'D';
const TEXT: u8 = b'C';
const NO_DATE: &[u8] = b"00000000";

pub(super) struct Dbf<'a> {
    fields: Vec<Field<'a>>,
    rows: usize,
}

struct Field<'a> {
    name: String,
    column: Column<'a>,
    letter: u8,
    width: usize,
    is_cut: bool,
}

impl<'a> Dbf<'a> {
    pub(super) fn new(cells: &Cells<'a>) -> Self {
        let rows = cells.len();
        let mut names = Names::default();
        let field = |(name, column): (String, Column<'a>)| {
            let name = name.replace(|c: char| c.is_control() || (c.is_ascii() && !c.is_alphanumeric()), "_");
            Field::new(names.unique(&name, NAME_BYTES), column, rows)
        };
        Self { fields: cells.layer_columns().into_iter().map(field).collect(), rows }
    }

    /// Whether a `.cpg` must say that the text is UTF-8.
    pub(super) fn has_text(&self) -> bool {
        self.fields.iter().any(|field| field.letter == TEXT || !field.name.is_ascii())
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.fields.iter().filter(|field| field.is_cut).map(|field| Warning::Attributes {
            cause: format!("a shapefile holds {TEXT_BYTES} bytes of text, so some values of {:?} were cut", field.name),
        })
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let short = |value| u16::try_from(value).map_err(|_| io::Error::other("too many columns for a shapefile"));
        // A mark ends the descriptors, and another starts each record.
        let header_bytes = BLOCK_BYTES * (1 + self.fields.len()) + 1;
        let record_bytes = 1 + self.fields.iter().map(|field| field.width).sum::<usize>();
        let mut header = VERSION_AND_DATE.to_vec();
        header.extend(u32::try_from(self.rows).map_err(io::Error::other)?.to_le_bytes());
        header.extend(short(header_bytes)?.to_le_bytes());
        header.extend(short(record_bytes)?.to_le_bytes());
        header.resize(BLOCK_BYTES, 0);
        out.write_all(&header)?;
        self.fields.iter().try_for_each(|field| out.write_all(&field.descriptor()))?;
        out.write_all(b"\r")?;
        let mut text = Vec::new();
        for row in 0..self.rows {
            out.write_all(b" ")?;
            for field in &self.fields {
                field.format(row, &mut text)?;
                let padding = &[b' '; TEXT_BYTES][text.len()..field.width];
                let parts = if field.letter == NUMBER { [padding, &text] } else { [&text, padding] };
                parts.into_iter().try_for_each(|part| out.write_all(part))?;
            }
        }
        out.write_all(b"\x1a")
    }
}

impl<'a> Field<'a> {
    fn new(name: String, column: Column<'a>, rows: usize) -> Self {
        let longest = (0..rows).map(|row| length(column.get(row))).max().unwrap_or(0);
        let (letter, width) = match column.kind() {
            ValueKind::Integer => (NUMBER, longest.max(INTEGER_WIDTH)),
            ValueKind::Real => (NUMBER, REAL_WIDTH),
            ValueKind::Boolean => (LOGICAL, 1),
            ValueKind::Date => (DATE, NO_DATE.len()),
            ValueKind::Text | ValueKind::DateTime => (TEXT, longest.clamp(1, TEXT_BYTES)),
        };
        Self { name, column, letter, width, is_cut: longest > TEXT_BYTES }
    }

    fn descriptor(&self) -> [u8; BLOCK_BYTES] {
        let mut descriptor = [0; BLOCK_BYTES];
        descriptor[..self.name.len()].copy_from_slice(self.name.as_bytes());
        descriptor[TYPE_AT] = self.letter;
        descriptor[WIDTH_AT] = self.width as u8;
        descriptor[DECIMALS_AT] = if self.column.kind() == ValueKind::Real { REAL_DECIMALS } else { 0 };
        descriptor
    }

    /// Replaces `text` with a row's value, unpadded.
    fn format(&self, row: usize, text: &mut Vec<u8>) -> io::Result<()> {
        text.clear();
        match (self.letter, self.column.get(row)) {
            (LOGICAL, Value::Boolean(value)) => text.push(if value { b'T' } else { b'F' }),
            (LOGICAL, _) => text.push(b'?'),
            (DATE, Value::Text(date)) => text.extend(date.bytes().filter(u8::is_ascii_digit)),
            (DATE, _) => text.extend(NO_DATE),
            (_, Value::Text(value)) => text.extend(value[..value.floor_char_boundary(self.width)].bytes()),
            (_, value) => write!(text, "{value}")?,
        }
        Ok(())
    }
}

/// The bytes of a value whose column is as wide as its longest.
fn length(value: Value<'_>) -> usize {
    match value {
        Value::Text(text) => text.len(),
        Value::Integer(integer) => {
            let digits = integer.unsigned_abs().max(1).ilog10() as usize + 1;
            if integer < 0 { digits + 1 } else { digits }
        }
        _ => 0,
    }
}
