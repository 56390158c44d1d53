//! Images as densities.

use std::{io::Cursor, path::Path};

use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, Limits, metadata::Orientation};

use crate::{Result, error::Fault, limits, memory, read};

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
    /// If the file is missing or damaged, or has more than [`limits::PIXELS`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        decode(&read::read_bytes(path)?).map_err(|fault| fault.named(path.display()))
    }

    /// Like [`Raster::read`], from the bytes of a file.
    ///
    /// # Errors
    /// If the image is damaged, or has more than [`limits::PIXELS`].
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        decode(bytes).map_err(|fault| fault.named("the image"))
    }
}

fn decode(bytes: &[u8]) -> Result<Raster, Fault> {
    let damaged = |error: ImageError| Fault::new(format!("the image cannot be read: {error}"));
    let format = image::guess_format(bytes).ok().filter(|format| format.reading_enabled());
    let format = format.ok_or_else(|| Fault::new("is not a PNG or a JPEG"))?;
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut allowance = Limits::default();
    // Four channels of two bytes.
    allowance.max_alloc = Some(8 * limits::PIXELS);
    reader.limits(allowance);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    if pixels > limits::PIXELS {
        let limit = limits::PIXELS;
        return Err(Fault::new(format!("{width} × {height} pixels are past the limit of {limit}")));
    }
    if format == image::ImageFormat::Jpeg && is_cut_short(bytes) {
        return Err(Fault::new("the image is cut short"));
    }
    // The darkness, the pixels in four channels of two bytes, and the pixels as they are stored, which may be turned.
    memory::require(&[(pixels as usize, 16), (decoder.total_bytes() as usize, 2)])?;
    let mut darkness = Vec::new();
    let too_large = |_| Fault::new("does not fit in this machine's memory");
    darkness.try_reserve_exact(pixels as usize).map_err(too_large)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    image.apply_orientation(orientation);
    let (width, height) = (image.width() as usize, image.height() as usize);
    // In integers, so that white is exactly 0 and a grey does not depend on how it is stored.
    darkness.extend(image.into_rgba16().pixels().map(|pixel| {
        let [red, green, blue, alpha] = pixel.0.map(u64::from);
        let full = u64::from(u16::MAX);
        let ink = 1000 * full - (299 * red + 587 * green + 114 * blue);
        (ink * alpha) as f64 / (1000 * full * full) as f64
    }));
    Ok(Raster { width, height, darkness })
}

/// The JPEG decoder fills what is missing with grey. A whole file has an end marker after the
/// start of its image's first scan, which is found by stepping over the segments before it.
fn is_cut_short(jpeg: &[u8]) -> bool {
    let mut rest = jpeg.get(2..).unwrap_or_default();
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == [0xff, 0xd9])
}
