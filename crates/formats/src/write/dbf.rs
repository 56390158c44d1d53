//! The `.dbf` of a shapefile, in dBASE III. Its date is fixed, so that the same cells give the same bytes.

use std::io::{self, Write};

use super::{Cells, Column, column::Names};
use crate::{Value, ValueKind, Warning};

/// The longest shortest decimal of an `f64`, as in `-2.2250738585072014e-308`.
const REAL_WIDTH: usize = 24;
/// The widest that is read as an integer of 32 bits.
const INTEGER_WIDTH: usize = 9;
const TEXT_BYTES: usize = 254;
const NAME_BYTES: usize = 10;

pub(super) struct Dbf<'a> {
    fields: Vec<Field<'a>>,
    rows: usize,
}

struct Field<'a> {
    name: String,
    column: Column<'a>,
    /// The bytes of the longest value.
    longest: usize,
}

impl<'a> Dbf<'a> {
    pub(super) fn new(cells: &Cells<'a>) -> Self {
        let (mut names, rows) = (Names::default(), cells.len());
        let field = |(name, column): (String, Column<'a>)| {
            let name = name.replace(|c: char| c.is_control() || (c.is_ascii() && !c.is_alphanumeric()), "_");
            let length = |row| match column.get(row) {
                Value::Text(text) => text.len(),
                Value::Integer(value) => value.unsigned_abs().max(1).ilog10() as usize + 1 + usize::from(value < 0),
                _ => 0,
            };
            Field { name: names.unique(&name, NAME_BYTES), column, longest: (0..rows).map(length).max().unwrap_or(0) }
        };
        Self { fields: cells.layer_columns().into_iter().map(field).collect(), rows }
    }

    /// Whether a `.cpg` must say that the text is UTF-8.
    pub(super) fn has_text(&self) -> bool {
        self.fields.iter().any(|field| field.layout().0 == b'C' || !field.name.is_ascii())
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.fields.iter().filter(|field| field.longest > TEXT_BYTES).map(|field| Warning::Attributes {
            cause: format!("a shapefile holds {TEXT_BYTES} bytes of text, so some values of {:?} were cut", field.name),
        })
    }

    pub(super) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let short = |value| u16::try_from(value).map_err(|_| io::Error::other("too many columns for a shapefile"));
        out.write_all(&[3, 100, 1, 1])?;
        out.write_all(&u32::try_from(self.rows).map_err(io::Error::other)?.to_le_bytes())?;
        out.write_all(&short(32 * self.fields.len() + 33)?.to_le_bytes())?;
        out.write_all(&short(1 + self.fields.iter().map(|field| field.layout().1).sum::<usize>())?.to_le_bytes())?;
        out.write_all(&[0; 20])?;
        for field in &self.fields {
            let (mut descriptor, (code, width, decimals)) = ([0; 32], field.layout());
            descriptor[..field.name.len()].copy_from_slice(field.name.as_bytes());
            (descriptor[11], descriptor[16], descriptor[17]) = (code, width as u8, decimals);
            out.write_all(&descriptor)?;
        }
        out.write_all(b"\r")?;
        let mut text = Vec::new();
        for row in 0..self.rows {
            out.write_all(b" ")?;
            for field in &self.fields {
                let (code, width, _) = field.layout();
                text.clear();
                match (code, field.column.get(row)) {
                    (b'L', Value::Boolean(value)) => text.push(if value { b'T' } else { b'F' }),
                    (b'L', _) => text.push(b'?'),
                    (b'D', Value::Text(date)) => text.extend(date.bytes().filter(u8::is_ascii_digit)),
                    (b'D', _) => text.extend(b"00000000"),
                    (_, Value::Text(value)) => text.extend(value[..value.floor_char_boundary(width)].bytes()),
                    (_, value) => write!(text, "{value}")?,
                }
                let padding = &[b' '; TEXT_BYTES][text.len()..width];
                let parts = if code == b'N' { [padding, &text] } else { [&text, padding] };
                parts.into_iter().try_for_each(|part| out.write_all(part))?;
            }
        }
        out.write_all(b"\x1a")
    }
}

impl Field<'_> {
    /// The letter of the type, the width, and the count of decimals.
    fn layout(&self) -> (u8, usize, u8) {
        match self.column.kind() {
            ValueKind::Integer => (b'N', self.longest.max(INTEGER_WIDTH), 0),
            ValueKind::Real => (b'N', REAL_WIDTH, 15),
            ValueKind::Boolean => (b'L', 1, 0),
            ValueKind::Date => (b'D', 8, 0),
            ValueKind::Text | ValueKind::DateTime => (b'C', self.longest.clamp(1, TEXT_BYTES), 0),
        }
    }
}
