//! The columns of a table or a layer.

use std::collections::HashSet;

use geo_types::Coord;

use crate::{Attribute, Value, ValueKind};

/// A named value for each cell.
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    pub(crate) name: &'a str,
    pub(crate) values: Values<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Values<'a> {
    /// The number of the row, from 0.
    Rows,
    X(&'a [Coord]),
    Y(&'a [Coord]),
    Reals(&'a [f64]),
    Integers(&'a [Option<i64>]),
    Attribute(&'a Attribute),
}

impl<'a> Column<'a> {
    /// A shapefile keeps ten bytes of the name. A value that is not finite is written as missing.
    pub fn new(name: &'a str, values: &'a [f64]) -> Self {
        Self { name, values: Values::Reals(values) }
    }

    /// Whole numbers, of which some may be missing.
    pub fn integers(name: &'a str, values: &'a [Option<i64>]) -> Self {
        Self { name, values: Values::Integers(values) }
    }

    /// The number of each row, from 0.
    pub fn row_numbers(name: &'a str) -> Self {
        Self { name, values: Values::Rows }
    }

    /// The column's name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The column's type.
    pub fn kind(&self) -> ValueKind {
        match self.values {
            Values::Rows | Values::Integers(_) => ValueKind::Integer,
            Values::X(_) | Values::Y(_) | Values::Reals(_) => ValueKind::Real,
            Values::Attribute(attribute) => attribute.kind(),
        }
    }

    /// The value in a row, counted from 0. Past the last row it is missing.
    pub fn get(&self, row: usize) -> Value<'a> {
        let value = match self.values {
            Values::Rows => i64::try_from(row).ok().map(Value::Integer),
            Values::X(points) => points.get(row).map(|point| Value::real(point.x)),
            Values::Y(points) => points.get(row).map(|point| Value::real(point.y)),
            Values::Reals(values) => values.get(row).copied().map(Value::real),
            Values::Integers(values) => values.get(row).and_then(|value| value.map(Value::Integer)),
            Values::Attribute(attribute) => Some(attribute.get(row)),
        };
        value.unwrap_or(Value::Null)
    }

    /// `None` for a column that suits any count of rows.
    pub(crate) fn len(&self) -> Option<usize> {
        match self.values {
            Values::Rows | Values::Attribute(_) => None,
            Values::X(points) | Values::Y(points) => Some(points.len()),
            Values::Reals(values) => Some(values.len()),
            Values::Integers(values) => Some(values.len()),
        }
    }
}

/// A column of any type, such as text.
impl<'a> From<&'a Attribute> for Column<'a> {
    fn from(attribute: &'a Attribute) -> Self {
        Self { name: attribute.name(), values: Values::Attribute(attribute) }
    }
}

/// Gives out names that differ in more than case, which databases ignore.
#[derive(Default)]
pub(crate) struct Names {
    /// In lower case.
    taken: HashSet<String>,
}

impl Names {
    pub(crate) fn reserving<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        Self { taken: names.into_iter().map(str::to_lowercase).collect() }
    }

    /// `name` cut to `most` bytes, and ending in `_1` or a later number if that is taken.
    pub(crate) fn unique(&mut self, name: &str, most: usize) -> String {
        let stem = if name.is_empty() { "field" } else { name };
        let mut name = stem[..stem.floor_char_boundary(most)].to_owned();
        let mut number = 0;
        while !self.taken.insert(name.to_lowercase()) {
            number += 1;
            let suffix = format!("_{number}");
            name = format!("{}{suffix}", &stem[..stem.floor_char_boundary(most - suffix.len())]);
        }
        name
    }
}
