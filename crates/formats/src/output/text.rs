//! Numbers and names as text.

use std::{fmt, io};

/// Displays the shortest decimal that reads back to the same `f64`.
pub(crate) struct Exact(pub(crate) f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(zmij::Buffer::new().format(self.0))
    }
}

/// Like [`Exact`], but displays `missing` for a number that is not finite.
pub(crate) fn exact_or(value: f64, missing: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| if value.is_finite() { fmt::Display::fmt(&Exact(value), f) } else { f.write_str(missing) })
}

/// Text for an element or an attribute. A character that XML forbids becomes a space.
pub(crate) fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' => escaped.push_str("&#9;"),
            '\n' => escaped.push_str("&#10;"),
            '\r' => escaped.push_str("&#13;"),
            '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub(crate) fn to_string(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory does not fail");
    String::from_utf8(bytes).expect("the writers emit UTF-8")
}
