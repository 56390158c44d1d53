//! Refusing what cannot be written.

use geo_types::Coord;

use super::Column;
use crate::{Result, ValueKind, error::Fault, limits};

pub(crate) fn check_mesh_columns(columns: &[Column], cells: usize) -> Result<()> {
    let complete = columns.iter().all(|column| column.len().is_none_or(|length| length == cells));
    require(complete, "the mesh", "a column has not one value for each cell")?;
    let is_numeric = |column: &Column| matches!(column.kind(), ValueKind::Integer | ValueKind::Real);
    require(columns.iter().all(is_numeric), "the mesh", "a column does not hold numbers")?;
    check_names(columns, &["site", "centre"])
}

pub(crate) fn require(holds: bool, name: &str, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Fault::new(cause).named(name)) }
}

pub(crate) fn check_finite(points: impl Iterator<Item = Coord>, name: &str) -> Result<()> {
    limits::check_coordinates(points).map_err(|fault| fault.named(name))
}

pub(crate) fn check_names(columns: &[Column], taken: &[&str]) -> Result<()> {
    let mut names = std::collections::HashSet::<&str>::from_iter(taken.iter().copied());
    let distinct = columns.iter().all(|column| !column.name.is_empty() && names.insert(column.name));
    require(distinct, "the columns", "a name is empty or already in use")
}
