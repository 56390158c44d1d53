//! Tables, lists, GeoJSON, WKT and KML, in any encoding.

#![no_main]

use cvtopt_fuzz::{check_layer, check_proportions, in_memory};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = in_memory(&[("file", input)]);
    check_layer(&files, "file");
    check_proportions(&files, "file");
});
