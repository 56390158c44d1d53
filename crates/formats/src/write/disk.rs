//! Outputs on the disk: checked under every name that they have, and put in place only when all are whole.

use std::{
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use tempfile::{NamedTempFile, TempPath};

#[cfg(feature = "geopackage")]
use super::{Cells, geopackage};
use super::{
    Content, Format,
    content::{Draft, File},
    format::{new_part, refuse, split_output},
};
#[cfg(feature = "geopackage")]
use crate::sqlite;
use crate::{
    Error, Files, Result, Warning,
    read::{extension, sidecar, split_layer},
};

/// The parts of a shapefile that we write.
const SHAPEFILE_PARTS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];
/// Parts that other programs add, and that would describe the wrong data once we overwrite it.
const STALE_PARTS: [&str; 3] = ["qix", "sbn", "sbx"];

/// A file that is read, and the layer of it that is named.
struct Input<'a> {
    file: PathBuf,
    #[cfg_attr(not(feature = "geopackage"), expect(dead_code, reason = "only a GeoPackage has layers to tell apart"))]
    layer: Option<&'a str>,
}

pub(super) fn check(outputs: &[(PathBuf, Format)], inputs: &[&Path]) -> Result<()> {
    let inputs = inputs.iter().map(|input| split_layer(Files::Disk, input));
    let inputs = inputs.flat_map(|(file, layer)| with_parts(file).into_iter().map(move |file| Input { file, layer }));
    let inputs = Vec::from_iter(inputs);
    let mut targets = Vec::<PathBuf>::new();
    for (output, _) in outputs {
        let (file, layer) = split_output(output);
        for path in with_parts(file) {
            let target = resolve(&path).map_err(|error| unwritable(&path, error))?;
            let is_target = |other: &Path| other == target || same_file::is_same_file(other, &target).unwrap_or(false);
            // Opening a pipe to compare it would block.
            if target.exists() && !target.is_file() {
                return Err(refuse(&path, "it is a folder or a device, not a file"));
            }
            let is_overwritten =
                |input: &&Input<'_>| input.file.is_file() && is_target(&input.file) && !is_another_layer(input, layer);
            if let Some(input) = inputs.iter().find(is_overwritten) {
                let hint = if extension(file) == "gpkg" { "; name a new layer, as in FILE#LAYER" } else { "" };
                return Err(refuse(output, &format!("it is the input {}{hint}", input.file.display())));
            }
            #[cfg(feature = "geopackage")]
            if Format::of(output) == Some(Format::GeoPackage) {
                geopackage::check(&target, &geopackage::layer_name(output)).map_err(|cause| refuse(output, &cause))?;
            }
            if targets.iter().any(|other| is_target(other)) {
                return Err(refuse(&path, "it is named twice as an output"));
            }
            probe(&target).map_err(|error| unwritable(&path, error))?;
            targets.push(target);
        }
    }
    Ok(())
}

pub(super) fn write(outputs: &[(PathBuf, Format)], content: &Content) -> Result<Vec<Warning>> {
    let mut stage = Stage::default();
    for (path, format) in outputs {
        match *format {
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => stage.add_geopackage(path, content.cells_for(path)?)?,
            Format::Shapefile => stage.add_shapefile(path, content.draft(path, Format::Shapefile)?)?,
            format => stage.add(path, content.draft(path, format)?.main)?,
        }
    }
    stage.commit()
}

/// Files written but not yet in place. Dropping the stage deletes them.
#[derive(Default)]
struct Stage {
    files: Vec<(TempPath, PathBuf)>,
    stale: Vec<PathBuf>,
    warnings: Vec<Warning>,
}

impl Stage {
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

    fn add_shapefile(&mut self, path: &Path, Draft { main, parts, warnings }: Draft<'_>) -> Result<()> {
        let is_written = |extension: &str| parts.iter().any(|part| part.0 == extension);
        let unwritten = SHAPEFILE_PARTS.into_iter().chain(STALE_PARTS).filter(|extension| !is_written(extension));
        self.stale.extend(unwritten.filter_map(|extension| sidecar(Files::Disk, path, extension)));
        self.warnings.extend(warnings);
        self.add(path, main)?;
        parts.into_iter().try_for_each(|(extension, file)| self.add(&part_of(path, extension), file))
    }

    /// The layer goes into a copy of the GeoPackage that is there, if one is.
    #[cfg(feature = "geopackage")]
    fn add_geopackage(&mut self, output: &Path, cells: &Cells) -> Result<()> {
        let (path, _) = split_output(output);
        let layer = geopackage::layer_name(output);
        geopackage::check(path, &layer).map_err(|cause| refuse(output, &cause))?;
        let is_kept = geopackage::tables(sqlite::open(path)).is_some();
        self.add(
            path,
            File::new(|out| if is_kept { io::copy(&mut fs::File::open(path)?, out).map(drop) } else { Ok(()) }),
        )?;
        let (copy, _) = self.files.last().expect("the copy was just added");
        geopackage::write(copy, &layer, cells).map_err(|error| Error::Io { path: path.to_owned(), error })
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

/// Whether the layer that is written to a GeoPackage is not the one read from it, which is its only one if unnamed.
#[cfg(feature = "geopackage")]
fn is_another_layer(input: &Input<'_>, written: Option<&str>) -> bool {
    let Some((written, tables)) = written.zip(geopackage::tables(sqlite::open(&input.file))) else { return false };
    let differs = |layer: &str| layer.to_lowercase() != written.to_lowercase();
    input.layer.map_or_else(|| tables.iter().all(|(name, _)| differs(name)), differs)
}

#[cfg(not(feature = "geopackage"))]
fn is_another_layer(_: &Input<'_>, _: Option<&str>) -> bool {
    false
}

/// One part of a shapefile: the file that exists, or else a new one.
fn part_of(shapefile: &Path, part: &str) -> PathBuf {
    sidecar(Files::Disk, shapefile, part).unwrap_or_else(|| new_part(shapefile, part))
}

/// A path, and its other parts if it is a shapefile.
fn with_parts(path: &Path) -> Vec<PathBuf> {
    let mut paths = vec![path.to_owned()];
    if Format::of(path) == Some(Format::Shapefile) {
        paths.extend(SHAPEFILE_PARTS.map(|part| part_of(path, part)));
        paths.extend(STALE_PARTS.iter().filter_map(|part| sidecar(Files::Disk, path, part)));
    }
    paths
}

/// The absolute path of the file that writing to `path` would create or replace. A symbolic link
/// is followed, even to a file that does not exist yet, so that the link itself survives.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::IsADirectory)?;
        let folder = folder.canonicalize()?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.join(name)),
        }
    }
    Err(ErrorKind::TooManyLinks.into())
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
