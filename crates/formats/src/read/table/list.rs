//! Lists of numbers.

use super::{
    body::{Body, Values},
    fields::Fields,
    header::{self, PROPORTION_NAMES},
    row::Row,
    rows::{Delimiter, Table},
};
use crate::{
    error::{Fault, quoted},
    read::{layer::Layer, number::is_number},
};

/// No number holds a tab, so this reads whole lines, in which a comma can be a decimal one.
const LINES: Delimiter = Delimiter::Byte(b'\t');

/// The numbers of a list, and its other columns.
pub(in crate::read) struct List {
    pub(in crate::read) numbers: Vec<f64>,
    /// With a row for each number, and no geometry.
    pub(in crate::read) rest: Layer,
}

/// From a table in text, or a JSON array.
pub(in crate::read) fn parse_list(text: &str, column: Option<&str>) -> Result<List, Fault> {
    let array = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']'));
    let flattened = array.map(|array| array.replace([',', '\r', '\n'], " "));
    list(&Table::parse(flattened.as_deref().unwrap_or(text))?, column)
}

/// The named column, or else the one that is headed as proportions are, or else the only one of numbers.
pub(in crate::read) fn list(table: &Table, column: Option<&str>) -> Result<List, Fault> {
    let recognise = |row: &Row| match column {
        Some(name) => Ok(header::named_exactly(row, name)),
        None => header::find(row, PROPORTION_NAMES),
    };
    let list = match (Body::under_header(table, recognise)?, column) {
        (Some((body, position)), _) => column_of(&body, position)?,
        (None, Some(name)) => return Err(no_such_column(table, name)),
        (None, None) => without_header(table)?,
    };
    if list.numbers.is_empty() {
        return Err(Fault::new("holds no numbers"));
    }
    Ok(list)
}

fn column_of(body: &Body, position: usize) -> Result<List, Fault> {
    let outlines = header::geometry(&body.first).filter(|_| body.has_header);
    let not_attributes = Vec::from_iter([position].into_iter().chain(outlines));
    let mut fields = Fields::new(&body.first, body.has_header, &not_attributes);
    let mut list = List::from(body.values(&[position], |row| {
        fields.push(row);
        refuse_comment(row)
    })?);
    fields.add_to(&mut list.rest);
    Ok(list)
}

impl From<Values> for List {
    fn from(Values { numbers, places, habit }: Values) -> Self {
        let mut rest = Layer { habit, ..Layer::default() };
        for place in places {
            rest.add(place, []);
        }
        Self { numbers, rest }
    }
}

fn no_such_column(table: &Table, name: &str) -> Fault {
    let is_header = |row: &Row| !row.fields().any(is_number);
    let header = table.find(|row| is_header(row) && row.width() > 1).or_else(|| table.find(is_header));
    let found = header.map_or("no header".to_owned(), |(_, row)| format!("the header {}", row.quoted()));
    Fault::new(format!("has no column {}; it has {found}", quoted(name)))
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
fn without_header(table: &Table) -> Result<List, Fault> {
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
        [column] if first.width() == 1 || !is_only_row => column_of(&body, column),
        _ if is_only_row => {
            let row = body.values(&Vec::from_iter(0..first.width()), refuse_comment)?;
            Ok(Values { places: vec![first.place(); row.numbers.len()], ..row }.into())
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
