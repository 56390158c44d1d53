//! Why a job has no result, and what is worth telling although it has one.

use crate::Message;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job has no result. No output has been touched.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no option of that key, or it takes another type of value.
    #[error("{0}")]
    Usage(Message),
    /// An option or an input is bad.
    #[error("{0}")]
    Input(Message),
    /// The machine failed, as on a full disk.
    #[error("{0}")]
    Machine(Message),
}

impl Error {
    /// What is wrong, and where.
    pub fn message(&self) -> &Message {
        match self {
            Self::Usage(message) | Self::Input(message) | Self::Machine(message) => message,
        }
    }

    pub(crate) fn input(text: impl ToString) -> Self {
        Self::Input(text.to_string().into())
    }

    /// The same fault at the same place, in other words.
    pub(crate) fn reworded(self, reword: impl FnOnce(&str) -> String) -> Self {
        match self {
            Self::Usage(message) => Self::Usage(message.reworded(reword)),
            Self::Input(message) => Self::Input(message.reworded(reword)),
            Self::Machine(message) => Self::Machine(message.reworded(reword)),
        }
    }
}

/// Something that the user should hear of, although the job goes on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// How the input was understood, or what a format's rules did.
    Note(Message),
    /// Something was repaired or left out, or may not work where it is going.
    Warning(Message),
    /// A warning that an option has no effect.
    Unused(Message),
}

impl Notice {
    /// What it says, and of which place.
    pub fn message(&self) -> &Message {
        match self {
            Self::Note(message) | Self::Warning(message) | Self::Unused(message) => message,
        }
    }

    /// Whether it is to be shown even to a user who asked for quiet.
    pub fn is_warning(&self) -> bool {
        !matches!(self, Self::Note(_))
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Input(format!($($message)*).into()))
    };
}
pub(crate) use refuse;
