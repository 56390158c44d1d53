//! The values of a TIFF's tags.

use tiff_reader::{Ifd, TiffError};

use crate::error::Fault;

/// Empty if there is no such tag.
pub(super) fn text(image: &Ifd, tag: u16) -> &str {
    image.tag(tag).and_then(|tag| tag.value.as_str()).unwrap_or_default()
}

/// Empty if there is no such tag.
pub(super) fn doubles(image: &Ifd, tag: u16) -> Vec<f64> {
    image.tag(tag).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
}

/// A tag's first value. One that is there but is no such number is not taken for absent, since its default would
/// give other pixels.
pub(super) fn whole<T: TryFrom<u64>>(image: &Ifd, tag: u16) -> Result<Option<T>, Fault> {
    let Some(found) = image.tag(tag) else { return Ok(None) };
    let number = found.value.as_u64().or(found.value.as_u16().map(u64::from));
    let number = number.and_then(|number| T::try_from(number).ok());
    number.map(Some).ok_or_else(|| damaged(format_args!("its tag {tag} has no valid value")))
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("the TIFF cannot be read: {cause}"))
}

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        damaged(error)
    }
}
