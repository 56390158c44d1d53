//! Checking outputs before the work, and writing all of them or none.

use std::path::Path;

use geo_types::Coord;

use super::{
    Content, Format, disk,
    format::{Output, refuse},
    kml, stored,
};
use crate::{Crs, Files, Result, Warning};

/// Output paths that have been checked, and can be written together.
#[derive(Clone, Debug)]
pub struct Outputs {
    list: Vec<Output>,
}

impl Outputs {
    /// Checks, without touching any of them, that the outputs can be written and that none is an
    /// input or another output, under any name. A shapefile's other parts count too, as does a table's `.prj`.
    /// A GeoPackage that is there must be sound, not locked, and have no other use for the layer's name.
    ///
    /// # Errors
    /// [`Error::Output`](crate::Error::Output), naming the path and the cause.
    pub fn check(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<Self> {
        Self::check_in(Files::Disk, outputs, inputs)
    }

    /// As [`Self::check`], among any files.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn check_in(files: Files<'_>, outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<Self> {
        Self::named(&paths(outputs), Format::NetCdf, ".disv")?.checked(files, &paths(inputs))
    }

    /// As [`Self::check`], for a [mesh of the sphere](Content::sphere): `.nc` can be written, and `.disv` cannot.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn check_for_sphere(outputs: &[impl AsRef<Path>], inputs: &[impl AsRef<Path>]) -> Result<Self> {
        Self::check_for_sphere_in(Files::Disk, outputs, inputs)
    }

    /// As [`Self::check_for_sphere`], among any files.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn check_for_sphere_in(
        files: Files<'_>,
        outputs: &[impl AsRef<Path>],
        inputs: &[impl AsRef<Path>],
    ) -> Result<Self> {
        Self::named(&paths(outputs), Format::Disv, ".nc")?.checked(files, &paths(inputs))
    }

    /// Finds each output's format. The format that is `excluded` has another `instead`.
    fn named(outputs: &[&Path], excluded: Format, instead: &str) -> Result<Self> {
        let with_format = |&output: &&Path| match Format::of(output) {
            Some(format) if format != excluded => Ok(Output { path: output.to_owned(), format }),
            _ => Err(refuse(
                output,
                &format!(
                    "the extension must be .csv, .geojson, .gpkg, .shp, .kml, .kmz, .svg, .png, .vtu or {instead}"
                ),
            )),
        };
        outputs.iter().map(with_format).collect::<Result<_>>().map(|list| Self { list })
    }

    fn checked(self, files: Files<'_>, inputs: &[&Path]) -> Result<Self> {
        match files {
            Files::Disk => disk::check(&self.list, inputs)?,
            Files::Store(store) => stored::check(store, &self.list, inputs)?,
        }
        Ok(self)
    }

    /// Checks, once the system is known, that cells around these points can go into the outputs that are in WGS 84.
    ///
    /// # Errors
    /// If the system is not known, or cannot be reprojected there.
    #[doc(hidden)]
    pub fn check_system(&self, crs: &Crs, points: &mut dyn Iterator<Item = Coord>) -> Result<()> {
        match self.list.iter().find(|output| output.format.is_in_wgs_84()) {
            Some(output) => kml::check(crs, &Vec::from_iter(points)).map_err(|fault| kml::refusal(fault, &output.path)),
            None => Ok(()),
        }
    }

    /// The format of each output, in order.
    pub fn formats(&self) -> impl Iterator<Item = Format> {
        self.list.iter().map(|output| output.format)
    }

    /// Whether [`Content::cells`] must have its shapes.
    pub fn needs_shapes(&self) -> bool {
        self.formats().any(Format::is_layer)
    }

    /// Whether [`Content::picture`] is needed.
    pub fn needs_picture(&self) -> bool {
        self.formats().any(Format::is_picture)
    }

    /// Whether [`Content::mesh`] is needed.
    pub fn needs_mesh(&self) -> bool {
        self.formats().any(Format::is_mesh)
    }

    /// Writes every output to a temporary file beside it, and renames them once all are whole. A GeoPackage is changed
    /// in place instead, in one transaction that is committed just before that.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io) if the system fails; another error if `content` is inconsistent or lacks a
    /// part, or a GeoPackage stays locked. No output has then been touched, unless a commit or a rename itself failed.
    pub fn write(&self, content: &Content) -> Result<Vec<Warning>> {
        self.write_in(Files::Disk, content)
    }

    /// As [`Self::write`], among the files that the outputs were checked in.
    ///
    /// # Errors
    /// As [`Self::write`].
    pub fn write_in(&self, files: Files<'_>, content: &Content) -> Result<Vec<Warning>> {
        content.check(&Vec::from_iter(self.formats()))?;
        match files {
            Files::Disk => disk::write(&self.list, content),
            Files::Store(store) => stored::write(store, &self.list, content),
        }
    }
}

fn paths(paths: &[impl AsRef<Path>]) -> Vec<&Path> {
    paths.iter().map(AsRef::as_ref).collect()
}
