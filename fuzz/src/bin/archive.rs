//! A zip archive, as it is stored.

#![no_main]

use cvtopt_fuzz::{check_layer, in_memory};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = in_memory(&[("file", input)]);
    check_layer(&files, "file");
    check_layer(&files, "file#wells");
});
