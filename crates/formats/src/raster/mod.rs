//! Images as densities.

mod decode;
mod orientation;

use std::path::Path;

use self::decode::Pixels;
use crate::{Files, Result, error::Fault, read};

// The shares of luma in Rec. 601, in thousandths.
const RED_SHARE: u64 = 299;
const GREEN_SHARE: u64 = 587;
const BLUE_SHARE: u64 = 114;
const ALL_SHARES: u64 = RED_SHARE + GREEN_SHARE + BLUE_SHARE;

/// The darkness of an image's pixels, from 0 for white to 1 for black.
///
/// Darkness is one less the luma (Rec. 601, of the values as stored) of the image laid on white.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Raster {
    /// The number of columns.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// Row by row from the **top**, as a viewer shows the image after its EXIF orientation.
    pub darkness: Vec<f64>,
}

impl Raster {
    /// Whether a path has the extension of a PNG or a JPEG, and so is no formula.
    pub fn is_image_path(path: impl AsRef<Path>) -> bool {
        matches!(read::extension(path.as_ref()).as_str(), "png" | "jpg" | "jpeg")
    }

    /// Reads a PNG or a JPEG.
    ///
    /// # Errors
    /// If the file is missing or damaged, or has more than [`limits::PIXELS`](crate::limits::PIXELS).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_in(Files::Disk, path.as_ref())
    }

    /// Like [`Raster::read`], among any files.
    ///
    /// # Errors
    /// As [`Raster::read`].
    pub fn read_in(files: Files<'_>, path: &Path) -> Result<Self> {
        decode(&read::read_bytes(files, path)?).map_err(|fault| fault.named(path.display()))
    }

    /// Like [`Raster::read`], from the bytes of a file.
    ///
    /// # Errors
    /// If the image is damaged, or has more than [`limits::PIXELS`](crate::limits::PIXELS).
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        decode(bytes).map_err(|fault| fault.named("the image"))
    }
}

fn decode(bytes: &[u8]) -> Result<Raster, Fault> {
    let pixels = Pixels::decode(bytes)?;
    let Pixels { size, orientation, .. } = pixels;
    let [width, height] = orientation.transpose(size);
    let mut darkness = Vec::new();
    darkness.try_reserve_exact(width * height).map_err(|_| Fault::new("does not fit in this machine's memory"))?;
    for row in 0..height {
        let stored = (0..width).map(|column| orientation.stored_index([column, row], size));
        darkness.extend(stored.map(|index| darkness_of(pixels.get(index))));
    }
    Ok(Raster { width, height, darkness })
}

/// In integers, so that white is exactly 0 and a grey does not depend on how it is stored.
fn darkness_of(pixel: [u16; 4]) -> f64 {
    let [red, green, blue, alpha] = pixel.map(u64::from);
    let full = u64::from(u16::MAX);
    let ink = ALL_SHARES * full - (RED_SHARE * red + GREEN_SHARE * green + BLUE_SHARE * blue);
    (ink * alpha) as f64 / (ALL_SHARES * full * full) as f64
}
