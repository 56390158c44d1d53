//! The pixels of a PNG or a JPEG, as they are stored.

use std::{fmt::Display, io::Cursor};

use zune_jpeg::{
    JpegDecoder,
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
};

use super::orientation::Orientation;
use crate::{error::Fault, limits, memory};

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n";
const JPEG: &[u8] = b"\xff\xd8\xff";
const JPEG_END: [u8; 2] = [0xff, 0xd9];

/// Four channels of two bytes.
const MOST_PIXEL_BYTES: u64 = 8;
/// A decoder may keep two more beside ours.
const SAMPLE_COPIES: u64 = 3;

pub(super) struct Pixels {
    /// The width and the height.
    pub(super) size: [usize; 2],
    pub(super) orientation: Orientation,
    /// Grey; grey and alpha; red, green and blue; or those and alpha.
    channels: usize,
    /// Whether a sample has two bytes, the high one first.
    is_deep: bool,
    samples: Vec<u8>,
}

impl Pixels {
    pub(super) fn decode(bytes: &[u8]) -> Result<Self, Fault> {
        if bytes.starts_with(PNG) {
            png(bytes)
        } else if bytes.starts_with(JPEG) {
            jpeg(bytes)
        } else {
            Err(Fault::new("is not a PNG or a JPEG"))
        }
    }

    /// Red, green, blue and alpha, in 16 bits each.
    #[inline]
    pub(super) fn get(&self, index: usize) -> [u16; 4] {
        let sample = |channel: usize| {
            let at = index * self.channels + channel;
            let bytes =
                if self.is_deep { [self.samples[2 * at], self.samples[2 * at + 1]] } else { [self.samples[at]; 2] };
            u16::from_be_bytes(bytes)
        };
        match self.channels {
            1 => [sample(0), sample(0), sample(0), u16::MAX],
            2 => [sample(0), sample(0), sample(0), sample(1)],
            3 => [sample(0), sample(1), sample(2), u16::MAX],
            _ => [sample(0), sample(1), sample(2), sample(3)],
        }
    }
}

fn png(bytes: &[u8]) -> Result<Pixels, Fault> {
    let allowance = png::Limits { bytes: (MOST_PIXEL_BYTES * limits::PIXELS) as usize };
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(bytes), allowance);
    // Palettes, and samples of fewer than 8 bits, become whole bytes.
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let size = [reader.info().width as usize, reader.info().height as usize];
    let orientation = Orientation::of(reader.info().exif_metadata.as_deref());
    let (colours, depth) = reader.output_color_type();
    let mut samples = allocate(size, reader.output_buffer_size())?;
    reader.next_frame(&mut samples).map_err(damaged)?;
    Ok(Pixels { size, orientation, channels: colours.samples(), is_deep: depth == png::BitDepth::Sixteen, samples })
}

fn jpeg(bytes: &[u8]) -> Result<Pixels, Fault> {
    let options = DecoderOptions::default().set_strict_mode(false).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut header = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    header.decode_headers().map_err(damaged)?;
    let size = header.dimensions().ok_or_else(|| damaged("it has no size"))?.into();
    let orientation = Orientation::of(header.exif().map(Vec::as_slice));
    let colours = match header.input_colorspace() {
        Some(stored @ (ColorSpace::Luma | ColorSpace::LumaA | ColorSpace::RGBA)) => stored,
        _ => ColorSpace::RGB,
    };
    let channels = colours.num_components();
    let [width, height]: [usize; 2] = size;
    let mut samples = allocate(size, (width * height).checked_mul(channels))?;
    if is_cut_short(bytes) {
        return Err(Fault::new("the image is cut short"));
    }
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options.jpeg_set_out_colorspace(colours));
    decoder.decode_into(&mut samples).map_err(damaged)?;
    Ok(Pixels { size, orientation, channels, is_deep: false, samples })
}

/// Room for the samples of an image, unless it is past the limit or the machine's memory.
fn allocate([width, height]: [usize; 2], bytes: Option<usize>) -> Result<Vec<u8>, Fault> {
    let is_allowed = width as u64 * height as u64 <= limits::PIXELS;
    let Some(bytes) = bytes.filter(|_| is_allowed) else {
        return Err(Fault::new(format!("{width} × {height} pixels are past the limit of {}", limits::PIXELS)));
    };
    // The darkness, and the samples.
    memory::require(&[(width * height, size_of::<f64>() as u64), (bytes, SAMPLE_COPIES)])?;
    Ok(vec![0; bytes])
}

fn damaged(error: impl Display) -> Fault {
    Fault::new(format!("the image cannot be read: {error}"))
}

/// The JPEG decoder fills what is missing with grey. A whole file has an end marker after the
/// start of its image's first scan, which is found by stepping over the segments before it.
fn is_cut_short(jpeg: &[u8]) -> bool {
    let mut rest = jpeg.get(2..).unwrap_or_default();
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == JPEG_END)
}
