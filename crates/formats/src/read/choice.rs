//! `FILE#LAYER`: one layer of a file that holds several.

use std::path::Path;

use crate::Files;

/// The file, and the layer that follows a `#`. A `#` may also be a part of either's name.
pub(crate) fn split_layer<'a>(files: Files<'_>, path: &'a Path) -> (&'a Path, Option<&'a str>) {
    let Some(text) = path.to_str().filter(|_| !files.exists(path)) else { return (path, None) };
    let mut splits = text.rmatch_indices('#').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits.find(|(file, _)| files.is_file(file)).unwrap_or((path, None))
}

/// The position of the wanted name, in any case if no other fits, or of the only name.
#[cfg(any(feature = "geopackage", feature = "kml", feature = "zip"))]
pub(super) fn choose(names: &[String], wanted: Option<&str>) -> Result<usize, crate::error::Fault> {
    use crate::error::{Fault, quoted};

    /// A message lists at most this many layers.
    const LISTED: usize = 30;

    let listed = Vec::from_iter(names.iter().take(LISTED).map(|name| quoted(name))).join(", ");
    let cause = match (wanted, names) {
        (_, []) => "holds no layer that can be read".to_owned(),
        (None, [_]) => return Ok(0),
        (None, _) => format!("holds {} layers, {listed}: name one, as in FILE#LAYER", names.len()),
        (Some(wanted), _) => {
            let exact = names.iter().position(|name| name == wanted);
            match exact.or_else(|| names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase())) {
                Some(position) => return Ok(position),
                None => format!("has no layer {}; it has {listed}", quoted(wanted)),
            }
        }
    };
    Err(Fault::new(cause))
}
