//! GeoTIFF: a band of values that has its own place on the map.

mod facets;
mod keys;
mod placement;
mod source;
mod spread;
mod window;

use std::{ops::Range, path::Path};

use tiff_reader::{OpenOptions, TiffError, TiffFile};

use self::keys::{Affine, Keys};
pub use self::{
    facets::Tile,
    placement::Pixels,
    window::{Grid, Window},
};
use crate::{Crs, Files, Layer, Result, error::Fault, read};

const SUBFILE_TYPE: u16 = 254;
const MASK_SUBFILE: u32 = 4;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;

/// An open GeoTIFF, of which only a [`Window`] is ever read.
pub struct GeoTiff {
    /// What errors call the raster: its path.
    pub name: String,
    /// The raster's coordinate system.
    pub crs: Crs,
    file: TiffFile,
    band: usize,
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

    /// Reads the header. `FILE#BAND` names one band, from 1, of a file that has several.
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
        Self::try_open(files, path, band).map_err(|fault| fault.named(name))
    }

    fn try_open(files: Files<'_>, path: &Path, band: Option<&str>) -> Result<Self, Fault> {
        // Rows are read in whole blocks, so none is wanted twice.
        let options = OpenOptions { block_cache_bytes: 0, ..OpenOptions::default() };
        let file = TiffFile::from_source_with_options(source::open(files, path)?, options)?;
        let image = file.ifd(0)?;
        let bands = usize::from(image.samples_per_pixel());
        let band =
            band.map_or((bands == 1).then_some(1), |band| band.parse().ok()).filter(|band| (1..=bands).contains(band));
        let band =
            band.ok_or_else(|| Fault::new(format!("has {bands} bands: name one from 1 to {bands}, as in FILE#1")))? - 1;
        let (width, height) = (image.width() as usize, image.height() as usize);
        let (affine, crs) = (Keys(image).affine()?, Keys(image).crs()?);
        Ok(Self { name: path.display().to_string(), crs, file, band, width, height, affine })
    }

    /// The raster's rectangle, as a layer of its corners.
    ///
    /// # Errors
    /// If a coordinate is past the limit.
    pub fn outline(&self) -> Result<Layer> {
        let corners = [(0, 0), (self.width, 0), (self.width, self.height), (0, self.height)];
        let ring = Vec::from_iter(corners.map(|(column, row)| self.affine.at(column, row)));
        let mut layer = Layer { crs: self.crs.clone(), ..Layer::default() };
        layer.add(crate::Place::Feature(1), [read::Shape::Polygon(crate::polygons::from_rings([ring]))]);
        layer.finish(self.name.clone())
    }

    /// Shows each row of a rectangle of pixels to `visit`, with its number. No data is 0.
    fn each_row(
        &self,
        columns: Range<usize>,
        rows: Range<usize>,
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<(), Fault> {
        /// A file in strips of a row each is still read this many rows at a time.
        const LEAST_ROWS: usize = 64;
        let image = self.file.ifd(0)?;
        let layout = image.raster_layout()?;
        let decode = decoder(layout.sample_format, layout.bytes_per_sample)?;
        let is_single = layout.sample_format == 3 && layout.bytes_per_sample == 4;
        let no_data = self.text(GDAL_NO_DATA).trim().parse::<f64>().ok();
        // The text of the most negative `f32` is often rounded.
        let slack = if is_single { 1e-6 } else { 1e-14 };
        let is_missing =
            |value: f64| value.is_nan() || no_data.is_some_and(|no| value == no || (value / no - 1.0).abs() < slack);
        let (scale, offset) = (self.metadata("scale").unwrap_or(1.0), self.metadata("offset").unwrap_or(0.0));
        let mask = self.file.ifds().iter().position(|mask| {
            mask.tag(SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()) == Some(MASK_SUBFILE)
                && (mask.width(), mask.height()) == (image.width(), image.height())
        });

        let step = LEAST_ROWS.next_multiple_of(image.tile_height().unwrap_or(image.rows_per_strip()).max(1) as usize);
        let (mut first, mut values) = (rows.start, Vec::new());
        while first < rows.end {
            let end = (first + 1).next_multiple_of(step).min(rows.end);
            let read = |image, band| {
                self.file.read_band_window_bytes(image, band, first, columns.start, end - first, columns.len())
            };
            let (bytes, mask) = (read(0, self.band)?, mask.map(|mask| read(mask, 0)).transpose()?);
            for (index, samples) in bytes.chunks_exact(columns.len() * layout.bytes_per_sample).enumerate() {
                values.clear();
                for (column, sample) in samples.chunks_exact(layout.bytes_per_sample).map(decode).enumerate() {
                    let is_masked =
                        mask.as_ref().is_some_and(|mask| mask.get(index * columns.len() + column) == Some(&0));
                    let value = if is_masked || is_missing(sample) { 0.0 } else { sample * scale + offset };
                    if !(0.0..f64::INFINITY).contains(&value) {
                        let (column, row) = (columns.start + column, first + index);
                        return Err(Fault::new(format!(
                            "the pixel in column {column}, row {row} is {value:e}, but none may be negative or infinite; \
                             if that stands for no data, set it as the file's no-data value"
                        )));
                    }
                    values.push(value);
                }
                visit(first + index, &values);
            }
            first = end;
        }
        Ok(())
    }

    fn text(&self, tag: u16) -> &str {
        self.file.ifd(0).ok().and_then(|image| image.tag(tag)?.value.as_str()).unwrap_or_default()
    }

    /// The number in the band's item of GDAL's metadata, as in `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
    fn metadata(&self, role: &str) -> Option<f64> {
        let (_, rest) = self.text(GDAL_METADATA).split_once(&format!("sample=\"{}\" role=\"{role}\">", self.band))?;
        rest.split('<').next()?.trim().parse().ok()
    }
}

/// For TIFF's code of a kind of number, and its size.
#[expect(clippy::cast_lossless, reason = "one cast serves every type, and `From` refuses 64-bit integers")]
fn decoder(format: u16, bytes: usize) -> Result<fn(&[u8]) -> f64, Fault> {
    macro_rules! decoder {
        ($kind:ty) => {
            |bytes| bytes.try_into().map_or(f64::NAN, |bytes| <$kind>::from_ne_bytes(bytes) as f64)
        };
    }
    Ok(match (format, bytes) {
        (1, 1) => decoder!(u8),
        (1, 2) => decoder!(u16),
        (1, 4) => decoder!(u32),
        (1, 8) => decoder!(u64),
        (2, 1) => decoder!(i8),
        (2, 2) => decoder!(i16),
        (2, 4) => decoder!(i32),
        (2, 8) => decoder!(i64),
        (3, 4) => decoder!(f32),
        (3, 8) => decoder!(f64),
        _ => return Err(Fault::new("its pixels are of a type that is not read: convert them to Float32")),
    })
}

impl From<TiffError> for Fault {
    fn from(error: TiffError) -> Self {
        Self::new(format!("the TIFF cannot be read: {error}"))
    }
}

impl std::fmt::Debug for GeoTiff {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GeoTiff").field("name", &self.name).field("affine", &self.affine).finish_non_exhaustive()
    }
}
