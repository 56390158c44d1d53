//! Lists of positive numbers.

use super::{
    body::{Body, Values},
    header::{self, PROPORTION_NAMES},
    row::Row,
    rows::{Delimiter, Table},
};
use crate::{
    error::{Fault, quoted},
    read::number::is_number,
};

/// No number holds a tab, so this reads whole lines, in which a comma can be a decimal one.
const LINES: Delimiter = Delimiter::Byte(b'\t');

/// From a table in text, or a JSON array.
pub(in crate::read) fn parse_proportions(text: &str) -> Result<Vec<f64>, Fault> {
    let array = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']'));
    let flattened = array.map(|array| array.replace([',', '\r', '\n'], " "));
    proportions(&Table::parse(flattened.as_deref().unwrap_or(text))?)
}

pub(in crate::read) fn proportions(table: &Table) -> Result<Vec<f64>, Fault> {
    let Values { numbers, places, .. } = match Body::under_header(table, |row| header::find(row, PROPORTION_NAMES))? {
        Some((body, column)) => body.values(&[column], refuse_comment)?,
        None => without_header(table)?,
    };
    match numbers.iter().zip(places).find(|(number, _)| **number <= 0.0) {
        Some((number, place)) => Err(Fault::at(place, format!("{number} is not positive"))),
        None if numbers.is_empty() => Err(Fault::new("holds no numbers")),
        None => Ok(numbers),
    }
}

/// One number is too little to tell data from a remark that ends in one, and a list can give no warning.
fn refuse_comment(row: &Row) -> Result<(), Fault> {
    let is_label = row.field(0).strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric));
    if row.is_comment() && !is_label {
        let cause = format!("{} may be a comment or data: remove the row, or its #", row.quoted());
        return Err(Fault::at(row.place(), cause));
    }
    Ok(())
}

fn is_data(row: &Row) -> bool {
    !row.is_comment() && row.fields().any(is_number)
}

/// The only column of numbers, or the only row.
fn without_header(table: &Table) -> Result<Values, Fault> {
    let delimiter = delimiter(table)?;
    let rows: Vec<Row> = table.head(delimiter).collect();
    let start = rows.iter().position(is_data).ok_or_else(|| Fault::new("holds no numbers"))?;
    if let Some(row) = rows[..start].iter().find(|row| is_damaged_number(row.field(0))) {
        return Err(Fault::at(row.place(), format!("{} is not a finite number", quoted(row.field(0)))));
    }
    if let Some(row) = rows[..start].last().filter(|row| row.field(0).eq_ignore_ascii_case("id") && row.width() == 1) {
        return Err(Fault::at(row.place(), "the only column holds identifiers"));
    }
    let first = &table.rows(delimiter).nth(start).ok_or_else(|| Fault::new("holds no numbers"))?;
    let body = Body::from_row(table, delimiter, first);
    let is_only_row = table.rows(delimiter).nth(start + 1).is_none();
    match first.numeric_columns()[..] {
        [column] if first.width() == 1 || !is_only_row => body.values(&[column], refuse_comment),
        _ if is_only_row => {
            let row = body.values(&Vec::from_iter(0..first.width()), refuse_comment)?;
            Ok(Values { places: vec![first.place(); row.numbers.len()], ..row })
        }
        _ => Err(Fault::at(first.place(), "several columns hold numbers: head the right one \"area\"")),
    }
}

/// For a list that has no header.
fn delimiter(table: &Table) -> Result<Delimiter, Fault> {
    if matches!(table, Table::Sheet(_)) {
        return Ok(Delimiter::None);
    }
    let lines: Vec<Row> = table.head(LINES).filter(is_data).collect();
    if lines.len() > 1 && lines.iter().all(|line| line.width() == 1) {
        refuse_pairs(&lines)?;
        return Ok(LINES);
    }
    let split = table.find(|row| is_data(row) && row.fields().count() > 1);
    Ok(split.map_or(LINES, |(delimiter, _)| delimiter))
}

/// `1,5` and `1 500` are numbers, but may also be an identifier and a number.
fn refuse_pairs(lines: &[Row]) -> Result<(), Fault> {
    let lead = |line: &Row| {
        let (before, _) = line.field(0).split_once([',', ' '])?;
        before.parse::<u32>().ok()
    };
    let counts_up = |pair: &[Row]| lead(&pair[0]).zip(lead(&pair[1])).is_some_and(|(a, b)| a.checked_add(1) == Some(b));
    if lines.windows(2).all(counts_up) {
        let cause = format!("{} may be one number or two: head its column \"area\"", lines[0].quoted());
        return Err(Fault::at(lines[0].place(), cause));
    }
    Ok(())
}

/// Whether text above the first number is more likely a mistake than a title.
fn is_damaged_number(field: &str) -> bool {
    let starts_like_one = field.starts_with(|c: char| c.is_numeric() || "+-.".contains(c)) && !field.contains(' ');
    let is_missing = ["n/a", "na", "null", "#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?"];
    starts_like_one || field.parse::<f64>().is_ok() || is_missing.contains(&field.to_lowercase().as_str())
}
