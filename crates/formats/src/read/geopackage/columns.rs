//! The attributes of a GeoPackage's table or view.

use rusqlite::{Connection, Row, types::ValueRef};

use crate::{
    Attribute, Attributes, Value, ValueKind, Warning,
    error::{Fault, quoted},
    limits::{self, check_count},
};

/// What GDAL and this crate call a key that its author did not name.
const USUAL_KEY: &str = "fid";

/// The columns but the geometry, as they are filled.
#[derive(Default)]
pub(super) struct Columns {
    attributes: Vec<Attribute>,
    /// The columns of whole numbers that make up the key. A view has none.
    pub(super) keys: Vec<String>,
    pub(super) warnings: Vec<Warning>,
    text_bytes: usize,
    is_past_limit: bool,
}

impl Columns {
    pub(super) fn of(database: &Connection, table: &str, geometry: &str) -> Result<Self, Fault> {
        let mut columns = Self::default();
        let mut describe = database.prepare("SELECT name, upper(type), pk FROM pragma_table_info(?)")?;
        for column in describe.query_map([table], |row| row.try_into())? {
            let (name, declared, is_key): (String, String, bool) = column?;
            if name.eq_ignore_ascii_case(geometry) {
                continue;
            }
            if is_key && declared == "INTEGER" {
                columns.keys.push(name.clone());
            }
            if declared.starts_with("BLOB") {
                let cause = format!("the column {} was left out: it holds binary data", quoted(&name));
                columns.warnings.push(Warning::Attributes { cause });
            } else {
                columns.attributes.push(Attribute::empty(name, kind_of(&declared)));
            }
        }
        Ok(columns)
    }

    pub(super) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.attributes.iter().map(Attribute::name)
    }

    /// Takes the values of a row that starts with the columns that are [named](Self::names).
    pub(super) fn add_row(&mut self, index: usize, row: &Row<'_>) -> Result<(), Fault> {
        if self.attributes.len() > limits::COLUMNS || self.attributes.len() * index > limits::VALUES {
            self.is_past_limit = true;
            self.attributes.clear();
        }
        for (position, column) in self.attributes.iter_mut().enumerate() {
            match row.get_ref(position)? {
                ValueRef::Integer(value) if column.kind() == ValueKind::Boolean => {
                    column.set(index, Value::Boolean(value != 0));
                }
                ValueRef::Integer(value) => column.set(index, Value::Integer(value)),
                ValueRef::Real(value) => column.set(index, Value::real(value)),
                ValueRef::Text(text) => {
                    self.text_bytes += text.len();
                    check_count(self.text_bytes, limits::FILE_BYTES as usize, "bytes of text")?;
                    column.set(index, Value::Text(&String::from_utf8_lossy(text)));
                }
                ValueRef::Null | ValueRef::Blob(_) => {}
            }
        }
        Ok(())
    }

    /// `None` if they passed a limit.
    ///
    /// A key called [`USUAL_KEY`] is left out where it tells nothing: if it only counts the rows, or if they are this
    /// crate's cells, which `id` numbers.
    pub(super) fn finish(self) -> Option<Attributes> {
        if self.is_past_limit {
            return None;
        }
        let are_cells = ["id", "site_x", "site_y"].iter().all(|wanted| self.names().any(|name| name == *wanted));
        let mut attributes = Attributes::from_iter(self.attributes);
        if let [key] = &self.keys[..]
            && key.eq_ignore_ascii_case(USUAL_KEY)
        {
            attributes.retain(|column| column.name() != key || !(are_cells || counts_rows(column)));
        }
        Some(attributes)
    }
}

fn counts_rows(column: &Attribute) -> bool {
    column.values().zip(1..).all(|(value, number)| value == Value::Integer(number))
}

fn kind_of(declared: &str) -> Option<ValueKind> {
    Some(match declared {
        "BOOLEAN" => ValueKind::Boolean,
        "DATE" => ValueKind::Date,
        "DATETIME" => ValueKind::DateTime,
        "FLOAT" | "DOUBLE" | "REAL" => ValueKind::Real,
        "INT" | "INTEGER" | "TINYINT" | "SMALLINT" | "MEDIUMINT" => ValueKind::Integer,
        _ if declared.starts_with("TEXT") => ValueKind::Text,
        _ => return None,
    })
}
