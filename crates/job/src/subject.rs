//! Naming an input, or a part of one, in messages.

use std::fmt::{self, Display};
use std::path::Path;

use cvtopt_formats::{self as formats, Warning};

use crate::message::Key;
use crate::{Error, Message, Place};

/// An input, or a part of one. It displays as its file, or else as the option that gave it.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    option: Key,
    /// Always has the option.
    place: Place,
    /// What to call it, if neither its file nor its option will do.
    name: Option<String>,
}

impl Subject {
    pub(crate) fn new(option: Key, file: Option<&Path>) -> Self {
        let file = file.map(|path| path.display().to_string());
        Self { option, place: Place { option: Some(option.0.to_owned()), file, ..Place::default() }, name: None }
    }

    pub(crate) fn of(option: Key) -> Self {
        Self::new(option, None)
    }

    pub(crate) fn option(&self) -> Key {
        self.option
    }

    pub(crate) fn called(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    pub(crate) fn feature(&self, feature: formats::Place) -> Self {
        let mut part = self.clone();
        part.place.feature = Some(feature);
        part
    }

    pub(crate) fn index(&self, index: usize) -> Self {
        let mut part = self.clone();
        part.place.index = Some(index);
        part
    }

    pub(crate) fn at_point(mut self, point: impl Into<[f64; 2]>) -> Self {
        self.place.point = Some(point.into());
        self
    }

    /// A message that starts with the subject and a colon.
    pub(crate) fn says(&self, cause: impl Display) -> Message {
        self.is_in(format!("{self}: {cause}"))
    }

    /// A message about the subject, in any words.
    pub(crate) fn is_in(&self, text: String) -> Message {
        Message::from(text).about(self.place.clone())
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::Input(self.says(cause))
    }

    /// An error about the subject's data, whatever name the formats crate had for that.
    pub(crate) fn blame(&self, error: formats::Error) -> Error {
        match error {
            formats::Error::Input { place: Some(place), cause, .. } => self.feature(place).error(cause),
            formats::Error::Input { cause, .. } => self.error(cause),
            other => self.blame_file(other),
        }
    }

    /// An error from reading or writing a file. It names the file itself, which may be a part of the subject.
    pub(crate) fn blame_file(&self, error: formats::Error) -> Error {
        let mut place = self.place.clone();
        match &error {
            formats::Error::Input { name, place: feature, .. } => {
                place.file = Some(name.clone());
                place.feature = *feature;
            }
            formats::Error::Output { path, .. } | formats::Error::Io { path, .. } => {
                place.file = Some(path.display().to_string());
            }
            _ => {}
        }
        let message = Message::from(error.to_string()).about(place);
        if error.is_bad_input() { Error::Input(message) } else { Error::Machine(message) }
    }

    /// A warning about the subject's data.
    pub(crate) fn doubt(&self, warning: &Warning) -> Message {
        let mut place = self.place.clone();
        match warning {
            Warning::Repaired { place: feature, at, .. } | Warning::CutAtAntimeridian { place: feature, at, .. } => {
                place.feature = Some(*feature);
                place.point = Some((*at).into());
            }
            Warning::NumberedHeader { place: row, .. } => place.feature = Some(*row),
            Warning::NoGeometry { places, .. } => place.feature = places.first().copied(),
            _ => {}
        }
        self.says(warning).about(place)
    }
}

impl Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name.as_ref().or(self.place.file.as_ref()) {
            Some(name) => f.write_str(name)?,
            None => self.option.fmt(f)?,
        }
        if let Some(index) = self.place.index {
            write!(f, ", index {index}")?;
        }
        if let Some(feature) = self.place.feature {
            write!(f, ", {feature}")?;
        }
        Ok(())
    }
}
