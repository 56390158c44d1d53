//! What a job has to say, as data that each host can put in its own words.

use std::fmt;

use cvtopt_formats as formats;

/// These enclose an option's key in the text of a message. Unicode sets them aside for a program's own use.
const KEY_START: char = '\u{fdd0}';
const KEY_END: char = '\u{fdd1}';

/// The key of an option. Formatted into a message, it stays recognisable as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(pub(crate) &'static str);

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{KEY_START}{}{KEY_END}", self.0)
    }
}

/// A sentence for the user, and the place that it is about.
///
/// It displays as the command line shows it, with options as flags. A form or a dialog can show its own labels instead:
///
/// ```
/// use cvtopt_job::{Job, Solve};
///
/// let mut solve = Solve::default();
/// solve.grading.cell_size = Some(100.0);
/// let error = cvtopt_job::run(&Job::Solve(solve), &()).unwrap_err();
///
/// assert_eq!(error.to_string(), "--cell-size needs --domain or --box");
/// assert_eq!(error.message().place().option.as_deref(), Some("cell_size"));
/// let label = |key: &str| format!("“{}”", key.replace('_', " "));
/// assert_eq!(error.message().render(label), "“cell size” needs “domain” or “box”");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    text: String,
    place: Box<Place>,
}

/// What a [`Message`] is about, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The key of the option that is at fault, or else of one that would help.
    pub option: Option<String>,
    /// The file, as it was named; or the part of a shapefile, or the member of an archive.
    pub file: Option<String>,
    /// The feature, row or line, counted from 1.
    pub feature: Option<formats::Place>,
    /// The position in an array, counted from 0.
    pub index: Option<usize>,
    /// A point, in the coordinates of the outputs.
    pub point: Option<[f64; 2]>,
}

impl Message {
    /// The place that the message is about.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The text, in which `label` says what to call the option of each key.
    pub fn render(&self, mut label: impl FnMut(&str) -> String) -> String {
        let mut pieces = self.text.split(KEY_START);
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            match piece.split_once(KEY_END) {
                Some((key, rest)) => text.extend([&label(key), rest]),
                None => text.push_str(piece),
            }
        }
        text
    }

    /// Says which place a message is about, where its text does not start with that.
    pub(crate) fn about(self, place: Place) -> Self {
        Self { place: Box::new(place), ..self }
    }

    pub(crate) fn at_point(mut self, point: impl Into<[f64; 2]>) -> Self {
        self.place.point = Some(point.into());
        self
    }

    /// The text with its keys still marked, to become part of another message.
    pub(crate) fn marked(&self) -> &str {
        &self.text
    }

    /// A message about the same place.
    pub(crate) fn reworded(self, reword: impl FnOnce(&str) -> String) -> Self {
        Self { text: reword(&self.text), ..self }
    }
}

/// A message about the first option that the text names, if it names any.
impl From<String> for Message {
    fn from(text: String) -> Self {
        let first_key = text.split_once(KEY_START).and_then(|(_, rest)| rest.split_once(KEY_END));
        let place = Place { option: first_key.map(|(key, _)| key.to_owned()), ..Place::default() };
        Self { text, place: Box::new(place) }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(flag))
    }
}

/// What the command line calls the option of a key.
pub fn flag(key: &str) -> String {
    match key {
        "n" => "-n".to_owned(),
        // It is given by its position.
        "image" => "the image".to_owned(),
        _ => format!("--{}", key.replace('_', "-")),
    }
}
