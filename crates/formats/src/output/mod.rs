//! What every kind of output shares: its columns, the checks on what it is given, and its text.

pub(crate) mod checks;
pub(crate) mod column;
pub(crate) mod text;

pub use self::column::Column;
