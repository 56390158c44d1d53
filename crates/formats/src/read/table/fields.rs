//! The types of a table's other columns, which only their text can tell.

use super::rows::Row;
use crate::{Attribute, Attributes, Place, Value, limits, read::number::Numbers};

/// How R, pandas and spreadsheets write a missing number.
const MISSING: [&str; 7] = ["na", "n/a", "#n/a", "nan", "null", "none", "<na>"];

/// The text of the columns that hold no geometry.
pub(super) struct Fields {
    /// Each column's position and name.
    columns: Vec<(usize, String)>,
    /// All the fields, row by row, and where each starts.
    text: String,
    starts: Vec<u32>,
    overflowed: bool,
}

impl Fields {
    /// Columns that have no name are called `field_1` and so on, by their position.
    pub(super) fn new(first: &Row, is_header: bool, geometry: &[usize]) -> Self {
        let others = first.fields().enumerate().filter(|(column, _)| !geometry.contains(column));
        let named = others.map(|(column, name)| (column, if is_header { unguarded(name) } else { "" }.to_owned()));
        let columns = Vec::from_iter(named.take(limits::COLUMNS + 1));
        Self { overflowed: columns.len() > limits::COLUMNS, columns, text: String::new(), starts: vec![0] }
    }

    pub(super) fn push(&mut self, row: &Row) {
        self.overflowed |= self.starts.len() > limits::VALUES;
        for (column, _) in self.columns.iter().take_while(|_| !self.overflowed) {
            self.text.push_str(row.field(*column));
            // A table is no longer than `limits::FILE_BYTES`.
            self.starts.push(self.text.len() as u32);
        }
    }

    /// `None` past a limit. `semicolons` between the fields speak for a decimal comma.
    pub(super) fn finish(self, semicolons: bool) -> Option<Attributes> {
        (!self.overflowed).then_some(())?;
        let column = |(index, (position, name)): (usize, &(usize, String))| {
            let ends = self.starts.windows(2).skip(index).step_by(self.columns.len());
            let fields = ends.map(|ends| &self.text[ends[0] as usize..ends[1] as usize]);
            match name.as_str() {
                "" if fields.clone().all(str::is_empty) => None,
                "" => Some(typed(&format!("field_{}", position + 1), fields, semicolons)),
                name => Some(typed(name, fields, semicolons)),
            }
        };
        Some(self.columns.iter().enumerate().filter_map(column).collect())
    }
}

fn typed<'a>(name: &str, fields: impl Iterator<Item = &'a str> + Clone, semicolons: bool) -> Attribute {
    let is_missing = |field: &str| field.is_empty() || MISSING.iter().any(|word| word.eq_ignore_ascii_case(field));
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
        if let Ok(numbers) = parsed.and_then(|()| numbers.finish(semicolons)) {
            let mut numbers = numbers.into_iter();
            return with(&mut |_| numbers.next().map_or(Value::Null, Value::Real));
        }
    }
    let text = |field: &'a str| if field.is_empty() { Value::Null } else { Value::Text(unguarded(field)) };
    Attribute::new(name, fields.map(text)).with_dates()
}

/// Whether digits would lose something as a number: a postal code, a telephone number, a long identifier.
fn is_label(field: &str) -> bool {
    matches!(field.as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+' | b'\'' | b'=', ..])
        || (field.bytes().all(|byte| byte.is_ascii_digit()) && field.parse::<i64>().is_err())
}

/// Without the apostrophe that keeps a spreadsheet from taking text for a formula or a number.
fn unguarded(field: &str) -> &str {
    let is_guarded = |rest: &&str| rest.starts_with(['=', '+', '-', '@', '\t', '\r']) || rest.parse::<f64>().is_ok();
    field.strip_prefix('\'').filter(is_guarded).unwrap_or(field)
}
