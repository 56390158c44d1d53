//! A sheet of an `.xlsx` workbook.

mod book;
mod cells;
mod dates;
mod strings;

use self::book::{Book, WORKBOOK};
use super::{archive::Archive, choice::choose, table::Sheet};
use crate::error::Fault;

pub(super) fn is_workbook(archive: &Archive) -> bool {
    archive.find(WORKBOOK).is_some()
}

/// The wanted sheet, or else the only one that is visible and not empty.
pub(super) fn sheet(archive: &mut Archive, wanted: Option<&str>) -> Result<Sheet, Fault> {
    let book = Book::read(archive)?;
    let sheet = if wanted.is_some() {
        let names = Vec::from_iter(book.tabs.iter().map(|tab| tab.name.clone()));
        cells::read(archive, &book, &book.tabs[choose(&names, wanted)?].path)?
    } else {
        only_sheet(archive, &book)?
    };
    sheet.require_memory()?;
    Ok(sheet)
}

fn only_sheet(archive: &mut Archive, book: &Book) -> Result<Sheet, Fault> {
    let mut names = Vec::new();
    let mut last = Sheet::default();
    for tab in book.tabs.iter().filter(|tab| tab.is_visible) {
        let sheet = cells::read(archive, book, &tab.path)?;
        if !sheet.is_empty() {
            names.push(tab.name.clone());
            last = sheet;
        }
    }
    choose(&names, None)?;
    Ok(last)
}
