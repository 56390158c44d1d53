//! Proportions, from a list, a table or a layer's column.

use std::path::{Path, PathBuf};

#[cfg(feature = "zip")]
use super::zipped::list as zipped_list;
use super::{
    choice::split_layer,
    content::{ZIP, has_own_geometry, refuse_layer},
    file::read_bytes,
    layer::Layer,
    table::{self, List},
    text,
};
use crate::{
    Files, Result,
    error::{Fault, quoted},
};

/// Reads a list of positive numbers, such as the proportions of the cells' areas: one column, one
/// row, a JSON array, or the column of a table that is headed `area`, `weight` or the like.
///
/// # Errors
/// If the file is missing, malformed, ambiguous or past a limit, or a number is not positive.
pub fn read_proportions(path: impl AsRef<Path>) -> Result<Vec<f64>> {
    read_proportions_in(Files::Disk, path.as_ref())
}

/// Like [`read_proportions`], among any files.
///
/// # Errors
/// As [`read_proportions`].
pub fn read_proportions_in(files: Files<'_>, path: &Path) -> Result<Vec<f64>> {
    ShareTable::read_in(files, path, None)?.into_positive()
}

/// Shares, each with the rest of its row. For the project's own crates.
#[doc(hidden)]
pub struct ShareTable {
    pub shares: Vec<f64>,
    /// A feature for each share, with the other columns.
    pub rest: Layer,
}

impl ShareTable {
    /// Reads a list as [`read_proportions`] does, or the named column of a table or of a layer.
    pub fn read_in(files: Files<'_>, path: &Path, column: Option<&str>) -> Result<Self> {
        // The colon before a column may instead belong to a file's name.
        let with_colon = column.map(|column| PathBuf::from(format!("{}:{column}", path.display())));
        if let Some(whole) = with_colon.filter(|whole| files.exists(whole)) {
            return Self::read_in(files, &whole, None);
        }
        let name = path.display().to_string();
        let (file, wanted) = split_layer(files, path);
        let bytes = read_bytes(files, file)?;
        match (decode_list(file, &bytes, wanted, column).map_err(|fault| fault.named(&name))?, column) {
            (Some(List { numbers, rest }), _) => Ok(Self { shares: numbers, rest: rest.finish(name)? }),
            (None, Some(column)) => Self::of_layer(Layer::read_in(files, path)?, column),
            (None, None) => Err(Fault::new("is a layer: name its column of numbers, as in FILE:COLUMN").named(name)),
        }
    }

    pub fn of_layer(mut layer: Layer, column: &str) -> Result<Self> {
        let numbers = layer.numbers(column)?;
        if let Some(feature) = layer.features().find(|feature| numbers[feature.row()].is_none()) {
            return Err(layer.error(Fault::at(feature.place(), format!("its {} is missing", quoted(column)))));
        }
        let name = layer.column(column)?.name().to_owned();
        layer.attributes.retain(|attribute| attribute.name() != name);
        Ok(Self { shares: numbers.into_iter().flatten().collect(), rest: layer })
    }

    /// The shares, unless one is 0 or less.
    pub fn into_positive(self) -> Result<Vec<f64>> {
        self.require(|share| share > 0.0, "is not positive")?;
        Ok(self.shares)
    }

    /// Names the first share that fails a test, with the `fault` that it has.
    pub fn require(&self, test: impl Fn(f64) -> bool, fault: &str) -> Result<()> {
        match self.rest.features().zip(&self.shares).find(|&(_, &share)| !test(share)) {
            Some((feature, share)) => Err(self.rest.error(Fault::at(feature.place(), format!("{share} {fault}")))),
            None => Ok(()),
        }
    }
}

/// Returns `None` for a layer.
fn decode_list(file: &Path, bytes: &[u8], wanted: Option<&str>, column: Option<&str>) -> Result<Option<List>, Fault> {
    if bytes.starts_with(ZIP) {
        return zipped_list(bytes, wanted, column);
    } else if has_own_geometry(file, bytes) {
        return Ok(None);
    }
    refuse_layer(wanted)?;
    let text = text::decode(bytes)?;
    let mut list = table::parse_list(&text, column)?;
    list.rest.warn_if_guessed(bytes);
    Ok(Some(list))
}

#[cfg(not(feature = "zip"))]
fn zipped_list(_: &[u8], _: Option<&str>, _: Option<&str>) -> Result<Option<List>, Fault> {
    Err(Fault::new(super::source::NEEDS_ZIP))
}
