//! The files of a run: CSV for every exhibit, SVG for the figures, and one HTML page with everything.

use std::fmt::{self, Write};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::exhibit::{Exhibit, Row};
use super::rule::Entry;

/// Writes every file, and returns the path of the page.
pub(super) fn write(folder: &Path, exhibits: &[Exhibit], quick: bool) -> Result<PathBuf> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let save = |name: String, bytes: &[u8]| {
        let path = folder.join(name);
        fs::write(&path, bytes).with_context(|| format!("cannot write {}", path.display())).map(|()| path)
    };
    for exhibit in exhibits {
        save(exhibit.id.slug() + ".csv", &csv(exhibit)?)?;
        if let Some(svg) = &exhibit.svg {
            save(exhibit.id.slug() + ".svg", svg.as_bytes())?;
        }
    }
    save("report.html".to_owned(), page(exhibits, quick)?.as_bytes())
}

fn csv(exhibit: &Exhibit) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["row", "quantity", "published", "ours", "tolerance", "verdict", "erratum"])?;
    for (row, Entry { quantity, published, ours, rule, passes }) in exhibit.entries() {
        let verdict = passes.map_or("", |passes| if passes { "pass" } else { "fail" });
        let erratum = row.erratum.unwrap_or_default();
        writer.write_record([&row.label, quantity, published, ours, &rule.to_string(), verdict, erratum])?;
    }
    Ok(writer.into_inner()?)
}

/// All text is the program's own and has no markup in it, so none is escaped.
fn page(exhibits: &[Exhibit], quick: bool) -> Result<String, fmt::Error> {
    let mut html = String::from(include_str!("report.html"));
    let checks: usize = exhibits.iter().map(Exhibit::check_count).sum();
    match exhibits.iter().flat_map(Exhibit::failures).count() {
        0 => write!(html, "<p class='summary pass'>All {checks} checks pass.")?,
        failures => write!(html, "<p class='summary fail'>{failures} of {checks} checks fail.")?,
    }
    let scope = if quick { ", without the runs of over 1000 sites" } else { "" };
    writeln!(html, " This run made {} of the 18 tables and figures{scope}.</p>\n<nav>", exhibits.len())?;
    for Exhibit { id, rows, .. } in exhibits {
        let (class, mark) = if rows.iter().any(Row::fails) { ("fail", '✗') } else { ("pass", '✓') };
        writeln!(html, "<a class='{class}' href='#{}'>{mark} {id}</a>", id.slug())?;
    }
    writeln!(html, "</nav>")?;
    for exhibit in exhibits {
        let Exhibit { id, title, note, svg, .. } = exhibit;
        writeln!(html, "<section id='{}'>\n<h2>{id}. {title}</h2>\n<p>{note}</p>", id.slug())?;
        if let Some(svg) = svg {
            writeln!(html, "<figure role='img' aria-label='{title}'>{svg}</figure>")?;
        }
        table(&mut html, exhibit)?;
        writeln!(html, "</section>")?;
    }
    Ok(html)
}

fn table(html: &mut String, exhibit: &Exhibit) -> fmt::Result {
    let mut columns = Vec::new();
    for (_, entry) in exhibit.entries() {
        if !columns.contains(&&entry.quantity) {
            columns.push(&entry.quantity);
        }
    }
    write!(html, "<div class='scroll'><table>\n<tr><td><th>verdict")?;
    columns.iter().try_for_each(|column| write!(html, "<th>{column}"))?;
    for row in &exhibit.rows {
        write!(html, "\n<tr><th scope='row'>{}", row.label)?;
        match (row.fails(), row.erratum) {
            (true, _) => write!(html, "<td class='fail'>fails")?,
            (false, Some(reason)) => write!(html, "<td class='erratum'>differs<small>{reason}</small>")?,
            (false, None) => write!(html, "<td class='pass'>agrees")?,
        }
        for &column in &columns {
            match row.entries.iter().find(|entry| entry.quantity == *column) {
                Some(Entry { published, ours, rule, passes, .. }) => {
                    let class = if *passes == Some(false) { " class='fail'" } else { "" };
                    write!(html, "<td{class}><i>{published}</i><b>{ours}</b><small>{rule}</small>")?;
                }
                None => write!(html, "<td>")?,
            }
        }
    }
    writeln!(html, "\n</table></div>")
}
