//! Outputs that go to a [`Store`].

use std::path::{Path, PathBuf};

use super::{
    Content, Format,
    content::{Draft, File},
    format::{new_part, refuse, split_output},
};
use crate::{Error, Files, Result, Store, Warning, read::split_layer};

pub(super) fn check(store: &dyn Store, outputs: &[(PathBuf, Format)], inputs: &[&Path]) -> Result<()> {
    let mut named = Vec::new();
    for (output, format) in outputs {
        let (file, _) = split_output(output);
        if inputs.iter().any(|input| split_layer(Files::Store(store), input).0 == file) {
            return Err(refuse(output, &format!("it is the input {}", file.display())));
        }
        if named.contains(&file) {
            return Err(refuse(output, "it is named twice as an output"));
        }
        // A store cannot remove a file, so an old part would stay to describe the new shapes.
        if *format == Format::Shapefile && store.contains(file) {
            return Err(refuse(output, "a shapefile of that name is there already"));
        }
        #[cfg(feature = "geopackage")]
        if *format == Format::GeoPackage {
            let layer = super::geopackage::layer_name(output);
            super::geopackage::check_name(&layer, &[]).map_err(|cause| refuse(output, &cause))?;
        }
        named.push(file);
    }
    Ok(())
}

pub(super) fn write(store: &dyn Store, outputs: &[(PathBuf, Format)], content: &Content) -> Result<Vec<Warning>> {
    let mut whole = Vec::new();
    let mut all_warnings = Vec::new();
    for (output, format) in outputs {
        let (path, _) = split_output(output);
        let Draft { main, parts, warnings } = draft(store, output, *format, content)?;
        whole.push(render(path.to_owned(), main)?);
        for (extension, file) in parts {
            whole.push(render(new_part(path, extension), file)?);
        }
        all_warnings.extend(warnings);
    }
    for (path, bytes) in whole {
        store.put(&path, bytes).map_err(|error| Error::Io { path, error })?;
    }
    Ok(all_warnings)
}

fn render(path: PathBuf, file: File<'_>) -> Result<(PathBuf, Vec<u8>)> {
    let mut bytes = Vec::new();
    match file.write(&mut bytes) {
        Ok(()) => Ok((path, bytes)),
        Err(error) => Err(Error::Io { path, error }),
    }
}

/// A GeoPackage that is there keeps its other layers.
#[cfg(feature = "geopackage")]
fn draft<'a>(store: &dyn Store, output: &'a Path, format: Format, content: &'a Content) -> Result<Draft<'a>> {
    use super::geopackage;

    let mut draft = content.draft(output, format)?;
    let (path, _) = split_output(output);
    if format != Format::GeoPackage || !store.contains(path) {
        return Ok(draft);
    }
    let old = crate::read::read_bytes(Files::Store(store), path)?;
    if let Some(tables) = geopackage::tables(crate::sqlite::open_bytes(&old)) {
        let layer = geopackage::layer_name(output);
        geopackage::check_name(&layer, &tables).map_err(|cause| refuse(output, &cause))?;
        let cells = content.cells_for(output)?;
        draft.main = File::new(move |out| geopackage::write_copy(out, Some(&old), &layer, cells));
    }
    Ok(draft)
}

#[cfg(not(feature = "geopackage"))]
fn draft<'a>(_: &dyn Store, output: &'a Path, format: Format, content: &'a Content) -> Result<Draft<'a>> {
    content.draft(output, format)
}
