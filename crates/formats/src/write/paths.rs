//! Which files go with an input or an output, and whether two paths are one file.

use std::{
    ffi::OsString,
    fs,
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};

use super::format::new_part;
use crate::{
    Files,
    read::{extension, sidecar},
};

/// The parts of a shapefile that we write.
pub(super) const SHAPEFILE_PARTS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];
/// Parts that other programs add, and that would describe the wrong data once we overwrite it.
pub(super) const STALE_PARTS: [&str; 3] = ["qix", "sbn", "sbx"];

/// The formats that state their own system, and so own no `.prj`.
const WITHOUT_PRJ: [&str; 6] = ["geojson", "json", "gpkg", "kml", "kmz", "zip"];
/// What is added to the whole name of a raster or a database, for the files that belong to it.
const SUFFIXES: [&str; 8] = [".msk", ".MSK", ".aux.xml", ".AUX.XML", ".ovr", "-wal", "-shm", "-journal"];
/// The extensions of the file that may place a TIFF.
const WORLD_FILES: [&str; 4] = ["tfw", "tifw", "tiffw", "wld"];

/// One part of a shapefile: the file that exists, or else a new one.
pub(super) fn part_of(files: Files<'_>, shapefile: &Path, part: &str) -> PathBuf {
    sidecar(files, shapefile, part).unwrap_or_else(|| new_part(shapefile, part))
}

/// A path, and its other parts if it is a shapefile: every file that writing to it may replace or remove.
pub(super) fn with_parts(files: Files<'_>, path: &Path) -> Vec<PathBuf> {
    let mut paths = vec![path.to_owned()];
    if extension(path) == "shp" {
        paths.extend(SHAPEFILE_PARTS.map(|part| part_of(files, path, part)));
        paths.extend(STALE_PARTS.iter().filter_map(|part| sidecar(files, path, part)));
    }
    paths
}

/// An input, and every file that says more of it.
pub(super) fn with_companions(files: Files<'_>, input: &Path) -> Vec<PathBuf> {
    let mut paths = with_parts(files, input);
    // Beside a shapefile, the `.prj` is the shapefile's.
    if !WITHOUT_PRJ.contains(&extension(input).as_str()) && sidecar(files, input, "shp").is_none() {
        paths.extend(sidecar(files, input, "prj"));
    }
    paths.extend(WORLD_FILES.iter().filter_map(|extension| sidecar(files, input, extension)));
    paths.extend(SUFFIXES.map(|suffix| OsString::from_iter([input.as_os_str(), suffix.as_ref()]).into()));
    paths.retain(|path| files.is_file(path));
    paths
}

/// The absolute path of the file that writing to `path` would create or replace. A symbolic link
/// is followed, even to a file that does not exist yet, so that the link itself survives.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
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

pub(super) fn is_same_file(first: &Path, second: &Path) -> bool {
    first == second || FileId::of(first).is_some_and(|id| Some(id) == FileId::of(second))
}

/// What tells a file on the disk from others, under any of its names.
///
/// The file is not opened to find it, since closing it would drop this process's locks on it.
#[cfg(unix)]
#[derive(PartialEq)]
pub(super) struct FileId {
    device: u64,
    inode: u64,
}

#[cfg(not(unix))]
#[derive(PartialEq)]
pub(super) struct FileId(same_file::Handle);

impl FileId {
    #[cfg(unix)]
    pub(super) fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;

        path.metadata().ok().map(|metadata| Self { device: metadata.dev(), inode: metadata.ino() })
    }

    #[cfg(not(unix))]
    pub(super) fn of(path: &Path) -> Option<Self> {
        same_file::Handle::from_path(path).ok().map(Self)
    }
}
