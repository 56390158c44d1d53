//! A sheet of an `.xlsx` workbook, as the text of a table, which is then read as any other.

use std::collections::HashMap;

use super::{
    archive::Archive,
    check_count,
    choice::choose,
    file::decode,
    xml::{self, Step},
};
use crate::{error::Fault, limits};

const WORKBOOK: &str = "xl/workbook.xml";
/// Days from 1 March of the year 0 to day 0 of each of Excel's calendars: 30 December 1899, and 1 January 1904.
const EPOCHS: [i64; 2] = [693_899, 695_361];

pub(super) fn is_workbook(archive: &Archive) -> bool {
    archive.find(WORKBOOK).is_some()
}

/// The wanted sheet, or else the only one that is visible and not empty, with commas between its fields.
pub(super) fn sheet(archive: &mut Archive, wanted: Option<&str>) -> Result<String, Fault> {
    let mut book = Workbook::default();
    let sheets = book.read_sheets(archive)?;
    book.read_strings(archive)?;
    book.read_styles(archive)?;
    if wanted.is_some() {
        let names = Vec::from_iter(sheets.iter().map(|sheet| sheet.name.clone()));
        return book.table(archive, &sheets[choose(&names, wanted)?].path);
    }
    let (mut names, mut last) = (Vec::new(), String::new());
    for sheet in sheets.into_iter().filter(|sheet| sheet.is_visible) {
        let table = book.table(archive, &sheet.path)?;
        if !table.is_empty() {
            names.push(sheet.name);
            last = table;
        }
    }
    choose(&names, None).map(|_| last)
}

struct Sheet {
    name: String,
    path: String,
    is_visible: bool,
}

#[derive(Default)]
struct Workbook {
    strings: Vec<String>,
    /// Whether each style shows a number as a date.
    is_date: Vec<bool>,
    is_from_1904: bool,
}

impl Workbook {
    fn read_sheets(&mut self, archive: &mut Archive) -> Result<Vec<Sheet>, Fault> {
        let (mut paths, mut sheets) = (HashMap::new(), Vec::new());
        walk(archive, "xl/_rels/workbook.xml.rels", |step| {
            if let Step::Open("Relationship", tag) = step {
                let absolute = |path: String| path.strip_prefix('/').map_or(format!("xl/{path}"), str::to_owned);
                paths.extend(tag.get("Id").zip(tag.get("Target").map(absolute)));
            }
            Ok(())
        })?;
        walk(archive, WORKBOOK, |step| {
            match step {
                Step::Open("workbookPr", tag) => {
                    self.is_from_1904 |= matches!(tag.get("date1904").as_deref(), Some("1" | "true"));
                }
                Step::Open("sheet", tag) => sheets.push(Sheet {
                    name: tag.get("name").unwrap_or_default(),
                    path: tag.get("id").and_then(|id| paths.remove(&id)).unwrap_or_default(),
                    is_visible: tag.get("state").is_none_or(|state| state == "visible"),
                }),
                _ => {}
            }
            Ok(())
        })?;
        Ok(sheets)
    }

    fn read_strings(&mut self, archive: &mut Archive) -> Result<(), Fault> {
        let (mut string, mut is_phonetic) = (String::new(), false);
        walk(archive, "xl/sharedStrings.xml", |step| {
            match step {
                // A guide to the reading of Japanese, which is not a part of the text.
                Step::Open("rPh", _) => is_phonetic = true,
                Step::Close("rPh", _) => is_phonetic = false,
                Step::Close("t", text) if !is_phonetic => string.push_str(text),
                Step::Close("si", _) => self.strings.push(std::mem::take(&mut string)),
                _ => {}
            }
            check_count(self.strings.len(), limits::VALUES, "values")
        })
    }

    fn read_styles(&mut self, archive: &mut Archive) -> Result<(), Fault> {
        let (mut custom, mut is_in_cell_styles) = (HashMap::new(), false);
        walk(archive, "xl/styles.xml", |step| {
            match step {
                Step::Open("numFmt", tag) => custom.extend(tag.get("numFmtId").zip(tag.get("formatCode"))),
                Step::Open("cellXfs", _) => is_in_cell_styles = true,
                Step::Close("cellXfs", _) => is_in_cell_styles = false,
                Step::Open("xf", tag) if is_in_cell_styles => {
                    let format = tag.get("numFmtId").unwrap_or_default();
                    let is_built_in = matches!(format.parse(), Ok(14..=17 | 22 | 27..=31 | 36 | 50..=58));
                    self.is_date.push(custom.get(&format).map_or(is_built_in, |code| shows_date(code)));
                }
                _ => {}
            }
            Ok(())
        })
    }

    fn table(&self, archive: &mut Archive, path: &str) -> Result<String, Fault> {
        // Each row's number and fields.
        let mut rows: Vec<(usize, Vec<String>)> = Vec::new();
        let (mut row, mut column, mut width, mut bytes) = (0, 0, 0, 0);
        let (mut kind, mut style, mut value) = (None, None, String::new());
        walk(archive, path, |step| {
            match step {
                Step::Open("row", tag) => {
                    (row, column) = (tag.get("r").and_then(|number| number.parse().ok()).unwrap_or(row + 1), 0);
                    check_count(row, limits::SITES, "rows")?;
                }
                Step::Open("c", tag) => {
                    column = tag.get("r").and_then(|cell| column_number(&cell)).unwrap_or(column + 1);
                    (kind, style) = (tag.get("t"), tag.get("s").and_then(|style| style.parse().ok()));
                    value.clear();
                }
                Step::Close("v" | "t", text) => value.push_str(text),
                Step::Close("c", _) if !value.is_empty() && column > 0 => {
                    if rows.last().is_none_or(|last| last.0 != row) {
                        rows.push((row, Vec::new()));
                    }
                    let (field, last) = (self.field(kind.as_deref(), style, &value), rows.len() - 1);
                    (width, bytes) = (width.max(column), bytes + field.len());
                    check_count(width * rows.len(), limits::VALUES, "values")?;
                    check_count(bytes, limits::FILE_BYTES as usize, "bytes")?;
                    let fields = &mut rows[last].1;
                    fields.resize(fields.len().max(column), String::new());
                    fields[column - 1] = field;
                }
                _ => {}
            }
            Ok(())
        })?;
        let (mut table, mut line) = (String::new(), 1);
        for (row, mut fields) in rows {
            fields.resize(width, String::new());
            table.extend(std::iter::repeat_n('\n', row.saturating_sub(line)));
            table.extend([fields.join(",").as_str(), "\n"]);
            line = line.max(row) + 1;
        }
        Ok(table)
    }

    fn field(&self, kind: Option<&str>, style: Option<usize>, value: &str) -> String {
        let text = match kind {
            Some("s") => value.parse().ok().and_then(|index: usize| self.strings.get(index)).map_or("", String::as_str),
            Some("b") => return (value == "1").to_string(),
            None | Some("n") => {
                let is_date = style.and_then(|style| self.is_date.get(style)) == Some(&true);
                match value.parse::<f64>() {
                    Ok(days) if is_date && (0.0..2.9e6).contains(&days) => return date(days, self.is_from_1904),
                    Ok(number) => return number.to_string(),
                    Err(_) => value,
                }
            }
            Some(_) => value,
        };
        // The apostrophe keeps digits that were typed as text from becoming a number.
        let guard = if text.parse::<f64>().is_ok_and(f64::is_finite) { "'" } else { "" };
        format!("\"{guard}{}\"", text.replace("_x000D_", "").replace('"', "\"\""))
    }
}

/// A part that is missing is empty.
fn walk(archive: &mut Archive, path: &str, visit: impl FnMut(Step) -> Result<(), Fault>) -> Result<(), Fault> {
    let Some(index) = archive.find(path) else { return Ok(()) };
    xml::walk(&decode(&archive.unpack(index)?)?, visit)
}

/// From 1, for a cell such as `AB12`.
fn column_number(cell: &str) -> Option<usize> {
    let letters = cell.bytes().take(3).take_while(u8::is_ascii_uppercase);
    letters.map(|letter| usize::from(letter - b'A' + 1)).reduce(|number, digit| 26 * number + digit)
}

/// Whether a number format has a day or a year, outside its quotation marks, brackets and escapes.
fn shows_date(format: &str) -> bool {
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => _ = characters.find(|&next| next == '"'),
            '[' => _ = characters.find(|&next| next == ']'),
            '\\' | '_' | '*' => _ = characters.next(),
            'd' | 'D' | 'y' | 'Y' => return true,
            _ => {}
        }
    }
    false
}

/// In the form of ISO 8601. Years are counted from March, which puts the leap day last.
fn date(days: f64, is_from_1904: bool) -> String {
    let seconds = (days * 86_400.0).round() as i64;
    // Excel takes 1900 for a leap year.
    let days = seconds / 86_400 + EPOCHS[usize::from(is_from_1904)] + i64::from(!is_from_1904 && days < 60.0);
    let (era, day) = (days / 146_097, days % 146_097);
    let year = (day - day / 1460 + day / 36_524 - day / 146_096) / 365;
    let day = day - (365 * year + year / 4 - year / 100);
    let month = (5 * day + 2) / 153;
    let (year, day) = (400 * era + year + i64::from(month >= 10), day - (153 * month + 2) / 5 + 1);
    let date = format!("{year:04}-{:02}-{day:02}", (month + 2) % 12 + 1);
    match seconds % 86_400 {
        0 => date,
        time => format!("{date}T{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60),
    }
}
