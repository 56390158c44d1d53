//! Splitting text into rows of fields.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use crate::{
    Place,
    error::{Fault, quoted},
    limits, memory,
    read::{check_count, count_byte, number::is_number},
};

/// How many rows, and how many bytes, are searched for the header and the delimiter.
const HEAD_ROWS: usize = 200;
const HEAD_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of white space.
    Spaces,
}

pub(super) struct Table<'a> {
    text: Cow<'a, str>,
    /// The delimiter that a first line such as `sep=;` names.
    pub(super) declared: Option<u8>,
}

impl<'a> Table<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self, Fault> {
        let returns = count_byte(text, b'\r');
        // One more line is allowed for the header.
        let lines = count_byte(text, b'\n').max(returns).saturating_sub(1);
        check_count(lines, limits::SITES, "rows")?;
        // Whatever the delimiter is, and whether the commas part fields or vertices.
        let marks: usize = b",;\t|".iter().map(|&mark| count_byte(text, mark)).sum();
        let others = marks.saturating_sub(lines);
        let copies = 2 * u64::from(returns > 0) + 3 * u64::from(others > 1);
        memory::require(&[(lines, memory::ROW), (others, memory::VALUE), (text.len(), copies)])?;
        let text = text.trim_end_matches(['\0', '\u{1a}']);
        let declared = match text.trim_start_matches('"').as_bytes() {
            [b's', b'e', b'p', b'=', delimiter, ..] if delimiter.is_ascii() => Some(*delimiter),
            _ => None,
        };
        let text = match returns {
            0 => Cow::Borrowed(text),
            _ => Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")),
        };
        Ok(Self { text, declared })
    }

    /// In the order of trial: those that cannot be part of a number come first.
    pub(super) fn delimiters(&self) -> Vec<Delimiter> {
        match self.declared {
            Some(byte) => vec![Delimiter::Byte(byte)],
            None => b"\t;|,".map(Delimiter::Byte).into_iter().chain([Delimiter::Spaces]).collect(),
        }
    }

    /// The rows that are not empty.
    pub(super) fn rows(&self, delimiter: Delimiter) -> impl Iterator<Item = Row> {
        split(&self.text, delimiter).filter(|row| row.width() > 0)
    }

    /// The first rows, of which the last may be cut short.
    pub(super) fn head(&self, delimiter: Delimiter) -> impl Iterator<Item = Row> {
        let head = &self.text[..self.text.floor_char_boundary(HEAD_BYTES)];
        split(head, delimiter).filter(|row| row.width() > 0).take(HEAD_ROWS)
    }

    /// The first delimiter that gives a row which passes `test`, and the first such row.
    pub(super) fn find<T>(&self, test: impl Fn(&Row) -> Option<T>) -> Option<(Delimiter, Row, T)> {
        self.delimiters().into_iter().find_map(|delimiter| {
            let mut rows = self.head(delimiter).filter(|row| !row.is_comment());
            rows.find_map(|row| test(&row).map(|found| (delimiter, row, found)))
        })
    }
}

fn split(text: &str, delimiter: Delimiter) -> Box<dyn Iterator<Item = Row> + '_> {
    let Delimiter::Byte(byte) = delimiter else {
        return Box::new(text.lines().zip(1..).map(|(line, number)| {
            // NumPy writes its header as `# x y`, which must have as many fields as the rows.
            let line = line.strip_prefix("# ").map_or(Cow::Borrowed(line), |rest| format!("#\u{a0}{rest}").into());
            let fields = line.split([' ', '\t']).filter(|field| !field.is_empty()).collect();
            Row { number, fields, open_quote: false, is_delimited: false }
        }));
    };
    let mut builder = ReaderBuilder::new();
    let mut reader = builder.delimiter(byte).has_headers(false).flexible(true).from_reader(text.as_bytes());
    Box::new(std::iter::from_fn(move || {
        let (start, line) = (reader.position().byte() as usize, reader.position().line() as usize);
        let mut fields = StringRecord::with_capacity(64, 4);
        // Flexible records of valid UTF-8 in memory cannot fail to read.
        reader.read_record(&mut fields).ok().filter(|&more| more)?;
        let raw = &text.as_bytes()[start..reader.position().byte() as usize];
        let number = line + raw.iter().take_while(|&&byte| byte == b'\n').count();
        let open_quote = fields.as_slice().contains('\n') && raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        Some(Row { number, fields, open_quote, is_delimited: true })
    }))
}

#[derive(Clone)]
pub(super) struct Row {
    /// The line on which the row starts.
    pub(super) number: usize,
    fields: StringRecord,
    open_quote: bool,
    /// Whether something other than spaces parts the fields.
    is_delimited: bool,
}

impl Row {
    pub(super) fn place(&self) -> Place {
        Place::Row(self.number)
    }

    pub(super) fn fields(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.fields.iter().map(trim)
    }

    /// Empty past the end of the row.
    pub(super) fn field(&self, column: usize) -> &str {
        trim(self.fields.get(column).unwrap_or_default())
    }

    /// The number of fields up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        self.fields.len() - self.fields().rev().take_while(|field| field.is_empty()).count()
    }

    pub(super) fn numeric_columns(&self) -> Vec<usize> {
        self.fields().zip(0..).filter(|(field, _)| is_number(field)).map(|(_, i)| i).collect()
    }

    /// A `#` starts a comment, but not in a label such as `#12` or an error such as `#N/A`.
    pub(super) fn is_comment(&self) -> bool {
        let Some(rest) = self.field(0).strip_prefix('#') else { return false };
        let is_error = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"].contains(&rest);
        // A column too narrow for its number shows a run of these signs.
        let is_label = rest.starts_with(char::is_alphanumeric) || rest.bytes().all(|byte| byte == b'#');
        let has_numbers =
            self.width() > 1 && self.fields().skip(1).filter(|field| !field.is_empty()).take(2).all(is_number);
        let has_pair = self.fields().skip(1).filter(|field| is_number(field)).nth(1).is_some();
        let is_delimited = rest.starts_with(char::is_alphanumeric) && self.is_delimited;
        !(is_error || (is_label && has_numbers) || (is_delimited && has_pair))
    }

    /// Whether a stray quotation mark has swallowed the rows that follow.
    pub(super) fn has_open_quote(&self) -> bool {
        self.open_quote
    }

    pub(super) fn quoted(&self) -> String {
        quoted(&Vec::from_iter(self.fields().take(20)).join(", "))
    }
}

fn trim(field: &str) -> &str {
    field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}
