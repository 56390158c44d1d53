//! A result as plain data, and how that is stored and written.

mod content;
mod data;
mod plain;

pub(crate) use content::SideTables;
pub(crate) use data::Map;
pub use data::{Grid, Numbers, Record, SphereArrays, Table, Wants};
