//! Splitting a table into rows of fields.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};

use super::{
    row::{Origin, Row},
    sheet::Sheet,
};
use crate::{
    error::Fault,
    limits::{self, check_count},
    memory,
    read::text::count_byte,
};

/// How many rows, and how many bytes, are searched for the header and the delimiter.
const HEAD_ROWS: usize = 200;
const HEAD_BYTES: usize = 1 << 20;
/// In the order of trial: those that cannot be part of a number come first.
const DELIMITERS: &[u8; 4] = b"\t;|,";
/// The copies of a text that are made to mend its line ends, and to keep its attributes.
const COPIES_FOR_RETURNS: u64 = 2;
const COPIES_FOR_ATTRIBUTES: u64 = 3;
/// A row starts with room for as many bytes and fields as most tables of points need.
const USUAL_BYTES: usize = 64;
const USUAL_FIELDS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of white space.
    Spaces,
    /// A sheet needs none.
    None,
}

pub(in crate::read) enum Table<'a> {
    Text {
        text: Cow<'a, str>,
        /// The delimiter that a first line such as `sep=;` names.
        declared: Option<u8>,
    },
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
    Sheet(Sheet),
}

impl<'a> Table<'a> {
    pub(in crate::read) fn parse(text: &'a str) -> Result<Self, Fault> {
        let returns = count_byte(text, b'\r');
        // One more line is allowed for the header.
        let lines = count_byte(text, b'\n').max(returns).saturating_sub(1);
        check_count(lines, limits::SITES, "rows")?;
        // Whatever the delimiter is, and whether the commas part fields or vertices.
        let marks: usize = DELIMITERS.iter().map(|&mark| count_byte(text, mark)).sum();
        let others = marks.saturating_sub(lines);
        let mut copies = 0;
        if returns > 0 {
            copies += COPIES_FOR_RETURNS;
        }
        if others > 1 {
            copies += COPIES_FOR_ATTRIBUTES;
        }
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
        Ok(Self::Text { text, declared })
    }

    /// In the order of trial.
    pub(super) fn delimiters(&self) -> Vec<Delimiter> {
        match self {
            Self::Text { declared: Some(byte), .. } => vec![Delimiter::Byte(*byte)],
            Self::Text { .. } => DELIMITERS.map(Delimiter::Byte).into_iter().chain([Delimiter::Spaces]).collect(),
            Self::Sheet(_) => vec![Delimiter::None],
        }
    }

    /// The rows that are not empty.
    pub(super) fn rows(&self, delimiter: Delimiter) -> impl Iterator<Item = Row> {
        self.rows_within(usize::MAX, delimiter)
    }

    /// The first rows, of which the last may be cut short.
    pub(super) fn head(&self, delimiter: Delimiter) -> impl Iterator<Item = Row> {
        self.rows_within(HEAD_BYTES, delimiter).take(HEAD_ROWS)
    }

    /// The first delimiter that gives a row which passes `test`, and the first such row.
    pub(super) fn find(&self, test: impl Fn(&Row) -> bool) -> Option<(Delimiter, Row)> {
        self.delimiters().into_iter().find_map(|delimiter| {
            let row = self.head(delimiter).find(|row| !row.is_comment() && test(row))?;
            Some((delimiter, row))
        })
    }

    fn rows_within(&self, bytes: usize, delimiter: Delimiter) -> impl Iterator<Item = Row> {
        let rows: Box<dyn Iterator<Item = Row>> = match self {
            Self::Sheet(sheet) => Box::new(sheet.rows()),
            Self::Text { text, .. } => {
                let text = &text[..text.floor_char_boundary(bytes)];
                match delimiter {
                    Delimiter::Byte(byte) => Box::new(split_at_byte(text, byte)),
                    _ => Box::new(split_at_spaces(text)),
                }
            }
        };
        rows.filter(|row| row.width() > 0)
    }
}

fn split_at_spaces(text: &str) -> impl Iterator<Item = Row> {
    text.lines().zip(1..).map(|(line, number)| {
        // NumPy writes its header as `# x y`, which must have as many fields as the rows.
        let line = line.strip_prefix("# ").map_or(Cow::Borrowed(line), |rest| format!("#\u{a0}{rest}").into());
        let fields = line.split([' ', '\t']).filter(|field| !field.is_empty()).collect();
        Row::new(number, fields, Origin::Spaced)
    })
}

fn split_at_byte(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = ReaderBuilder::new();
    let mut reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let start = reader.position().clone();
        let mut fields = StringRecord::with_capacity(USUAL_BYTES, USUAL_FIELDS);
        // Flexible records of valid UTF-8 in memory cannot fail to read.
        if !reader.read_record(&mut fields).ok()? {
            return None;
        }
        let raw = &text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
        let empty_lines = raw.iter().take_while(|&&byte| byte == b'\n').count();
        let has_odd_quotes = || raw.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        let has_open_quote = fields.as_slice().contains('\n') && has_odd_quotes();
        Some(Row::new(start.line() as usize + empty_lines, fields, Origin::Delimited { has_open_quote }))
    })
}
