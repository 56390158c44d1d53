//! Notes, warnings and errors as Python gets them.

use cvtopt_cli::{Error, Notice};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

/// Each message, and whether it is a warning.
pub(crate) type Messages = Vec<(String, bool)>;

pub(crate) fn messages(notices: impl IntoIterator<Item = Notice>) -> Messages {
    let message = |notice| match notice {
        Notice::Note(text) => (text, false),
        Notice::Warning(text) => (text, true),
    };
    notices.into_iter().map(message).collect()
}

pub(crate) fn raise(error: Error) -> PyErr {
    match error {
        Error::Input(message) => PyValueError::new_err(message),
        Error::Machine(message) => PyOSError::new_err(message),
    }
}
