use std::io::Cursor;

use cvtopt_formats::Raster;
use image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Luma, RgbaImage, metadata::Orientation};
use proptest::prelude::*;

use crate::{assert_refused, mutation::mutants, seeded};

/// A JPEG's segment of EXIF data. Its orientation, 6, is a quarter turn clockwise, which brings the left to the top.
const EXIF_SEGMENT: &[u8] = b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";

fn encode(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn darkness(image: impl Into<DynamicImage>) -> Vec<f64> {
    Raster::decode(&encode(image, ImageFormat::Png)).unwrap().darkness
}

/// 32 × 16, and black in its left half.
fn jpeg() -> Vec<u8> {
    encode(GrayImage::from_fn(32, 16, |x, _| Luma([if x < 16 { 0 } else { 255 }])), ImageFormat::Jpeg)
}

#[test]
fn every_kind_of_pixel_has_a_darkness() {
    assert_eq!(darkness(GrayImage::from_raw(1, 3, vec![0, 51, 255]).unwrap()), [1.0, 0.8, 0.0]);
    assert_eq!(darkness(ImageBuffer::<Luma<u16>, _>::from_raw(1, 1, vec![65534]).unwrap()), [1.0 / 65535.0]);
    let colours = vec![255, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 51];
    assert_eq!(darkness(RgbaImage::from_raw(3, 1, colours).unwrap()), [0.701, 0.0, 0.2]);
}

#[test]
fn a_photograph_is_turned_as_its_exif_says() {
    let raster = Raster::decode(&[&jpeg()[..2], EXIF_SEGMENT, &jpeg()[2..]].concat()).unwrap();
    assert_eq!([raster.width, raster.height], [16, 32]);
    assert!(raster.darkness[15] > 0.99 && raster.darkness[31 * 16] < 0.01);
}

/// A PNG of 3 × 2 different greys, with this EXIF data.
fn with_exif(exif: &[u8]) -> (GrayImage, Vec<u8>) {
    let image = GrayImage::from_raw(3, 2, vec![0, 50, 100, 150, 200, 250]).unwrap();
    let mut info = png::Info::with_size(3, 2);
    info.exif_metadata = Some(exif.into());
    let mut bytes = Vec::new();
    png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap().write_image_data(&image).unwrap();
    (image, bytes)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_exif_data_turns_an_image_as_in_the_image_crate(
        code in 0..10_u8,
        is_big_endian: bool,
        damage in proptest::option::of((0..34_usize, any::<u8>())),
        length in prop_oneof![3 => Just(34), 1 => 1..34_usize],
    ) {
        // The orientation is the second of two entries.
        let mut exif = match is_big_endian {
            true => *b"MM\0*\0\0\0\x08\0\x02\x01\0\0\x03\0\0\0\x01\0\x03\0\0\x01\x12\0\x03\0\0\0\x01\0\0\0\0",
            false => *b"II*\0\x08\0\0\0\x02\0\0\x01\x03\0\x01\0\0\0\x03\0\0\0\x12\x01\x03\0\x01\0\0\0\0\0\0\0",
        };
        exif[if is_big_endian { 31 } else { 30 }] = code;
        if let Some((index, byte)) = damage {
            exif[index] = byte;
        }
        let (image, bytes) = with_exif(&exif[..length]);
        let mut shown = DynamicImage::from(image);
        shown.apply_orientation(Orientation::from_exif_chunk(&exif[..length]).unwrap_or(Orientation::NoTransforms));
        let raster = Raster::decode(&bytes).unwrap();
        prop_assert_eq!(raster.width, shown.width() as usize);
        prop_assert_eq!(raster.darkness, darkness(shown));
    }

    #[test]
    fn damaged_exif_data_only_moves_the_pixels(exif in mutants([&EXIF_SEGMENT[10..]])) {
        let (image, bytes) = with_exif(&exif);
        let mut shown = Raster::decode(&bytes).unwrap().darkness;
        shown.sort_by(|a, b| b.total_cmp(a));
        prop_assert_eq!(shown, darkness(image));
    }
}

#[test]
fn bad_images_are_refused() {
    let mut bytes = jpeg();
    assert_refused(Raster::decode(&bytes[..bytes.len() - 6]), "cut short");
    assert_refused(Raster::decode(b"GIF89a"), "not a PNG or a JPEG");
    let frame = bytes.windows(2).position(|pair| pair == [0xff, 0xc0]).unwrap();
    bytes[frame + 5..frame + 9].fill(0x30);
    assert_refused(Raster::decode(&bytes), "12336 × 12336 pixels");
}
