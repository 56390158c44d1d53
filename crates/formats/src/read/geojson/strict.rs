//! Mending what JSON does not allow, but GeoJSON's writers give.

use std::borrow::Cow;

use crate::{error::Fault, limits};

/// Starts each text of a sequence, in RFC 8142.
pub(in crate::read) const RECORD_SEPARATOR: char = '\u{1e}';
/// A geometry within another is two levels of JSON deeper; its feature and its coordinates add a few.
const JSON_DEPTH: usize = 2 * limits::DEPTH + 10;
/// Python's numbers that are not finite, and the record separator, each with what takes its place.
const SPELLINGS: [(&str, &str); 4] = [("NaN", "null"), ("Infinity", "null"), ("-Infinity", "null"), ("\u{1e}", " ")];

/// Text that is within our limit of nesting.
pub(super) struct Strict<'a> {
    /// Borrowed if there was nothing to mend.
    pub(super) text: Cow<'a, str>,
    /// Whether it is nested past half of our limit, which is near the JSON parser's own.
    pub(super) is_deep: bool,
}

pub(super) fn mend(text: &str) -> Result<Strict<'_>, Fault> {
    let mut mended = String::new();
    let mut copied = 0;
    let mut depth = 0usize;
    let mut is_deep = false;
    let mut is_in_string = false;
    let mut is_escaped = false;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = is_in_string,
            b'"' => is_in_string = !is_in_string,
            _ if is_in_string || index < copied => {}
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            b'N' | b'I' | b'-' | 0x1e => {
                if let Some((loose, proper)) = SPELLINGS.into_iter().find(|(loose, _)| text[index..].starts_with(loose))
                {
                    mended.extend([&text[copied..index], proper]);
                    copied = index + loose.len();
                }
            }
            _ => {}
        }
        is_deep |= depth > limits::DEPTH;
        if depth > JSON_DEPTH {
            return Err(Fault::new(format!("nested deeper than the limit of {} levels", limits::DEPTH)));
        }
    }
    let text = if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(mended + &text[copied..]) };
    Ok(Strict { text, is_deep })
}
