//! GeoTIFF: a band of values that has its own place on the map.

mod affine;
mod band;
mod facets;
mod image;
mod keys;
mod mask;
mod metadata;
mod methods;
mod placement;
mod rows;
mod sample;
mod source;
mod spread;
mod system;
mod tags;
mod window;

use std::{
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use self::{affine::Affine, band::Band, image::Image, keys::Keys, mask::Mask, metadata::Metadata};
pub use self::{
    facets::Tile,
    placement::Pixels,
    window::{Grid, Window},
};
use crate::{Crs, Files, Layer, Result, error::Fault, read};

/// An open GeoTIFF, of which only a [`Window`] is ever read.
pub struct GeoTiff {
    /// What errors call the raster: its path.
    pub name: String,
    /// The raster's coordinate system.
    pub crs: Crs,
    warnings: Vec<String>,
    band: Band,
    width: usize,
    height: usize,
    affine: Affine,
}

impl GeoTiff {
    /// Whether a path has the extension of a TIFF, before any `#BAND`.
    pub fn is_path(path: impl AsRef<Path>) -> bool {
        let extension = read::extension(path.as_ref());
        matches!(extension.split('#').next(), Some("tif" | "tiff" | "geotiff"))
    }

    /// Reads the header. `FILE#BAND` names one band, from 1, of a file that has several. A `.msk`, an
    /// `.aux.xml` or a world file beside it counts as it does in GDAL.
    ///
    /// # Errors
    /// If the file is missing, damaged or not georeferenced, or the band is not named or not there.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_in(Files::Disk, path.as_ref())
    }

    /// Like [`GeoTiff::open`], among any files.
    ///
    /// # Errors
    /// As [`GeoTiff::open`].
    pub fn open_in(files: Files<'_>, path: &Path) -> Result<Self> {
        let (path, band) = read::split_layer(files, path);
        let name = path.display().to_string();
        if !files.is_file(path) {
            return Err(Fault::new("no such file").named(name));
        }
        let in_file = |fault: Fault| fault.named(&name);
        let file = source::open(files, path).map_err(|error| in_file(error.into()))?;
        let first = file.ifd(0).map_err(|error| in_file(error.into()))?;
        let image = Image::new(Arc::clone(&file), first.clone()).map_err(in_file)?;

        let mut metadata = Metadata::from_tags(first).map_err(in_file)?;
        if let Some(auxiliary) = beside(files, path, "aux.xml") {
            let text = read_text(files, &auxiliary)?;
            metadata.add_auxiliary(&text).map_err(|fault| fault.named(auxiliary.display()))?;
        }
        let mut warnings = Vec::new();
        let keys = Keys::read(first).map_err(in_file)?;
        let affine = place(files, path, &image, &keys, &metadata, &mut warnings)?;
        affine.check().map_err(in_file)?;
        let crs = match &metadata.system {
            Some(text) => Crs::from_wkt(text).map_err(|fault| fault.within("the system in its .aux.xml")),
            None => system::read(&keys, &mut warnings),
        };
        let crs = crs.map_err(in_file)?;

        let index = Band::choose(&image, &metadata, band).map_err(in_file)?;
        let mut mask = Mask::inside(&file, &image, index).map_err(in_file)?;
        if mask.is_none()
            && let Some(path) = beside(files, path, "msk")
        {
            mask = Mask::beside(files, &path, &image, index).map_err(|fault| fault.named(path.display()))?;
        }
        let Image { width, height, .. } = image;
        let band = Band::new(image, index, &metadata, mask, &mut warnings).map_err(in_file)?;
        Ok(Self { name, crs, warnings, band, width, height, affine })
    }

    /// What is doubtful in the file, and how it was taken.
    #[doc(hidden)]
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The raster's rectangle, as a layer of its corners.
    ///
    /// # Errors
    /// If a coordinate is past the limit.
    pub fn outline(&self) -> Result<Layer> {
        let corners = [(0, 0), (self.width, 0), (self.width, self.height), (0, self.height)];
        let ring = Vec::from_iter(corners.map(|(column, row)| self.affine.at(column as f64, row as f64)));
        let mut layer = Layer { crs: self.crs.clone(), ..Layer::default() };
        layer.add(crate::Place::Feature(1), [read::Shape::Polygon(crate::polygons::from_rings([ring]))]);
        layer.finish(self.name.clone())
    }

    /// Shows each row of a rectangle of pixels to `visit`, with its number. No data is 0.
    fn each_row(
        &self,
        columns: Range<usize>,
        rows: Range<usize>,
        visit: impl FnMut(usize, &[f64]),
    ) -> Result<(), Fault> {
        self.band.each_row(columns, rows, visit)
    }
}

/// Where the pixels lie, by the first that says so: the `.aux.xml`, the tags, or a world file.
fn place(
    files: Files<'_>,
    path: &Path,
    image: &Image,
    keys: &Keys,
    metadata: &Metadata,
    warnings: &mut Vec<String>,
) -> Result<Affine> {
    let refuse = |cause: &str| Fault::new(cause).named(path.display());
    if let Some(affine) = metadata.affine {
        return Ok(affine);
    }
    if metadata.has_control_points {
        return Err(refuse("its .aux.xml places it by control points, which are not read: warp it first"));
    }
    if let Some(affine) = Affine::from_tags(&image.tags, warnings) {
        return Ok(if keys.is_tied_at_centres() { affine.tied_at_centres() } else { affine });
    }
    let extensions = ["tfw".to_owned(), read::extension(path) + "w", "wld".to_owned()];
    let Some(world_file) = extensions.iter().find_map(|extension| read::sidecar(files, path, extension)) else {
        return Err(refuse("is a TIFF with no place on the map: georeference it, or save it as PNG"));
    };
    let affine = Affine::from_world_file(&read_text(files, &world_file)?);
    affine.ok_or_else(|| Fault::new("a world file must have six numbers").named(world_file.display()))
}

/// The file whose name is that of `path` with another extension added, in either case.
fn beside(files: Files<'_>, path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings.into_iter().map(|spelling| path.with_added_extension(spelling)).find(|path| files.is_file(path))
}

/// All that is wanted of a file beside the raster is ASCII, whatever its encoding.
fn read_text(files: Files<'_>, path: &Path) -> Result<String> {
    let bytes = read::read_bytes(files, path)?;
    let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
    Ok(text.into_owned())
}

impl std::fmt::Debug for GeoTiff {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GeoTiff").field("name", &self.name).field("affine", &self.affine).finish_non_exhaustive()
    }
}
