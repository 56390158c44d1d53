//! Formulas, with their mistakes pointed out.

use cvtopt_formats::{Error, Formula};

use crate::Result;
use crate::message::Key;
use crate::subject::Subject;

/// A longer formula would wrap in a terminal, and the mark under it would mislead.
const LONGEST_SHOWN: usize = 100;

/// Compiles a formula. A mistake in a short one is shown under its text.
pub(crate) fn parse(text: &str, option: Key) -> Result<Formula> {
    let is_shown = text.len() <= LONGEST_SHOWN && !text.contains(char::is_control);
    Formula::parse(text).map_err(|error| match error {
        Error::Formula { column, .. } if is_shown => {
            Subject::of(option).error(format_args!("{error}\n    {text}\n    {:>column$}", "^"))
        }
        _ => Subject::of(option).error(error),
    })
}
