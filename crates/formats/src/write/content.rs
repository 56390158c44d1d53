//! What there is to write, as the bytes of each format.

use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

use super::{
    Cells, Format, Mesh, csv,
    dbf::Dbf,
    disv,
    format::{UNNAMED, refuse},
    geojson,
    kml::{self, Placemarks},
    netcdf, shapefile, vtu,
};
use crate::{Crs, Error, Picture, Result, SphereMesh, Warning};

/// Large enough that a system call costs little beside the formatting.
const BUFFER_BYTES: usize = 1 << 18;

/// What there is to write. Only the parts that the outputs need have to be given.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Content<'a> {
    /// For CSV, GeoJSON, shapefiles, GeoPackage and KML.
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

/// Every writer is compiled for this one type.
type Buffer<'a> = BufWriter<&'a mut dyn Write>;

type WriteFn<'a> = Box<dyn FnOnce(&mut Buffer<'_>) -> io::Result<()> + 'a>;

/// One file, ready to be written.
pub(super) struct File<'a>(WriteFn<'a>);

/// An output, ready to be written.
pub(super) struct Draft<'a> {
    pub(super) main: File<'a>,
    /// A shapefile's other parts, each with its extension.
    pub(super) parts: Vec<(&'static str, File<'a>)>,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> File<'a> {
    pub(super) fn new(write: impl FnOnce(&mut Buffer<'_>) -> io::Result<()> + 'a) -> Self {
        Self(Box::new(write))
    }

    pub(super) fn write(self, out: &mut dyn Write) -> io::Result<()> {
        let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, out);
        self.0(&mut buffer)?;
        buffer.flush()
    }
}

impl Content<'_> {
    /// Writes one format. A shapefile is written as a zip archive of its parts, which needs the feature `zip`.
    ///
    /// # Errors
    /// [`Error::Io`] if the writer fails; another error if the content is inconsistent or lacks a part.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Vec<Warning>> {
        let name = Path::new(UNNAMED);
        self.check(&[format])?;
        let Draft { main, parts, warnings } = self.draft(name, format)?;
        let written = if parts.is_empty() {
            main.write(out)
        } else {
            let members = [("shp", main)].into_iter().chain(parts);
            write_zipped(members.map(|(extension, file)| (format!("{UNNAMED}.{extension}"), file)).collect(), out)
        };
        written.map_err(|error| Error::Io { path: name.to_owned(), error })?;
        Ok(warnings)
    }

    /// Refuses what could not be written whole in these formats.
    pub(super) fn check(&self, formats: &[Format]) -> Result<()> {
        if let Some(cells) = &self.cells {
            cells.check(formats.iter().any(|format| format.is_layer()))?;
        }
        if let Some(picture) = &self.picture {
            picture.check()?;
            if formats.contains(&Format::Png) {
                picture.check_memory()?;
            }
        }
        self.mesh.iter().chain(&self.projected_mesh).try_for_each(Mesh::check)?;
        self.tables.iter().try_for_each(|(_, table)| table.check(false))?;
        self.sphere.iter().try_for_each(SphereMesh::check)
    }

    pub(super) fn cells_for(&self, path: &Path) -> Result<&Cells<'_>> {
        self.cells.as_ref().ok_or_else(|| refuse(path, "no cells were given"))
    }

    /// The output at `path`, from content that has been checked.
    pub(super) fn draft<'a>(&'a self, path: &'a Path, format: Format) -> Result<Draft<'a>> {
        let missing = |what| refuse(path, &format!("no {what} was given"));
        let cells = self.cells_for(path);
        let picture = self.picture.as_ref().ok_or_else(|| missing("picture"));
        let mesh = self.mesh.as_ref().ok_or_else(|| missing("mesh"));
        let sphere = self.sphere.as_ref().ok_or_else(|| missing("mesh of the sphere"));
        let table = self.tables.iter().find(|(output, _)| *output == path).map(|(_, table)| table);
        let main = match format {
            Format::Shapefile => return Ok(draft_shapefile(cells?)),
            Format::Csv => file_of(table.map_or(cells, Ok)?, |out, table| csv::write(out, table)),
            Format::GeoJson => file_of(cells?, |out, cells| geojson::write(out, cells)),
            #[cfg(feature = "geopackage")]
            Format::GeoPackage => {
                let bytes = super::geopackage::with_layer(&[], UNNAMED, cells?).map_err(|failure| failure.of(path))?;
                File::new(move |out| out.write_all(&bytes))
            }
            Format::Kml => kml_file(path, cells?)?,
            #[cfg(feature = "zip")]
            Format::Kmz => {
                let members = vec![("doc.kml".to_owned(), kml_file(path, cells?)?)];
                File::new(|out| write_zipped(members, out))
            }
            Format::Svg => file_of(picture?, |out, picture| picture.write_svg(out)),
            Format::Png => file_of(picture?, |out, picture| picture.write_png(out)),
            Format::NetCdf => file_of(sphere?, |out, sphere| netcdf::write(out, sphere)),
            Format::Vtu if sphere.is_ok() => file_of(sphere?, |out, sphere| vtu::write_sphere(out, sphere)),
            Format::Vtu => file_of(mesh?, |out, mesh| vtu::write(out, mesh)),
            Format::Disv => file_of(self.projected_mesh.as_ref().map_or(mesh, Ok)?, |out, mesh| disv::write(out, mesh)),
        };
        Ok(Draft { main, parts: Vec::new(), warnings: Vec::new() })
    }
}

fn file_of<'a, T>(data: &'a T, write: impl FnOnce(&mut Buffer<'_>, &T) -> io::Result<()> + 'a) -> File<'a> {
    File::new(move |out| write(out, data))
}

fn kml_file<'a>(path: &'a Path, cells: &Cells<'a>) -> Result<File<'a>> {
    let placemarks = Placemarks::new(cells).map_err(|fault| kml::refusal(fault, path))?;
    let title = path.file_stem().unwrap_or_default().to_string_lossy();
    Ok(File::new(move |out| placemarks.write(out, &title)))
}

fn draft_shapefile<'a>(cells: &'a Cells<'a>) -> Draft<'a> {
    let table = Dbf::new(cells);
    let has_text = table.has_text();
    let mut warnings = Vec::from_iter(table.warnings());
    let mut parts = vec![
        ("shx", File::new(|out| shapefile::write_index(out, cells))),
        ("dbf", File::new(move |out| table.write(out))),
    ];
    if has_text {
        parts.push(("cpg", File::new(|out| out.write_all(b"UTF-8"))));
    }
    if let Some(text) = cells.crs.and_then(Crs::to_wkt) {
        parts.push(("prj", File::new(move |out| out.write_all(text.as_bytes()))));
    } else if let Some(crs) = cells.crs.filter(|crs| crs.is_known()) {
        warnings.push(Warning::NoPrj { crs: crs.to_string() });
    }
    Draft { main: File::new(|out| shapefile::write_shapes(out, cells)), parts, warnings }
}

#[cfg(feature = "zip")]
fn write_zipped(members: Vec<(String, File<'_>)>, out: &mut dyn Write) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, file) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default())?;
        file.write(&mut archive)?;
    }
    out.write_all(archive.finish()?.get_ref())
}

#[cfg(not(feature = "zip"))]
fn write_zipped(_: Vec<(String, File<'_>)>, _: &mut dyn Write) -> io::Result<()> {
    Err(io::Error::new(io::ErrorKind::Unsupported, "a zipped shapefile needs the feature \"zip\""))
}
