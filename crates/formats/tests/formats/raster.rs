use std::io::Cursor;

use cvtopt_formats::Raster;
use image::{DynamicImage, GrayImage, ImageBuffer, ImageFormat, Luma, RgbaImage};

use crate::assert_refused;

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
    // Orientation 6 is a quarter turn clockwise, which brings the left to the top.
    let exif = b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let raster = Raster::decode(&[&jpeg()[..2], exif, &jpeg()[2..]].concat()).unwrap();
    assert_eq!((raster.width, raster.height), (16, 32));
    assert!(raster.darkness[15] > 0.99 && raster.darkness[31 * 16] < 0.01);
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
