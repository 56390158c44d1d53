//! Recognising columns by their names.

use super::row::Row;
use crate::error::{Fault, quoted};

/// Names for x and for y that go together, for a table that has no plain `x` and `y`.
const COORDINATE_NAMES: [[&str; 2]; 4] = [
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
/// No name that we look for is as long, even with its unit.
const LONGEST_NAME: usize = 64;
const GEOMETRY_NAMES: &str = "wkt geometry geom thegeom wktgeom";
const UNITS: &str = "m ft km deg degrees dd m2 km2 ha";
pub(super) const PROPORTION_NAMES: &str =
    "area areas weight weights proportion proportions share shares size sizes target targetarea";

/// The columns that hold geometry.
pub(super) enum Columns {
    /// Those of x and of y.
    Points([usize; 2]),
    /// One of well-known text.
    Geometry(usize),
    Both {
        xy: [usize; 2],
        geometry: usize,
    },
}

/// The columns to read, if this row is a header. Where one kind is clear, a doubt about the other does no harm.
pub(super) fn coordinates(row: &Row) -> Result<Option<Columns>, Fault> {
    let xy = own_pair(row).map_or_else(|| pair(row), |xy| Ok(Some(xy)));
    match (xy, find(row, GEOMETRY_NAMES)) {
        (Ok(Some(xy)), Ok(Some(geometry))) => Ok(Some(Columns::Both { xy, geometry })),
        (Ok(Some(xy)), _) => Ok(Some(Columns::Points(xy))),
        (_, Ok(Some(geometry))) => Ok(Some(Columns::Geometry(geometry))),
        (Err(doubt), _) | (_, Err(doubt)) => Err(doubt),
        (Ok(None), Ok(None)) => Ok(None),
    }
}

/// The sites in a table that we wrote, whatever the attributes after them are called.
fn own_pair(row: &Row) -> Option<[usize; 2]> {
    let starts_with = |names: &[&str]| row.fields().take(names.len()).eq(names.iter().copied());
    if starts_with(&["x", "y", "area"]) {
        Some([0, 1])
    } else if starts_with(&["id", "site_x", "site_y", "area"]) {
        Some([1, 2])
    } else {
        None
    }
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
    if let Some(plain) = named(row, ["x", "y"])? {
        return Ok(Some(plain));
    }
    let mut pairs = Vec::new();
    for names in COORDINATE_NAMES {
        pairs.extend(named(row, names)?);
    }
    match pairs[..] {
        [[first, _], [second, _], ..] => Err(rivals(row, first, second)),
        _ => Ok(pairs.pop()),
    }
}

/// The columns that have one of the names for x and one of those for y.
fn named(row: &Row, [x, y]: [&str; 2]) -> Result<Option<[usize; 2]>, Fault> {
    Ok(find(row, x)?.zip(find(row, y)?).map(Into::into))
}

/// The column that has one of the `names`, which are separated by spaces.
pub(super) fn find(row: &Row, names: &str) -> Result<Option<usize>, Fault> {
    let is_wanted = |&(_, field): &(usize, &str)| field.len() < LONGEST_NAME && is_in(names, &plain(field));
    let mut columns = row.fields().take(MOST_COLUMNS).enumerate().filter(is_wanted).map(|(column, _)| column);
    match (columns.next(), columns.next()) {
        (Some(first), Some(second)) => Err(rivals(row, first, second)),
        (only, _) => Ok(only),
    }
}

/// The column of this very name, or else the first whose name differs only in case.
pub(super) fn named_exactly(row: &Row, name: &str) -> Option<usize> {
    let alike = || row.fields().take(MOST_COLUMNS).position(|field| field.to_lowercase() == name.to_lowercase());
    row.fields().position(|field| field == name).or_else(alike)
}

/// The column of well-known text, if just one is headed so.
pub(super) fn geometry(row: &Row) -> Option<usize> {
    find(row, GEOMETRY_NAMES).ok().flatten()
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
