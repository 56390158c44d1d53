//! The rows of a table that hold its data.

use super::{
    row::{CellKind, Row},
    rows::{Delimiter, Table},
};
use crate::{
    Place,
    error::Fault,
    read::{
        number::{Habit, Mark, Numbers, Settled, is_number},
        wkt::is_wkt,
    },
};

/// Labels of a row that sums the others.
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];
/// This many characters tell the type of a geometry, with its system before it.
const TELLING_CHARACTERS: usize = 100;

pub(super) struct Body<'a> {
    table: &'a Table<'a>,
    delimiter: Delimiter,
    /// The header, or else the first row of data.
    pub(super) first: Row,
    pub(super) has_header: bool,
}

/// The numbers in some columns.
pub(super) struct Values {
    /// Row by row.
    pub(super) numbers: Vec<f64>,
    /// The place of each row.
    pub(super) places: Vec<Place>,
    pub(super) habit: Habit,
}

/// A row that may be the header.
struct Candidate<'a, T> {
    body: Body<'a>,
    columns: Result<T, Fault>,
    is_above_numbers: bool,
}

impl<'a> Body<'a> {
    pub(super) fn from_row(table: &'a Table<'a>, delimiter: Delimiter, first: &Row) -> Self {
        Self { table, delimiter, first: first.clone(), has_header: false }
    }

    /// Finds a header that `recognise` accepts. A title may hold the same words, so the first that
    /// stands directly above numbers wins.
    pub(super) fn under_header<T>(
        table: &'a Table<'a>,
        recognise: impl Fn(&Row) -> Result<Option<T>, Fault>,
    ) -> Result<Option<(Self, T)>, Fault> {
        let mut candidates = Vec::new();
        for delimiter in table.delimiters() {
            let rows: Vec<Row> = table.head(delimiter).collect();
            for (index, row) in rows.iter().enumerate() {
                let next = rows[index + 1..].iter().find(|next| !next.is_comment());
                // Any sentence splits at its spaces.
                let is_sentence =
                    delimiter == Delimiter::Spaces && next.is_some_and(|next| next.width() != row.width());
                if !is_sentence && let Some(columns) = recognise(row).transpose() {
                    let body = Self { table, delimiter, first: row.clone(), has_header: true };
                    let is_above_numbers = next.is_some_and(|next| next.fields().any(is_number));
                    candidates.push(Candidate { body, columns, is_above_numbers });
                }
            }
        }
        let best = candidates.into_iter().min_by_key(|header| (!header.is_above_numbers, header.body.first.number));
        let Some(Candidate { body, columns, .. }) = best else { return Ok(None) };
        let mut above = table.head(body.delimiter).take_while(|row| row.number < body.first.number);
        if let Some(row) = above.find(|row| row.width() >= body.first.width() && row.fields().all(is_number)) {
            return Err(Fault::at(row.place(), format!("numbers come before the header in {}", body.first.place())));
        }
        Ok(Some((body, columns?)))
    }

    /// Visits the rows of data, of which `columns` are going to be read. One that starts like a comment is among them
    /// if those columns hold data.
    pub(super) fn each_row(
        &self,
        columns: &[usize],
        mut visit: impl FnMut(&Row) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let expected = self.first.fields().count();
        for row in self.table.rows(self.delimiter) {
            let is_data = if self.has_header && (row.number <= self.first.number || self.repeats_header(&row)) {
                false
            } else if row.is_comment() {
                has_data(&row, columns, expected)
            } else {
                row.number >= self.first.number
            };
            if is_data {
                self.check(&row, expected)?;
                visit(&row)?;
            }
        }
        Ok(())
    }

    /// The numbers in some columns. Each row is also shown to `visit`.
    pub(super) fn values(
        &self,
        columns: &[usize],
        mut visit: impl FnMut(&Row) -> Result<(), Fault>,
    ) -> Result<Values, Fault> {
        let mut numbers = Numbers::default();
        let mut places = Vec::new();
        self.each_row(columns, |row| {
            visit(row)?;
            places.push(row.place());
            columns.iter().try_for_each(|&column| push_number(&mut numbers, row, column))
        })?;
        let Settled { values, habit, .. } = numbers.finish(self.habit())?;
        Ok(Values { numbers: values, places, habit })
    }

    /// Semicolons between fields are the habit of locales with a decimal comma.
    pub(super) fn habit(&self) -> Habit {
        match self.delimiter {
            Delimiter::Byte(b';') => Habit::Known { mark: Mark::Comma, groups_thousands: false },
            _ => Habit::Unknown,
        }
    }

    /// The start of the first field of a column that is not empty.
    pub(super) fn first_value(&self, column: usize) -> String {
        let rows = self.table.head(self.delimiter).filter(|row| row.number > self.first.number);
        let mut values = rows.map(|row| String::from_iter(row.field(column).chars().take(TELLING_CHARACTERS)));
        values.find(|value| !value.is_empty()).unwrap_or_default()
    }

    fn repeats_header(&self, row: &Row) -> bool {
        row.fields().eq(self.first.fields())
    }

    /// `expected` is the number of fields in the first row.
    fn check(&self, row: &Row, expected: usize) -> Result<(), Fault> {
        // Fields out of step would put another column's value in the place of ours.
        let count = row.fields().count();
        let may_be_short = self.has_header && self.delimiter != Delimiter::Spaces;
        if row.width() > expected || (count < expected && !may_be_short) {
            let hint = match self.delimiter {
                Delimiter::Byte(b',') if count > expected => ": a decimal comma needs semicolons between the columns",
                _ => "",
            };
            let cause = format!("{} has {expected} fields, and this row has {count}{hint}", self.first.place());
            return Err(Fault::at(row.place(), cause));
        }
        let label = row.fields().find(|field| !field.is_empty()).unwrap_or_default().trim_end_matches(':');
        if TOTALS.iter().any(|total| label.eq_ignore_ascii_case(total)) {
            return Err(Fault::at(row.place(), "this looks like a row of totals: remove or rename it"));
        }
        if row.has_open_quote() {
            return Err(Fault::at(row.place(), "a quotation mark is not closed"));
        }
        Ok(())
    }
}

/// Whether all the `columns` hold a number or a geometry; or some do, in a whole row whose others are empty.
fn has_data(row: &Row, columns: &[usize], expected: usize) -> bool {
    let fields = || columns.iter().map(|&column| row.field(column));
    let is_data = |field: &str| is_number(field) || is_wkt(field);
    let has_gaps = fields().any(is_data) && fields().all(|field| field.is_empty() || is_data(field));
    fields().all(is_data) || (has_gaps && row.fields().count() == expected)
}

fn push_number(numbers: &mut Numbers, row: &Row, column: usize) -> Result<(), Fault> {
    let field = row.field(column);
    match row.kind(column) {
        Some(CellKind::Number) if let Ok(value) = field.parse() => {
            numbers.push_value(value);
            Ok(())
        }
        Some(CellKind::Formula) => Err(unsaved_formula(row)),
        _ => numbers.push(field, row.place()),
    }
}

pub(super) fn unsaved_formula(row: &Row) -> Fault {
    Fault::at(row.place(), "a formula has no saved value: open the workbook in a spreadsheet, and save it")
}
