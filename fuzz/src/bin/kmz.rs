//! The documents of a KMZ.

#![no_main]

use cvtopt_fuzz::{check_layer, in_memory, parts, zipped};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = in_memory(&[("file", &zipped(&parts(input, &["doc.kml", "layers/a.kml"])))]);
    check_layer(&files, "file");
    check_layer(&files, "file#Wells");
});
