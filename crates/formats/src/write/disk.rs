//! Outputs on the disk: checked under every name that they have, and put in place only when all are whole.

use std::{
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use tempfile::{NamedTempFile, TempPath};

use super::{
    Content, Format,
    content::{Draft, File},
    format::{Output, refuse},
    paths::{SHAPEFILE_PARTS, STALE_PARTS, is_same_file, part_of, resolve, with_companions, with_parts},
};
#[cfg(feature = "geopackage")]
use super::{
    format::{layer_name, split_output},
    geopackage::{self, Transaction},
};
#[cfg(feature = "geopackage")]
use crate::read::tables_read;
use crate::{
    Error, Files, Result, Warning,
    read::{sidecar, split_layer},
};

/// A file that is read, and the layer of it that is named.
struct Input<'a> {
    file: PathBuf,
    #[cfg_attr(not(feature = "geopackage"), expect(dead_code, reason = "only a GeoPackage has layers to tell apart"))]
    layer: Option<&'a str>,
}

pub(super) fn check(outputs: &[Output], named_inputs: &[&Path]) -> Result<()> {
    let mut inputs = Vec::new();
    for input in named_inputs {
        let (file, layer) = split_layer(Files::Disk, input);
        inputs.extend(with_companions(Files::Disk, file).into_iter().map(|file| Input { file, layer }));
    }
    let mut targets = Vec::<(PathBuf, &Output)>::new();
    for output in outputs {
        for path in with_parts(Files::Disk, output.file()) {
            let target = resolve(&path).map_err(|error| unwritable(&path, error))?;
            if target.exists() && !target.is_file() {
                return Err(refuse(&path, "it is a folder or a device, not a file"));
            }
            for input in inputs.iter().filter(|input| is_same_file(&input.file, &target)) {
                if !is_another_layer(input, output)? {
                    return Err(output.overwrites(&path, &input.file));
                }
            }
            if targets.iter().any(|(file, other)| is_same_file(file, &target) && !output.is_beside(other)) {
                return Err(refuse(&path, "it is named twice as an output"));
            }
            probe(&target).map_err(|error| unwritable(&path, error))?;
            #[cfg(feature = "geopackage")]
            if let Some(layer) = output.layer() {
                geopackage::check_file(&target, &layer).map_err(|failure| failure.of(&output.path))?;
            }
            targets.push((target, output));
        }
    }
    Ok(())
}

/// All that can well fail is done first: the other files are written under temporary names, and the layers within
/// transactions. Only then are those committed, and the files renamed.
pub(super) fn write(outputs: &[Output], content: &Content) -> Result<Vec<Warning>> {
    let mut stage = Stage::default();
    for Output { path, format } in outputs.iter().filter(|output| output.layer().is_none()) {
        stage.add_draft(path, content.draft(path, *format)?)?;
    }
    #[cfg(feature = "geopackage")]
    write_layers(outputs, content)?;
    stage.commit()
}

/// Writes the layers of every GeoPackage, with one transaction for each file.
#[cfg(feature = "geopackage")]
fn write_layers(outputs: &[Output], content: &Content) -> Result<()> {
    let mut files = Vec::<(PathBuf, Vec<&Output>)>::new();
    for output in outputs.iter().filter(|output| output.layer().is_some()) {
        let target = resolve(output.file()).map_err(|error| Error::Io { path: output.file().to_owned(), error })?;
        match files.iter_mut().find(|(file, _)| is_same_file(file, &target)) {
            Some((_, layers)) => layers.push(output),
            None => files.push((target, vec![output])),
        }
    }
    // Runs that take their locks in one order never wait for each other both ways.
    files.sort_by(|(first, _), (second, _)| first.cmp(second));
    let mut transactions = Vec::new();
    for (file, layers) in &files {
        transactions.push((Transaction::begin(file).map_err(|failure| failure.of(&layers[0].path))?, layers));
    }
    for (transaction, layers) in &transactions {
        for Output { path, .. } in *layers {
            tracing::debug!(path = %path.display(), "writing");
            let cells = content.cells_for(path)?;
            transaction.put_layer(&layer_name(path), cells).map_err(|failure| failure.of(path))?;
        }
    }
    for (transaction, layers) in transactions {
        transaction.commit().map_err(|failure| failure.of(&layers[0].path))?;
    }
    Ok(())
}

/// Files written but not yet in place. Dropping the stage deletes them.
#[derive(Default)]
struct Stage {
    files: Vec<(TempPath, PathBuf)>,
    stale: Vec<PathBuf>,
    warnings: Vec<Warning>,
}

impl Stage {
    fn add_draft(&mut self, path: &Path, Draft { main, parts, warnings }: Draft<'_>) -> Result<()> {
        if Format::of(path) == Some(Format::Shapefile) {
            let is_written = |extension: &str| parts.iter().any(|(written, _)| *written == extension);
            let unwritten = SHAPEFILE_PARTS.into_iter().chain(STALE_PARTS).filter(|extension| !is_written(extension));
            self.stale.extend(unwritten.filter_map(|extension| sidecar(Files::Disk, path, extension)));
        }
        self.warnings.extend(warnings);
        self.add(path, main)?;
        parts.into_iter().try_for_each(|(extension, file)| self.add(&part_of(Files::Disk, path, extension), file))
    }

    fn add(&mut self, path: &Path, file: File<'_>) -> Result<()> {
        let stage = || {
            let target = resolve(path)?;
            let (mut out, temporary) = temporary_beside(&target)?.into_parts();
            if let Ok(existing) = target.metadata() {
                out.set_permissions(existing.permissions())?;
            }
            file.write(&mut out)?;
            // Some file systems report a full disk only now.
            out.sync_data()?;
            Ok((temporary, target))
        };
        self.files.push(stage().map_err(|error| Error::Io { path: path.to_owned(), error })?);
        Ok(())
    }

    fn commit(self) -> Result<Vec<Warning>> {
        for (temporary, path) in self.files {
            tracing::debug!(path = %path.display(), "writing");
            temporary.persist(&path).map_err(|failure| Error::Io { path, error: failure.error })?;
        }
        for path in self.stale {
            fs::remove_file(&path).map_err(|error| Error::Io { path, error })?;
        }
        Ok(self.warnings)
    }
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Error::Io { path: path.to_owned(), error },
        ErrorKind::NotFound | ErrorKind::NotADirectory => refuse(path, "its folder does not exist"),
        kind => refuse(path, &kind.to_string()),
    }
}

/// Whether the output names a layer of a GeoPackage that the input neither is nor draws on.
#[cfg(feature = "geopackage")]
fn is_another_layer(input: &Input<'_>, output: &Output) -> Result<bool> {
    let (_, Some(written)) = split_output(&output.path) else { return Ok(false) };
    let read = tables_read(&input.file, input.layer).map_err(|fault| fault.named(input.file.display()))?;
    Ok(read.iter().all(|table| table.to_lowercase() != written.to_lowercase()))
}

#[cfg(not(feature = "geopackage"))]
fn is_another_layer(_: &Input<'_>, _: &Output) -> Result<bool> {
    Ok(false)
}

/// Permissions alone do not tell whether a folder can be written to, so try it.
fn probe(target: &Path) -> io::Result<()> {
    match target.metadata() {
        Ok(existing) if existing.permissions().readonly() => Err(ErrorKind::PermissionDenied.into()),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => temporary_beside(target).map(drop),
    }
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    // Created as any file is, and not private as a temporary one would be.
    tempfile::Builder::new().prefix(".cvtopt-").suffix(".part").make_in(folder, |path| fs::File::create_new(path))
}
