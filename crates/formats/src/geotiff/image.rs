//! One image of a TIFF, and the strips or tiles that hold its samples. Both are called blocks.

use std::{ops::Range, sync::Arc};

use tiff_reader::{
    ByteOrder, ExtraSample, Ifd, TiffFile,
    constants::{
        TAG_BITS_PER_SAMPLE, TAG_COMPRESSION, TAG_FILL_ORDER, TAG_IMAGE_LENGTH, TAG_IMAGE_WIDTH,
        TAG_PHOTOMETRIC_INTERPRETATION, TAG_PLANAR_CONFIGURATION, TAG_PREDICTOR, TAG_ROWS_PER_STRIP, TAG_SAMPLE_FORMAT,
        TAG_SAMPLES_PER_PIXEL, TAG_TILE_LENGTH, TAG_TILE_WIDTH,
    },
    filters,
};

use super::{
    sample::{Sample, UNSIGNED},
    source::BLOCK_BYTES,
    tags::{damaged, whole},
};
use crate::{error::Fault, memory};

// TIFF's codes of compression.
const UNCOMPRESSED: u16 = 1;
const LZW: u16 = 5;
const JPEG: u16 = 7;
const DEFLATE: u16 = 8;
const PACK_BITS: u16 = 32773;
const OLD_DEFLATE: u16 = 32946;
const LERC: u16 = 34887;
const ZSTANDARD: u16 = 50000;

const NO_PREDICTOR: u16 = 1;
const INTEGER_PREDICTOR: u16 = 2;
const FLOAT_PREDICTOR: u16 = 3;

/// The models of colour up to this one leave samples as they are: grey, RGB, a palette and a mask.
const LAST_PLAIN_MODEL: u16 = 4;
const Y_CB_CR: u16 = 6;
const SEPARATE_PLANES: u16 = 2;
const LOW_BIT_FIRST: u16 = 2;

/// An uncompressed block is read about this many bytes at a time: few enough to hold, and enough to be worth a call.
const BYTES_AT_ONCE: u64 = 4 << 20;
/// The peak while a block is decompressed, as a multiple of its size: the input, and an output that grows by doubling.
const COPIES_OF_BLOCK: u64 = 3;

pub(super) struct Image {
    file: Arc<TiffFile>,
    pub(super) tags: Ifd,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) bands: usize,
    pub(super) sample: Sample,
    pub(super) block_width: usize,
    block_height: usize,
    /// Whether each band has blocks of its own.
    is_planar: bool,
    compression: u16,
    predictor: u16,
    is_low_bit_first: bool,
    /// Where each block is in the file.
    offsets: Vec<u64>,
    sizes: Vec<u64>,
}

/// A rectangle of one band that lies within one block.
pub(super) struct Piece {
    pub(super) band: usize,
    pub(super) columns: Range<usize>,
    pub(super) rows: Range<usize>,
}

impl Image {
    pub(super) fn new(file: Arc<TiffFile>, tags: Ifd) -> Result<Self, Fault> {
        let size = |tag| Ok::<_, Fault>(whole::<u32>(&tags, tag)?.map(|size| size as usize));
        let code = |tag, default: u16| Ok::<_, Fault>(whole(&tags, tag)?.unwrap_or(default));
        let width = size(TAG_IMAGE_WIDTH)?.unwrap_or(0);
        let height = size(TAG_IMAGE_LENGTH)?.unwrap_or(0);
        let strip_height = size(TAG_ROWS_PER_STRIP)?.unwrap_or(height).min(height);
        let compression = code(TAG_COMPRESSION, UNCOMPRESSED)?;
        // The other kinds of compression have no predictor, whatever the tag says.
        let may_predict = matches!(compression, LZW | DEFLATE | OLD_DEFLATE | ZSTANDARD);
        let image = Self {
            width,
            height,
            bands: code(TAG_SAMPLES_PER_PIXEL, 1)?.into(),
            sample: Sample::new(code(TAG_SAMPLE_FORMAT, UNSIGNED)?, code(TAG_BITS_PER_SAMPLE, 1)?)?,
            block_width: size(TAG_TILE_WIDTH)?.unwrap_or(width),
            block_height: size(TAG_TILE_LENGTH)?.unwrap_or(strip_height),
            is_planar: code(TAG_PLANAR_CONFIGURATION, 1)? == SEPARATE_PLANES,
            compression,
            predictor: if may_predict { code(TAG_PREDICTOR, NO_PREDICTOR)? } else { NO_PREDICTOR },
            is_low_bit_first: code(TAG_FILL_ORDER, 1)? == LOW_BIT_FIRST,
            offsets: tags.tile_offsets().or_else(|| tags.strip_offsets()).unwrap_or_default(),
            sizes: tags.tile_byte_counts().or_else(|| tags.strip_byte_counts()).unwrap_or_default(),
            file,
            tags,
        };
        image.check_blocks()?;
        image.check_encoding()?;
        Ok(image)
    }

    fn check_blocks(&self) -> Result<(), Fault> {
        if [self.width, self.height, self.bands, self.block_width, self.block_height].contains(&0) {
            return Err(damaged("it has no pixels, or its strips or tiles have none"));
        }
        let planes = if self.is_planar { self.bands } else { 1 };
        let count = self.blocks_across().saturating_mul(self.blocks_down()).saturating_mul(planes);
        if self.offsets.len() != count || self.sizes.len() != count {
            return Err(damaged(format_args!("it does not list the {count} strips or tiles that it must have")));
        }
        let is_uniform = |values: Vec<u16>| values.iter().all(|value| Some(value) == values.first());
        if !is_uniform(self.tags.bits_per_sample()?) || !is_uniform(self.tags.sample_format()?) {
            return Err(Fault::new("its bands are not all of one type, and so are not read"));
        }
        Ok(())
    }

    fn check_encoding(&self) -> Result<(), Fault> {
        let compression = self.compression;
        let model = whole(&self.tags, TAG_PHOTOMETRIC_INTERPRETATION)?.unwrap_or(1);
        let is_predictor_valid = match self.predictor {
            NO_PREDICTOR => true,
            INTEGER_PREDICTOR => !self.sample.is_packed(),
            FLOAT_PREDICTOR => self.sample.is_float(),
            _ => false,
        };
        if !matches!(compression, UNCOMPRESSED | LZW | JPEG | DEFLATE | PACK_BITS | OLD_DEFLATE | LERC | ZSTANDARD) {
            Err(Fault::new(format!("its compression, of TIFF's code {compression}, is not read: use Deflate")))
        } else if compression == JPEG && self.sample.bits != 8 {
            Err(Fault::new("JPEG is read only with 8 bits to a sample: use Deflate"))
        } else if compression == LERC && self.is_alpha_in_lerc_mask() {
            Err(Fault::new("LERC is not read with an alpha band among the others: use Deflate, or INTERLEAVE=BAND"))
        } else if model > LAST_PLAIN_MODEL && (model, compression) != (Y_CB_CR, JPEG) {
            Err(Fault::new("its colours are neither grey nor RGB, and so are not read"))
        } else if !is_predictor_valid {
            Err(damaged(format_args!("the predictor {} does not suit its type of pixel", self.predictor)))
        } else {
            Ok(())
        }
    }

    /// Whether LERC would leave the last band out, and keep only where it is 0.
    fn is_alpha_in_lerc_mask(&self) -> bool {
        let extra = self.tags.extra_samples().unwrap_or_default();
        !self.is_planar && self.sample.fits_unsigned(8) && extra.last() == Some(&ExtraSample::UnassociatedAlpha)
    }

    fn blocks_across(&self) -> usize {
        self.width.div_ceil(self.block_width)
    }

    fn blocks_down(&self) -> usize {
        self.height.div_ceil(self.block_height)
    }

    /// How many bands share a block.
    fn interleaved(&self) -> usize {
        if self.is_planar { 1 } else { self.bands }
    }

    /// Of a row of a block, before it is compressed.
    fn row_bytes(&self) -> u64 {
        (self.block_width as u64 * self.interleaved() as u64 * u64::from(self.sample.bits)).div_ceil(8)
    }

    /// How many rows of a block are held at once.
    fn rows_at_once(&self) -> usize {
        let most = if self.compression == UNCOMPRESSED { BYTES_AT_ONCE / self.row_bytes() } else { u64::MAX };
        most.clamp(1, self.block_height as u64) as usize
    }

    /// The end of the rows that are best read with this one.
    pub(super) fn end_of_piece(&self, row: usize) -> usize {
        let left_in_block = self.block_height - row % self.block_height;
        row.saturating_add(left_in_block.min(self.rows_at_once()))
    }

    /// Checks that there is room to read a rectangle, a row of blocks at a time.
    pub(super) fn check_memory(&self, columns: usize, rows: usize) -> Result<(), Fault> {
        let bytes = self.row_bytes().saturating_mul(self.rows_at_once() as u64);
        if bytes > BLOCK_BYTES {
            return Err(Fault::new(format!(
                "each of its strips or tiles unpacks to {bytes} bytes, past the limit of {BLOCK_BYTES}: \
                 save it in smaller tiles"
            )));
        }
        let samples = columns.saturating_mul(rows.min(self.rows_at_once()));
        memory::require(&[(1, COPIES_OF_BLOCK * bytes), (samples, self.sample.bytes() as u64)])
    }

    /// The samples of a piece, unpacked and in this machine's order, or `None` if its block was never written.
    pub(super) fn read(&self, piece: &Piece) -> Result<Option<Vec<u8>>, Fault> {
        let plane = if self.is_planar { piece.band } else { 0 };
        let row_of_blocks = plane * self.blocks_down() + piece.rows.start / self.block_height;
        let block = row_of_blocks * self.blocks_across() + piece.columns.start / self.block_width;
        if self.sizes[block] == 0 {
            return Ok(None);
        }
        if self.offsets[block] == 0 {
            return Err(damaged(format_args!("its strip or tile {block} has a size but no place")));
        }
        if matches!(self.compression, JPEG | LERC) {
            return self.read_picture(piece).map(Some);
        }
        let first = (piece.rows.start % self.block_height) as u64 * self.row_bytes();
        let mut rows = self.read_bytes(block, first..first + piece.rows.len() as u64 * self.row_bytes())?;
        let mut samples = Vec::with_capacity(piece.rows.len() * piece.columns.len() * self.sample.bytes());
        for row in rows.chunks_exact_mut(self.row_bytes() as usize) {
            self.pick(piece, row, &mut samples)?;
        }
        Ok(Some(samples))
    }

    /// For the kinds of compression that hold a picture, and not a run of bytes.
    fn read_picture(&self, Piece { band, columns, rows }: &Piece) -> Result<Vec<u8>, Fault> {
        let Self { file, tags, .. } = self;
        let mut samples =
            file.read_band_window_bytes_from_ifd(tags, *band, rows.start, columns.start, rows.len(), columns.len())?;
        if samples.len() != rows.len() * columns.len() * self.sample.bytes() {
            return Err(damaged("its pixels are not of the type that it states"));
        }
        // The numbers that go into LERC for a big-endian file have had their bytes turned round.
        if file.byte_order() == ByteOrder::BigEndian {
            samples.chunks_exact_mut(self.sample.bytes()).for_each(<[u8]>::reverse);
        }
        Ok(samples)
    }

    /// Some of a block's bytes, as they were before it was compressed.
    fn read_bytes(&self, block: usize, wanted: Range<u64>) -> Result<Vec<u8>, Fault> {
        let cut_short = || damaged(format_args!("its strip or tile {block} is cut short"));
        let stored = if self.compression == UNCOMPRESSED { wanted.clone() } else { 0..self.sizes[block] };
        let source = self.file.source();
        if stored.end > self.sizes[block] || self.offsets[block].saturating_add(stored.end) > source.len() {
            return Err(cut_short());
        }
        let length = usize::try_from(stored.end - stored.start).map_err(damaged)?;
        let mut bytes = source.read_exact_at(self.offsets[block] + stored.start, length)?;
        if self.is_low_bit_first {
            bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        if self.compression == UNCOMPRESSED {
            return Ok(bytes);
        }
        let whole_block = usize::try_from(self.row_bytes() * self.block_height as u64).map_err(damaged)?;
        let mut bytes = filters::decompress(self.compression, &bytes, block, None, whole_block)?;
        if (bytes.len() as u64) < wanted.end {
            return Err(cut_short());
        }
        bytes.truncate(wanted.end as usize);
        bytes.drain(..wanted.start as usize);
        Ok(bytes)
    }

    /// Adds the samples of a piece that are in one row of its block.
    fn pick(&self, piece: &Piece, row: &mut [u8], samples: &mut Vec<u8>) -> Result<(), Fault> {
        let step = self.interleaved();
        let first = piece.columns.start % self.block_width * step + piece.band % step;
        let indices = (first..).step_by(step).take(piece.columns.len());
        let order = self.file.byte_order();
        if self.sample.is_packed() {
            // GDAL turns samples of three bytes round in a big-endian file, though their bits run that way already.
            if self.sample.bits == 24 && order == ByteOrder::BigEndian {
                row.chunks_exact_mut(3).for_each(<[u8]>::reverse);
            }
            indices.for_each(|index| self.sample.unpack(row, index, samples));
            return Ok(());
        }
        filters::fix_endianness_and_predict(row, self.sample.bits, step as u16, order, self.predictor)?;
        let size = self.sample.bytes();
        if step == 1 {
            samples.extend_from_slice(&row[first * size..][..piece.columns.len() * size]);
        } else {
            indices.for_each(|index| samples.extend_from_slice(&row[index * size..][..size]));
        }
        Ok(())
    }
}
