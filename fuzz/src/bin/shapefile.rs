//! The parts of a shapefile.

#![no_main]

use cvtopt_fuzz::{check_layer, in_memory, parts};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check_layer(&in_memory(&parts(input, &["a.shp", "a.shx", "a.dbf", "a.cpg"])), "a.shp");
});
