//! Recognising columns by their names.

use super::rows::Row;
use crate::error::{Fault, quoted};

/// Names for x and for y that go together. A table that has plain `x` and `y` is read by those.
const COORDINATE_NAMES: [[&str; 2]; 5] = [
    ["x", "y"],
    ["sitex", "sitey"],
    [
        "xcoord xcoordinate coordx coordinatex pointx posx xpos utmx xutm",
        "ycoord ycoordinate coordy coordinatey pointy posy ypos utmy yutm",
    ],
    [
        "easting eastings east e utme utmeasting este rechtswert ostwert",
        "northing northings north n utmn utmnorthing norte hochwert nordwert",
    ],
    LON_LAT_NAMES,
];
const LON_LAT_NAMES: [&str; 2] =
    ["lon long lng longitude longitud londd decimallongitude", "lat latitude latitud latdd decimallatitude"];
/// As many as a spreadsheet has.
const MOST_COLUMNS: usize = 16_384;
const GEOMETRY_NAMES: &str = "wkt geometry geom thegeom wktgeom";
const UNITS: &str = "m ft km deg degrees dd m2 km2 ha";
pub(super) const PROPORTION_NAMES: &str =
    "area areas weight weights proportion proportions share shares size sizes target targetarea";

/// The columns that hold geometry, of which there is one at least.
pub(super) struct Columns {
    /// The columns of x and of y.
    pub(super) coordinates: Option<[usize; 2]>,
    /// A column of well-known text.
    pub(super) geometry: Option<usize>,
}

/// The columns to read, if this row is a header.
pub(super) fn coordinates(row: &Row) -> Result<Option<Columns>, Fault> {
    let geometry = find(row, GEOMETRY_NAMES);
    let columns = match own_pair(row).map_or_else(|| pair(row), |pair| Ok(Some(pair))) {
        Ok(None) => Columns { coordinates: None, geometry: geometry? },
        Err(_) if matches!(geometry, Ok(Some(_))) => Columns { coordinates: None, geometry: geometry? },
        pair => Columns { coordinates: pair?, geometry: geometry.unwrap_or_default() },
    };
    Ok(Some(columns).filter(|columns| columns.coordinates.is_some() || columns.geometry.is_some()))
}

/// The sites in a table that we wrote, whatever the attributes after them are called.
fn own_pair(row: &Row) -> Option<[usize; 2]> {
    let starts_with = |names: &[&str]| row.fields().take(names.len()).eq(names.iter().copied());
    let of_parts = starts_with(&["id", "area", "site_x", "site_y"]).then_some([2, 3]);
    starts_with(&["x", "y", "area"]).then_some([0, 1]).or(of_parts)
}

pub(super) fn is_ours(row: &Row) -> bool {
    own_pair(row).is_some()
}

/// Whether a header calls its column of x a longitude.
pub(super) fn is_longitude(row: &Row, column: usize) -> bool {
    let [longitudes, _] = LON_LAT_NAMES;
    is_in(longitudes, &plain(row.field(column)))
}

fn pair(row: &Row) -> Result<Option<[usize; 2]>, Fault> {
    let mut pairs = Vec::new();
    for (rank, [x, y]) in COORDINATE_NAMES.into_iter().enumerate() {
        if let Some((x, y)) = find(row, x)?.zip(find(row, y)?) {
            pairs.push([x, y]);
            if rank == 0 {
                break;
            }
        }
    }
    match pairs[..] {
        [[first, _], [second, _], ..] => Err(rivals(row, first, second)),
        _ => Ok(pairs.pop()),
    }
}

/// The column that has one of the `names`, which are separated by spaces.
pub(super) fn find(row: &Row, names: &str) -> Result<Option<usize>, Fault> {
    let is_wanted = |&(_, field): &(usize, &str)| field.len() < 64 && is_in(names, &plain(field));
    let mut columns = row.fields().take(MOST_COLUMNS).enumerate().filter(is_wanted).map(|(column, _)| column);
    match (columns.next(), columns.next()) {
        (Some(first), Some(second)) => Err(rivals(row, first, second)),
        (only, _) => Ok(only),
    }
}

fn is_in(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// A name without case, punctuation or unit: `Easting (m)` and `easting_m` are `easting`.
fn plain(field: &str) -> String {
    let (name, unit) = field.split_once(['(', '[']).unwrap_or((field, ")"));
    let name = name.to_lowercase() + unit.split_once([')', ']']).map_or("", |(_, after)| after);
    if name.contains([',', ';', '|']) {
        // Split at the wrong delimiter.
        return name;
    }
    let mut words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.pop_if(|last| is_in(UNITS, last));
    words.concat()
}

fn rivals(row: &Row, first: usize, second: usize) -> Fault {
    let [first, second] = [first, second].map(|i| format!("{} ({})", i + 1, quoted(row.field(i))));
    let cause = format!("cannot tell whether to read column {first} or {second}: rename or remove one");
    Fault::at(row.place(), cause)
}
