//! Checking output paths before the work, and writing all the files or none.

use std::{
    fs::{self, File},
    io::{self, BufWriter, ErrorKind, Write},
    path::{Path, PathBuf},
};

use tempfile::{NamedTempFile, TempPath};

#[cfg(feature = "geopackage")]
use super::geopackage;
use super::{Cells, Mesh, csv, dbf::Dbf, disv, geojson, netcdf, shapefile, vtu};
use crate::{
    Crs, Error, Picture, Result, SphereMesh, Warning,
    read::{extension, sidecar, split_layer},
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
    /// `.gpkg`, or `.gpkg#LAYER`: a layer of a GeoPackage, whose other layers are kept.
    #[cfg(feature = "geopackage")]
    GeoPackage,
    /// `.nc`: a mesh of the sphere for MPAS-Tools.
    NetCdf,
}

impl Format {
    /// The format that a path's extension names, in either case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        Some(match extension(split_output(path.as_ref()).0).as_str() {
            "csv" => Self::Csv,
            "geojson" | "json" => Self::GeoJson,
            "shp" => Self::Shapefile,
            #[cfg(feature = "geopackage")]
            "gpkg" => Self::GeoPackage,
            "svg" => Self::Svg,
            "png" => Self::Png,
            "vtu" => Self::Vtu,
            "disv" => Self::Disv,
            "nc" => Self::NetCdf,
            _ => return None,
        })
    }
}

/// What there is to write. Only the parts that the outputs need have to be given.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Content<'a> {
    /// For CSV, GeoJSON, shapefiles and GeoPackage.
    pub cells: Option<Cells<'a>>,
    /// For SVG and PNG.
    pub picture: Option<Picture<'a>>,
    /// For VTU and DISV.
    pub mesh: Option<Mesh<'a>>,
    /// For DISV in place of [`Self::mesh`], where that is in degrees.
    pub projected_mesh: Option<Mesh<'a>>,
    /// For the CSV outputs at these paths, in place of [`Self::cells`].
    pub tables: &'a [(&'a Path, Cells<'a>)],
    /// For NetCDF, and for VTU in place of [`Self::mesh`].
    pub sphere: Option<SphereMesh<'a>>,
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
        Self::check_all_but(Format::NetCdf, ".disv", outputs, inputs)
    }

    /// As [`Self::check`], for a [mesh of the sphere](Content::sphere): `.nc` can be written, and `.disv` cannot.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn check_for_sphere(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<Self> {
        Self::check_all_but(Format::Disv, ".nc", outputs, inputs)
    }

    fn check_all_but(
        excluded: Format,
        instead: &str,
        outputs: &[impl AsRef<Path>],
        inputs: &[impl AsRef<Path>],
    ) -> Result<Self> {
        let inputs = inputs.iter().map(|input| split_layer(input.as_ref()));
        let inputs: Vec<_> =
            inputs.flat_map(|(file, layer)| with_parts(file).into_iter().map(move |part| (part, layer))).collect();
        let (mut checked, mut targets) = (Vec::new(), Vec::<PathBuf>::new());
        for output in outputs.iter().map(AsRef::as_ref) {
            let format = Format::of(output).filter(|&format| format != excluded).ok_or_else(|| {
                refuse(
                    output,
                    &format!("the extension must be .csv, .geojson, .gpkg, .shp, .svg, .png, .vtu or {instead}"),
                )
            })?;
            let (file, layer) = split_output(output);
            for path in with_parts(file) {
                let target = resolve(&path).map_err(|error| unwritable(&path, error))?;
                let is_target =
                    |other: &&PathBuf| **other == target || same_file::is_same_file(other, &target).unwrap_or(false);
                // Opening a pipe to compare it would block.
                if target.exists() && !target.is_file() {
                    return Err(refuse(&path, "it is a folder or a device, not a file"));
                }
                let overwritten = |(input, read): &&(PathBuf, Option<&str>)| {
                    input.is_file() && is_target(&input) && !is_another_layer(input, *read, layer)
                };
                if let Some((input, _)) = inputs.iter().find(overwritten) {
                    let hint = if extension(file) == "gpkg" { "; name a new layer, as in FILE#LAYER" } else { "" };
                    return Err(refuse(output, &format!("it is the input {}{hint}", input.display())));
                }
                #[cfg(feature = "geopackage")]
                if format == Format::GeoPackage {
                    geopackage::check(&target, &layer_name(output)).map_err(|cause| refuse(output, &cause))?;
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
        self.formats().any(|format| match format {
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => true,
            _ => matches!(format, Format::GeoJson | Format::Shapefile),
        })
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
        content
            .picture
            .filter(|_| self.formats().any(|format| format == Format::Png))
            .map(|picture| picture.check_memory())
            .transpose()?;
        content.mesh.iter().chain(&content.projected_mesh).try_for_each(Mesh::check)?;
        content.tables.iter().try_for_each(|(_, table)| table.check(false))?;
        content.sphere.map(|sphere| sphere.check()).transpose()?;
        let mut stage = Stage::default();
        for (path, format) in &self.0 {
            let missing = |what| refuse(path, &format!("no {what} given"));
            let cells = content.cells.as_ref().ok_or_else(|| missing("cells were"));
            let picture = content.picture.as_ref().ok_or_else(|| missing("picture was"));
            let mesh = content.mesh.as_ref().ok_or_else(|| missing("mesh was"));
            let sphere = content.sphere.as_ref().ok_or_else(|| missing("mesh of the sphere was"));
            let table = content.tables.iter().find(|table| table.0 == path).map(|table| &table.1);
            match format {
                Format::Csv => stage.add(path, table.map_or(cells, Ok)?, csv::write),
                Format::GeoJson => stage.add(path, cells?, geojson::write),
                Format::Shapefile => stage.add_shapefile(path, cells?),
                #[cfg(feature = "geopackage")]
                Format::GeoPackage => stage.add_geopackage(path, cells?),
                Format::Svg => stage.add(path, picture?, |out, picture| picture.write_svg(out)),
                Format::Png => stage.add(path, picture?, |out, picture| picture.write_png(out)),
                Format::NetCdf => stage.add(path, sphere?, netcdf::write),
                Format::Vtu if sphere.is_ok() => stage.add(path, sphere?, vtu::write_sphere),
                Format::Vtu => stage.add(path, mesh?, vtu::write),
                Format::Disv => stage.add(path, content.projected_mesh.as_ref().map_or(mesh, Ok)?, disv::write),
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
        if let Some(text) = cells.crs.and_then(Crs::to_wkt) {
            return self.add(&prj, text, |out, text| out.write_all(text.as_bytes()));
        }
        self.stale.extend(sidecar(path, "prj"));
        let known = cells.crs.filter(|crs| crs.is_known());
        self.warnings.extend(known.map(|crs| Warning::NoPrj { crs: crs.to_string() }));
        Ok(())
    }

    /// The layer goes into a copy of the GeoPackage that is there, if one is.
    #[cfg(feature = "geopackage")]
    fn add_geopackage(&mut self, output: &Path, cells: &Cells) -> Result<()> {
        let (path, layer) = (split_output(output).0, layer_name(output));
        geopackage::check(path, &layer).map_err(|cause| refuse(output, &cause))?;
        self.add(path, geopackage::tables(path).is_some(), |out, is_kept| {
            if is_kept { io::copy(&mut File::open(path)?, out).map(drop) } else { Ok(()) }
        })?;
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

/// The file, and the layer that follows `.gpkg#`.
fn split_output(path: &Path) -> (&Path, Option<&str>) {
    const MARK: &str = ".gpkg#";
    let split = path.to_str().and_then(|text| {
        let (file, layer) = text.split_at(text.to_ascii_lowercase().find(MARK)? + MARK.len());
        Some((Path::new(&file[..file.len() - 1]), Some(layer))).filter(|(file, _)| !file.is_dir())
    });
    split.unwrap_or((path, None))
}

#[cfg(feature = "geopackage")]
fn layer_name(output: &Path) -> String {
    match split_output(output) {
        (_, Some(layer)) => layer.to_owned(),
        (file, None) => geopackage::default_layer(file),
    }
}

/// Whether the layer that is written to a GeoPackage is not the one read from it, which is its only one if unnamed.
#[cfg(feature = "geopackage")]
fn is_another_layer(file: &Path, read: Option<&str>, written: Option<&str>) -> bool {
    let Some((written, tables)) = written.zip(geopackage::tables(file)) else { return false };
    let differs = |layer: &str| layer.to_lowercase() != written.to_lowercase();
    read.map_or_else(|| tables.iter().all(|(name, _)| differs(name)), differs)
}

#[cfg(not(feature = "geopackage"))]
fn is_another_layer(_: &Path, _: Option<&str>, _: Option<&str>) -> bool {
    false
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
