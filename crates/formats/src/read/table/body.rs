//! The rows of a table that hold its data.

use super::rows::{Delimiter, Row, Table};
use crate::{
    Place,
    error::Fault,
    read::number::{Numbers, is_number},
};

/// Labels of a row that sums the others.
const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "summe", "gesamt"];

pub(super) struct Body<'a> {
    table: &'a Table<'a>,
    delimiter: Delimiter,
    /// The header, or else the first row of data.
    pub(super) first: Row,
    pub(super) has_header: bool,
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
        let mut headers = Vec::new();
        for delimiter in table.delimiters() {
            let rows: Vec<Row> = table.head(delimiter).collect();
            for (index, row) in rows.iter().enumerate() {
                let next = rows[index + 1..].iter().find(|next| !next.is_comment());
                // Any sentence splits at its spaces.
                let is_sentence =
                    delimiter == Delimiter::Spaces && next.is_some_and(|next| next.width() != row.width());
                if let Some(columns) = recognise(row).transpose().filter(|_| !is_sentence) {
                    let rank = (!next.is_some_and(|next| next.fields().any(is_number)), row.number);
                    headers.push((rank, Self { table, delimiter, first: row.clone(), has_header: true }, columns));
                }
            }
        }
        let Some((_, body, columns)) = headers.into_iter().min_by_key(|header| header.0) else { return Ok(None) };
        let mut above = table.head(body.delimiter).take_while(|row| row.number < body.first.number);
        if let Some(row) = above.find(|row| row.width() >= body.first.width() && row.fields().all(is_number)) {
            return Err(Fault::at(row.place(), format!("numbers come before the header in {}", body.first.place())));
        }
        Ok(Some((body, columns?)))
    }

    pub(super) fn each_row(&self, mut visit: impl FnMut(&Row) -> Result<(), Fault>) -> Result<(), Fault> {
        let start = self.first.number + usize::from(self.has_header);
        let expected = self.first.fields().count();
        for row in self.table.rows(self.delimiter).skip_while(|row| row.number < start) {
            let repeats_header = self.has_header && row.fields().eq(self.first.fields());
            if repeats_header || row.is_comment() {
                continue;
            }
            // Fields out of step would put another column's value in the place of ours.
            let count = row.fields().count();
            let may_be_short = self.has_header && self.delimiter != Delimiter::Spaces;
            if row.width() > expected || (count < expected && !may_be_short) {
                let hint = match self.delimiter {
                    Delimiter::Byte(b',') if count > expected => {
                        ": a decimal comma needs semicolons between the columns"
                    }
                    _ => "",
                };
                let cause = format!("{} has {expected} fields, and this row has {count}{hint}", self.first.place());
                return Err(Fault::at(row.place(), cause));
            }
            if TOTALS.iter().any(|label| row.field(0).trim_end_matches(':').eq_ignore_ascii_case(label)) {
                return Err(Fault::at(row.place(), "this looks like a row of totals: remove or rename it"));
            }
            if row.has_open_quote() {
                return Err(Fault::at(row.place(), "a quotation mark is not closed"));
            }
            visit(&row)?;
        }
        Ok(())
    }

    /// The numbers in some columns, row by row, and the place of each row.
    pub(super) fn numbers(&self, columns: &[usize]) -> Result<(Vec<f64>, Vec<Place>), Fault> {
        self.numbers_and(columns, |_| {})
    }

    /// The same, while each row is also shown to `visit`.
    pub(super) fn numbers_and(
        &self,
        columns: &[usize],
        mut visit: impl FnMut(&Row),
    ) -> Result<(Vec<f64>, Vec<Place>), Fault> {
        let (mut numbers, mut places) = (Numbers::default(), Vec::new());
        self.each_row(|row| {
            visit(row);
            places.push(row.place());
            columns.iter().try_for_each(|&column| numbers.push(row.field(column), row.place()))
        })?;
        Ok((numbers.finish(self.has_semicolons())?, places))
    }

    pub(super) fn has_semicolons(&self) -> bool {
        self.delimiter == Delimiter::Byte(b';')
    }

    /// The start of the first field of a column that is not empty.
    pub(super) fn first_value(&self, column: usize) -> String {
        let rows = self.table.head(self.delimiter).filter(|row| row.number > self.first.number);
        let mut values = rows.map(|row| String::from_iter(row.field(column).chars().take(100)));
        values.find(|value| !value.is_empty()).unwrap_or_default()
    }
}
