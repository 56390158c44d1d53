//! An image's EXIF data, which can only move its pixels.

#![no_main]

use cvtopt_formats::Raster;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut info = png::Info::with_size(3, 2);
    info.exif_metadata = Some(input.into());
    let mut bytes = Vec::new();
    let encoder = png::Encoder::with_info(&mut bytes, info).unwrap();
    encoder.write_header().unwrap().write_image_data(&[0, 255, 255, 255, 255, 255]).unwrap();
    if let Some(raster) = cvtopt_fuzz::accepted(Raster::decode(&bytes)) {
        assert_eq!(raster.darkness.iter().sum::<f64>(), 1.0);
    }
});
