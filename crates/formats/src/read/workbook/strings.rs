//! The text of a cell, which may come in runs of different fonts.

use crate::read::xml::Step;

/// Gathers the runs of one string.
#[derive(Default)]
pub(super) struct Runs {
    text: String,
    /// Whether this is a guide to the reading of Japanese, which is not a part of the text.
    is_phonetic: bool,
}

impl Runs {
    pub(super) fn step(&mut self, step: &Step) {
        match step {
            Step::Open("rPh", _) => self.is_phonetic = true,
            Step::Close("rPh", _) => self.is_phonetic = false,
            Step::Close("t", run) if !self.is_phonetic => self.text.push_str(run),
            _ => {}
        }
    }

    /// The text of the runs since the last call.
    pub(super) fn take(&mut self) -> String {
        unescaped(&std::mem::take(&mut self.text))
    }
}

/// A character that XML cannot hold is written as in `_x000B_`. Carriage returns and zeros are dropped.
pub(super) fn unescaped(escaped: &str) -> String {
    let mut text = String::with_capacity(escaped.len());
    let mut rest = escaped;
    while let Some((before, after)) = rest.split_once("_x") {
        text.push_str(before);
        match escape(after) {
            Some(('\r' | '\0', after)) => rest = after,
            Some((character, after)) => {
                text.push(character);
                rest = after;
            }
            None => {
                text.push_str("_x");
                rest = after;
            }
        }
    }
    text + rest
}

/// The character of four hexadecimal digits and an underscore, and the text after them.
fn escape(text: &str) -> Option<(char, &str)> {
    let (digits, rest) = text.split_at_checked(4)?;
    if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    Some((character, rest.strip_prefix('_')?))
}
