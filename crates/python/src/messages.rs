//! Notes, warnings and errors as Python gets them.

use cvtopt_cli::PoolError;
use cvtopt_job::{Error, Notice};
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;

/// Each message, and whether it is a warning.
pub(crate) type Messages = Vec<(String, bool)>;

/// The notices, but for warnings that one of the `remembered` options has no effect.
pub(crate) fn messages_but_for(remembered: &[String], notices: &[Notice]) -> Messages {
    let is_told = |notice: &&Notice| match notice {
        Notice::Unused(message) => message.place().option.as_ref().is_none_or(|key| !remembered.contains(key)),
        _ => true,
    };
    notices.iter().filter(is_told).map(|notice| (notice.message().to_string(), notice.is_warning())).collect()
}

pub(crate) fn raise(error: Error) -> PyErr {
    match error {
        Error::Usage(_) => PyTypeError::new_err(error.to_string()),
        Error::Machine(_) => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub(crate) fn raise_for_pool(error: PoolError) -> PyErr {
    match error {
        PoolError::Count(_) => PyValueError::new_err(error.to_string()),
        PoolError::Machine(_) => PyOSError::new_err(error.to_string()),
    }
}
