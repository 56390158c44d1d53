//! A layer from a table's x and y columns, or from its column of well-known text.

use geo_types::Coord;

use super::{
    body::{Body, Values, unsaved_formula},
    fields::Fields,
    header::{self, Columns},
    row::{CellKind, Row},
    rows::Table,
};
use crate::{
    Warning,
    error::Fault,
    limits,
    read::{
        layer::{Layer, Shape},
        number::is_number,
        wkt,
    },
};

pub(in crate::read) fn layer(table: &Table) -> Result<Layer, Fault> {
    let Some((body, columns)) = Body::under_header(table, header::coordinates)? else {
        return without_header(table);
    };
    match columns {
        Columns::Points(xy) => points(&body, xy, None),
        Columns::Geometry(column) => geometries(&body, column, None),
        Columns::Both { xy, geometry } => {
            let first = body.first_value(geometry);
            if !wkt::is_wkt(&first) {
                points(&body, xy, None)
            } else if first.to_uppercase().contains("POINT") {
                points(&body, xy, Some(geometry))
            } else {
                // Beside outlines, x and y are where their labels or their sites are.
                geometries(&body, geometry, Some(xy))
            }
        }
    }
}

/// The column of `geometry` holds the same points, and is no attribute.
fn points(body: &Body, xy: [usize; 2], geometry: Option<usize>) -> Result<Layer, Fault> {
    let not_attributes = Vec::from_iter(xy.into_iter().chain(geometry));
    let mut fields = Fields::new(&body.first, body.has_header, &not_attributes);
    let Values { numbers, places, habit } = body.values(&xy, |row| {
        fields.push(row);
        Ok(())
    })?;
    let mut layer = Layer {
        is_point_table: true,
        habit,
        is_table_of_cells: header::is_ours(&body.first),
        is_table_of_parts: header::is_ours(&body.first) && body.first.field(0) == "id",
        is_headed_lon_lat: body.has_header && header::is_longitude(&body.first, xy[0]),
        shapes: Vec::with_capacity(places.len()),
        rows: Vec::with_capacity(places.len()),
        ..Layer::default()
    };
    for (place, point) in places.into_iter().zip(pairs(&numbers)) {
        layer.add(place, [Shape::Point(point)]);
    }
    // The attributes need the room.
    drop(numbers);
    fields.add_to(&mut layer);
    Ok(layer)
}

fn geometries(body: &Body, column: usize, sites: Option<[usize; 2]>) -> Result<Layer, Fault> {
    let mut layer = Layer::default();
    let mut room = limits::VERTICES;
    let mut fields = Fields::new(&body.first, true, &[column]);
    body.each_row(&[column], |row| {
        if row.kind(column) == Some(CellKind::Formula) {
            return Err(unsaved_formula(row));
        }
        fields.push(row);
        wkt::parse_field(row.field(column), row.place(), &mut layer, &mut room)
    })?;
    let sites = sites.and_then(|xy| body.values(&xy, |_| Ok(())).ok());
    layer.habit = sites.as_ref().map_or(body.habit(), |sites| sites.habit);
    let has_same_rows = |sites: &Values| sites.places.iter().eq(layer.rows.iter().map(|row| &row.place));
    layer.sites_of_cells = sites.filter(has_same_rows).map(|sites| pairs(&sites.numbers).collect());
    fields.add_to(&mut layer);
    Ok(layer)
}

fn pairs(numbers: &[f64]) -> impl Iterator<Item = Coord> {
    numbers.chunks_exact(2).map(|xy| Coord { x: xy[0], y: xy[1] })
}

/// The points in the first two columns of numbers.
fn without_header(table: &Table) -> Result<Layer, Fault> {
    let (delimiter, first) = table
        .find(has_adjacent_numbers)
        .ok_or_else(|| Fault::new("found neither GeoJSON, nor WKT, nor a table with a column each for x and y"))?;
    let columns = first.numeric_columns();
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
    let mut layer = points(&Body::from_row(table, delimiter, &first), [columns[0], columns[1]], None)?;
    if columns.len() > 2 && layer.vertices().all(|point| point.x.fract() == 0.0) {
        return Err(Fault::new(format!(
            "there are {} columns of numbers and no header, and the first may be an identifier: \
             add a header that names the columns x and y",
            columns.len()
        )));
    }
    if columns.iter().enumerate().all(|(count, &column)| first.field(column) == count.to_string()) {
        layer.warnings.push(Warning::NumberedHeader { place: first.place() });
    }
    Ok(layer)
}

/// Whether a row's first two numbers stand side by side.
fn has_adjacent_numbers(row: &Row) -> bool {
    // `1,5 2,5` is two numbers with decimal commas, and not three fields.
    let is_split_wrongly = |field: &str| field.contains(' ') && !field.contains(',');
    matches!(row.numeric_columns()[..], [x, y, ..] if y == x + 1 && !is_split_wrongly(row.field(y)))
}
