//! The typed columns that come with a layer's features.

use std::{collections::HashMap, fmt};

use serde::{Serialize, Serializer};

use crate::limits;

/// One entry of a column.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A missing value.
    Null,
    /// A whole number.
    Integer(i64),
    /// A finite number.
    Real(f64),
    /// Text, or a date in the form of ISO 8601.
    Text(&'a str),
    /// True or false.
    Boolean(bool),
}

impl Value<'_> {
    /// The number, if this is an integer or a real.
    pub fn as_f64(self) -> Option<f64> {
        match self {
            Self::Integer(value) => Some(value as f64),
            Self::Real(value) => Some(value),
            _ => None,
        }
    }

    /// A number that is not finite is missing.
    pub(crate) fn real(value: f64) -> Self {
        if value.is_finite() { Self::Real(value) } else { Self::Null }
    }
}

/// A missing value shows as nothing, and a real as the shortest decimal that reads back to it.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Null => Ok(()),
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) => f.write_str(zmij::Buffer::new().format(value)),
            Self::Text(text) => f.write_str(text),
            Self::Boolean(value) => value.fmt(f),
        }
    }
}

/// A plain number, text or truth, or nothing if it is missing.
impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Null => serializer.serialize_none(),
            Self::Integer(value) => serializer.serialize_i64(value),
            Self::Real(value) => serializer.serialize_f64(value),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Boolean(value) => serializer.serialize_bool(value),
        }
    }
}

/// The type of a column. Any of its values may also be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// [`Value::Integer`].
    Integer,
    /// [`Value::Real`].
    Real,
    /// [`Value::Text`].
    Text,
    /// [`Value::Boolean`].
    Boolean,
    /// [`Value::Text`] such as `2024-02-29`.
    Date,
    /// [`Value::Text`] such as `2024-02-29T12:00:00Z`.
    DateTime,
}

/// A named column, whose values are of one type.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    name: String,
    /// `None` while no type has been declared or seen.
    kind: Option<ValueKind>,
    /// May end early, where the rest are missing.
    values: Storage,
}

#[derive(Clone, Debug, PartialEq)]
enum Storage {
    Integers(Vec<Option<i64>>),
    /// NaN is missing.
    Reals(Vec<f64>),
    Texts(Vec<Option<Box<str>>>),
    Booleans(Vec<Option<bool>>),
}

impl Attribute {
    /// A column of the narrowest type that holds all the values: integers among reals become reals, and
    /// any other mixture becomes text.
    pub fn new<'a>(name: impl Into<String>, values: impl IntoIterator<Item = Value<'a>>) -> Self {
        let mut column = Self::empty(name, None);
        values.into_iter().enumerate().for_each(|(row, value)| column.set(row, value));
        column
    }

    /// The column's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The column's type. One with no values is text, unless its file says otherwise.
    pub fn kind(&self) -> ValueKind {
        self.kind.unwrap_or(ValueKind::Text)
    }

    /// The value in a row, counted from 0. Past the last row it is missing.
    pub fn get(&self, row: usize) -> Value<'_> {
        let value = match &self.values {
            Storage::Integers(values) => values.get(row).and_then(|value| value.map(Value::Integer)),
            Storage::Reals(values) => values.get(row).map(|&value| Value::real(value)),
            Storage::Texts(values) => values.get(row).and_then(|value| value.as_deref().map(Value::Text)),
            Storage::Booleans(values) => values.get(row).and_then(|value| value.map(Value::Boolean)),
        };
        value.unwrap_or(Value::Null)
    }

    /// The values from the first row on. They may end before the rows do, where the rest are missing.
    pub fn values(&self) -> impl Iterator<Item = Value<'_>> {
        (0..self.stored()).map(|row| self.get(row))
    }

    pub(crate) fn empty(name: impl Into<String>, kind: Option<ValueKind>) -> Self {
        let values = match kind {
            Some(ValueKind::Integer) => Storage::Integers(Vec::new()),
            Some(ValueKind::Real) => Storage::Reals(Vec::new()),
            Some(ValueKind::Boolean) => Storage::Booleans(Vec::new()),
            _ => Storage::Texts(Vec::new()),
        };
        Self { name: name.into(), kind, values }
    }

    /// Sets the value in a row, and widens the column's type if it must.
    pub(crate) fn set(&mut self, row: usize, value: Value) {
        fn put<T: Clone>(values: &mut Vec<T>, row: usize, value: T, missing: T) {
            values.resize(values.len().max(row + 1), missing);
            values[row] = value;
        }
        let needed = match (value, self.kind) {
            (Value::Null, _) => return,
            (Value::Real(value), _) if !value.is_finite() => return,
            (Value::Integer(_), None | Some(ValueKind::Integer)) => ValueKind::Integer,
            (Value::Integer(_) | Value::Real(_), None | Some(ValueKind::Integer | ValueKind::Real)) => ValueKind::Real,
            (Value::Boolean(_), None | Some(ValueKind::Boolean)) => ValueKind::Boolean,
            (Value::Text(text), Some(ValueKind::Date)) if is_date(text) => ValueKind::Date,
            (Value::Text(text), Some(ValueKind::DateTime)) if starts_with_date(text) => ValueKind::DateTime,
            _ => ValueKind::Text,
        };
        if self.kind != Some(needed) {
            let narrow = std::mem::replace(self, Self::empty(&self.name, Some(needed)));
            (0..narrow.stored()).for_each(|row| self.set(row, narrow.get(row)));
        }
        match (&mut self.values, value) {
            (Storage::Integers(values), Value::Integer(value)) => put(values, row, Some(value), None),
            (Storage::Booleans(values), Value::Boolean(value)) => put(values, row, Some(value), None),
            (Storage::Reals(values), _) => put(values, row, value.as_f64().unwrap_or(f64::NAN), f64::NAN),
            (Storage::Texts(values), _) => put(values, row, Some(value.to_string().into()), None),
            _ => unreachable!("the column was widened to hold the value"),
        }
    }

    /// Marks a column of text as one of dates, if that is what it holds.
    #[doc(hidden)]
    #[must_use]
    pub fn with_dates(mut self) -> Self {
        let Storage::Texts(values) = &self.values else { return self };
        let all = |test: fn(&str) -> bool| !values.is_empty() && values.iter().flatten().all(|text| test(text));
        if all(is_date) {
            self.kind = Some(ValueKind::Date);
        } else if all(is_date_and_time) {
            self.kind = Some(ValueKind::DateTime);
        }
        self
    }

    fn stored(&self) -> usize {
        match &self.values {
            Storage::Integers(values) => values.len(),
            Storage::Reals(values) => values.len(),
            Storage::Texts(values) => values.len(),
            Storage::Booleans(values) => values.len(),
        }
    }
}

const DATE: &str = "0000-00-00";
const DATE_AND_TIME: &str = "0000-00-00T00:00:00";

/// Whether text has the form of `pattern`, in which `0` stands for any digit.
fn has_form(text: &str, pattern: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| if wanted == b'0' { byte.is_ascii_digit() } else { byte == wanted };
    text.len() == pattern.len() && text.bytes().zip(pattern.bytes()).all(fits)
}

fn is_date(text: &str) -> bool {
    if !has_form(text, DATE) {
        return false;
    }
    let month = &text[5..7];
    let day = &text[8..];
    ("01"..="12").contains(&month) && ("01"..="31").contains(&day)
}

fn starts_with_date(text: &str) -> bool {
    text.get(..DATE.len()).is_some_and(is_date)
}

fn is_date_and_time(text: &str) -> bool {
    let Some((start, fraction_and_zone)) = text.split_at_checked(DATE_AND_TIME.len()) else { return false };
    has_form(start, DATE_AND_TIME)
        && starts_with_date(start)
        && fraction_and_zone.bytes().all(|byte| byte.is_ascii_digit() || b".:+-Z".contains(&byte))
}

/// A table of [`Attribute`]s, with a row for each feature, site or cell.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes {
    columns: Vec<Attribute>,
}

impl Attributes {
    /// The columns, in their input's order.
    pub fn columns(&self) -> &[Attribute] {
        &self.columns
    }

    /// The column of this name, or else the first whose name differs only in case.
    pub fn column(&self, name: &str) -> Option<&Attribute> {
        let exact = self.columns.iter().find(|column| column.name == name);
        exact.or_else(|| self.columns.iter().find(|column| column.name.to_lowercase() == name.to_lowercase()))
    }

    /// A table of the listed rows, which may repeat. `None` gives a row of missing values.
    #[must_use]
    pub fn select(&self, rows: impl IntoIterator<Item = Option<usize>>) -> Self {
        let mut selected =
            Self::from_iter(self.columns.iter().map(|column| Attribute::empty(&column.name, column.kind)));
        for (new, old) in rows.into_iter().enumerate() {
            let Some(old) = old else { continue };
            for (target, source) in selected.columns.iter_mut().zip(&self.columns) {
                target.set(new, source.get(old));
            }
        }
        selected
    }

    /// Puts the rows of `other` here, from `first_row` on. Columns are matched by name, and added as needed.
    pub fn insert_rows(&mut self, first_row: usize, other: &Self) {
        let mut unmatched: Vec<usize> = (0..self.columns.len()).collect();
        for source in &other.columns {
            let found = unmatched.iter().position(|&index| self.columns[index].name == source.name);
            let index = found.map(|position| unmatched.remove(position)).unwrap_or_else(|| {
                self.columns.push(Attribute::empty(&source.name, source.kind));
                self.columns.len() - 1
            });
            (0..source.stored()).for_each(|row| self.columns[index].set(first_row + row, source.get(row)));
        }
    }

    /// Keeps only the columns that pass a test.
    pub fn retain(&mut self, keep: impl FnMut(&Attribute) -> bool) {
        self.columns.retain(keep);
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.columns.iter().all(|column| {
            let texts = if let Storage::Texts(texts) = &column.values { &texts[..] } else { &[] };
            column.name.is_ascii() && texts.iter().flatten().all(|text| text.is_ascii())
        })
    }
}

impl FromIterator<Attribute> for Attributes {
    fn from_iter<I: IntoIterator<Item = Attribute>>(columns: I) -> Self {
        Self { columns: columns.into_iter().collect() }
    }
}

/// Gathers the attributes of a format in which each feature names its own.
#[derive(Default)]
pub(crate) struct Properties {
    columns: Vec<Attribute>,
    index: HashMap<String, usize>,
    /// Entries held, the missing ones between values included.
    stored: usize,
    overflowed: bool,
}

impl Properties {
    pub(crate) fn declare(&mut self, name: &str, kind: Option<ValueKind>) -> Option<usize> {
        if let Some(&index) = self.index.get(name) {
            return Some(index);
        }
        if self.columns.len() == limits::COLUMNS {
            self.overflowed = true;
            return None;
        }
        self.index.insert(name.to_owned(), self.columns.len());
        self.columns.push(Attribute::empty(name, kind));
        Some(self.columns.len() - 1)
    }

    pub(crate) fn set(&mut self, row: usize, name: &str, value: Value) {
        if let Some(index) = self.declare(name, None).filter(|_| !self.overflowed) {
            let before = self.columns[index].stored();
            self.columns[index].set(row, value);
            self.stored += self.columns[index].stored() - before;
            self.overflowed = self.stored > limits::VALUES;
        }
    }

    /// `None` if they passed a limit.
    pub(crate) fn finish(self) -> Option<Attributes> {
        (!self.overflowed).then(|| self.columns.into_iter().map(Attribute::with_dates).collect())
    }
}
