//! Small TIFFs, written tag by tag.

use std::collections::BTreeMap;

pub(crate) const WIDTH: u16 = 256;
pub(crate) const HEIGHT: u16 = 257;
pub(crate) const ROWS_PER_STRIP: u16 = 278;
pub(crate) const PIXEL_SCALE: u16 = 33550;
const BITS: u16 = 258;
const STRIP_OFFSETS: u16 = 273;
const BANDS: u16 = 277;
const STRIP_SIZES: u16 = 279;
const TILE_WIDTH: u16 = 322;
const TILE_HEIGHT: u16 = 323;
const TILE_OFFSETS: u16 = 324;
const TILE_SIZES: u16 = 325;
const SAMPLE_FORMAT: u16 = 339;
const TIE_POINT: u16 = 33922;
const KEYS: u16 = 34735;
const KEY_DOUBLES: u16 = 34736;
const KEY_TEXT: u16 = 34737;

// TIFF's formats of a sample.
pub(crate) const UNSIGNED: u16 = 1;
pub(crate) const SIGNED: u16 = 2;
pub(crate) const FLOAT: u16 = 3;

/// One image, which is little-endian and not compressed.
#[derive(Clone)]
pub(crate) struct Tiff {
    tags: BTreeMap<u16, Field>,
    /// An empty one is absent.
    blocks: Vec<Vec<u8>>,
}

#[derive(Clone)]
struct Field {
    kind: u16,
    count: usize,
    bytes: Vec<u8>,
}

/// The value of a GeoTIFF's key.
#[derive(Clone, Copy)]
pub(crate) enum Key<'a> {
    Code(u16),
    Number(f64),
    Numbers(&'a [f64]),
    Text(&'a str),
}

impl Tiff {
    /// One strip of one band. Its pixels are unit squares, and its lower left corner is the origin.
    pub(crate) fn new([width, height]: [u32; 2], format: u16, bits: u16, strip: &[u8]) -> Self {
        let blank = Self { tags: BTreeMap::new(), blocks: vec![strip.to_vec()] };
        let sized = blank.longs(WIDTH, &[width]).longs(HEIGHT, &[height]);
        sized.shorts(SAMPLE_FORMAT, &[format]).shorts(BITS, &[bits]).placed([0.0, f64::from(height)], 1.0)
    }

    /// From rows of bytes.
    pub(crate) fn of_bytes(width: u32, values: &[u8]) -> Self {
        Self::new([width, values.len() as u32 / width], UNSIGNED, 8, values)
    }

    pub(crate) fn of_floats(width: u32, values: &[f32]) -> Self {
        let bytes = Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
        Self::new([width, values.len() as u32 / width], FLOAT, 32, &bytes)
    }

    /// Takes each run of so many samples for the bands of one pixel.
    pub(crate) fn with_bands(self, bands: u16) -> Self {
        let samples = u32::from_le_bytes(self.tags[&WIDTH].bytes[..].try_into().unwrap());
        self.longs(WIDTH, &[samples / u32::from(bands)]).shorts(BANDS, &[bands])
    }

    /// By its upper left corner and the side of a pixel.
    pub(crate) fn placed(self, [x, y]: [f64; 2], side: f64) -> Self {
        self.doubles(PIXEL_SCALE, &[side, side, 0.0]).doubles(TIE_POINT, &[0.0, 0.0, 0.0, x, y, 0.0])
    }

    pub(crate) fn in_strips(self, rows: u32, strips: &[&[u8]]) -> Self {
        Self { blocks: strips.iter().map(|strip| strip.to_vec()).collect(), ..self }.longs(ROWS_PER_STRIP, &[rows])
    }

    pub(crate) fn in_tiles(self, side: u32, tiles: &[&[u8]]) -> Self {
        self.in_strips(side, tiles).without(ROWS_PER_STRIP).longs(TILE_WIDTH, &[side]).longs(TILE_HEIGHT, &[side])
    }

    pub(crate) fn keys(self, keys: &[(u16, Key)]) -> Self {
        let mut directory = vec![1, 1, 0, keys.len() as u16];
        let mut doubles = Vec::new();
        let mut text = String::new();
        for &(key, value) in keys {
            let mut add = |numbers: &[f64]| {
                doubles.extend_from_slice(numbers);
                [key, KEY_DOUBLES, numbers.len() as u16, (doubles.len() - numbers.len()) as u16]
            };
            directory.extend(match value {
                Key::Code(code) => [key, 0, 1, code],
                Key::Number(number) => add(&[number]),
                Key::Numbers(numbers) => add(numbers),
                Key::Text(part) => {
                    let start = text.len() as u16;
                    text += &format!("{part}|");
                    [key, KEY_TEXT, part.len() as u16 + 1, start]
                }
            });
        }
        self.shorts(KEYS, &directory).doubles(KEY_DOUBLES, &doubles).text(KEY_TEXT, &text)
    }

    pub(crate) fn shorts(self, tag: u16, values: &[u16]) -> Self {
        self.field(tag, 3, values.len(), values.iter().flat_map(|value| value.to_le_bytes()))
    }

    pub(crate) fn longs(self, tag: u16, values: &[u32]) -> Self {
        self.field(tag, 4, values.len(), values.iter().flat_map(|value| value.to_le_bytes()))
    }

    pub(crate) fn doubles(self, tag: u16, values: &[f64]) -> Self {
        self.field(tag, 12, values.len(), values.iter().flat_map(|value| value.to_le_bytes()))
    }

    pub(crate) fn text(self, tag: u16, text: &str) -> Self {
        self.field(tag, 2, text.len() + 1, text.bytes().chain([0]))
    }

    pub(crate) fn without(mut self, tag: u16) -> Self {
        self.tags.remove(&tag);
        self
    }

    fn field(mut self, tag: u16, kind: u16, count: usize, bytes: impl Iterator<Item = u8>) -> Self {
        self.tags.insert(tag, Field { kind, count, bytes: bytes.collect() });
        self
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        Self::file_of(&[self])
    }

    /// Each image's blocks, then its longer values, and then its directory.
    pub(crate) fn file_of(images: &[&Self]) -> Vec<u8> {
        let mut file = b"II*\0\0\0\0\0".to_vec();
        for &image in images {
            let link = file.len() - 4;
            let mut append = |bytes: &[u8]| {
                file.extend(bytes);
                if bytes.is_empty() { 0 } else { (file.len() - bytes.len()) as u32 }
            };
            let offsets = Vec::from_iter(image.blocks.iter().map(|block| append(block)));
            let sizes = Vec::from_iter(image.blocks.iter().map(|block| block.len() as u32));
            let is_tiled = image.tags.contains_key(&TILE_WIDTH);
            let [offsets_tag, sizes_tag] =
                if is_tiled { [TILE_OFFSETS, TILE_SIZES] } else { [STRIP_OFFSETS, STRIP_SIZES] };
            let mut tags = image.clone().longs(offsets_tag, &offsets).longs(sizes_tag, &sizes).tags;
            // Tags that were set outright stand.
            tags.extend(image.tags.clone());

            let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
            for (tag, Field { kind, count, mut bytes }) in tags {
                if bytes.len() > 4 {
                    bytes = append(&bytes).to_le_bytes().to_vec();
                }
                bytes.resize(4, 0);
                directory.extend([tag.to_le_bytes(), kind.to_le_bytes()].concat());
                directory.extend((count as u32).to_le_bytes());
                directory.extend(bytes);
            }
            directory.extend([0; 4]);
            let start = append(&directory);
            file[link..link + 4].copy_from_slice(&start.to_le_bytes());
        }
        file
    }
}
