//! Checking output paths before the work, and writing all the files or none.

use std::{
    fs::{self, File},
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
};

use tempfile::{NamedTempFile, TempPath};

use super::{Cells, Mesh, csv, dbf::Dbf, disv, geojson, shapefile, vtu};
use crate::{
    Crs, Error, Picture, Result, Warning,
    read::{extension, sidecar},
};

/// The parts of a shapefile that we write.
const SHAPEFILE_PARTS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];
/// Parts that other programs add, and that would describe the wrong data once we overwrite it.
const STALE_PARTS: [&str; 3] = ["qix", "sbn", "sbx"];

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.csv`: a row for each site.
    Csv,
    /// `.geojson` or `.json`: a feature for each site.
    GeoJson,
    /// `.shp`, with its `.shx`, `.dbf` and `.prj`.
    Shapefile,
    /// `.svg`: a picture.
    Svg,
    /// `.png`: a picture.
    Png,
    /// `.vtu`: a mesh for VTK.
    Vtu,
    /// `.disv`: a mesh for MODFLOW 6.
    Disv,
}

impl Format {
    /// The format that a path's extension names, in either case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        Some(match extension(path.as_ref()).as_str() {
            "csv" => Self::Csv,
            "geojson" | "json" => Self::GeoJson,
            "shp" => Self::Shapefile,
            "svg" => Self::Svg,
            "png" => Self::Png,
            "vtu" => Self::Vtu,
            "disv" => Self::Disv,
            _ => return None,
        })
    }
}

/// What there is to write. Only the parts that the outputs need have to be given.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Content<'a> {
    /// For CSV, GeoJSON and shapefiles.
    pub cells: Option<Cells<'a>>,
    /// For SVG and PNG.
    pub picture: Option<Picture<'a>>,
    /// For VTU and DISV.
    pub mesh: Option<Mesh<'a>>,
}

/// Output paths that have been checked, and can be written together.
#[derive(Clone, Debug)]
pub struct Outputs(Vec<(PathBuf, Format)>);

impl Outputs {
    /// Checks, without touching any of them, that the outputs can be written and that none is an
    /// input or another output, under any name. A shapefile's other parts count too.
    ///
    /// # Errors
    /// [`Error::Output`], naming the path and the cause.
    pub fn check(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<Self> {
        let inputs: Vec<_> = inputs.iter().flat_map(|input| with_parts(input.as_ref())).collect();
        let (mut checked, mut targets) = (Vec::new(), Vec::<PathBuf>::new());
        for output in outputs.iter().map(AsRef::as_ref) {
            let format = Format::of(output).ok_or_else(|| {
                refuse(output, "the extension must be .csv, .geojson, .shp, .svg, .png, .vtu or .disv")
            })?;
            for path in with_parts(output) {
                let target = resolve(&path).map_err(|error| unwritable(&path, error))?;
                let is_target =
                    |other: &&PathBuf| **other == target || same_file::is_same_file(other, &target).unwrap_or(false);
                // Opening a pipe to compare it would block.
                if target.exists() && !target.is_file() {
                    return Err(refuse(&path, "it is a folder or a device, not a file"));
                }
                if let Some(input) = inputs.iter().filter(|input| input.is_file()).find(is_target) {
                    return Err(refuse(&path, &format!("it is the input {}", input.display())));
                }
                if targets.iter().any(|other| is_target(&other)) {
                    return Err(refuse(&path, "it is named twice as an output"));
                }
                probe(&target).map_err(|error| unwritable(&path, error))?;
                targets.push(target);
            }
            checked.push((output.to_owned(), format));
        }
        Ok(Self(checked))
    }

    /// The format of each output, in order.
    pub fn formats(&self) -> impl Iterator<Item = Format> {
        self.0.iter().map(|&(_, format)| format)
    }

    /// Whether [`Content::cells`] must have its shapes.
    pub fn needs_shapes(&self) -> bool {
        self.formats().any(|format| matches!(format, Format::GeoJson | Format::Shapefile))
    }

    /// Whether [`Content::picture`] is needed.
    pub fn needs_picture(&self) -> bool {
        self.formats().any(|format| matches!(format, Format::Svg | Format::Png))
    }

    /// Whether [`Content::mesh`] is needed.
    pub fn needs_mesh(&self) -> bool {
        self.formats().any(|format| matches!(format, Format::Vtu | Format::Disv))
    }

    /// Writes every output to a temporary file beside it, and renames them once all are whole.
    ///
    /// # Errors
    /// [`Error::Io`] if the system fails; another error if `content` is inconsistent or lacks a
    /// part. No output has then been touched, unless a rename itself failed.
    pub fn write(&self, content: &Content) -> Result<Vec<Warning>> {
        content.cells.map(|cells| cells.check(self.needs_shapes())).transpose()?;
        content.picture.map(|picture| picture.check()).transpose()?;
        content.mesh.map(|mesh| mesh.check()).transpose()?;
        let mut stage = Stage::default();
        for (path, format) in &self.0 {
            let missing = |what| refuse(path, &format!("no {what} given"));
            let cells = content.cells.as_ref().ok_or_else(|| missing("cells were"));
            let picture = content.picture.as_ref().ok_or_else(|| missing("picture was"));
            let mesh = content.mesh.as_ref().ok_or_else(|| missing("mesh was"));
            match format {
                Format::Csv => stage.add(path, cells?, csv::write),
                Format::GeoJson => stage.add(path, cells?, geojson::write),
                Format::Shapefile => stage.add_shapefile(path, cells?),
                Format::Svg => stage.add(path, picture?, |out, picture| picture.write_svg(out)),
                Format::Png => stage.add(path, picture?, |out, picture| picture.write_png(out)),
                Format::Vtu => stage.add(path, mesh?, vtu::write),
                Format::Disv => stage.add(path, mesh?, disv::write),
            }?;
        }
        stage.commit()
    }
}

/// Files written but not yet in place. Dropping the stage deletes them.
#[derive(Default)]
struct Stage {
    files: Vec<(TempPath, PathBuf)>,
    stale: Vec<PathBuf>,
    warnings: Vec<Warning>,
}

impl Stage {
    fn add<T>(
        &mut self,
        path: &Path,
        data: T,
        write: impl FnOnce(&mut BufWriter<File>, T) -> io::Result<()>,
    ) -> Result<()> {
        let stage = || {
            let target = resolve(path)?;
            let (file, temporary) = temporary_beside(&target)?.into_parts();
            if let Ok(existing) = target.metadata() {
                file.set_permissions(existing.permissions())?;
            }
            let mut out = BufWriter::with_capacity(1 << 18, file);
            write(&mut out, data)?;
            // Some file systems report a full disk only now.
            out.into_inner()?.sync_data()?;
            Ok((temporary, target))
        };
        self.files.push(stage().map_err(|error| Error::Io { path: path.to_owned(), error })?);
        Ok(())
    }

    fn add_shapefile(&mut self, path: &Path, cells: &Cells) -> Result<()> {
        let [shx, dbf, prj, cpg] = SHAPEFILE_PARTS.map(|part| part_of(path, part));
        self.add(path, cells, shapefile::write_shapes)?;
        self.add(&shx, cells, shapefile::write_index)?;
        let table = Dbf::new(cells);
        self.add(&dbf, &table, |out, table| table.write(out))?;
        self.warnings.extend(table.warnings());
        self.stale.extend(STALE_PARTS.iter().filter_map(|part| sidecar(path, part)));
        if table.has_text() {
            self.add(&cpg, b"UTF-8", |out, text| out.write_all(text))?;
        } else {
            self.stale.extend(sidecar(path, "cpg"));
        }
        if let Some(text) = cells.crs.and_then(Crs::to_prj) {
            return self.add(&prj, text, |out, text| out.write_all(text.as_bytes()));
        }
        self.stale.extend(sidecar(path, "prj"));
        let known = cells.crs.filter(|crs| crs.is_known());
        self.warnings.extend(known.map(|crs| Warning::NoPrj { crs: crs.to_string() }));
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

fn refuse(path: &Path, cause: &str) -> Error {
    Error::Output { path: path.to_owned(), cause: cause.to_owned() }
}

fn unwritable(path: &Path, error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => Error::Io { path: path.to_owned(), error },
        ErrorKind::NotFound | ErrorKind::NotADirectory => refuse(path, "its folder does not exist"),
        kind => refuse(path, &kind.to_string()),
    }
}

/// One part of a shapefile: the file that exists, or else a new one in the case of the `.shp`.
fn part_of(shapefile: &Path, part: &str) -> PathBuf {
    let is_upper = shapefile.extension().is_some_and(|extension| extension == "SHP");
    let spelling = if is_upper { part.to_uppercase() } else { part.to_owned() };
    sidecar(shapefile, part).unwrap_or_else(|| shapefile.with_extension(spelling))
}

/// A path, and its other parts if it is a shapefile.
fn with_parts(path: &Path) -> Vec<PathBuf> {
    let mut paths = vec![path.to_owned()];
    if Format::of(path) == Some(Format::Shapefile) {
        paths.extend(SHAPEFILE_PARTS.map(|part| part_of(path, part)));
        paths.extend(STALE_PARTS.iter().filter_map(|part| sidecar(path, part)));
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
    tempfile::Builder::new().prefix(".cvtopt-").suffix(".part").make_in(folder, |path| File::create_new(path))
}
