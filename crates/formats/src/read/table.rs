//! Tables as people and spreadsheets save them. What could be read in two ways is refused.

mod header;
mod rows;

use geo_types::Coord;

use self::{
    header::{Columns, PROPORTION_NAMES},
    rows::{Delimiter, Row, Table},
};
use super::{
    Layer, Shape,
    number::{Numbers, is_number},
    wkt,
};
use crate::{
    Place,
    error::{Fault, quoted},
};

/// The points of a table's x and y columns, or the geometries of its WKT column.
pub(super) fn layer(text: &str) -> Result<Layer, Fault> {
    let table = Table::new(text)?;
    let mut layer = Layer::default();
    let (body, columns) = match Body::under_header(&table, header::coordinates)? {
        Some((body, Columns::Geometry(column))) => {
            body.each_row(|row| match row.field(column) {
                "" => Ok(()),
                field => wkt::parse_field(field, row.place(), &mut layer),
            })?;
            return Ok(layer);
        }
        Some((body, Columns::Coordinates(columns))) => (body, columns),
        None => without_header(&table)?,
    };
    let (values, places) = body.numbers(&columns[..2])?;
    let points = values
        .chunks(2)
        .map(|xy| Shape::Point(Coord { x: xy[0], y: xy[1] }));
    layer.items = places.into_iter().zip(points).collect();
    layer.is_point_table = true;
    if !body.has_header && columns.len() > 2 && values.iter().step_by(2).all(|x| x.fract() == 0.0) {
        return Err(Fault::new(format!(
            "there are {} columns of numbers and no header, and the first may be an identifier: \
             add a header that names the columns x and y",
            columns.len()
        )));
    }
    Ok(layer)
}

/// The body of a table that has no header, and its columns of numbers.
fn without_header<'a>(table: &'a Table<'a>) -> Result<(Body<'a>, Vec<usize>), Fault> {
    let found = table.find(|row| Some(row.numeric_columns()).filter(|columns| columns.len() >= 2));
    let (delimiter, first, columns) = found.ok_or_else(|| {
        Fault::new("found neither GeoJSON, nor WKT, nor a table with a column each for x and y")
    })?;
    // A title may come first, but neither a header that is not understood nor a damaged row.
    let above = table
        .head(delimiter)
        .take_while(|row| row.number < first.number);
    for row in above.filter(|row| !row.is_comment()) {
        if row.fields().any(is_number) {
            return Err(Fault::at(
                row.place(),
                format!("expected two numbers, found {}", row.quoted()),
            ));
        }
        if columns.iter().all(|&column| !row.field(column).is_empty()) {
            let cause = format!(
                "cannot tell x and y from the header {}: name them x and y",
                row.quoted()
            );
            return Err(Fault::at(row.place(), cause));
        }
    }
    Ok((Body::from_row(table, delimiter, &first), columns))
}

/// A list of positive numbers.
pub(super) fn proportions(text: &str) -> Result<Vec<f64>, Fault> {
    let array = text
        .trim()
        .strip_prefix('[')
        .and_then(|text| text.strip_suffix(']'));
    let flattened = array.map(|array| array.replace(',', " ").replace(['\r', '\n'], " "));
    let table = Table::new(flattened.as_deref().unwrap_or(text))?;
    let named = |row: &Row| Ok(header::find(row, PROPORTION_NAMES)?.filter(|_| row.width() > 1));
    let (values, places) = match Body::under_header(&table, named)? {
        Some((body, column)) if body.is_as_wide_as_its_header() => body.numbers(&[column])?,
        _ => plain_list(&table)?,
    };
    match values.iter().zip(places).find(|(value, _)| **value <= 0.0) {
        Some((value, place)) => Err(Fault::at(place, format!("{value} is not positive"))),
        None => Ok(values),
    }
}

/// The only column of numbers, or the only row.
fn plain_list(table: &Table) -> Result<(Vec<f64>, Vec<Place>), Fault> {
    let is_data = |row: &Row| !row.is_comment() && row.fields().any(is_number);
    // No number holds a tab, so this reads whole lines, in which a comma is a decimal one.
    let lines: Vec<Row> = table.head(Delimiter::Byte(b'\t')).collect();
    let data: Vec<&Row> = lines.iter().filter(|row| is_data(row)).collect();
    if data.len() > 1 && data.iter().all(|row| row.width() == 1) {
        let has_title = lines.iter().any(|row| {
            row.number < data[0].number && row.width() == 1 && !row.field(0).contains(',')
        });
        let counts_up = data.iter().zip(0..).all(|(row, i)| {
            let before_comma = |row: &Row| row.field(0).split_once(',')?.0.parse::<i64>().ok();
            before_comma(row)
                .zip(before_comma(data[0]))
                .is_some_and(|(n, first)| n.checked_sub(first) == Some(i))
        });
        if counts_up && !has_title {
            let cause = format!(
                "{} may be one number or two: add the header \"area\"",
                data[0].quoted()
            );
            return Err(Fault::at(data[0].place(), cause));
        }
        refuse_damaged(&lines, data[0])?;
        return Body::from_row(table, Delimiter::Byte(b'\t'), data[0]).numbers(&[0]);
    }

    let splits = |row: &Row| (is_data(row) && row.fields().count() > 1).then_some(());
    let found = table.find(splits).map(|(delimiter, ..)| delimiter);
    let delimiter = found.unwrap_or(Delimiter::Byte(b'\t'));
    let rows: Vec<Row> = table.head(delimiter).collect();
    let first = rows
        .iter()
        .find(|row| is_data(row))
        .ok_or_else(|| Fault::new("holds no numbers"))?;
    refuse_damaged(&rows, first)?;
    let body = Body::from_row(table, delimiter, first);
    if rows.last().is_some_and(|last| last.number == first.number) {
        let (values, _) = body.numbers(&Vec::from_iter(0..first.width()))?;
        let places = vec![first.place(); values.len()];
        return Ok((values, places));
    }
    match first.numeric_columns()[..] {
        [column] => body.numbers(&[column]),
        _ => Err(Fault::at(
            first.place(),
            "several columns hold numbers: head the right one \"area\"",
        )),
    }
}

/// Refuses a row above `first` that is more likely a mistyped number than a title.
fn refuse_damaged(rows: &[Row], first: &Row) -> Result<(), Fault> {
    let looks_numeric = |field: &str| {
        field.parse::<f64>().is_ok()
            || field.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
                && !field.contains(' ')
    };
    match rows
        .iter()
        .find(|row| row.number < first.number && looks_numeric(row.field(0)))
    {
        Some(row) => Err(Fault::at(
            row.place(),
            format!("{} is not a finite number", quoted(row.field(0))),
        )),
        None => Ok(()),
    }
}

/// The rows that hold data.
struct Body<'a> {
    table: &'a Table<'a>,
    delimiter: Delimiter,
    /// The header, or else the first row of data.
    first: Row,
    has_header: bool,
}

impl<'a> Body<'a> {
    fn from_row(table: &'a Table<'a>, delimiter: Delimiter, first: &Row) -> Self {
        Self {
            table,
            delimiter,
            first: first.clone(),
            has_header: false,
        }
    }

    /// Finds the last header that `recognise` accepts before the data; an earlier one is a title.
    fn under_header<T>(
        table: &'a Table<'a>,
        recognise: impl Fn(&Row) -> Result<Option<T>, Fault>,
    ) -> Result<Option<(Self, T)>, Fault> {
        let mut last: Option<(Delimiter, Row, Result<T, Fault>)> = None;
        for delimiter in table.delimiters() {
            let mut found = None;
            for row in table.head(delimiter) {
                if found.is_some() && row.fields().any(is_number) {
                    break;
                }
                if let Some(columns) = recognise(&row).transpose() {
                    found = Some((delimiter, row, columns));
                }
            }
            let number =
                |header: &Option<(_, Row, _)>| header.as_ref().map(|(_, row, _)| row.number);
            if number(&found) > number(&last) {
                last = found;
            }
        }
        let Some((delimiter, first, columns)) = last else {
            return Ok(None);
        };
        let above = table
            .head(delimiter)
            .take_while(|row| row.number < first.number);
        if let Some(row) = above
            .filter(|row| row.width() > 1)
            .find(|row| row.numeric_columns().len() == row.width())
        {
            return Err(Fault::at(
                row.place(),
                format!("numbers come before the header in {}", first.place()),
            ));
        }
        Ok(Some((
            Self {
                table,
                delimiter,
                first,
                has_header: true,
            },
            columns?,
        )))
    }

    /// Tells a header from a title that has the same words in it.
    fn is_as_wide_as_its_header(&self) -> bool {
        let next = self
            .table
            .head(self.delimiter)
            .find(|row| row.number > self.first.number);
        next.is_some_and(|row| row.width() > 1 && row.fields().any(is_number))
    }

    fn each_row(&self, mut visit: impl FnMut(&Row) -> Result<(), Fault>) -> Result<(), Fault> {
        let start = self.first.number + usize::from(self.has_header);
        let expected = self.first.fields().count();
        for row in self
            .table
            .rows(self.delimiter)
            .skip_while(|row| row.number < start)
        {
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
                let cause = format!(
                    "{count} fields where {} has {expected}{hint}",
                    self.first.place()
                );
                return Err(Fault::at(row.place(), cause));
            }
            if row.has_open_quote() {
                return Err(Fault::at(row.place(), "a quotation mark is not closed"));
            }
            visit(&row)?;
        }
        Ok(())
    }

    /// The numbers in some columns, row by row, and the place of each row.
    fn numbers(&self, columns: &[usize]) -> Result<(Vec<f64>, Vec<Place>), Fault> {
        let (mut numbers, mut places) = (Numbers::default(), Vec::new());
        self.each_row(|row| {
            places.push(row.place());
            columns
                .iter()
                .try_for_each(|&column| numbers.push(row.field(column), row.place()))
        })?;
        Ok((
            numbers.finish(self.delimiter == Delimiter::Byte(b';'))?,
            places,
        ))
    }
}
