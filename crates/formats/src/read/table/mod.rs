//! Tables as people and spreadsheets save them. What could be read in two ways is refused.

mod body;
mod fields;
mod header;
mod list;
mod rows;

use geo_types::Coord;

pub(super) use self::list::proportions;
use self::{body::Body, fields::Fields, header::Columns, rows::Table};
use super::{Layer, Shape, number::is_number, wkt};
use crate::{Warning, error::Fault, limits};

/// The points of a table's x and y columns, or the geometries of its WKT column.
pub(super) fn layer(text: &str, delimiter: Option<u8>) -> Result<Layer, Fault> {
    let mut table = Table::new(text)?;
    table.declared = delimiter.or(table.declared);
    match Body::under_header(&table, header::coordinates)? {
        Some((body, Columns { coordinates: None, geometry: Some(column) })) => geometries(&body, column, None),
        Some((body, Columns { coordinates, geometry })) => {
            let coordinates = coordinates.unwrap_or_default();
            // Beside outlines, x and y are where their labels or their sites are.
            match geometry.map(|column| (column, body.first_value(column))) {
                Some((column, first)) if wkt::is_wkt(&first) && !first.to_uppercase().contains("POINT") => {
                    geometries(&body, column, Some(coordinates))
                }
                Some((column, first)) if wkt::is_wkt(&first) => {
                    points(&body, &[coordinates[0], coordinates[1], column])
                }
                _ => points(&body, &coordinates),
            }
        }
        None => {
            let (body, columns) = without_header(&table)?;
            let mut layer = points(&body, &columns[..2])?;
            if columns.len() > 2 && layer.vertices().all(|point| point.x.fract() == 0.0) {
                return Err(Fault::new(format!(
                    "there are {} columns of numbers and no header, and the first may be an identifier: \
                     add a header that names the columns x and y",
                    columns.len()
                )));
            }
            if columns.iter().enumerate().all(|(count, &column)| body.first.field(column) == count.to_string()) {
                layer.warnings.push(Warning::NumberedHeader { place: body.first.place() });
            }
            Ok(layer)
        }
    }
}

/// `columns` are those of x and y, and any other that is no attribute.
fn points(body: &Body, columns: &[usize]) -> Result<Layer, Fault> {
    let mut fields = Fields::new(&body.first, body.has_header, columns);
    let (values, places) = body.numbers_and(&columns[..2], |row| fields.push(row))?;
    let mut layer = Layer {
        shapes: values.chunks(2).map(|xy| Shape::Point(Coord { x: xy[0], y: xy[1] })).collect(),
        rows: places.into_iter().zip(0..).collect(),
        is_point_table: true,
        is_table_of_cells: header::is_ours(&body.first),
        is_headed_lon_lat: body.has_header && header::is_longitude(&body.first, columns[0]),
        ..Layer::default()
    };
    layer.set_attributes(fields.finish(body.has_semicolons()));
    Ok(layer)
}

fn geometries(body: &Body, column: usize, sites: Option<[usize; 2]>) -> Result<Layer, Fault> {
    let (mut layer, mut room) = (Layer::default(), limits::VERTICES);
    let mut fields = Fields::new(&body.first, true, &[column]);
    body.each_row(|row| {
        fields.push(row);
        wkt::parse_field(row.field(column), row.place(), &mut layer, &mut room)
    })?;
    let sites = sites.and_then(|columns| body.numbers(&columns).ok());
    layer.sites_of_cells = sites.map(|(values, _)| values.chunks(2).map(|xy| Coord { x: xy[0], y: xy[1] }).collect());
    layer.set_attributes(fields.finish(body.has_semicolons()));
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
