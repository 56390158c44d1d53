//! A row for each site.

use std::io::{self, Write};

use super::{
    Cells,
    text::{Exact, exact_or},
};

pub(super) fn write(out: &mut impl Write, cells: &Cells) -> io::Result<()> {
    out.write_all(b"x,y,area")?;
    for column in cells.columns {
        // A spreadsheet would run a name that starts like a formula.
        let guard = if column.name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        let quote = if column.name.contains([',', '"', '\n', '\r']) { "\"" } else { "" };
        write!(out, ",{quote}{guard}{}{quote}", column.name.replace('"', "\"\""))?;
    }
    for (index, site) in cells.sites.iter().enumerate() {
        write!(out, "\n{},{},{}", Exact(site.x), Exact(site.y), exact_or(cells.areas[index], ""))?;
        for column in cells.columns {
            write!(out, ",{}", exact_or(column.values[index], ""))?;
        }
    }
    out.write_all(b"\n")
}
