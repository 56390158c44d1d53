//! The cells of one sheet.

use std::rc::Rc;

use super::{
    book::{Book, walk},
    dates::{self, Shown},
    strings::{Runs, unescaped},
};
use crate::{
    Place,
    error::Fault,
    limits::{self, check_count},
    read::{
        archive::Archive,
        table::{Cell, CellKind, Sheet},
        xml::{Step, Tag},
    },
};

/// The last column is `XFD`.
const COLUMN_LETTERS: usize = 3;

pub(super) fn read(archive: &mut Archive, book: &Book, path: &str) -> Result<Sheet, Fault> {
    let mut sheet = Sheet::default();
    let mut row = 0;
    let mut next_column = 0;
    let mut open_cell: Option<Element> = None;
    walk(archive, path, |step| {
        match step {
            // A row or a cell that states no place follows the last.
            Step::Open("row", tag) => {
                row = tag.number("r").unwrap_or(row + 1);
                next_column = 0;
                check_count(row, limits::SITES, "rows")?;
            }
            Step::Open("c", tag) => {
                let column = tag.get("r").and_then(|name| column_of(&name)).unwrap_or(next_column);
                next_column = column + 1;
                open_cell = Some(Element::new(&tag, column, book));
            }
            Step::Close("c", _) => {
                if let Some(mut element) = open_cell.take() {
                    let (kind, text) = element.content(book).map_err(|fault| fault.placed(Place::Row(row)))?;
                    sheet.push(Cell { row, column: element.column, kind, text })?;
                }
            }
            _ => open_cell.iter_mut().for_each(|element| element.step(&step)),
        }
        Ok(())
    })?;
    Ok(sheet)
}

/// A cell as the XML has it.
#[derive(Default)]
struct Element {
    column: usize,
    /// The attribute `t`.
    stated_type: Option<String>,
    shown: Shown,
    /// A number, the index of a shared string, or what a formula last gave.
    value: Option<String>,
    /// An inline string. Some writers repeat it as the value.
    inline: Option<Runs>,
    has_formula: bool,
}

impl Element {
    fn new(tag: &Tag, column: usize, book: &Book) -> Self {
        let style: usize = tag.number("s").unwrap_or_default();
        let shown = book.styles.get(style).copied().unwrap_or_default();
        Self { column, stated_type: tag.get("t"), shown, ..Self::default() }
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Open("f", _) => self.has_formula = true,
            Step::Close("v", text) => self.value = Some((*text).to_owned()),
            Step::Open("is", _) => self.inline = Some(Runs::default()),
            _ => self.inline.iter_mut().for_each(|runs| runs.step(step)),
        }
    }

    fn content(&mut self, book: &Book) -> Result<(CellKind, Rc<str>), Fault> {
        let stated_type = self.stated_type.as_deref().unwrap_or("n");
        let value = self.value.as_deref().unwrap_or_default().trim();
        if let Some(runs) = &mut self.inline
            && (stated_type == "inlineStr" || value.is_empty())
        {
            return Ok((CellKind::Text, runs.take().into()));
        }
        let gave_empty_text = stated_type == "str" && self.value.is_some();
        Ok(match stated_type {
            _ if value.is_empty() && self.has_formula && !gave_empty_text => (CellKind::Formula, "=".into()),
            _ if value.is_empty() => (CellKind::Text, "".into()),
            "s" => {
                let string = value.parse().ok().and_then(|index: usize| book.strings.get(index));
                let damaged = || Fault::new("the workbook is damaged: it lacks the text of a cell");
                (CellKind::Text, Rc::clone(string.ok_or_else(damaged)?))
            }
            "b" => (CellKind::Boolean, matches!(value, "1" | "true").to_string().into()),
            "d" => (CellKind::Date, value.strip_suffix("T00:00:00").unwrap_or(value).into()),
            "n" if let Ok(number) = value.parse::<f64>()
                && number.is_finite() =>
            {
                match self.shown {
                    Shown::Date if let Some(date) = dates::date(number, book.calendar) => (CellKind::Date, date.into()),
                    Shown::Time if let Some(time) = dates::time(number) => (CellKind::Text, time.into()),
                    // A whole number may have more digits than a real keeps.
                    _ if let Ok(whole) = value.parse::<i64>() => (CellKind::Number, whole.to_string().into()),
                    _ => (CellKind::Number, number.to_string().into()),
                }
            }
            _ => (CellKind::Text, unescaped(value).into()),
        })
    }
}

/// From 0, for a cell's name such as `AB12`.
fn column_of(name: &str) -> Option<usize> {
    let letters = name.bytes().take(COLUMN_LETTERS).take_while(u8::is_ascii_alphabetic);
    let digits = letters.map(|letter| usize::from(letter.to_ascii_uppercase() - b'A' + 1));
    digits.reduce(|number, digit| 26 * number + digit).map(|number| number - 1)
}
