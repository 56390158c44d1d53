//! Reading proportions, whatever their form.

use std::path::Path;

use cvtopt_formats::{Attributes, ShareTable};

use super::layer::Layer;
use crate::context::Context;
use crate::error::refuse;
use crate::message::Key;
use crate::subject::Subject;
use crate::{Counts, Input, Proportions, Result};

/// Proportions, each with the other columns of its row.
pub(crate) struct Rows {
    pub(crate) numbers: Vec<f64>,
    pub(crate) attributes: Attributes,
}

/// Those of a file are positive. A list is not checked.
pub(crate) fn positive(proportions: &Proportions, option: Key, context: &Context<'_>) -> Result<Vec<f64>> {
    match proportions {
        Proportions::List(list) => Ok(list.clone()),
        _ => {
            table(proportions, option, context)?.into_positive().map_err(|error| Subject::of(option).blame_file(error))
        }
    }
}

/// Those of a file are not negative. A list is not checked.
pub(crate) fn with_rows(proportions: &Proportions, option: Key, context: &Context<'_>) -> Result<Rows> {
    if let Proportions::List(list) = proportions {
        return Ok(Rows { numbers: list.clone(), attributes: Attributes::default() });
    }
    let table = table(proportions, option, context)?;
    table.require(|share| share >= 0.0, "is negative").map_err(|error| Subject::of(option).blame_file(error))?;
    context.warn_of(&Subject::new(option, proportions.path()), &table.rest.warnings);
    Ok(Rows { numbers: table.shares, attributes: table.rest.attributes })
}

fn table(proportions: &Proportions, option: Key, context: &Context<'_>) -> Result<ShareTable> {
    let read = |path: &Path, column: Option<&str>| {
        ShareTable::read_in(context.files(), path, column).map_err(|error| Subject::of(option).blame_file(error))
    };
    match proportions {
        Proportions::File(path) => read(path, None),
        Proportions::Column(Counts { layer: Input::File(path), column }) => read(path, column.as_deref()),
        Proportions::Column(Counts { layer, column: Some(column) }) => {
            let Layer { subject, data } = Layer::read(layer, option, context)?;
            ShareTable::of_layer(data, column).map_err(|error| subject.blame(error))
        }
        _ => refuse!("{option} needs the name of the layer's column"),
    }
}
