//! Tables as people and spreadsheets save them. What could be read in two ways is refused.

mod body;
mod header;
mod list;
mod rows;

use geo_types::Coord;

pub(super) use self::list::proportions;
use self::{body::Body, header::Columns, rows::Table};
use super::{Layer, Shape, number::is_number, wkt};
use crate::error::Fault;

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
    let points = values.chunks(2).map(|xy| Shape::Point(Coord { x: xy[0], y: xy[1] }));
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
    let found = table.find(|row| {
        // `1,5 2,5` is two numbers with decimal commas, and not three fields.
        let is_split_wrongly = |field: &str| field.contains(' ') && !field.contains(',');
        let columns = row.numeric_columns();
        let are_adjacent = matches!(columns[..], [x, y, ..] if y == x + 1);
        (are_adjacent && !is_split_wrongly(row.field(columns[1]))).then_some(columns)
    });
    let (delimiter, first, columns) = found
        .ok_or_else(|| Fault::new("found neither GeoJSON, nor WKT, nor a table with a column each for x and y"))?;
    // A title may come first, but neither a header that is not understood nor a damaged row.
    let above = table.head(delimiter).take_while(|row| row.number < first.number);
    for row in above.filter(|row| !row.is_comment()) {
        if row.fields().any(is_number) {
            return Err(Fault::at(row.place(), format!("expected two numbers, found {}", row.quoted())));
        }
        if columns.iter().all(|&column| !row.field(column).is_empty()) {
            let cause = format!("cannot tell x and y from the header {}: name them x and y", row.quoted());
            return Err(Fault::at(row.place(), cause));
        }
    }
    Ok((Body::from_row(table, delimiter, &first), columns))
}
