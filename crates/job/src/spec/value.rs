//! Giving an option its value, from a typed one or from text.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use cvtopt_solve::geometry::MAX_COORDINATE;

use super::declaration::{Bounds, Kind};
use super::input::{Counts, Density, Guide, Input, Proportions, Width};
use crate::error::refuse;
use crate::message::Key;
use crate::{Error, Result};

/// A value for [`Job::set`](crate::Job::set). The variants are named as the [kinds](Kind) that take them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// As it is typed on the command line. Every option takes this.
    Text(OsString),
    /// Yes or no.
    Flag(bool),
    /// A whole number.
    Integer(u64),
    /// Any number.
    Number(f64),
    /// `[x0, y0, x1, y1]`.
    Box([f64; 4]),
    /// A layer.
    Input(Input),
    /// ρ.
    Density(Density),
    /// A layer with a width.
    Guide(Guide),
    /// A layer of counts.
    Counts(Counts),
    /// A list of numbers.
    Proportions(Proportions),
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// A type of which an option holds one value, or several.
pub(super) trait Item: Sized {
    const KIND: Kind;

    /// What the text must be, in words that follow "it must be".
    fn form() -> String;

    fn parse(text: &OsStr) -> Option<Self>;

    /// `None` if the value is of another type.
    fn convert(_value: Value) -> Option<Self> {
        None
    }

    /// Refuses a value that is out of bounds.
    fn check(&self, _key: Key, _bounds: &Bounds) -> Result<()> {
        Ok(())
    }

    /// The file that is read for it.
    fn input_path(&self) -> Option<&Path> {
        None
    }

    fn from_value(key: Key, value: Value) -> Result<Self> {
        match value {
            Value::Text(text) => Self::parse(&text)
                .ok_or_else(|| Error::input(format!("{key} is {text:?}; it must be {}", Self::form()))),
            typed => Self::convert(typed).ok_or_else(|| Error::Usage(format!("{key} must be {}", Self::form()).into())),
        }
    }
}

impl Item for bool {
    const KIND: Kind = Kind::Flag;

    fn form() -> String {
        "true or false".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        text.to_str()?.parse().ok()
    }

    fn convert(value: Value) -> Option<Self> {
        if let Value::Flag(truth) = value { Some(truth) } else { None }
    }
}

macro_rules! integer_items {
    ($($integer:ty),*) => {$(
        impl Item for $integer {
            const KIND: Kind = Kind::Integer;

            fn form() -> String {
                "a whole number that is not negative, nor too large".to_owned()
            }

            fn parse(text: &OsStr) -> Option<Self> {
                text.to_str()?.parse().ok()
            }

            fn convert(value: Value) -> Option<Self> {
                // The bounds refuse a number that is too large, if it matters.
                if let Value::Integer(integer) = value { Some(integer.try_into().unwrap_or(Self::MAX)) } else { None }
            }

            fn check(&self, key: Key, bounds: &Bounds) -> Result<()> {
                match bounds.unmet_by(*self as f64) {
                    Some(bounds) => refuse!("{key} is {self}; it must be {bounds}"),
                    None => Ok(()),
                }
            }
        }
    )*};
}

integer_items!(u64, usize);

impl Item for f64 {
    const KIND: Kind = Kind::Number;

    fn form() -> String {
        "a number".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        text.to_str()?.parse().ok()
    }

    fn convert(value: Value) -> Option<Self> {
        match value {
            Value::Number(number) => Some(number),
            Value::Integer(integer) => Some(integer as f64),
            _ => None,
        }
    }

    fn check(&self, key: Key, bounds: &Bounds) -> Result<()> {
        match bounds.unmet_by(*self) {
            Some(bounds) => refuse!("{key} is {self:?}; it must be {bounds}"),
            None => Ok(()),
        }
    }
}

impl Item for String {
    const KIND: Kind = Kind::Text;

    fn form() -> String {
        "text in UTF-8".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        text.to_str().map(str::to_owned)
    }
}

impl Item for [f64; 4] {
    const KIND: Kind = Kind::Box;

    fn form() -> String {
        "four numbers with commas between them".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let numbers: Option<Vec<f64>> = text.to_str()?.split(',').map(|number| number.trim().parse().ok()).collect();
        numbers?.try_into().ok()
    }

    fn convert(value: Value) -> Option<Self> {
        if let Value::Box(corners) = value { Some(corners) } else { None }
    }

    fn check(&self, key: Key, _: &Bounds) -> Result<()> {
        let [x0, y0, x1, y1] = *self;
        if x0 < x1 && y0 < y1 && self.iter().all(|value| value.abs() <= MAX_COORDINATE) {
            return Ok(());
        }
        refuse!(
            "{key} is {x0:?},{y0:?},{x1:?},{y1:?}; it must have X0 < X1 and Y0 < Y1, all within ±{MAX_COORDINATE:e}"
        )
    }
}

impl Item for PathBuf {
    const KIND: Kind = Kind::Output;

    fn form() -> String {
        "the name of a file".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        (!text.is_empty()).then(|| text.into())
    }
}

impl Item for Input {
    const KIND: Kind = Kind::Input;

    fn form() -> String {
        "a layer, or the name of a file".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        PathBuf::parse(text).map(Self::File)
    }

    fn convert(value: Value) -> Option<Self> {
        if let Value::Input(input) = value { Some(input) } else { None }
    }

    fn input_path(&self) -> Option<&Path> {
        self.path()
    }
}

impl Item for Density {
    const KIND: Kind = Kind::Density;

    fn form() -> String {
        "a formula or an image".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        Some(text.to_str().map_or_else(|| Self::File(text.into()), Self::from))
    }

    fn convert(value: Value) -> Option<Self> {
        if let Value::Density(density) = value { Some(density) } else { None }
    }

    fn input_path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

impl Item for Guide {
    const KIND: Kind = Kind::Guide;

    fn form() -> String {
        "a file, a colon and a width or a column, as in rivers.shp:100".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let (path, width) = split_at_colon(text.to_str()?)?;
        Some(Self::new(Input::file(path), width))
    }

    fn convert(value: Value) -> Option<Self> {
        if let Value::Guide(guide) = value { Some(guide) } else { None }
    }

    fn check(&self, key: Key, bounds: &Bounds) -> Result<()> {
        if let Width::Of(width) = self.width
            && let Some(bounds) = bounds.unmet_by(width)
        {
            refuse!("the width of {key} is {width:?}; it must be {bounds}");
        }
        Ok(())
    }

    fn input_path(&self) -> Option<&Path> {
        self.layer.path()
    }
}

impl Item for Counts {
    const KIND: Kind = Kind::Counts;

    fn form() -> String {
        "a file, which a colon and a column may follow".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        match text.to_str().and_then(split_at_colon) {
            Some((path, column)) => Some(Self::new(Input::file(path), Some(column))),
            None => Some(Self::new(Input::parse(text)?, None)),
        }
    }

    fn convert(value: Value) -> Option<Self> {
        match value {
            Value::Counts(counts) => Some(counts),
            Value::Input(layer) => Some(Self::new(layer, None)),
            _ => None,
        }
    }

    fn input_path(&self) -> Option<&Path> {
        self.layer.path()
    }
}

impl Item for Proportions {
    const KIND: Kind = Kind::Proportions;

    fn form() -> String {
        "a list of numbers, or the name of a file".to_owned()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        match text.to_str().and_then(split_at_colon) {
            Some((path, column)) => Some(Self::Column(Counts::new(Input::file(path), Some(column)))),
            None => PathBuf::parse(text).map(Self::File),
        }
    }

    fn convert(value: Value) -> Option<Self> {
        if let Value::Proportions(proportions) = value { Some(proportions) } else { None }
    }

    fn input_path(&self) -> Option<&Path> {
        self.path()
    }
}

/// A path, and the width or the column after its last colon. A colon before a separator is the path's own.
fn split_at_colon(text: &str) -> Option<(&str, &str)> {
    let (path, rest) = text.rsplit_once(':')?;
    let is_split = !path.is_empty() && !rest.is_empty() && !rest.contains(['/', '\\']);
    is_split.then_some((path, rest))
}
