//! Outputs that go to a [`Store`].

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

#[cfg(feature = "geopackage")]
use super::geopackage;
use super::{
    Content, Format,
    content::{Draft, File},
    format::{Output, new_part, refuse},
    paths::{with_companions, with_parts},
};
use crate::{Error, Files, Result, Store, Warning, read::split_layer};

pub(super) fn check(store: &dyn Store, outputs: &[Output], inputs: &[&Path]) -> Result<()> {
    let files = Files::Store(store);
    let inputs = inputs.iter().map(|input| split_layer(files, input).0);
    let inputs = Vec::from_iter(inputs.flat_map(|file| [vec![file.to_owned()], with_companions(files, file)].concat()));
    for (position, output) in outputs.iter().enumerate() {
        let file = output.file();
        if let Some(input) = with_parts(files, file).iter().find(|part| inputs.contains(part)) {
            return Err(output.overwrites(input, input));
        }
        if outputs[..position].iter().any(|other| other.file() == file && !output.is_beside(other)) {
            return Err(refuse(&output.path, "it is named twice as an output"));
        }
        // A store cannot remove a file, so an old part would stay to describe the new shapes.
        if output.format == Format::Shapefile && store.contains(file) {
            return Err(refuse(&output.path, "a shapefile of that name is there already"));
        }
        #[cfg(feature = "geopackage")]
        if let Some(layer) = output.layer() {
            geopackage::check_bytes(&old_bytes(store, file)?, &layer).map_err(|failure| failure.of(&output.path))?;
        }
    }
    Ok(())
}

pub(super) fn write(store: &dyn Store, outputs: &[Output], content: &Content) -> Result<Vec<Warning>> {
    let mut whole = BTreeMap::<PathBuf, Vec<u8>>::new();
    let mut all_warnings = Vec::new();
    for output in outputs {
        let path = output.file();
        #[cfg(feature = "geopackage")]
        if let Some(layer) = output.layer() {
            let old = whole.remove(path).map_or_else(|| old_bytes(store, path), Ok)?;
            let new = geopackage::with_layer(&old, &layer, content.cells_for(&output.path)?);
            whole.insert(path.to_owned(), new.map_err(|failure| failure.of(&output.path))?);
            continue;
        }
        let Draft { main, parts, warnings } = content.draft(path, output.format)?;
        whole.insert(path.to_owned(), render(path, main)?);
        for (extension, file) in parts {
            let part = new_part(path, extension);
            let bytes = render(&part, file)?;
            whole.insert(part, bytes);
        }
        all_warnings.extend(warnings);
    }
    for (path, bytes) in whole {
        store.put(&path, bytes).map_err(|error| Error::Io { path, error })?;
    }
    Ok(all_warnings)
}

fn render(path: &Path, file: File<'_>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.write(&mut bytes).map_err(|error| Error::Io { path: path.to_owned(), error })?;
    Ok(bytes)
}

/// There are none if there is no such file.
#[cfg(feature = "geopackage")]
fn old_bytes(store: &dyn Store, path: &Path) -> Result<Vec<u8>> {
    if store.contains(path) { crate::read::read_bytes(Files::Store(store), path) } else { Ok(Vec::new()) }
}
