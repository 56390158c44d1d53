//! The directory of keys in which a TIFF states its coordinate system.

use tiff_reader::Ifd;

use super::tags::{doubles, text};
use crate::error::Fault;

const KEY_DIRECTORY: u16 = 34735;
const DOUBLE_PARAMETERS: u16 = 34736;
const ASCII_PARAMETERS: u16 = 34737;
/// In place of a tag: the value is in the entry.
const IN_ENTRY: u16 = 0;

const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u32 = 2;
/// In place of a code.
const UNDEFINED: u16 = 0;
const USER_DEFINED: u16 = 32767;

pub(super) struct Keys<'a> {
    entries: Vec<Entry>,
    doubles: Vec<f64>,
    /// Names and citations, each ended by `|`.
    pub(super) text: &'a str,
}

struct Entry {
    key: u16,
    /// The tag that holds the values.
    tag: u16,
    count: usize,
    /// The value, or the position of the first in its tag.
    value: u16,
}

impl<'a> Keys<'a> {
    pub(super) fn read(image: &'a Ifd) -> Result<Self, Fault> {
        let damaged = || Fault::new("the keys that state its coordinate system are damaged");
        let directory = match image.tag(KEY_DIRECTORY) {
            Some(tag) => tag.value.as_u16_slice().ok_or_else(damaged)?,
            None => &[0; 4],
        };
        let ([[.., count], rows @ ..], _) = directory.as_chunks::<4>() else { return Err(damaged()) };
        let rows = rows.get(..usize::from(*count)).ok_or_else(damaged)?;
        let entries = rows.iter().map(|&[key, tag, count, value]| Entry { key, tag, count: count.into(), value });
        let keys = Self {
            entries: entries.collect(),
            doubles: doubles(image, DOUBLE_PARAMETERS),
            text: text(image, ASCII_PARAMETERS),
        };
        let is_sound = |entry: &Entry| match entry.tag {
            IN_ENTRY | KEY_DIRECTORY | ASCII_PARAMETERS => true,
            DOUBLE_PARAMETERS => keys.numbers_of(entry).is_some_and(|all| all.iter().all(|number| number.is_finite())),
            _ => false,
        };
        if keys.entries.iter().all(is_sound) { Ok(keys) } else { Err(damaged()) }
    }

    /// Whether coordinates are given for the centres of pixels, and not for their corners.
    pub(super) fn is_tied_at_centres(&self) -> bool {
        self.code(RASTER_TYPE) == Some(PIXEL_IS_POINT)
    }

    pub(super) fn code(&self, key: u16) -> Option<u32> {
        let code = self.entry(key, IN_ENTRY)?.value;
        (code != UNDEFINED && code != USER_DEFINED).then_some(code.into())
    }

    pub(super) fn is_user_defined(&self, key: u16) -> bool {
        self.entry(key, IN_ENTRY).is_some_and(|entry| entry.value == USER_DEFINED)
    }

    pub(super) fn number(&self, key: u16) -> Option<f64> {
        self.numbers(key)?.first().copied()
    }

    pub(super) fn numbers(&self, key: u16) -> Option<&[f64]> {
        self.numbers_of(self.entry(key, DOUBLE_PARAMETERS)?)
    }

    /// A key's text, which may be several parts with `|` between them.
    pub(super) fn citation(&self, key: u16) -> Option<&'a str> {
        let entry = self.entry(key, ASCII_PARAMETERS)?;
        let rest = self.text.get(usize::from(entry.value)..)?;
        Some(rest.get(..entry.count).unwrap_or(rest))
    }

    fn numbers_of(&self, entry: &Entry) -> Option<&[f64]> {
        self.doubles.get(usize::from(entry.value)..)?.get(..entry.count)
    }

    fn entry(&self, key: u16, tag: u16) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key && entry.tag == tag)
    }
}
