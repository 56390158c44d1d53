//! Why a job has no result.

use std::fmt::Display;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A message for the user, and whose fault it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// An option or an input is bad: exit status 2.
    #[error("{0}")]
    Input(String),
    /// The machine failed, as on a full disk: exit status 1.
    #[error("{0}")]
    Machine(String),
}

impl Error {
    /// A fault in the option or the file called `name`.
    pub(crate) fn at(name: impl Display, cause: impl Display) -> Self {
        Self::Input(format!("{name}: {cause}"))
    }

    /// An error about data that the formats crate was given without its name.
    pub(crate) fn renamed(mut error: cvtopt_formats::Error, to: impl Display) -> Self {
        if let cvtopt_formats::Error::Input { name, .. } = &mut error {
            *name = to.to_string();
        }
        error.into()
    }
}

impl From<cvtopt_formats::Error> for Error {
    fn from(error: cvtopt_formats::Error) -> Self {
        if error.is_bad_input() { Self::Input(error.to_string()) } else { Self::Machine(error.to_string()) }
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Input(format!($($message)*)))
    };
}
pub(crate) use refuse;
