//! One row of a table.

use csv::StringRecord;

use crate::{Place, error::quoted, read::number::is_number};

/// A message shows at most this many fields.
const QUOTED_FIELDS: usize = 20;
/// What a spreadsheet shows for a formula that fails, after a `#`.
const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NUM!", "NAME?", "NULL!"];

/// What a cell of a workbook holds.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
pub(in crate::read) enum CellKind {
    Text,
    /// A finite one, as Rust prints it.
    Number,
    /// `true` or `false`.
    Boolean,
    /// In the form of ISO 8601, with or without a time.
    Date,
    /// A formula whose value was not saved.
    Formula,
}

/// What a row was made from.
#[derive(Clone)]
pub(super) enum Origin {
    /// Text with a delimiter, in which a stray quotation mark may have swallowed the rows that follow.
    Delimited { has_open_quote: bool },
    /// Text with spaces between its fields.
    Spaced,
    /// Cells of a workbook, of these kinds.
    Cells(Vec<CellKind>),
}

#[derive(Clone)]
pub(super) struct Row {
    /// The line on which the row starts.
    pub(super) number: usize,
    fields: StringRecord,
    origin: Origin,
}

impl Row {
    pub(super) fn new(number: usize, fields: StringRecord, origin: Origin) -> Self {
        Self { number, fields, origin }
    }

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

    /// `None` in a table of text, which states no types.
    pub(super) fn kind(&self, column: usize) -> Option<CellKind> {
        match &self.origin {
            Origin::Cells(kinds) => Some(kinds.get(column).copied().unwrap_or(CellKind::Text)),
            _ => None,
        }
    }

    /// The number of fields up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        self.fields.len() - self.fields().rev().take_while(|field| field.is_empty()).count()
    }

    pub(super) fn numeric_columns(&self) -> Vec<usize> {
        self.fields().zip(0..).filter(|(field, _)| is_number(field)).map(|(_, column)| column).collect()
    }

    /// In text, a `#` starts a comment, but not in a label such as `#12` or an error such as `#N/A`. The row may
    /// still prove to be data once the columns are known.
    pub(super) fn is_comment(&self) -> bool {
        let Some(rest) = self.field(0).strip_prefix('#') else { return false };
        if matches!(self.origin, Origin::Cells(_)) || ERRORS.contains(&rest) {
            return false;
        }
        let is_label = rest.starts_with(char::is_alphanumeric);
        // A column too narrow for its number shows a run of these signs.
        let is_overflow = rest.bytes().all(|byte| byte == b'#');
        let others = || self.fields().skip(1).filter(|field| !field.is_empty());
        let numbers_follow = self.width() > 1 && others().take(2).all(is_number);
        let has_two_numbers = others().filter(|field| is_number(field)).nth(1).is_some();
        let is_delimited = matches!(self.origin, Origin::Delimited { .. });
        let is_data = ((is_label || is_overflow) && numbers_follow) || (is_label && is_delimited && has_two_numbers);
        !is_data
    }

    pub(super) fn has_open_quote(&self) -> bool {
        matches!(self.origin, Origin::Delimited { has_open_quote: true })
    }

    pub(super) fn quoted(&self) -> String {
        quoted(&Vec::from_iter(self.fields().take(QUOTED_FIELDS)).join(", "))
    }
}

fn trim(field: &str) -> &str {
    field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}
