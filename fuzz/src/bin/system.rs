//! A coordinate system, as a code, as well-known text or as ArcInfo has it.

#![no_main]

use cvtopt_formats::{Crs, Layer};
use cvtopt_fuzz::accepted;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(crs) = accepted(Crs::parse(&String::from_utf8_lossy(input))) else { return };
    if let Some(text) = crs.to_wkt() {
        accepted(Crs::parse(&text));
    }
    let mut layer = Layer::parse("POINT (10 20)").unwrap();
    layer.crs = crs;
    if let Some((layer, _)) = accepted(layer.reproject(&Crs::from_epsg(4326))) {
        assert!(layer.vertices().all(|point| point.x.is_finite() && point.y.is_finite()));
    }
});
