//! A table's other columns, with the types that their cells state or that their text tells.

use super::row::{CellKind, Row};
use crate::{
    Attribute, Attributes, Place, Value, Warning, limits,
    read::{
        layer::Layer,
        number::{Habit, Numbers, Settled},
    },
};

/// How R, pandas and spreadsheets write a missing number.
const MISSING: [&str; 7] = ["na", "n/a", "#n/a", "nan", "null", "none", "<na>"];

/// Below this, a real holds every whole number.
const EXACT_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The text of the columns that hold no geometry.
pub(super) struct Fields {
    columns: Vec<Column>,
    /// All the fields, row by row, and where each starts.
    text: String,
    starts: Vec<u32>,
    /// The kind of each field, in a sheet.
    kinds: Vec<CellKind>,
    is_past_limit: bool,
    /// The first row that starts like a comment, and the first with a formula that has no value.
    first_like_comment: Option<Place>,
    first_with_formula: Option<Place>,
}

struct Column {
    position: usize,
    name: String,
}

impl Fields {
    /// Columns that have no name are called `field_1` and so on, by their position.
    pub(super) fn new(first: &Row, is_header: bool, geometry: &[usize]) -> Self {
        let column = |(position, name)| {
            let name = if is_header { unguarded(name) } else { "" };
            Column { position, name: name.to_owned() }
        };
        let others = first.fields().enumerate().filter(|(position, _)| !geometry.contains(position));
        let columns = Vec::from_iter(others.map(column).take(limits::COLUMNS + 1));
        Self {
            is_past_limit: columns.len() > limits::COLUMNS,
            columns,
            text: String::new(),
            starts: vec![0],
            kinds: Vec::new(),
            first_like_comment: None,
            first_with_formula: None,
        }
    }

    pub(super) fn push(&mut self, row: &Row) {
        if row.is_comment() {
            self.first_like_comment.get_or_insert(row.place());
        }
        self.is_past_limit |= self.starts.len() > limits::VALUES;
        if self.is_past_limit {
            return;
        }
        for &Column { position, .. } in &self.columns {
            let kind = row.kind(position);
            if kind == Some(CellKind::Formula) {
                self.first_with_formula.get_or_insert(row.place());
            } else {
                self.text.push_str(row.field(position));
            }
            self.kinds.extend(kind);
            // A table is no longer than `limits::FILE_BYTES`.
            self.starts.push(self.text.len() as u32);
        }
    }

    /// Gives a layer its attributes, and warns of the rows that were doubtful.
    pub(super) fn add_to(self, layer: &mut Layer) {
        layer.warnings.extend(self.first_like_comment.map(|place| Warning::LikeComment { place }));
        if let Some(place) = self.first_with_formula {
            let cause = format!(
                "formulas that have no saved value, as in {place}, are read as missing: open the workbook in a \
                 spreadsheet, and save it"
            );
            layer.warnings.push(Warning::Attributes { cause });
        }
        layer.set_attributes((!self.is_past_limit).then(|| self.attributes(layer.habit)));
    }

    fn attributes(&self, habit: Habit) -> Attributes {
        let attribute = |(index, column): (usize, &Column)| {
            let ends = self.starts.windows(2).skip(index).step_by(self.columns.len());
            let fields = ends.map(|ends| &self.text[ends[0] as usize..ends[1] as usize]);
            let name = match column.name.as_str() {
                "" if fields.clone().all(str::is_empty) => return None,
                "" => format!("field_{}", column.position + 1),
                name => name.to_owned(),
            };
            if self.kinds.is_empty() {
                return Some(from_text(&name, fields, habit));
            }
            let kinds = self.kinds.iter().copied().skip(index).step_by(self.columns.len());
            Some(from_cells(&name, fields.zip(kinds)))
        };
        self.columns.iter().enumerate().filter_map(attribute).collect()
    }
}

fn is_missing(field: &str) -> bool {
    field.is_empty() || MISSING.iter().any(|word| word.eq_ignore_ascii_case(field))
}

/// A column of the narrowest type that loses nothing.
fn from_text<'a>(name: &str, fields: impl Iterator<Item = &'a str> + Clone, habit: Habit) -> Attribute {
    let present = fields.clone().filter(|field| !is_missing(field));
    let with = |value: &mut dyn FnMut(&str) -> Value<'static>| {
        Attribute::new(name, fields.clone().map(|field| if is_missing(field) { Value::Null } else { value(field) }))
    };
    if present.clone().next().is_some() && !present.clone().any(is_label) {
        if present.clone().all(|field| ["true", "false"].iter().any(|word| word.eq_ignore_ascii_case(field))) {
            return with(&mut |field| Value::Boolean(field.eq_ignore_ascii_case("true")));
        }
        if present.clone().all(|field| field.parse::<i64>().is_ok()) {
            return with(&mut |field| field.parse().map_or(Value::Null, Value::Integer));
        }
        let mut numbers = Numbers::default();
        let parsed = present.clone().try_for_each(|field| numbers.push(field, Place::Row(0)));
        if let Ok(Settled { values, mark, .. }) = parsed.and_then(|()| numbers.finish(habit)) {
            // Whole numbers come here when their thousands are separated.
            let are_whole = !present.clone().any(|field| field.contains([mark.character(), 'e', 'E']))
                && values.iter().all(|value| value.abs() < EXACT_INTEGERS);
            let typed = |value| if are_whole { Value::Integer(value as i64) } else { Value::Real(value) };
            let mut values = values.into_iter();
            return with(&mut |_| values.next().map_or(Value::Null, typed));
        }
    }
    Attribute::new(name, fields.map(|field| text_or_null(unguarded(field)))).with_dates()
}

/// A column of the type that all its cells have, and else of text.
fn from_cells<'a>(name: &str, cells: impl Iterator<Item = (&'a str, CellKind)> + Clone) -> Attribute {
    let present = cells.clone().filter(|(text, _)| !is_missing(text));
    let first_kind = present.clone().next().map(|(_, kind)| kind);
    let common_kind = first_kind.filter(|&first| present.clone().all(|(_, kind)| kind == first));
    let texts = cells.map(|(text, _)| text);
    let with = |value: fn(&'a str) -> Value<'a>| {
        Attribute::new(name, texts.clone().map(|text| if is_missing(text) { Value::Null } else { value(text) }))
    };
    match common_kind {
        Some(CellKind::Boolean) => with(|text| Value::Boolean(text == "true")),
        Some(CellKind::Number) => {
            with(|text| text.parse().map(Value::Integer).or(text.parse().map(Value::Real)).unwrap_or(Value::Null))
        }
        // A sheet does not tell a day from its midnight.
        Some(CellKind::Date) if texts.clone().any(|text| text.contains('T')) => {
            let with_time = |text: &str| match text {
                _ if is_missing(text) => String::new(),
                _ if text.contains('T') => text.to_owned(),
                _ => format!("{text}T00:00:00"),
            };
            let times = Vec::from_iter(texts.map(with_time));
            Attribute::new(name, times.iter().map(|time| text_or_null(time))).with_dates()
        }
        Some(CellKind::Date) => with(Value::Text).with_dates(),
        _ => Attribute::new(name, texts.map(text_or_null)).with_dates(),
    }
}

fn text_or_null(text: &str) -> Value<'_> {
    if text.is_empty() { Value::Null } else { Value::Text(text) }
}

/// Whether digits would lose something as a number: a postal code, a telephone number, a long identifier.
fn is_label(field: &str) -> bool {
    matches!(field.as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+' | b'\'' | b'=', ..])
        || (field.bytes().all(|byte| byte.is_ascii_digit()) && field.parse::<i64>().is_err())
}

/// Without the apostrophe that keeps a spreadsheet from taking text for a formula or a number.
fn unguarded(field: &str) -> &str {
    let is_guarded = |rest: &&str| {
        rest.trim_start().starts_with(['=', '+', '-', '@'])
            || rest.starts_with(['\t', '\r'])
            || rest.parse::<f64>().is_ok()
    };
    field.strip_prefix('\'').filter(is_guarded).unwrap_or(field)
}
