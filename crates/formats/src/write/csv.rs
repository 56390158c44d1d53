//! A row for each site.

use std::io::{self, Write};

use super::Cells;
use crate::Value;

pub(super) fn write(out: &mut impl Write, cells: &Cells) -> io::Result<()> {
    let columns = cells.table_columns();
    line(out, columns.iter().map(|(name, _)| Value::Text(name)))?;
    (0..cells.len()).try_for_each(|row| line(out, columns.iter().map(|(_, column)| column.get(row))))
}

fn line<'a>(out: &mut impl Write, values: impl Iterator<Item = Value<'a>>) -> io::Result<()> {
    for (index, value) in values.enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        let Value::Text(text) = value else {
            write!(out, "{value}")?;
            continue;
        };
        // A spreadsheet would run text that starts like a formula, and may split at a semicolon or a tab.
        let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
        let guard = if is_formula { "'" } else { "" };
        let quote = if text.contains([',', ';', '\t', '"', '\n', '\r']) { "\"" } else { "" };
        // With a zero byte in it, the file would be taken for binary.
        write!(out, "{quote}{guard}{}{quote}", text.replace('"', "\"\"").replace('\0', " "))?;
    }
    out.write_all(b"\n")
}
